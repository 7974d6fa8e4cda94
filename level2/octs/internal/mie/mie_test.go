package mie

import (
	"math"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.7g, want %.7g", what, got, want)
	}
}

// The example in appendix A of Bohren and Huffman.
func TestPublishedSphere(t *testing.T) {
	const radius = 0.525
	const area = math.Pi * radius * radius
	o := Sphere(radius, 0.6328, 1.55)
	near(t, "the extinction efficiency", o.Extinction/area, 3.10543, 1e-5)
	near(t, "the scattering efficiency", o.Scattering/area, 3.10543, 1e-5)
	near(t, "the backscattering efficiency", o.Phase(-1)*o.Scattering/area, 2.92534, 1e-3)
}

func TestASmallSphereIsADipole(t *testing.T) {
	const radius, x = 0.001, 2 * math.Pi * 0.001
	const index = 1.5 + 0.01i
	const area = math.Pi * radius * radius
	polarisability := (index*index - 1) / (index*index + 2)
	o := Sphere(radius, 1, index)
	near(t, "scattering", o.Scattering/area, 8.0/3*math.Pow(x, 4)*squared(polarisability), 1e-3)
	near(t, "absorption", (o.Extinction-o.Scattering)/area, 4*x*imag(polarisability), 1e-3)
	near(t, "the phase function at 60 degrees", o.Phase(0.5), 0.75*1.25, 1e-3)
	near(t, "the second moment", o.Moments(3)[2], 0.1, 1e-3)
}

// The asymmetry parameter has a series of its own, which needs no angles.
func TestMomentsOfSpheresWithAndWithoutAResolvedPeak(t *testing.T) {
	for _, x := range []float64{3, 40, 150} {
		const index = 1.34 + 0.001i
		a, b := coefficients(x, index)
		dot := func(p, q complex128) float64 { return real(p)*real(q) + imag(p)*imag(q) }
		var sum float64
		for i := range len(a) - 1 {
			n := float64(i + 1)
			sum += n*(n+2)/(n+1)*(dot(a[i], a[i+1])+dot(b[i], b[i+1])) + (2*n+1)/(n*(n+1))*dot(a[i], b[i])
		}
		o := Sphere(x, 2*math.Pi, index)
		near(t, "the asymmetry parameter", o.Moments(2)[1], 4*math.Pi*sum/o.Scattering, 1e-3)
	}
}

// Small absorbing spheres remove light in proportion to their volume, whose mean is known.
func TestLogNormalWeights(t *testing.T) {
	const mode, sigma = 1e-4, 0.2
	s := sigma * math.Ln10
	want := Sphere(mode, 1, 1.5+0.1i).Extinction * math.Exp(4.5*s*s)
	near(t, "the mean extinction", LogNormal(mode, sigma, 1, 1.5+0.1i).Extinction, want, 1e-3)
}
