package resample

import "math"

// vector points from the Earth's centre to the unit sphere, on which neither the
// date line nor a pole is special. It is NaN for a position that is not known.
type vector struct{ x, y, z float64 }

var nowhere = vector{math.NaN(), math.NaN(), math.NaN()}

func unit(lat, lon float64) vector {
	sinLat, cosLat := math.Sincos(lat * radPerDeg)
	sinLon, cosLon := math.Sincos(lon * radPerDeg)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (v vector) position() (lat, lon float64) {
	return math.Atan2(v.z, math.Sqrt(v.x*v.x+v.y*v.y)) / radPerDeg, math.Atan2(v.y, v.x) / radPerDeg
}

func (v vector) known() bool            { return !math.IsNaN(v.x) }
func (v vector) plus(w vector) vector   { return vector{v.x + w.x, v.y + w.y, v.z + w.z} }
func (v vector) minus(w vector) vector  { return vector{v.x - w.x, v.y - w.y, v.z - w.z} }
func (v vector) times(k float64) vector { return vector{k * v.x, k * v.y, k * v.z} }
func (v vector) dot(w vector) float64   { return v.x*w.x + v.y*w.y + v.z*w.z }
func (v vector) length() float64        { return math.Sqrt(v.dot(v)) }

func (v vector) cross(w vector) vector {
	return vector{v.y*w.z - v.z*w.y, v.z*w.x - v.x*w.z, v.x*w.y - v.y*w.x}
}

// corner is where footprints meet, on the sphere and on the grid.
type corner struct {
	at vector
	vertex
}

// footprint is the corners of a pixel, in turn.
type footprint [4]*corner

func (f footprint) vertices() [4]vertex {
	return [4]vertex{f[0].vertex, f[1].vertex, f[2].vertex, f[3].vertex}
}

func (f footprint) area() float64 {
	return f[2].at.minus(f[0].at).cross(f[3].at.minus(f[1].at)).length() / 2
}
