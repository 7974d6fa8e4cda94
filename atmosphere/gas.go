package atmosphere

import (
	"fmt"
	"math"
	"strings"
)

// Physical constants.
const (
	c1        = 1.191042972e-12 // first radiation constant, W cm2/sr
	c2        = 1.438776877     // second radiation constant, cm K
	avogadro  = 6.02214076e23
	boltzmann = 1.380649e-23 // J/K
	light     = 299792458    // m/s
	gravity   = 9.80665      // m/s2

	dryAirMass = 28.9644 // g/mol
	waterMass  = 18.015  // g/mol

	standardPressure     = 1013.25 // hPa in one atmosphere
	referenceTemperature = 296.0   // of a line list
)

// Gas is one of the six absorbers. HITRAN's molecule number is one more.
type Gas int

// The gases.
const (
	H2O Gas = iota
	CO2
	O3
	N2O
	CO
	CH4
	gasCount
)

// PerGas holds a number for each [Gas].
type PerGas [gasCount]float64

// vibration is a fundamental mode: its wavenumber and degeneracy.
type vibration struct{ wavenumber, degeneracy float64 }

// molecules has the constants of each gas.
var molecules = [gasCount]struct {
	name string
	// rotation is the exponent of T in the rotational partition sum. Water's is
	// under the classical 1.5, since its levels are far apart.
	rotation   float64
	vibrations []vibration // the lowest first
	masses     []float64   // g/mol, in the order of HITRAN's isotopologues
	// lowestModes replaces the lowest wavenumber for each isotopologue, where they differ enough to matter.
	lowestModes []float64
	// reportStrength and reportWidth are the exponents w and r of the report's equations 18 and 19.
	reportStrength, reportWidth float64
}{
	H2O: {
		name:           "H2O",
		rotation:       1.488,
		vibrations:     []vibration{{1595, 1}, {3657, 1}, {3756, 1}},
		masses:         []float64{18.0106, 20.0148, 19.0148, 19.0167, 21.0210, 20.0210, 20.0229},
		reportStrength: 1.5,
		reportWidth:    0.62,
	},
	CO2: {
		name:       "CO2",
		rotation:   1,
		vibrations: []vibration{{667, 2}, {1333, 1}, {2349, 1}},
		masses: []float64{
			43.9898, 44.9932, 45.9941, 44.9940, 46.9974, 45.9974, 47.9983, 46.9983, 45.9983, 49.0017, 48.0016, 47.0016,
		},
		lowestModes:    []float64{667, 648, 662, 665, 643, 646, 657, 660, 662, 638, 641, 643},
		reportStrength: 1,
		reportWidth:    0.58,
	},
	O3: {
		name:           "O3",
		rotation:       1.5,
		vibrations:     []vibration{{701, 1}, {1042, 1}, {1103, 1}},
		masses:         []float64{47.9847, 49.9890, 49.9890, 48.9890, 48.9890},
		reportStrength: 1.5,
		reportWidth:    0.5,
	},
	N2O: {
		name:           "N2O",
		rotation:       1,
		vibrations:     []vibration{{589, 2}, {1285, 1}, {2224, 1}},
		masses:         []float64{44.0011, 44.9981, 44.9981, 46.0053, 45.0053},
		reportStrength: 1.5,
		reportWidth:    0.5,
	},
	CO: {
		name:           "CO",
		rotation:       1,
		vibrations:     []vibration{{2143, 1}},
		masses:         []float64{27.9949, 28.9983, 29.9992, 28.9991, 31.0025, 30.0025},
		reportStrength: 1,
		reportWidth:    0.5,
	},
	CH4: {
		name:           "CH4",
		rotation:       1.5,
		vibrations:     []vibration{{1311, 3}, {1533, 2}, {2917, 1}, {3019, 3}},
		masses:         []float64{16.0313, 17.0347, 17.0375, 18.0408},
		reportStrength: 1.5,
		reportWidth:    0.5,
	},
}

// mostIsotopologues bounds those of one gas.
const mostIsotopologues = 12

// String returns the gas's formula.
func (g Gas) String() string {
	if g < 0 || g >= gasCount {
		return fmt.Sprintf("Gas(%d)", int(g))
	}
	return molecules[g].name
}

// ParseGas is the inverse of [Gas.String], in any letter case.
func ParseGas(name string) (Gas, error) {
	for g := range gasCount {
		if strings.EqualFold(name, g.String()) {
			return g, nil
		}
	}
	return 0, fmt.Errorf("unknown gas %q: choose from H2O, CO2, O3, N2O, CO, CH4", name)
}

// partitionRatio returns Q(296)/Q(T) for an isotopologue, counted from 1, where
//
//	Q(T) = T^w / prod (1 - exp(-c2 v/T))^d
//
// over the fundamental vibrations v with degeneracies d.
func partitionRatio(g Gas, isotopologue int, temperature float64) float64 {
	m := &molecules[g]
	ratio := math.Pow(referenceTemperature/temperature, m.rotation)
	for i, mode := range m.vibrations {
		if i == 0 && m.lowestModes != nil {
			mode.wavenumber = m.lowestModes[isotopologue-1]
		}
		ratio *= math.Pow(stimulatedRatio(mode.wavenumber, temperature), mode.degeneracy)
	}
	return ratio
}

// stimulatedRatio returns (1 - exp(-c2 v/T)) / (1 - exp(-c2 v/296)).
func stimulatedRatio(wavenumber, temperature float64) float64 {
	return math.Expm1(-c2*wavenumber/temperature) / math.Expm1(-c2*wavenumber/referenceTemperature)
}

// Planck returns the radiance of a black body: c1 v^3 / (exp(c2 v/T) - 1).
func Planck(wavenumber, temperature float64) float64 {
	return c1 * wavenumber * wavenumber * wavenumber / (math.Exp(c2*wavenumber/temperature) - 1)
}
