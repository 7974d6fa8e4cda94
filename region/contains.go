package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// edgeIndex tests points against polygons. It sorts their edges into bands of
// latitude, so that a point meets only the few edges of its band.
type edgeIndex struct {
	south, north float64
	bands        [][]edge // within a band, in the order of the polygons and their rings
	rings        []ringInfo
}

type edge struct {
	a, b orb.Point
	ring int // index into rings
}

type ringInfo struct {
	polygon int
	isHole  bool
	west    float64
}

func newEdgeIndex(polygons []orb.Polygon) *edgeIndex {
	whole := orb.MultiPolygon(polygons).Bound()
	x := &edgeIndex{south: whole.Bottom(), north: whole.Top()}
	var edges []edge
	climb := 0.0 // degrees of latitude along all edges
	for i, polygon := range polygons {
		for j, ring := range polygon {
			for k := 1; k < len(ring); k++ {
				edges = append(edges, edge{ring[k-1], ring[k], len(x.rings)})
				climb += math.Abs(ring[k].Lat() - ring[k-1].Lat())
			}
			x.rings = append(x.rings, ringInfo{polygon: i, isHole: j > 0, west: ring.Bound().Left()})
		}
	}
	// An edge is listed in every band that it crosses. This many bands keep the
	// lists to about five entries an edge.
	bands := 1
	if climb > 0 {
		bands += int(4 * float64(len(edges)) * min(1, (x.north-x.south)/climb))
	}
	x.bands = make([][]edge, bands)
	for _, e := range edges {
		last := x.band(max(e.a.Lat(), e.b.Lat()))
		for i := x.band(min(e.a.Lat(), e.b.Lat())); i <= last; i++ {
			x.bands[i] = append(x.bands[i], e)
		}
	}
	return x
}

func (x *edgeIndex) band(lat float64) int {
	if x.north == x.south {
		return 0
	}
	n := len(x.bands)
	return max(0, min(n-1, int(float64(n)*(lat-x.south)/(x.north-x.south))))
}

func (x *edgeIndex) contains(lat, lon float64) bool {
	if !(lat >= x.south && lat <= x.north) {
		return false
	}
	holder := -1 // the polygon whose outer ring, and none of whose holes so far, holds the point
	edges := x.bands[x.band(lat)]
	for len(edges) > 0 {
		n := 1
		for n < len(edges) && edges[n].ring == edges[0].ring {
			n++
		}
		ring := x.rings[edges[0].ring]
		switch {
		case holder >= 0 && ring.polygon != holder:
			return true
		case !ring.isHole && encloses(edges[:n], lat, ring.reduce(lon)):
			holder = ring.polygon
		case ring.isHole && holder >= 0 && encloses(edges[:n], lat, ring.reduce(lon)):
			holder = -1
		}
		edges = edges[n:]
	}
	return holder >= 0
}

// reduce returns the longitude within the 360 degrees from the ring's western end.
func (r ringInfo) reduce(lon float64) float64 {
	if lon < r.west || lon >= r.west+360 {
		return r.west + eastOf(r.west, lon)
	}
	return lon
}

// crossing returns where the edge crosses a parallel. An edge includes its southern
// end and not its northern, unless that is the pole.
func (e edge) crossing(lat float64) (lon float64, crosses bool) {
	if lat == 90 {
		lat = math.Nextafter(90, 0)
	}
	if (e.a.Lat() > lat) == (e.b.Lat() > lat) {
		return 0, false
	}
	return e.a.Lon() + (e.b.Lon()-e.a.Lon())*(lat-e.a.Lat())/(e.b.Lat()-e.a.Lat()), true
}

// encloses applies the even-odd rule to the edges of one ring.
func encloses(edges []edge, lat, lon float64) bool {
	inside := false
	for _, e := range edges {
		crossing, crosses := e.crossing(lat)
		if !crosses {
			continue
		}
		if crossing == lon {
			return true
		}
		inside = inside != (crossing < lon)
	}
	return inside
}

// crossings returns the longitudes, within -180..180, at which the edges cross a parallel.
func (x *edgeIndex) crossings(lat float64) []float64 {
	var lons []float64
	for _, e := range x.bands[x.band(lat)] {
		if lon, crosses := e.crossing(lat); crosses {
			lons = append(lons, eastOf(-180, lon)-180)
		}
	}
	return lons
}

// Spans returns the western and eastern end of each stretch of a parallel that
// lies in the region, ascending within -180..180: one across the date line is two.
func (r *Region) Spans(lat float64) [][2]float64 {
	if !(math.Abs(lat) <= 90) {
		return nil
	}
	ends := []float64{-180, 180}
	if r.isBox {
		box := r.Bounds()
		ends = append(ends, box.West, box.East)
	} else {
		ends = append(ends, r.index().crossings(lat)...)
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	var spans [][2]float64
	for i, east := range ends[1:] {
		west := ends[i]
		switch n := len(spans); {
		case !r.Contains(lat, (west+east)/2):
		case n > 0 && spans[n-1][1] == west:
			spans[n-1][1] = east
		default:
			spans = append(spans, [2]float64{west, east})
		}
	}
	return spans
}
