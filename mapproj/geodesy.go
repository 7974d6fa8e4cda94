package mapproj

import "math"

// meanRadius is (2a + b) / 3 of WGS 84.
const meanRadius = 6371008.8

// EarthFixed returns the Earth-centred, Earth-fixed coordinates of a point at a
// height above the ellipsoid: x towards 0°N 0°E, y towards 0°N 90°E, z north.
func (e Ellipsoid) EarthFixed(lat, lon, height float64) [3]float64 {
	up := horizonAt(lat, lon).up
	return e.surface(up).plus(up.times(height)).array()
}

// surface returns the point of the ellipsoid that has that unit normal.
func (e Ellipsoid) surface(up vector) vector {
	e2 := e.eccentricitySquared()
	return vector{up.x, up.y, up.z * (1 - e2)}.times(e.SemiMajor / math.Sqrt(1-e2*up.z*up.z))
}

// Distance returns the great-circle distance between two positions on a sphere
// of the Earth's mean radius. That is within 0.6% of the distance on WGS 84.
func Distance(lat1, lon1, lat2, lon2 float64) float64 {
	a, b := horizonAt(lat1, lon1).up, horizonAt(lat2, lon2).up
	return 2 * meanRadius * math.Atan2(a.minus(b).length(), a.plus(b).length())
}

// Bearing returns the azimuth, clockwise from north within 0..360, at which the
// great circle to the second position leaves the first.
func Bearing(lat1, lon1, lat2, lon2 float64) float64 {
	from := horizonAt(lat1, lon1)
	return from.azimuth(horizonAt(lat2, lon2).up)
}

// Destination returns where a great circle that leaves a position at a bearing
// arrives after a distance, on the sphere of [Distance].
func Destination(lat, lon, bearing, distance float64) (toLat, toLon float64) {
	h := horizonAt(lat, lon)
	east, north := sincos(bearing)
	sin, cos := math.Sincos(distance / meanRadius)
	return h.up.times(cos).plus(h.east.times(east * sin)).plus(h.north.times(north * sin)).position()
}
