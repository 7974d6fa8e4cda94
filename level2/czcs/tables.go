package czcs

import (
	"math"
	"time"
)

// The bands. The first three see into the water.
const (
	b443 = iota
	b520
	b550
	b670
	bands
	waterBands = b670
)

// spectrum holds a number for each band.
type spectrum [bands]float64

var wavelengths = spectrum{443, 520, 550, 670}

// prelaunch is table 2-2: the radiance per count and at count 0, for each gain.
var prelaunch = [4]struct{ slope, intercept spectrum }{
	{spectrum{.04452, .03103, .02467, .01136}, spectrum{.03963, .06361, .07992, .01136}},
	{spectrum{.03589, .02493, .02015, .00897}, spectrum{.05276, .08826, .06247, .03587}},
	{spectrum{.02968, .02032, .01643, .00741}, spectrum{.02879, .09752, .06570, .02963}},
	{spectrum{.02113, .01486, .01181, .00535}, spectrum{.03359, .05647, .04723, .01604}},
}

// decay is table 2-3.
var decay = [bands]struct{ k, m, a, b, c float64 }{
	{1.069, 2.12e-5, 1.069, 2.32e-5, 5e-10},
	{0.993, 1.22e-5, 1.024, 0.59e-5, 0},
	{0.955, 0.78e-5, 1.007, 0.28e-5, 0},
	{1, 0, 1, 0, 0},
}

// lastOrbit is the end of the range that each algorithm served for (table 2-1).
var lastOrbit = [...]int{Algorithm1: 4000, Algorithm2: 4000, Algorithm3: 8000, Algorithm4: 23200}

// correction returns the calibration correction factors (equations 3-1 to 3-4).
func (a Algorithm) correction(orbit int) (factors spectrum) {
	n := float64(orbit)
	for band, d := range decay {
		factors[band] = d.k
		switch {
		case a == Algorithm2 && band == b443:
			factors[band] /= 1 - 1.5e-5*(n-3600)
		case a == Algorithm3:
			factors[band] *= math.Exp(d.m * (n - 3200))
		case a == Algorithm4:
			factors[band] /= d.a - d.b*n + d.c*n*n
		}
	}
	return factors
}

// solarFlux returns table 2-6 for the day (equation 9, with its sign put right).
func (a Algorithm) solarFlux(t time.Time) spectrum {
	flux := spectrum{186.416, 185.337, 184.760, 151.520}
	if a == Algorithm1 {
		flux = spectrum{182.5, 186.7, 186.9, 153.6}
	}
	nearness := 1 + 0.0167*math.Cos(2*math.Pi*float64(t.YearDay()-3)/365)
	for band := range flux {
		flux[band] *= nearness * nearness
	}
	return flux
}

// refraction is table 2-4.
var refraction = spectrum{1.347, 1.342, 1.341, 1.337}

// climate is a column of table 2-5: optical thicknesses.
type climate struct {
	name            string
	rayleigh, ozone spectrum
}

var climates = [...]climate{
	{"tropical", spectrum{.2329, .1231, .0969, .0444}, spectrum{.0066, .0166, .0261, .0158}},
	{"midlatitude summer", spectrum{.2311, .1222, .0962, .0440}, spectrum{.0067, .0200, .0323, .0191}},
	{"midlatitude winter", spectrum{.2316, .1224, .0964, .0442}, spectrum{.0069, .0237, .0390, .0226}},
	{"subpolar summer", spectrum{.2300, .1214, .0956, .0438}, spectrum{.0068, .0213, .0346, .0202}},
	{"subpolar winter", spectrum{.2303, .1218, .0959, .0439}, spectrum{.0071, .0275, .0467, .0264}},
}

// climateAt takes summer to be April to September in the north; the guide does not say.
func climateAt(lat float64, t time.Time) climate {
	column := 1
	switch {
	case math.Abs(lat) < 25:
		return climates[0]
	case math.Abs(lat) >= 55:
		column = 3
	}
	if northernSummer := t.Month() >= time.April && t.Month() <= time.September; northernSummer != (lat > 0) {
		column++
	}
	return climates[column]
}

// clearRadiance is the normalized radiance of clear water (equations 13 and 14).
var clearRadiance = spectrum{b520: 0.495, b550: 0.280}

// landCloudCount is the highest count of band 5 over clear sea.
const landCloudCount = 21
