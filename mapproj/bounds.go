package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// box is a range of latitudes and of longitudes, the latter not wrapped.
type box struct{ south, north, west, east float64 }

func emptyBox() box { return box{math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)} }

func (b *box) add(lat, lon float64) {
	b.south, b.north = min(b.south, lat), max(b.north, lat)
	b.west, b.east = min(b.west, lon), max(b.east, lon)
}

// cylinderBounds serves where all extremes lie at corners.
func (l *Locator) cylinderBounds() box {
	b := emptyBox()
	for _, corner := range l.grid.corners(0.5) {
		x, y := l.xy(corner[0], corner[1])
		lat := l.projector.latitude(x, y)
		if math.IsNaN(lat) {
			lat = math.Copysign(90, y-l.projector.originY)
		}
		b.add(lat, l.projector.meridian(x))
	}
	return b
}

// closest returns the point of the grid, out to its edges, that is closest to a point of the plane,
// and whether that is the point itself.
func (l *Locator) closest(x, y float64) (row, col float64, inside bool) {
	ownRow, ownCol := l.rowCol(x, y)
	row = max(-0.5, min(ownRow, float64(l.grid.Rows)-0.5))
	col = max(-0.5, min(ownCol, float64(l.grid.Cols)-0.5))
	return row, col, row == ownRow && col == ownCol
}

// coneBounds serves where all extremes lie at corners but one: the point nearest the pole.
func (l *Locator) coneBounds() box {
	p := l.projector
	b := emptyBox()
	middle := p.bearing(l.xy(float64(l.grid.Rows-1)/2, float64(l.grid.Cols-1)/2))
	for _, corner := range l.grid.corners(0.5) {
		x, y := l.xy(corner[0], corner[1])
		b.add(p.latitude(x, y), middle+globe.Wrap(p.bearing(x, y)-middle))
	}
	row, col, holdsPole := l.closest(p.originX, p.originY)
	lat := p.latitude(l.xy(row, col))
	if holdsPole {
		lat = math.Copysign(90, p.cone)
	}
	b.add(lat, b.west)
	cone := math.Abs(p.cone)
	switch {
	case holdsPole, cone < 1 && (b.west < -180 || b.east > 180): // the latter spans the cone's gap
		return box{b.south, b.north, -180, 180}
	case cone < 1:
		b.west, b.east = max(-180, min(b.west/cone, 180)), max(-180, min(b.east/cone, 180))
	}
	return box{b.south, b.north, p.lon0 + b.west, p.lon0 + b.east}
}

// boundsSteps is how many points of each edge curvedBounds visits.
const boundsSteps = 512

// curvedBounds follows the edges of the grid, and the edge of the world where that crosses the grid.
func (l *Locator) curvedBounds() box {
	p := l.projector
	b := emptyBox()
	whole, previous := true, nan
	visit := func(row, col float64) {
		x, y := l.xy(row, col)
		lat, east := p.curved.inverse(x-p.originX, y-p.originY)
		if !finite(lat, east) {
			whole = false
			return
		}
		if !p.hasCut() && finite(previous) {
			east = previous + globe.Wrap(east-previous)
		}
		previous = east
		b.add(lat, east)
	}
	corners := l.grid.corners(0.5)
	for _, side := range [][2]int{{0, 1}, {1, 3}, {3, 2}, {2, 0}} {
		from, to := corners[side[0]], corners[side[1]]
		for i := range boundsSteps {
			part := float64(i) / boundsSteps
			visit(from[0]+part*(to[0]-from[0]), from[1]+part*(to[1]-from[1]))
		}
	}
	for _, pole := range []float64{-90, 90} {
		row, col, inside := l.closest(p.Forward(pole, p.lon0))
		if inside {
			b.add(pole, -180)
			b.add(pole, 180)
		} else if lat, _ := l.Position(row, col); finite(lat, b.west) {
			b.add(lat, b.west)
		}
	}
	switch {
	case whole:
	case p.hasCut():
		l.addCut(&b)
	default:
		b = box{-90, 90, -180, 180}
		if lat := l.farthestLatitudes(); finite(lat.south) {
			b.south, b.north = lat.south, lat.north
		}
	}
	if !finite(b.south) {
		return box{nan, nan, nan, nan}
	}
	return box{b.south, b.north, p.lon0 + b.west, p.lon0 + b.east}
}

// addCut widens b by the part of the world's outline that lies on the grid.
func (l *Locator) addCut(b *box) {
	const step = 0.05 // degrees
	p := l.projector
	for i := range int(180/step) + 1 {
		lat := min(float64(i)*step-90, 90)
		for _, east := range []float64{-180, 180} {
			x, y := p.curved.forward(lat, east)
			if _, _, inside := l.closest(x+p.originX, y+p.originY); inside {
				b.add(lat, east)
			}
		}
	}
}

// farthestLatitudes returns the range of the whole degrees of latitude that reach the grid, widened by one.
// It serves a grid that runs over the rim of the world, where latitude changes too fast to follow along an edge.
func (l *Locator) farthestLatitudes() box {
	b := emptyBox()
	for lat := -90.0; lat <= 90; lat++ {
		for lon := 0.0; lon < 360; lon++ {
			if _, _, inside := l.closest(l.projector.Forward(lat, lon)); inside {
				b.add(max(lat-1, -90), 0)
				b.add(min(lat+1, 90), 0)
				break
			}
		}
	}
	return b
}
