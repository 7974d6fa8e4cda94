package mapproj

import (
	"fmt"
	"math"
)

// Ellipsoid is a figure of the Earth. An InverseFlattening of 0 means a sphere.
type Ellipsoid struct {
	SemiMajor, InverseFlattening float64
}

// WGS84 is the ellipsoid of the World Geodetic System 1984.
var WGS84 = Ellipsoid{6378137, 298.257223563}

var (
	grs80  = Ellipsoid{6378137, 298.257222101}
	bessel = Ellipsoid{6377397.155, 299.1528128}
)

// minInverseFlattening admits every figure of the Earth, and keeps the series
// for latitude good to a tenth of a millimetre.
const minInverseFlattening = 150

// Name returns the ellipsoid's usual name, or else describes it.
func (e Ellipsoid) Name() string {
	switch {
	case e == WGS84:
		return "WGS 84"
	case e == grs80:
		return "GRS 1980"
	case e == bessel:
		return "Bessel 1841"
	case e.InverseFlattening == 0:
		return fmt.Sprintf("sphere of radius %.10g m", e.SemiMajor)
	}
	return fmt.Sprintf("ellipsoid of semi-major axis %.10g m and flattening 1/%.12g", e.SemiMajor, e.InverseFlattening)
}

func (e Ellipsoid) validate() error {
	if !finite(e.SemiMajor) || e.SemiMajor <= 0 {
		return fmt.Errorf("the ellipsoid's semi-major axis is %g m, and must be positive", e.SemiMajor)
	}
	if rf := e.InverseFlattening; !finite(rf) || rf != 0 && rf < minInverseFlattening {
		return fmt.Errorf(
			"the ellipsoid's inverse flattening is %g, and must be 0 (a sphere) or at least %d",
			rf, minInverseFlattening,
		)
	}
	return nil
}

func (e Ellipsoid) flattening() float64 {
	if e.InverseFlattening == 0 {
		return 0
	}
	return 1 / e.InverseFlattening
}

func (e Ellipsoid) thirdFlattening() float64 { return e.flattening() / (2 - e.flattening()) }

func (e Ellipsoid) eccentricitySquared() float64 {
	f := e.flattening()
	return f * (2 - f)
}

// parallelRadius returns the distance of a parallel from the Earth's axis.
func (e Ellipsoid) parallelRadius(lat float64) float64 {
	sin, cos := sincos(lat)
	return e.SemiMajor * cos / math.Sqrt(1-e.eccentricitySquared()*sin*sin)
}

// stereographicScale returns parallelRadius(lat) * exp(ψ), in a form that holds at the north pole too.
func (e Ellipsoid) stereographicScale(lat float64) float64 {
	sin, _ := sincos(lat)
	ecc := math.Sqrt(e.eccentricitySquared())
	return e.SemiMajor * (1 + sin) / math.Sqrt(1-ecc*ecc*sin*sin) * math.Exp(-ecc*math.Atanh(ecc*sin))
}

// conformal converts between geodetic and isometric latitude, in terms of which
// every conformal projection has the same formulae as on a sphere.
type conformal struct {
	eccentricity float64
	series       [4]float64 // of sin 2χ, sin 4χ, ... in φ - χ
}

func newConformal(e Ellipsoid) conformal {
	n := e.thirdFlattening()
	return conformal{math.Sqrt(e.eccentricitySquared()), [4]float64{
		n * (2 + n*(-2./3+n*(-2+n*116/45))),
		n * n * (7./3 + n*(-8./5-n*227/45)),
		n * n * n * (56./15 - n*136/35),
		n * n * n * n * 4279 / 630,
	}}
}

// isometric returns ψ = asinh(tan φ) - e atanh(e sin φ), infinite at the poles.
func (c *conformal) isometric(lat float64) float64 {
	if math.Abs(lat) == 90 {
		return math.Inf(int(lat))
	}
	sin, cos := sincos(math.Abs(lat))
	e2 := c.eccentricity * c.eccentricity
	u := e2 * sin * sin // under 1/75, so that a short series gives atanh
	return math.Copysign(math.Log((1+sin)/cos)-e2*sin*(1+u*(1./3+u*(1./5+u*(1./7+u*(1./9+u*(1./11)))))), lat)
}

// geodetic is the inverse of isometric.
func (c *conformal) geodetic(psi float64) float64 {
	t := math.Exp(-math.Abs(psi)) // the tangent of half the conformal colatitude
	sin, cos := (1-t*t)/(1+t*t), 2*t/(1+t*t)
	return math.Copysign(90+sineSeries(&c.series, sin, cos)*degPerRad-2*atan2(t, 1), psi)
}

// sineSeries returns the sum of c[k] sin 2(k+1)x from sin x and cos x, by Clenshaw's recurrence.
func sineSeries(c *[4]float64, sin, cos float64) float64 {
	twiceCos2 := 2 * (cos - sin) * (cos + sin)
	var b1, b2 float64
	for k := len(c) - 1; k >= 0; k-- {
		b1, b2 = c[k]+twiceCos2*b1-b2, b1
	}
	return 2 * sin * cos * b1
}
