package mapproj

import "math"

// authalic converts between geodetic latitude φ and the latitude β on the sphere
// of equal area, in terms of which equal-area projections have a sphere's formulas.
type authalic struct {
	eccentricity float64
	polarQ       float64
	radius       float64    // of the sphere of equal area
	series       [4]float64 // of sin 2β, sin 4β, ... in φ - β
}

func newAuthalic(e Ellipsoid) authalic {
	n := e.thirdFlattening()
	a := authalic{eccentricity: math.Sqrt(e.eccentricitySquared()), series: [4]float64{
		n * (4./3 + n*(4./45+n*(-16./35-n*2582/14175))),
		n * n * (46./45 + n*(152./945-n*11966/14175)),
		n * n * n * (3044./2835 + n*3802/14175),
		n * n * n * n * 6059 / 4725,
	}}
	a.polarQ = a.q(1)
	a.radius = e.SemiMajor * math.Sqrt(a.polarQ/2)
	return a
}

// q returns (1-e²) (sin φ / (1 - e² sin² φ) + atanh(e sin φ) / e), which is proportional to sin β.
func (a *authalic) q(sin float64) float64 {
	e := a.eccentricity
	if e == 0 {
		return 2 * sin
	}
	return (1 - e*e) * (sin/(1-e*e*sin*sin) + math.Atanh(e*sin)/e)
}

// sincos returns the sine and cosine of β.
func (a *authalic) sincos(lat float64) (sin, cos float64) {
	sinLat, cosLat := sincos(lat)
	sin = max(-1, min(a.q(sinLat)/a.polarQ, 1))
	if math.Abs(lat) > 89.99 {
		// 1 - sin² has lost its digits here, and the ratio of the cosines is constant.
		return sin, cosLat * math.Sqrt(2/a.polarQ/(1-a.eccentricity*a.eccentricity))
	}
	return sin, math.Sqrt((1 - sin) * (1 + sin))
}

// geodetic is the inverse of sincos.
func (a *authalic) geodetic(sin, cos float64) float64 {
	return atan2(sin, cos) + sineSeries(&a.series, sin, cos)*degPerRad
}

// azimuthal is Lambert's azimuthal equal-area projection (Snyder 1987, equations 24-17 to 24-20).
type azimuthal struct {
	authalic
	sin0, cos0 float64 // of the centre's β
	stretch    float64 // of x against y, which makes the scale true at the centre
}

func newAzimuthal(e Ellipsoid, lat0 float64) *azimuthal {
	a := &azimuthal{authalic: newAuthalic(e)}
	a.sin0, a.cos0 = a.sincos(lat0)
	a.stretch = e.parallelRadius(lat0) / (a.radius * a.cos0)
	return a
}

func (a *azimuthal) forward(lat, east float64) (x, y float64) {
	sin, cos := a.sincos(lat)
	sinEast, cosEast := sincos(east)
	nearness := 1 + a.sin0*sin + a.cos0*cos*cosEast
	if nearness < 1e-12 {
		return nan, nan // the antipode is the whole rim
	}
	k := a.radius * math.Sqrt(2/nearness)
	return k * a.stretch * cos * sinEast, k / a.stretch * (a.cos0*sin - a.sin0*cos*cosEast)
}

func (a *azimuthal) inverse(x, y float64) (lat, east float64) {
	x, y = x/(a.stretch*a.radius), y*a.stretch/a.radius
	squared := x*x + y*y
	k := math.Sqrt(1 - squared/4) // NaN beyond the rim
	up := 1 - squared/2
	v := vector{up*a.cos0 - k*y*a.sin0, k * x, up*a.sin0 + k*y*a.cos0}
	return a.geodetic(v.z, v.offAxis()), atan2(v.y, v.x)
}

// sinusoidal is true to scale along every parallel and along the central meridian.
type sinusoidal struct {
	ellipsoid Ellipsoid
	meridian  *kruger
}

func (s *sinusoidal) forward(lat, east float64) (x, y float64) {
	y = s.meridian.radius * lat * radPerDeg
	if s.ellipsoid.InverseFlattening != 0 {
		_, y = s.meridian.forward(lat, 0)
	}
	return east * radPerDeg * s.ellipsoid.parallelRadius(lat), y
}

func (s *sinusoidal) inverse(x, y float64) (lat, east float64) {
	lat = upTo(y/s.meridian.radius*degPerRad, 90)
	if s.ellipsoid.InverseFlattening != 0 && math.Abs(lat) < 90 {
		lat, _ = s.meridian.inverse(0, y)
	}
	return lat, upTo(x/s.ellipsoid.parallelRadius(lat)*degPerRad, 180)
}

// mollweide has x = 2√2 R λ cos θ / π and y = √2 R sin θ, where 2θ + sin 2θ = π sin φ.
// As in PROJ, R is the semi-major axis and φ the geodetic latitude.
type mollweide struct{ radius float64 }

func (m mollweide) forward(lat, east float64) (x, y float64) {
	// With u = π - 2θ the equation is u - sin u = π (1 - sin φ), which keeps its digits near a pole.
	half, _ := sincos((90 - math.Abs(lat)) / 2)
	want := 2 * math.Pi * half * half
	u := math.Cbrt(6 * want)
	for i := 0; i < 8 && u > 1e-3; i++ {
		sin, cos := math.Sincos(u)
		step := (u - sin - want) / (1 - cos)
		u -= step
		if math.Abs(step) < 1e-8 {
			break
		}
	}
	cos, sin := math.Sincos(u / 2)
	return math.Sqrt2 * m.radius * east / 90 * cos, math.Copysign(math.Sqrt2*m.radius*sin, lat)
}

func (m mollweide) inverse(x, y float64) (lat, east float64) {
	sin := upTo(y/(math.Sqrt2*m.radius), 1)
	cos := math.Sqrt((1 - sin) * (1 + sin))
	u := 2 * math.Atan2(cos, math.Abs(sin))
	lat = 90 - 2*math.Asin(math.Sqrt((u-math.Sin(u))/(2*math.Pi)))*degPerRad
	if x != 0 {
		east = upTo(90*x/(math.Sqrt2*m.radius*cos), 180)
	}
	return math.Copysign(lat, y), east
}
