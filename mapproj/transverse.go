package mapproj

import (
	"math"
	"math/cmplx"
)

// UTM returns a zone, from 1 to 60, of the Universal Transverse Mercator system.
func UTM(e Ellipsoid, zone int, south bool) Projection {
	p := Projection{Kind: TransverseMercator, Ellipsoid: e, Lon0: float64(6*zone - 183), Scale: 0.9996, FalseEasting: 5e5}
	if south {
		p.FalseNorthing = 1e7
	}
	return p
}

// UTMZone is the inverse of [UTM]. The zone is 0 for any other projection.
func (p Projection) UTMZone() (zone int, south bool) {
	zone = int(math.Round((p.Lon0 + 183) / 6))
	south = p.FalseNorthing != 0
	if zone < 1 || zone > 60 || p != UTM(p.Ellipsoid, zone, south) {
		return 0, false
	}
	return zone, south
}

// kruger is the transverse Mercator projection by Krüger's series, to the sixth
// order in the third flattening (Karney 2011, equations 35 and 36).
type kruger struct {
	conformal
	radius      float64 // of the sphere whose meridians are as long as the ellipsoid's
	alpha, beta [6]float64
}

// krugerReach is the greatest |x| in radii, 65 degrees from the central meridian on the equator.
// Beyond it the series soon diverge.
const krugerReach = 1.5

func newKruger(e Ellipsoid) *kruger {
	n := e.thirdFlattening()
	n2 := n * n
	return &kruger{
		conformal: newConformal(e),
		radius:    e.SemiMajor / (1 + n) * (1 + n2*(1./4+n2*(1./64+n2/256))),
		alpha: [6]float64{
			n * (1./2 + n*(-2./3+n*(5./16+n*(41./180+n*(-127./288+n*7891/37800))))),
			n2 * (13./48 + n*(-3./5+n*(557./1440+n*(281./630-n*1983433/1935360)))),
			n2 * n * (61./240 + n*(-103./140+n*(15061./26880+n*167603/181440))),
			n2 * n2 * (49561./161280 + n*(-179./168+n*6601661/7257600)),
			n2 * n2 * n * (34729./80640 - n*3418889/1995840),
			n2 * n2 * n2 * 212378941 / 319334400,
		},
		beta: [6]float64{
			n * (1./2 + n*(-2./3+n*(37./96+n*(-1./360+n*(-81./512+n*96199/604800))))),
			n2 * (1./48 + n*(1./15+n*(-437./1440+n*(46./105-n*1118711/3870720)))),
			n2 * n * (17./480 + n*(-37./840+n*(-209./4480+n*5569/90720))),
			n2 * n2 * (4397./161280 + n*(-11./504-n*830251/7257600)),
			n2 * n2 * n * (4583./161280 - n*108847/3991680),
			n2 * n2 * n2 * 20648693 / 638668800,
		},
	}
}

func (k *kruger) forward(lat, east float64) (x, y float64) {
	tan := math.Sinh(k.isometric(lat)) // of the conformal latitude
	sin, cos := sincos(east)
	z := complex(math.Atan2(tan, cos), math.Asinh(sin/math.Hypot(tan, cos)))
	if math.Abs(imag(z)) > krugerReach {
		return nan, nan
	}
	z += complexSineSeries(&k.alpha, z)
	return k.radius * imag(z), k.radius * real(z)
}

func (k *kruger) inverse(x, y float64) (lat, east float64) {
	z := complex(y/k.radius, x/k.radius)
	if math.Abs(imag(z)) > 1.01*krugerReach || math.Abs(real(z)) > math.Pi {
		return nan, nan
	}
	z -= complexSineSeries(&k.beta, z)
	sin, cos := math.Sincos(real(z))
	sinh := math.Sinh(imag(z))
	return k.geodetic(math.Asinh(sin / math.Hypot(sinh, cos))), atan2(sinh, cos)
}

// complexSineSeries returns the sum of c[k] sin 2(k+1)z, by Clenshaw's recurrence.
func complexSineSeries(c *[6]float64, z complex128) complex128 {
	twiceCos := 2 * cmplx.Cos(2*z)
	var b1, b2 complex128
	for k := len(c) - 1; k >= 0; k-- {
		b1, b2 = complex(c[k], 0)+twiceCos*b1-b2, b1
	}
	return b1 * cmplx.Sin(2*z)
}
