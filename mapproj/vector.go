package mapproj

import "math"

// vector is in Earth-fixed axes: x towards 0°N 0°E, y towards 0°N 90°E, z north.
// Unlike an array, a struct stays in registers.
type vector struct{ x, y, z float64 }

func vectorOf(a [3]float64) vector { return vector{a[0], a[1], a[2]} }

func (v vector) array() [3]float64      { return [3]float64{v.x, v.y, v.z} }
func (v vector) plus(w vector) vector   { return vector{v.x + w.x, v.y + w.y, v.z + w.z} }
func (v vector) minus(w vector) vector  { return vector{v.x - w.x, v.y - w.y, v.z - w.z} }
func (v vector) times(k float64) vector { return vector{k * v.x, k * v.y, k * v.z} }
func (v vector) dot(w vector) float64   { return v.x*w.x + v.y*w.y + v.z*w.z }
func (v vector) length() float64        { return math.Sqrt(v.dot(v)) }
func (v vector) valid() bool            { return !math.IsNaN(v.x) }

// offAxis returns the distance from the Earth's axis.
func (v vector) offAxis() float64 { return math.Sqrt(v.x*v.x + v.y*v.y) }

// position returns where the vertical is parallel to v, which may have any length.
func (v vector) position() (lat, lon float64) {
	return atan2(v.z, v.offAxis()), atan2(v.y, v.x)
}

// horizon holds the unit vectors of a position.
type horizon struct{ east, north, up vector }

func horizonAt(lat, lon float64) (h horizon) {
	h.set(lat, lon)
	return h
}

// set spares hot loops the copy that horizonAt makes.
func (h *horizon) set(lat, lon float64) {
	if !(math.Abs(lat) <= 90) {
		lat = nan
	}
	sinLat, cosLat := sincos(lat)
	sinLon, cosLon := sincos(lon)
	h.east = vector{-sinLon, cosLon, 0}
	h.north = vector{-sinLat * cosLon, -sinLat * sinLon, cosLat}
	h.up = vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}
