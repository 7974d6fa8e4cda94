package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/product"
)

// globeArea is the area of the globe in the unit of [areaOnLeft]: degrees of
// longitude times the sine of latitude.
const globeArea = 720

// shortStep returns the change of longitude from a to b by the shorter way.
func shortStep(a, b float64) float64 { return eastOf(-180, b-a) - 180 }

// areaOnLeft returns the area to the left of a loop on the globe, whose edges
// take the shorter way: the integral of (1 - sin lat) dlon along it.
func areaOnLeft(loop []orb.Point) float64 {
	area := 0.0
	for i, a := range loop {
		b := loop[(i+1)%len(loop)]
		area += shortStep(a.Lon(), b.Lon()) * (1 - meanSine(a.Lat(), b.Lat()))
	}
	return area - globeArea*math.Floor(area/globeArea)
}

// meanSine returns the mean of sin(lat) between two latitudes.
func meanSine(a, b float64) float64 {
	a *= math.Pi / 180
	b *= math.Pi / 180
	if math.Abs(b-a) < 1e-6 {
		return math.Sin(a)
	}
	return (math.Cos(a) - math.Cos(b)) / (b - a)
}

// flatten returns the part of the globe to the left of a loop, as polygons
// within -180..180. One that holds a pole is closed along the date line and that
// pole. It returns nil if the loop is so tangled that they have another area.
func flatten(loop []orb.Point) []orb.Polygon {
	arcs := cutAtDateLine(loop)
	var polygons []orb.Polygon
	if arcs == nil {
		polygons = []orb.Polygon{{append(slices.Clip(loop), loop[0])}}
	} else {
		polygons = joinArcs(arcs)
	}
	area := 0.0
	for _, polygon := range polygons {
		ring := polygon[0]
		for i := 1; i < len(ring); i++ {
			area -= (ring[i].Lon() - ring[i-1].Lon()) * meanSine(ring[i-1].Lat(), ring[i].Lat())
		}
	}
	if math.Abs(area-areaOnLeft(loop)) > 1e-3 {
		return nil
	}
	return polygons
}

// cutAtDateLine returns the stretches of a loop between its crossings of the
// date line, on which each begins and ends. It returns nil if there is no crossing.
func cutAtDateLine(loop []orb.Point) []orb.LineString {
	arcs := []orb.LineString{nil}
	for i, a := range loop {
		last := len(arcs) - 1
		arcs[last] = append(arcs[last], a)
		b := loop[(i+1)%len(loop)]
		if math.Abs(b.Lon()-a.Lon()) <= 180 {
			continue
		}
		edge := math.Copysign(180, a.Lon())
		lat := a.Lat()
		if step := shortStep(a.Lon(), b.Lon()); step != 0 {
			lat += (b.Lat() - a.Lat()) * (edge - a.Lon()) / step
		}
		arcs[last] = append(arcs[last], orb.Point{edge, lat})
		arcs = append(arcs, orb.LineString{{-edge, lat}})
	}
	last := len(arcs) - 1
	if last == 0 {
		return nil
	}
	arcs[0] = append(arcs[last], arcs[0]...)
	return arcs[:last]
}

// The frame is the edge of the rectangle of all longitudes and latitudes. A place
// on it is counted anticlockwise from its south-eastern corner, in sides.
var frameCorners = [4]orb.Point{{180, -90}, {180, 90}, {-180, 90}, {-180, -90}}

func placeOnFrame(p orb.Point) float64 {
	if p.Lon() > 0 {
		return (p.Lat() + 90) / 180
	}
	return 2 + (90-p.Lat())/180
}

// joinArcs closes rings by going anticlockwise along the frame from the end of
// each arc to the next beginning.
func joinArcs(arcs []orb.LineString) []orb.Polygon {
	var polygons []orb.Polygon
	used := make([]bool, len(arcs))
	for first := range arcs {
		var ring orb.Ring
		for i := first; !used[i]; {
			used[i] = true
			ring = append(ring, arcs[i]...)
			from := placeOnFrame(ring[len(ring)-1])
			way := math.Inf(1)
			for j, arc := range arcs {
				if ahead := math.Mod(placeOnFrame(arc[0])-from+4, 4); ahead < way && (!used[j] || j == first) {
					way = ahead
					i = j
				}
			}
			for corner := int(from) + 1; float64(corner) < from+way; corner++ {
				ring = append(ring, frameCorners[corner%4])
			}
		}
		ring = slices.Compact(ring)
		if len(ring) >= 3 {
			polygons = append(polygons, orb.Polygon{slices.Compact(append(ring, ring[0]))})
		}
	}
	return polygons
}

// boxPolygons returns a box as one polygon, or as two if it crosses the date line.
func boxPolygons(b product.Bounds) []orb.Polygon {
	between := func(west, east float64) orb.Polygon {
		return orb.Bound{Min: orb.Point{west, b.South}, Max: orb.Point{east, b.North}}.ToPolygon()
	}
	width := widthOf(b)
	west := b.West
	if west < -180 || west >= 180 {
		west = eastOf(-180, west) - 180
	}
	switch {
	case width >= 360:
		return []orb.Polygon{between(-180, 180)}
	case west+width <= 180+1e-9:
		return []orb.Polygon{between(west, min(180, west+width))}
	}
	return []orb.Polygon{between(west, 180), between(-180, west+width-360)}
}
