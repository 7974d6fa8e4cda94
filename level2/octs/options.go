package octs

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/level2/octs/internal/tables"
)

// Level 1 does not record the weather. These stand in for it unless the [Options] give it.
const (
	DefaultOzone    = 300     // Dobson units
	DefaultPressure = 1013.25 // hPa
	DefaultWind     = 5       // m/s
)

// Gases says which absorbing gases are corrected for. The zero value stands for [AllGases].
type Gases string

// The choices of gases.
const (
	AllGases Gases = "all"  // ozone, and oxygen in band 7
	NoGases  Gases = "none" // for simulated scenes
)

// Options steer [Correct]. The zero Options will do.
type Options struct {
	Ozone    *float64 // Dobson units
	Pressure *float64 // at sea level, hPa
	Wind     *float64 // m/s
	// Gains multiply the radiances of bands 1 to 8. If there are none, NASA's
	// Level 1B gets [NASAGains] and NASDA's gets [UnitGains].
	Gains []float64
	Gases Gases
}

// NASAGains returns NASA's vicarious gains of 2008, which belong to its own calibration and correction.
func NASAGains() []float64 {
	return []float64{1.1660, 1.0404, 0.9734, 1.0231, 1.0339, 1.0325, 0.9951, 1}
}

// UnitGains returns the gains that change nothing.
func UnitGains() []float64 { return slices.Repeat([]float64{1}, bands) }

// IsZero reports whether no option is set.
func (o Options) IsZero() bool {
	return o.Ozone == nil && o.Pressure == nil && o.Wind == nil && o.Gains == nil && o.Gases == ""
}

// Validate reports whether the options are within what the correction was made for.
func (o Options) Validate() error {
	for _, limit := range []struct {
		option, units string
		value         *float64
		low, high     float64
	}{
		{"Ozone", "Dobson units", o.Ozone, 50, 700},
		{"Pressure", "hPa", o.Pressure, tables.Pressures[0], tables.Pressures[len(tables.Pressures)-1]},
		{"Wind", "m/s", o.Wind, 0, tables.Winds[len(tables.Winds)-1]},
	} {
		x := limit.value
		if x == nil || x == o.Ozone && *x == 0 { // no ozone is meant, where 0.3 would be a mistake of units
			continue
		}
		if !(*x >= limit.low && *x <= limit.high) {
			return fmt.Errorf("option %s takes %g to %g %s, not %g", limit.option, limit.low, limit.high, limit.units, *x)
		}
	}
	if o.Gases != "" && o.Gases != AllGases && o.Gases != NoGases {
		return fmt.Errorf("option Gases takes %s or %s, not %q", AllGases, NoGases, o.Gases)
	}
	if o.Gains != nil && len(o.Gains) != bands {
		return fmt.Errorf("option Gains takes one gain for each of the %d bands, not %d", bands, len(o.Gains))
	}
	for _, gain := range o.Gains {
		if !(gain >= 0.5 && gain <= 2) {
			return fmt.Errorf("option Gains takes factors from 0.5 to 2, not %g", gain)
		}
	}
	return nil
}

// weather is the options that describe the atmosphere, with their defaults.
type weather struct {
	ozone, pressure, wind float64
	gases                 Gases
	assumed               []string // the defaults that were taken
	ozoneIgnored          bool
}

func (o Options) weather() weather {
	w := weather{gases: NoGases, ozoneIgnored: o.Gases == NoGases && o.Ozone != nil}
	or := func(given *float64, usual float64, format string) float64 {
		if given != nil {
			return *given
		}
		w.assumed = append(w.assumed, fmt.Sprintf(format, usual))
		return usual
	}
	if o.Gases != NoGases {
		w.gases = AllGases
		w.ozone = or(o.Ozone, DefaultOzone, "ozone of %g DU")
	}
	w.pressure = or(o.Pressure, DefaultPressure, "a pressure of %g hPa")
	w.wind = or(o.Wind, DefaultWind, "a wind of %g m/s")
	return w
}
