// Package units knows the part of UDUNITS that ocean-colour products use, and
// how their producers misspell it.
package units

import (
	"maps"
	"regexp"
	"strconv"
	"strings"
)

// misspelled maps whole units, in lower case, that UDUNITS refuses or misreads.
var misspelled = map[string]string{
	"dimensionless":   "1",
	"unitless":        "1",
	"none":            "1",
	"n/a":             "1",
	"degrees-c":       "degC",
	"deg-c":           "degC",
	"deg c":           "degC",
	"degrees c":       "degC",
	"degree c":        "degC",
	"degrees celsius": "degC",
	"degrees north":   "degrees_north",
	"degrees east":    "degrees_east",
	"deg":             "degree",
	"voltage":         "V",
	"voltages":        "V",
	"digital counts":  "count",
	"radiance counts": "count",
}

// einsteins finds a mole of photons; UDUNITS would read "Ein" as an exa-inch.
var einsteins = regexp.MustCompile(`\b(Ein|Einsteins?|einsteins)\b`)

// unit is one word of UDUNITS.
type unit struct {
	symbol  string // the same for all of its spellings
	measure string // the same for all units that convert to it; empty for a pure number
}

var words = func() map[string]unit {
	all := map[string]unit{}
	for measure, lists := range map[string][]string{
		"length":      {"m meter meters metre metres", "km kilometer kilometers", "cm", "mm", "um micron microns micrometer", "nm nanometers"},
		"mass":        {"kg", "g", "mg", "ug"},
		"time":        {"s sec second seconds", "ms millisecond milliseconds", "min minute minutes", "h hr hour hours", "d day days", "year years"},
		"temperature": {"K kelvin Kelvin", "degC celsius Celsius degree_C degrees_C degree_Celsius"},
		"power":       {"W", "mW", "uW"},
		"amount":      {"mol mole einstein", "molecule molecules"},
		"voltage":     {"V volt volts"},
		"pressure":    {"Pa", "hPa mbar millibar millibars"},
		"angle": {"degree degrees", "degrees_north degree_north", "degrees_east degree_east", "rad radian radians",
			"arc_second"},
		"solid angle": {"sr"},
		"":            {"1", "count counts", "% percent"},
	} {
		for _, list := range lists {
			spellings := strings.Fields(list)
			for _, word := range spellings {
				all[word] = unit{spellings[0], measure}
			}
		}
	}
	return all
}()

var factor = regexp.MustCompile(`^(1|%|[A-Za-z_]+)(?:\^?(-?\d))?$`)

// parse returns the power of each unit in a product of powers.
func parse(text string) (map[unit]int, bool) {
	powers, sign := map[unit]int{}, 1
	for token := range strings.FieldsSeq(strings.ReplaceAll(text, "/", " / ")) {
		if token == "/" {
			if sign < 0 || len(powers) == 0 {
				return nil, false
			}
			sign = -1
			continue
		}
		parts := factor.FindStringSubmatch(token)
		if parts == nil {
			return nil, false
		}
		u, ok := words[parts[1]]
		if !ok {
			return nil, false
		}
		power, err := strconv.Atoi(parts[2])
		if err != nil {
			power = 1
		}
		powers[u] += sign * power
		sign = 1
	}
	return powers, len(powers) > 0 && sign > 0
}

// Respell returns units that UDUNITS reads as the file meant them: the text
// itself where that will do. It returns "" and false for units it does not know.
func Respell(text string) (string, bool) {
	text = strings.TrimSpace(text)
	if right, ok := misspelled[strings.ToLower(text)]; ok {
		return right, true
	}
	text = einsteins.ReplaceAllString(text, "mol")
	if _, ok := parse(text); !ok {
		return "", false
	}
	return text, true
}

// Same reports whether two spellings name the same units.
func Same(a, b string) bool {
	return a == b || equalBy(a, b, func(u unit) string { return u.symbol })
}

// Convertible reports whether both are known units of the same kind of quantity.
func Convertible(a, b string) bool {
	return equalBy(a, b, func(u unit) string { return u.measure })
}

func equalBy(a, b string, key func(unit) string) bool {
	totals := map[string]int{}
	for i, text := range []string{a, b} {
		powers, ok := parse(text)
		if !ok {
			return false
		}
		for u, power := range powers {
			totals[key(u)] += (1 - 2*i) * power
		}
	}
	maps.DeleteFunc(totals, func(name string, power int) bool { return power == 0 || name == "" || name == "1" })
	return len(totals) == 0
}
