package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// A swath needs these functions at every tie point, and its angles at every
// pixel. A table and a short series are several times as fast as package math,
// and good to 1e-15 radian.

var wholeDegrees = func() (table [360]struct{ sin, cos float64 }) {
	for i := range table {
		table[i].sin, table[i].cos = math.Sincos(globe.Wrap(float64(i)) * radPerDeg)
	}
	return table
}()

// sincos returns the sine and cosine of an angle in degrees. The cosine of ±90
// is tiny and positive, so that a pole keeps its longitude.
func sincos(degrees float64) (sin, cos float64) {
	const turns = 360 << 20
	if !(math.Abs(degrees) < turns) {
		return math.Sincos(degrees * radPerDeg)
	}
	nearest := uint32(int32(degrees + (turns + 0.5)))
	whole, d := &wholeDegrees[nearest%360], (degrees-float64(int32(nearest)-turns))*radPerDeg
	d2 := d * d
	sinD, versineD := d+d*d2*(-1./6+d2*(1./120)), d2*(0.5+d2*(-1./24+d2*(1./720)))
	return whole.sin + (whole.cos*sinD - whole.sin*versineD), whole.cos - (whole.sin*sinD + whole.cos*versineD)
}

const tangentSteps = 128

// arctangents holds Taylor series, in degrees, about tangents from 0 to 1. With
// θ = 90° - atan t, the coefficient of order n is -(-sin θ)ⁿ sin nθ / n.
var arctangents = func() (table [tangentSteps + 1][6]float64) {
	for i := range table {
		angle := math.Atan(float64(i) / tangentSteps)
		table[i][0] = angle * degPerRad
		power := -degPerRad
		for n := 1; n < len(table[i]); n++ {
			power *= -math.Cos(angle)
			table[i][n] = power * math.Sin(float64(n)*(math.Pi/2-angle)) / float64(n)
		}
	}
	return table
}()

// atan2 is [math.Atan2] in degrees.
func atan2(y, x float64) float64 {
	rise, run := math.Abs(y), math.Abs(x)
	steep := rise > run
	if steep {
		rise, run = run, rise
	}
	tangent := rise / run
	if math.IsNaN(tangent) {
		return math.Atan2(y, x) * degPerRad
	}
	i := int(tangent*tangentSteps + 0.5)
	c, d := &arctangents[i], tangent-float64(i)*(1.0/tangentSteps)
	d2 := d * d
	angle := c[0] + d*c[1] + d2*(c[2]+d*c[3]+d2*(c[4]+d*c[5]))
	if steep {
		angle = 90 - angle
	}
	if x < 0 {
		angle = 180 - angle
	}
	return math.Copysign(angle, y)
}
