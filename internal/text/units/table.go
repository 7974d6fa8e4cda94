package units

import (
	"math"
	"strings"
)

// unit is one word of UDUNITS.
type unit struct {
	symbol  string  // the same for all of its spellings
	measure string  // the kind of quantity; empty for a pure number
	power   int     // of the measure: 3 for a litre, which is a length cubed
	scale   float64 // one of it, in the measure's first unit
	zero    float64 // where its scale begins, in the measure's first unit
}

// definitions has the spellings of each unit, its symbol first.
var definitions = []struct {
	measure, spellings string
	scale              float64
}{
	{"length", "m meter meters metre metres", 1},
	{"length", "km kilometer kilometers kilometre kilometres", 1e3},
	{"length", "cm centimeter centimeters", 1e-2},
	{"length", "mm millimeter millimeters", 1e-3},
	{"length", "um micron microns micrometer micrometers", 1e-6},
	{"length", "nm nanometer nanometers", 1e-9},
	{"volume", "L l liter liters litre litres", 1e-3},
	{"volume", "mL ml", 1e-6},
	{"mass", "kg kilogram kilograms", 1},
	{"mass", "g gram grams", 1e-3},
	{"mass", "mg milligram milligrams", 1e-6},
	{"mass", "ug microgram micrograms", 1e-9},
	{"mass", "ng", 1e-12},
	{"time", "s sec second seconds", 1},
	{"time", "ms millisecond milliseconds", 1e-3},
	{"time", "min minute minutes", 60},
	{"time", "h hr hour hours", 3600},
	{"time", "d day days", 86400},
	{"time", "year years", 31556925.9747},
	{"temperature", "K kelvin kelvins Kelvin degK degree_K degrees_K degree_kelvin degrees_kelvin", 1},
	{"temperature", "degC celsius Celsius degree_C degrees_C degreeC degreesC deg_C degree_Celsius degrees_Celsius", 1},
	{"temperature", "degF fahrenheit Fahrenheit degree_F degrees_F degree_Fahrenheit", 5.0 / 9},
	{"power", "W watt watts Watt Watts", 1},
	{"power", "mW", 1e-3},
	{"power", "uW", 1e-6},
	{"amount", "mol mole moles einstein", 1},
	{"amount", "mmol", 1e-3},
	{"amount", "umol", 1e-6},
	{"amount", "nmol", 1e-9},
	{"amount", "molecule molecules", 1 / 6.02214076e23},
	{"voltage", "V volt volts", 1},
	{"pressure", "Pa", 1},
	{"pressure", "hPa mbar millibar millibars", 100},
	{"pressure", "kPa", 1e3},
	{"pressure", "dbar", 1e4},
	{"angle", "degree degrees angular_degree", 1},
	{"angle", "degrees_north degree_north", 1},
	{"angle", "degrees_east degree_east", 1},
	{"angle", "rad radian radians", 180 / math.Pi},
	{"angle", "arc_second", 1.0 / 3600},
	{"solid angle", "sr steradian", 1},
	{"", "1", 1},
	{"", "count counts", 1},
	{"", "% percent", 1e-2},
}

// zeros are the temperatures in kelvin at which the other scales begin.
var zeros = map[string]float64{"degC": 273.15, "degF": 273.15 - 32*5.0/9}

var words = func() map[string]unit {
	all := map[string]unit{}
	for _, d := range definitions {
		spellings := strings.Fields(d.spellings)
		u := unit{symbol: spellings[0], measure: d.measure, power: 1, scale: d.scale, zero: zeros[spellings[0]]}
		if d.measure == "volume" {
			u.measure, u.power = "length", 3
		}
		for _, word := range spellings {
			all[word] = u
		}
	}
	return all
}()
