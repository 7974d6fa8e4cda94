package atmosphere

import "math"

// voigt returns K(x, y), the real part of the Faddeeva function w(x + iy), for
// y >= 0. Its relative error is under 1e-4 wherever K exceeds 1e-6 of its peak.
func voigt(x, y float64) float64 {
	xx, yy := x*x, y*y
	switch {
	case xx+yy > 15*15:
		// Two terms of the continued fraction below, in real numbers.
		d := yy - xx + 0.5
		return y / math.SqrtPi * (xx + yy + 0.5) / (d*d + 4*xx*yy)
	case xx+yy > 6*6:
		// Laplace's continued fraction: w = (i/sqrt(pi)) / (z - (1/2)/(z - 1/(z - (3/2)/...))).
		re, im := x, y
		for k := 2.5; k > 0; k -= 0.5 {
			scale := k / (re*re + im*im)
			re, im = x-scale*re, y+scale*im
		}
		return im / math.SqrtPi / (re*re + im*im)
	}
	// Weideman 1994 (SIAM J. Numer. Anal. 31, 1497): w = 2 p(Z)/(L - iz)^2 + 1/(sqrt(pi) (L - iz)),
	// with Z = (L + iz)/(L - iz).
	inverse := 1 / complex(weidemanL+y, -x)
	z := complex(weidemanL-y, x) * inverse
	var p complex128
	for _, a := range weidemanCoefficients {
		p = p*z + complex(a, 0)
	}
	return max(0, real((2*p*inverse+1/math.SqrtPi)*inverse))
}

const weidemanTerms = 28

var weidemanL = math.Sqrt(weidemanTerms / math.Sqrt2)

// weidemanCoefficients are those of p, the highest power first: the Fourier
// coefficients of (L^2 + t^2) exp(-t^2) in the angle 2 atan(t/L).
var weidemanCoefficients = func() (a [weidemanTerms]float64) {
	const samples = 2 * weidemanTerms
	for k := 1 - samples; k < samples; k++ {
		angle := float64(k) * math.Pi / samples
		t := weidemanL * math.Tan(angle/2)
		f := math.Exp(-t*t) * (weidemanL*weidemanL + t*t)
		for i := range a {
			a[i] += f * math.Cos(float64(weidemanTerms-i)*angle) / (2 * samples)
		}
	}
	return a
}()
