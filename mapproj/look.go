package mapproj

import "math"

// LookAngles returns the zenith angle and the azimuth, clockwise from north
// within 0..360, of an Earth-fixed direction such as [SunDirection] as seen from
// a position. It leaves out refraction.
func LookAngles(lat, lon float64, direction [3]float64) (zenith, azimuth float64) {
	h, v := horizonAt(lat, lon), vectorOf(direction)
	return h.zenith(v), h.azimuth(v)
}

// LookAnglesTo is [LookAngles] towards an Earth-fixed point such as a satellite,
// from a position on the ellipsoid.
func (e Ellipsoid) LookAnglesTo(lat, lon float64, point [3]float64) (zenith, azimuth float64) {
	h := horizonAt(lat, lon)
	v := vectorOf(point).minus(e.surface(h.up))
	return h.zenith(v), h.azimuth(v)
}

// LookAnglesRow is [LookAngles] for every position in lat and lon. Either
// zenith or azimuth may be nil, and they may be the same slices as lat and lon.
func LookAnglesRow(zenith, azimuth, lat, lon []float32, direction [3]float64) {
	// A direction is a point seen from an Earth of no size.
	Ellipsoid{}.LookAnglesToRow(zenith, azimuth, lat, lon, direction)
}

// LookAnglesToRow is [Ellipsoid.LookAnglesTo] under the terms of [LookAnglesRow].
func (e Ellipsoid) LookAnglesToRow(zenith, azimuth, lat, lon []float32, point [3]float64) {
	var h horizon
	for i := range lat {
		h.set(float64(lat[i]), float64(lon[i]))
		v := vectorOf(point)
		if e.SemiMajor != 0 {
			v = v.minus(e.surface(h.up))
		}
		if zenith != nil {
			zenith[i] = float32(h.zenith(v))
		}
		if azimuth != nil {
			azimuth[i] = float32(h.azimuth(v))
		}
	}
}

func (h *horizon) zenith(v vector) float64 {
	east, north := v.dot(h.east), v.dot(h.north)
	return atan2(math.Sqrt(east*east+north*north), v.dot(h.up))
}

func (h *horizon) azimuth(v vector) float64 {
	azimuth := atan2(v.dot(h.east), v.dot(h.north))
	if azimuth < 0 {
		return azimuth + 360
	}
	return azimuth
}
