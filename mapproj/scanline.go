package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// scanLine receives the positions of the pixels from first up to end of one line.
// Its methods ignore pixels outside that range, and their results do not depend on it.
type scanLine struct {
	lat, lon   []float32
	first, end int
}

// clip returns the part of a range of pixels that is wanted, and where it goes.
func (s *scanLine) clip(first, end int) scanLine {
	first = min(max(first, s.first), s.end)
	end = max(min(end, s.end), first)
	return scanLine{part(s.lat, first-s.first, end-first), part(s.lon, first-s.first, end-first), first, end}
}

func (s *scanLine) blank(first, end int) {
	out := s.clip(first, end)
	fill(out.lat, nan)
	fill(out.lon, nan)
}

// narrow blanks the pixels outside a range, and gives them up.
func (s *scanLine) narrow(first, end int) {
	if first > s.first || end < s.end {
		s.blank(s.first, first)
		s.blank(end, s.end)
		*s = s.clip(first, end)
	}
}

// node is a knot with its position and that position's derivative, in degrees.
type node struct {
	knot
	pixel, offAxis     float64
	lat, lon           float64
	latSlope, lonSlope float64
}

func (n *node) locate(pixel float64) {
	p, d := n.point, n.slope
	square := p.x*p.x + p.y*p.y
	n.pixel, n.offAxis = pixel, math.Sqrt(square)
	n.lat, n.lon = p.position()
	n.latSlope = degPerRad * (square*d.z - p.z*(p.x*d.x+p.y*d.y)) / (n.offAxis * (square + p.z*p.z))
	n.lonSlope = degPerRad * (p.x*d.y - p.y*d.x) / square
}

// pin gives a node's position to its pixel, if it lies on one.
func (s *scanLine) pin(n *node) {
	if pixel := int(n.pixel); float64(pixel) == n.pixel {
		out := s.clip(pixel, pixel+1)
		fill(out.lat, n.lat)
		fill(out.lon, n.lon)
	}
}

// exact converts the curve at every pixel of a range.
func (s *scanLine) exact(c *cubic, first, end int) {
	out := s.clip(first, end)
	for i := range out.end - out.first {
		lat, lon := c.point(float64(out.first + i)).position()
		store(out.lat, i, lat)
		store(out.lon, i, lon)
	}
}

// interval fills the pixels from first up to end, which lie on the curve from a to b.
//
// Converting a vector to degrees costs as much as dozens of multiplications. So
// the curve is cut into as few pieces as let cubics in latitude and longitude
// follow it, mostly one, and converted only at their ends.
func (s *scanLine) interval(c *cubic, a, b *node, first, end int) {
	if !a.point.valid() || !b.point.valid() {
		s.blank(first, end)
		s.pin(a)
		s.pin(b)
		return
	}
	excess := hermiteError(c.c1.length(), c.c2.length(), c.c3.length(), min(a.offAxis, b.offAxis)) / acrossTolerance
	if excess <= 1 {
		s.hermite(a, b, first, end)
		return
	}
	pieces := math.Ceil(math.Sqrt(math.Sqrt(excess))) // the error falls with the fourth power
	if !(2*pieces < c.width) {
		s.exact(c, first, end)
		return
	}
	from := *a
	for piece := 1.0; piece < pieces && first < s.end; piece++ {
		pixel := c.start + c.width*piece/pieces
		to := node{knot: knot{c.point(pixel), c.slope(pixel)}}
		to.locate(pixel)
		next := int(math.Ceil(pixel))
		s.hermite(&from, &to, first, next)
		from, first = to, next
	}
	s.hermite(&from, b, first, end)
}

// How far, in radians, the shortcuts through latitude and longitude may stray
// from the vectors by their bounds. Across the scan the bound is loose, and the
// spline itself is some 70 m from the truth.
const (
	acrossTolerance = 20 / meanRadius
	alongTolerance  = 3 / meanRadius
)

// hermiteError bounds, in radians on the ground, how far the cubic Hermite
// interpolant of a curve's longitude strays from it. The curve is a cubic with
// coefficients of those lengths, and its ends are at least offAxis from the Earth's axis.
//
// That error is at most max|λ⁗|/384. With w = x + iy the longitude is λ = Im log w,
// and since w is a cubic,
//
//	(log w)⁗ = -(4 w′w‴ + 3 w″²)/w² + 12 w′²w″/w³ - 6 w′⁴/w⁴.
//
// A factor |w| turns longitude into distance. The latitude is Im log(|w| + iz),
// whose fourth derivative has terms of the same orders.
func hermiteError(c1, c2, c3, offAxis float64) float64 {
	d1 := c1 + 2*c2 + 3*c3
	d2 := 2*c2 + 6*c3
	d3 := 6 * c3
	nearest := offAxis - d1/2
	if nearest <= d1 {
		return math.Inf(1)
	}
	inverse := 1 / nearest
	turn := d1 * d1 * inverse
	return (4*d1*d3 + 3*d2*d2 + turn*(12*d2+6*turn)) * inverse * (1.0 / 384)
}

// hermite fills a range of pixels from cubics in latitude and longitude that
// have the values and slopes of two nodes.
func (s *scanLine) hermite(a, b *node, first, end int) {
	first, end = max(first, s.first), min(end, s.end)
	if first >= end {
		return
	}
	width := b.pixel - a.pixel
	perPixel := 1 / width
	var p polynomial
	if s.lat != nil {
		p.setHermite(a.lat, b.lat-a.lat, a.latSlope, b.latSlope, perPixel)
		tabulate(s.lat[first-s.first:end-s.first], &p, float64(first), a.pixel)
	}
	if s.lon == nil {
		return
	}
	lon, rise := s.lon[first-s.first:end-s.first], globe.Wrap(b.lon-a.lon)
	p.setHermite(a.lon, rise, a.lonSlope, b.lonSlope, perPixel)
	if math.Abs(a.lon)+math.Abs(rise)+width*(math.Abs(a.lonSlope)+math.Abs(b.lonSlope)) < 180 {
		tabulate(lon, &p, float64(first), a.pixel)
		return
	}
	for i := range lon { // near the date line
		lon[i] = float32(globe.Wrap(p.at(float64(first+i) - a.pixel)))
	}
}
