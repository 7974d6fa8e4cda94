package demo

import "math"

// noise returns a smooth, random-looking value within about ±1, with features a unit apart.
func noise(x, y float64, seed uint32) float64 {
	left, low := math.Floor(x), math.Floor(y)
	x, y = x-left, y-low
	slope := func(i, j int32) float64 {
		h := uint32(int32(left)+i)*0x9E3779B1 ^ uint32(int32(low)+j)*0x85EBCA77 ^ seed*0xC2B2AE3D
		h = (h ^ h>>15) * 0x2C1B3C6D
		h = (h ^ h>>13) * 0x297A2D39
		return (float64(int16(h>>16))*(x-float64(i)) + float64(int16(h>>3))*(y-float64(j))) / (1 << 14)
	}
	ease := func(t float64) float64 { return t * t * t * (t*(6*t-15) + 10) }
	across := ease(x)
	return between(between(slope(0, 0), slope(1, 0), across), between(slope(0, 1), slope(1, 1), across), ease(y))
}

// fractal adds ever finer and weaker noise.
func fractal(x, y float64, seed uint32, octaves int) float64 {
	sum, weight := 0.0, 1.0
	for range octaves {
		sum += weight * noise(x, y, seed)
		// Turning each octave hides the lattice.
		x, y, seed, weight = 1.6*x-1.2*y, 1.2*x+1.6*y, seed+1, weight*0.55
	}
	return sum
}

func between(a, b, t float64) float64 { return a + (b-a)*t }
