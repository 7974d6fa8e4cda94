package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// tie is a tie point and the slope of its row's spline there, in degrees a pixel.
// An invalid one is NaN.
type tie struct{ lat, lon, latSlope, lonSlope float32 }

// knot returns the tie as vectors.
func (t *tie) knot() knot {
	h := horizonAt(float64(t.lat), float64(t.lon))
	north, east := float64(t.latSlope)*radPerDeg, float64(t.lonSlope)*radPerDeg*h.north.z
	return knot{h.up, h.north.times(north).plus(h.east.times(east))}
}

// isDirect reports whether a line can be interpolated in degrees, without
// vectors, as all can but those near a pole or an invalid tie point.
//
// A great circle of arc s, at distance r from the Earth's axis, accelerates by
// at most 1.2 s²/r in latitude and longitude. A fraction w of the way along, a
// straight line is off by w(1-w)/2 of that.
func (t *track) isDirect(s *stencil) bool {
	first, last := &t.rows[s.first], &t.rows[s.first+s.n-1]
	if s.n > 2 || !first.gentle || !last.gentle {
		return false
	}
	deviation := 0.6 * first.stride * first.stride * math.Abs(s.weights[0]*s.weights[1])
	return deviation <= alongTolerance*min(first.offAxis, last.offAxis)
}

// direct fills the pixels between the first and last tie columns, from column i on.
func (in *Interpolator) direct(out *scanLine, s *stencil, i int) {
	near := in.track.tiesOf(s.first)
	far := in.track.tiesOf(s.first + s.n - 1)
	weight := s.weights[1]
	var ends [2]node
	a, b := &ends[0], &ends[1]
	a.mix(&near[i], &far[i], weight, in.columns[i])
	for ; i < len(in.columns)-1 && in.starts[i] < out.end; i, a, b = i+1, b, a {
		b.mix(&near[i+1], &far[i+1], weight, in.columns[i+1])
		out.hermite(a, b, in.starts[i], in.starts[i+1])
	}
}

// mix sets the node a fraction of the way from one tie to another.
func (n *node) mix(from, to *tie, fraction, pixel float64) {
	between := func(a, b float32) float64 { return float64(a) + fraction*(float64(b)-float64(a)) }
	n.pixel, n.lat = pixel, between(from.lat, to.lat)
	n.lon = float64(from.lon) + fraction*globe.Wrap(float64(to.lon)-float64(from.lon))
	n.latSlope, n.lonSlope = between(from.latSlope, to.latSlope), between(from.lonSlope, to.lonSlope)
}
