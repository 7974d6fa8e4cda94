// Package fastmath has the exponential and the logarithm for loops over pixels.
// They are good to about 1e-12, and several times as fast as those of package math.
package fastmath

import "math"

// Both functions look up the nearest of steps points in an octave, and add a short series.
const (
	stepBits     = 8
	steps        = 1 << stepBits
	mantissaBits = 52
)

var powers = func() (bits [steps]uint64) {
	for i := range bits {
		bits[i] = math.Float64bits(math.Exp2(float64(i) / steps))
	}
	return bits
}()

// Exp returns e^x, with a relative error below 1e-12.
func Exp(x float64) float64 {
	if !(x > -700 && x < 700) {
		return math.Exp(x)
	}
	const bias = 1 << 20 // makes the number positive, so that its conversion rounds down
	n := int64(x*(steps/math.Ln2)+(bias+0.5)) - bias
	r := x - float64(n)*(math.Ln2/steps)
	power := math.Float64frombits(powers[n&(steps-1)] + uint64(n>>stepBits)<<mantissaBits)
	return power * (1 + r + r*r*(0.5+r*(1.0/6)))
}

var centres = func() (c [steps]struct{ reciprocal, log float64 }) {
	for i := range c {
		centre := 1 + (float64(i)+0.5)/steps
		c[i].reciprocal = 1 / centre
		c[i].log = math.Log(centre)
	}
	return c
}()

// Log returns the natural logarithm of x, with an absolute error below 1e-12.
func Log(x float64) float64 {
	if !(x > 1e-300 && x < 1e300) {
		return math.Log(x)
	}
	const exponentOfOne = 1023
	bits := math.Float64bits(x)
	c := &centres[bits>>(mantissaBits-stepBits)&(steps-1)]
	mantissa := math.Float64frombits(bits&(1<<mantissaBits-1) | exponentOfOne<<mantissaBits)
	r := mantissa*c.reciprocal - 1
	square := r * r
	return float64(int(bits>>mantissaBits)-exponentOfOne)*math.Ln2 + c.log + (r + square*(-0.5+r*(1.0/3)-square*0.25))
}

// Pow returns x^y for a positive x.
func Pow(x, y float64) float64 { return Exp(y * Log(x)) }
