// Package mie gives the optics of homogeneous spheres, by the series of Bohren
// and Huffman (1983), Absorption and Scattering of Light by Small Particles, chapter 4.
package mie

import (
	"math"
	"math/cmplx"
)

// Angles is the number of scattering angles. They are the centres of equal steps from 0 to 180 degrees.
const Angles = 360

// Angle returns scattering angle i in radians.
func Angle(i int) float64 { return (float64(i) + 0.5) * math.Pi / Angles }

// Optics are cross-sections of a particle, or their mean over many, in the square of the wavelength's unit.
type Optics struct {
	Extinction, Scattering float64
	// Differential is the scattering cross-section per steradian, for unpolarised light.
	Differential [Angles]float64
}

// Add adds a number of particles that have the optics p.
func (o *Optics) Add(number float64, p *Optics) {
	o.Extinction += number * p.Extinction
	o.Scattering += number * p.Scattering
	for i, x := range p.Differential {
		o.Differential[i] += number * x
	}
}

// Phase returns the phase function, whose mean over all directions is 1, for the cosine of a scattering angle.
func (o *Optics) Phase(cos float64) float64 {
	at := math.Acos(min(max(cos, -1), 1))*Angles/math.Pi - 0.5
	at = min(max(at, 0), Angles-1)
	i := min(int(at), Angles-2)
	differential := o.Differential[i] + (at-float64(i))*(o.Differential[i+1]-o.Differential[i])
	return 4 * math.Pi * differential / o.Scattering
}

// Moments returns the means of the first n Legendre polynomials under the phase
// function. The first is 1, and the second the asymmetry parameter.
func (o *Optics) Moments(n int) []float64 {
	// Integrating 1 - P(l) gives no weight to the diffraction peak, which the angles do not resolve.
	moments := make([]float64, n)
	for i, differential := range o.Differential {
		sin, cos := math.Sincos(Angle(i))
		share := 2 * math.Pi * differential / o.Scattering * sin * math.Pi / Angles
		previous, p := 0.0, 1.0
		for l := range moments {
			moments[l] -= share * (1 - p)
			previous, p = p, (float64(2*l+1)*cos*p-float64(l)*previous)/float64(l+1)
		}
	}
	for l := range moments {
		moments[l]++
	}
	return moments
}

// Sphere returns the optics of one sphere. The imaginary part of an absorbing index is positive.
func Sphere(radius, wavelength float64, index complex128) *Optics {
	wavenumber := 2 * math.Pi / wavelength
	a, b := coefficients(wavenumber*radius, index)
	o := new(Optics)
	for i := range a {
		n := float64(i + 1)
		weight := 2 * math.Pi / (wavenumber * wavenumber) * (2*n + 1)
		o.Extinction += weight * real(a[i]+b[i])
		o.Scattering += weight * (squared(a[i]) + squared(b[i]))
	}
	for i, x := range intensities(a, b) {
		o.Differential[i] = x / (wavenumber * wavenumber)
	}
	return o
}

// LogNormal returns the mean optics of spheres whose number is normal in the
// logarithm of the radius, about a mode radius and with a deviation in log10.
func LogNormal(modeRadius, sigma, wavelength float64, index complex128) *Optics {
	// z is the deviate of the distribution of area. Its steps are finest where most
	// light is scattered, to average over the resonances of spheres that do not absorb.
	const finest, widest = 0.0005, 4.2
	s := sigma * math.Ln10
	mean := new(Optics)
	for edge := 0.0; edge < widest; {
		step := finest * math.Exp(edge*edge/3)
		for _, z := range [...]float64{edge + step/2, -edge - step/2} {
			deviate := z + 2*s // of the distribution of number
			share := math.Exp(-deviate*deviate/2) / math.Sqrt(2*math.Pi) * step
			mean.Add(share, Sphere(modeRadius*math.Exp(s*deviate), wavelength, index))
		}
		edge += step
	}
	return mean
}

// coefficients returns a(n) and b(n), from n = 1, for the size parameter x.
func coefficients(x float64, index complex128) (a, b []complex128) {
	terms := int(x + 4*math.Cbrt(x) + 2)
	// The logarithmic derivative is stable only downwards.
	mx := index * complex(x, 0)
	size := cmplx.Abs(mx)
	derivative := make([]complex128, max(terms, int(size+8*math.Cbrt(size)))+16)
	for n := len(derivative) - 1; n > 0; n-- {
		ratio := complex(float64(n), 0) / mx
		derivative[n-1] = ratio - 1/(derivative[n]+ratio)
	}
	a, b = make([]complex128, terms), make([]complex128, terms)
	// xi is the Riccati-Bessel function psi - i chi.
	sin, cos := math.Sincos(x)
	previous, xi := complex(cos, sin), complex(sin, -cos)
	for n := 1; n <= terms; n++ {
		previous, xi = xi, complex(float64(2*n-1)/x, 0)*xi-previous
		coefficient := func(d complex128) complex128 {
			d += complex(float64(n)/x, 0)
			return (d*complex(real(xi), 0) - complex(real(previous), 0)) / (d*xi - previous)
		}
		a[n-1] = coefficient(derivative[n] / index)
		b[n-1] = coefficient(derivative[n] * index)
	}
	return a, b
}

// intensities returns (|S1|^2 + |S2|^2) / 2 at each angle. It sums S1 + S2 and
// S1 - S2, and serves two mirrored angles with each run of the recurrence.
func intensities(a, b []complex128) *[Angles]float64 {
	const half = Angles / 2
	var previous, pi [half]float64
	var sum, difference, mirroredSum, mirroredDifference [half]complex128
	for i := range pi {
		pi[i] = 1
	}
	sign := 1.0
	for term := range a {
		n := float64(term + 1)
		weight := (2*n + 1) / (n * (n + 1))
		plus, minus := scaled(a[term]+b[term], weight), scaled(a[term]-b[term], weight)
		growth := (n + 1) / n
		for i := range half {
			t := cosines[i]*pi[i] - previous[i]
			tau := n*t - previous[i]
			sum[i] += scaled(plus, pi[i]+tau)
			difference[i] += scaled(minus, pi[i]-tau)
			mirroredSum[i] += scaled(plus, sign*(pi[i]-tau))
			mirroredDifference[i] += scaled(minus, sign*(pi[i]+tau))
			previous[i], pi[i] = pi[i], cosines[i]*pi[i]+growth*t
		}
		sign = -sign
	}
	var result [Angles]float64
	for i := range half {
		result[i] = (squared(sum[i]) + squared(difference[i])) / 4
		result[Angles-1-i] = (squared(mirroredSum[i]) + squared(mirroredDifference[i])) / 4
	}
	return &result
}

var cosines = func() (c [Angles / 2]float64) {
	for i := range c {
		c[i] = math.Cos(Angle(i))
	}
	return c
}()

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(z complex128, x float64) complex128 { return complex(real(z)*x, imag(z)*x) }
