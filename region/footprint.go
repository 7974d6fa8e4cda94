package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// outlineTolerance is how far, in degrees, an outline may lie from the edge that it follows.
const outlineTolerance = 0.01

// Footprint returns the part of the globe that a product covers. It reads
// positions and no values, and fails with [product.ErrNoPositions] if there are none.
//
// The footprint of a swath follows the centres of its outermost pixels, to about
// a kilometre, and that of a map the outer edges of its cells. Both are true across
// the date line and over the poles. That of bins is the box around the filled ones.
func Footprint(p product.Product) (*Region, error) {
	var polygons []orb.Polygon
	var err error
	switch p := p.(type) {
	case *product.Swath:
		polygons, err = swathOutline(p)
	case *product.Map:
		polygons, err = mapOutline(p)
	case *product.Bins:
		polygons, err = binsOutline(p)
	}
	if err != nil {
		return nil, err
	}
	if len(polygons) == 0 {
		return nil, product.ErrNoPositions
	}
	r := newPolygons(polygons)
	r.Name = "a product's footprint"
	return r, nil
}

func binsOutline(b *product.Bins) ([]orb.Polygon, error) {
	box, found, err := b.Bounds()
	if err != nil || !found {
		return nil, err
	}
	half := 90 / float64(b.Grid.Rows())
	box.East = box.West + widthOf(box) + half
	box.West -= half
	box.South = max(-90, box.South-half)
	box.North = min(90, box.North+half)
	return boxPolygons(box), nil
}

func mapOutline(m *product.Map) ([]orb.Polygon, error) {
	g := m.Grid
	locator, err := g.Locator()
	if err != nil {
		return nil, err
	}
	if g.Rotation == 0 && (g.Kind == mapproj.Equirectangular || g.Kind == mapproj.Mercator) {
		return boxPolygons(m.Bounds()), nil
	}
	// Rows and columns of the corners, anticlockwise, and the first again.
	bottom, right := float64(g.Rows)-0.5, float64(g.Cols)-0.5
	corners := [5][2]float64{{-0.5, -0.5}, {bottom, -0.5}, {bottom, right}, {-0.5, right}, {-0.5, -0.5}}
	const steps = 1 << 10
	var loop []orb.Point
	whole := true
	for i, from := range corners[:4] {
		to := corners[i+1]
		loop = trace(loop, 0, steps, 8, func(step int) orb.Point {
			part := float64(step) / steps
			lat, lon := locator.Position(from[0]+part*(to[0]-from[0]), from[1]+part*(to[1]-from[1]))
			whole = whole && isKnown(orb.Point{lon, lat})
			return orb.Point{eastOf(-180, lon) - 180, lat}
		})
	}
	var polygons []orb.Polygon
	if whole {
		polygons = flatten(slices.Compact(loop))
	}
	if polygons == nil { // the edge of the grid leaves the globe
		return boxPolygons(m.Bounds()), nil
	}
	return polygons, nil
}

func isKnown(p orb.Point) bool { return math.Abs(p.Lat()) <= 90 && math.Abs(p.Lon()) <= 360 }

// trace appends points of a curve from index first to last, in either direction:
// the ends of that many pieces, and as many between as keep the straight lines
// within the tolerance. Points that are not known are left out.
func trace(points []orb.Point, first, last, pieces int, at func(int) orb.Point) []orb.Point {
	// Halving stops at this depth, which bounds the work on a ragged edge.
	const deepest = 7
	var between func(i, j int, a, b orb.Point, depth int)
	between = func(i, j int, a, b orb.Point, depth int) {
		middle := (i + j) / 2
		if middle == i || middle == j || depth == deepest {
			return
		}
		m := at(middle)
		if isKnown(a) && isKnown(b) && isKnown(m) && offLine(a, b, m) <= outlineTolerance {
			return
		}
		if !isKnown(a) && !isKnown(b) && !isKnown(m) {
			return
		}
		between(i, middle, a, m, depth+1)
		if isKnown(m) {
			points = append(points, m)
		}
		between(middle, j, m, b, depth+1)
	}
	i, a := first, at(first)
	for piece := 1; ; piece++ {
		if isKnown(a) {
			points = append(points, a)
		}
		if piece > pieces {
			return points
		}
		j := first + (last-first)*piece/pieces
		b := at(j)
		between(i, j, a, b, 0)
		i, a = j, b
	}
}

// offLine returns how far, in degrees of arc, m lies from the straight line from a to b.
func offLine(a, b, m orb.Point) float64 {
	// The floor keeps an outline faithful on a map of the poles, too.
	squeeze := max(math.Cos(m.Lat()*math.Pi/180), 0.05)
	from := func(p orb.Point) orb.Point { return orb.Point{shortStep(a.Lon(), p.Lon()) * squeeze, p.Lat()} }
	return planar.DistanceFromSegment(from(a), from(b), from(m))
}
