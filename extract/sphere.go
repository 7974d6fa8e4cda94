package extract

import "math"

const (
	earthRadius = 6371008.8 // mean, in metres
	radPerDeg   = math.Pi / 180
)

// position is a place in degrees. Either part is NaN if it is not known.
type position struct{ lat, lon float64 }

func (p position) known() bool { return !math.IsNaN(p.lat + p.lon) }

// distance returns the metres along the great circle.
func (p position) distance(q position) float64 { return arc(p.vector().chord(q.vector())) }

// vector is a point of the unit sphere. Unlike angles, vectors have no seam at
// the date line or the poles.
type vector struct{ x, y, z float64 }

func (p position) vector() vector {
	sinLat, cosLat := math.Sincos(p.lat * radPerDeg)
	sinLon, cosLon := math.Sincos(p.lon * radPerDeg)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (v vector) chord(w vector) float64 { return math.Sqrt(v.chordSquared(w)) }

func (v vector) chordSquared(w vector) float64 {
	x, y, z := v.x-w.x, v.y-w.y, v.z-w.z
	// The conversions keep the products from being fused, so that all processors agree.
	return float64(x*x) + float64(y*y) + float64(z*z)
}

// arc returns the metres on the ground that a chord of the unit sphere spans.
func arc(chord float64) float64 { return 2 * earthRadius * math.Asin(min(chord/2, 1)) }

// ball holds every vector within radius of its centre. A NaN in it makes it empty.
type ball struct {
	centre vector
	radius float64
}

func (b ball) holds(v vector) bool { return b.centre.chordSquared(v) <= b.radius*b.radius }

// ballAround returns a ball that holds the vectors.
func ballAround(vectors ...vector) ball {
	var sum vector
	for _, v := range vectors {
		sum = vector{sum.x + v.x, sum.y + v.y, sum.z + v.z}
	}
	n := float64(len(vectors))
	b := ball{centre: vector{sum.x / n, sum.y / n, sum.z / n}}
	for _, v := range vectors {
		b.radius = max(b.radius, b.centre.chord(v))
	}
	return b
}
