package binning

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// overlaps lists each pair of a pixel and a bin that its footprint overlaps.
type overlaps struct {
	hits
	areas []float64 // of each overlap, as a fraction of the bin's
}

// sliver is the fraction, of the smaller of a bin and a footprint, below which
// an overlap is left out: float32 positions cannot tell it from none.
const sliver = 1e-3

// list replaces the overlaps by those of the pixels in h, in their order.
func (o *overlaps) list(g *Grid, block *Block, h *hits) {
	o.pixels, o.bins, o.areas = o.pixels[:0], o.bins[:0], o.areas[:0]
	for i, pixel := range h.pixels {
		before := len(o.bins)
		o.cover(g, pixel, outline(block.Lat[pixel], block.Lon[pixel], block.Footprints[pixel]))
		if len(o.bins) == before {
			o.add(pixel, h.bins[i], 1)
		}
	}
}

func (o *overlaps) add(pixel, bin uint32, area float64) {
	o.pixels = append(o.pixels, pixel)
	o.bins = append(o.bins, bin)
	o.areas = append(o.areas, area)
}

// cover adds the bins under a pixel's outline, which may cross the date line.
func (o *overlaps) cover(g *Grid, pixel uint32, shape polygon) {
	whole := shape.area()
	south, north := shape.extent(axisLat)
	west, east := shape.extent(axisLon)
	if !(whole > 0 && north-south <= 2*maxStep && east-west <= 2*maxLonStep) {
		return
	}
	height := 180 / float64(g.Rows())
	for row := rowAt(max(south, -90), g.Rows()); row <= rowAt(min(north, 90), g.Rows()); row++ {
		band := shape.within(axisLat, g.latitude(float64(row)), g.latitude(float64(row+1)))
		if band.n == 0 {
			continue
		}
		columns := g.RowBins(row)
		width := 360 / float64(columns)
		least := sliver * min(whole, width*height)
		west, east := band.extent(axisLon)
		for column := math.Floor((west + 180) / width); g.longitude(row, column) < east; column++ {
			part := band.within(axisLon, g.longitude(row, column), g.longitude(row, column+1))
			if area := part.area(); area > least {
				o.add(pixel, g.starts[row]+uint32((int(column)+columns)%columns), area/(width*height))
			}
		}
	}
}

// The coordinates of a corner.
const (
	axisLat = iota
	axisLon
)

// polygon is a convex shape in degrees. A parallelogram that is cut to a box has
// at most 8 corners; the rest of the room is for those that rounding doubles.
type polygon struct {
	corners [12][2]float64
	n       int
}

func outline(lat, lon float32, f Footprint) polygon {
	var p polygon
	for _, side := range [...][2]float32{{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}} {
		p.add([2]float64{
			axisLat: float64(lat) + float64(side[0]*f.AlongScan.Lat) + float64(side[1]*f.AlongTrack.Lat),
			axisLon: globe.Wrap(float64(lon)) + float64(side[0]*f.AlongScan.Lon) + float64(side[1]*f.AlongTrack.Lon),
		})
	}
	return p
}

func (p *polygon) add(corner [2]float64) {
	if p.n < len(p.corners) {
		p.corners[p.n] = corner
		p.n++
	}
}

func (p *polygon) extent(axis int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, corner := range p.corners[:p.n] {
		low, high = min(low, corner[axis]), max(high, corner[axis])
	}
	return low, high
}

// within returns the part of p from low to high along an axis.
func (p *polygon) within(axis int, low, high float64) polygon {
	above := p.cut(axis, low, 1)
	return above.cut(axis, high, -1)
}

// cut returns the part of p where sign*(coordinate - edge) is not negative.
func (p *polygon) cut(axis int, edge, sign float64) (part polygon) {
	for i, to := range p.corners[:p.n] {
		from := p.corners[(i+p.n-1)%p.n]
		inFrom, inTo := sign*(from[axis]-edge) >= 0, sign*(to[axis]-edge) >= 0
		if inFrom != inTo {
			var crossing [2]float64
			along := (edge - from[axis]) / (to[axis] - from[axis])
			crossing[axis] = edge
			crossing[1-axis] = from[1-axis] + float64(along*(to[1-axis]-from[1-axis]))
			part.add(crossing)
		}
		if inTo {
			part.add(to)
		}
	}
	return part
}

// area is in square degrees. As in [Deviation], the conversions forbid fused multiply-adds.
func (p *polygon) area() float64 {
	var twice float64
	origin := p.corners[0]
	for i := 2; i < p.n; i++ {
		a, b := p.corners[i-1], p.corners[i]
		twice += float64((a[0]-origin[0])*(b[1]-origin[1])) - float64((a[1]-origin[1])*(b[0]-origin[0]))
	}
	return math.Abs(twice) / 2
}
