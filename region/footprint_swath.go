package region

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/octsconv/octsconv/product"
)

// longestPiece is the most of an orbit, in metres, that one loop goes round: 150
// degrees. A longer swath may hold both poles or overlap itself, and is cut in pieces.
const longestPiece = orb.EarthRadius * 150 * math.Pi / 180

var unknown = orb.Point{math.NaN(), math.NaN()}

// swathEdges reads the positions along the edges of a swath, and keeps the first error.
type swathEdges struct {
	*product.Swath
	lat, lon []float32
	err      error
}

func swathOutline(s *product.Swath) ([]orb.Polygon, error) {
	if s.Positions == nil {
		return nil, nil
	}
	e := &swathEdges{Swath: s, lat: make([]float32, s.Pixels), lon: make([]float32, s.Pixels)}
	first, last := 0, s.Lines-1
	for first <= last && e.err == nil && !isKnown(e.outermost(first, false)) {
		first++
	}
	for last > first && e.err == nil && !isKnown(e.outermost(last, false)) {
		last--
	}
	if first > last || e.err != nil {
		return nil, e.err
	}
	var polygons []orb.Polygon
	cuts := e.cuts(first, last)
	for i := 1; i < len(cuts); i++ {
		polygons = append(polygons, enclose(e.loop(cuts[i-1], cuts[i]))...)
	}
	if e.holdsMiddle(polygons) || e.err != nil {
		return polygons, e.err
	}
	box, _, err := s.Bounds()
	return boxPolygons(box), err
}

// holdsMiddle reports whether some inner pixels lie within the outline. They do
// not if the pixels are a list of places that is only shaped like an image.
func (e *swathEdges) holdsMiddle(outline orb.MultiPolygon) bool {
	const parts = 4
	if min(e.Lines, e.Pixels) < 2*parts {
		return true
	}
	for i := 1; i < parts; i++ {
		for j := 1; j < parts; j++ {
			e.read(i*e.Lines/parts, j*e.Pixels/parts, 1)
			if p := e.point(0); isKnown(p) && !planar.MultiPolygonContains(outline, p) {
				return false
			}
		}
	}
	return true
}

// read puts the positions of some pixels of a line at the start of lat and lon.
func (e *swathEdges) read(line, pixel, pixels int) {
	w := product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: pixels}
	e.err = cmp.Or(e.err, e.Positions(e.lat[:pixels], e.lon[:pixels], w))
}

func (e *swathEdges) point(i int) orb.Point { return orb.Point{float64(e.lon[i]), float64(e.lat[i])} }

// knownPixels reads a whole line, and returns its first and last pixel that have
// a position. The first is beyond the last if none has.
func (e *swathEdges) knownPixels(line int) (first, last int) {
	e.read(line, 0, e.Pixels)
	last = e.Pixels - 1
	for first <= last && !isKnown(e.point(first)) {
		first++
	}
	for last > first && !isKnown(e.point(last)) {
		last--
	}
	return first, last
}

// outermost returns the first position of a line that is known, or the last.
func (e *swathEdges) outermost(line int, atEnd bool) orb.Point {
	pixel := 0
	if atEnd {
		pixel = e.Pixels - 1
	}
	e.read(line, pixel, 1)
	if isKnown(e.point(0)) {
		return e.point(0)
	}
	first, last := e.knownPixels(line)
	switch {
	case first > last:
		return unknown
	case atEnd:
		return e.point(last)
	}
	return e.point(first)
}

// cuts returns the lines at which the pieces of the swath begin and end.
func (e *swathEdges) cuts(first, last int) []int {
	const samples = 8
	cuts := []int{first}
	previousLine, previous := first, e.outermost(first, false)
	length := 0.0
	for i := 1; i <= samples; i++ {
		line := first + (last-first)*i/samples
		p := e.outermost(line, false)
		if !isKnown(p) {
			continue
		}
		step := geo.DistanceHaversine(previous, p)
		if length > 0 && length+step > longestPiece {
			cuts = append(cuts, previousLine)
			length = 0
		}
		length += step
		previousLine, previous = line, p
	}
	return append(cuts, last)
}

// loop returns the way round the lines from first to last.
func (e *swathEdges) loop(first, last int) []orb.Point {
	const pieces = 4
	left, right := e.knownPixels(first)
	loop := trace(nil, left, right, pieces, e.point)
	loop = trace(loop, first, last, pieces, func(line int) orb.Point { return e.outermost(line, true) })
	left, right = e.knownPixels(last)
	loop = trace(loop, right, left, pieces, e.point)
	loop = trace(loop, last, first, pieces, func(line int) orb.Point { return e.outermost(line, false) })
	loop = slices.Compact(loop)
	if n := len(loop); n > 1 && loop[0] == loop[n-1] {
		return loop[:n-1]
	}
	return loop
}

// enclose returns the smaller of the two parts into which a loop divides the
// globe, or the box around the loop if it has no inside.
func enclose(loop []orb.Point) []orb.Polygon {
	if areaOnLeft(loop) > globeArea/2 {
		slices.Reverse(loop)
	}
	if len(loop) >= 3 && areaOnLeft(loop) <= globeArea/2 {
		if polygons := flatten(loop); polygons != nil {
			return polygons
		}
	}
	var extent product.Extent
	for _, p := range loop {
		extent.Add(p.Lat(), p.Lon())
	}
	box, found := extent.Bounds()
	if !found {
		return nil
	}
	return boxPolygons(box)
}
