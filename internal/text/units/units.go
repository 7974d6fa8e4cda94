// Package units knows the part of UDUNITS that ocean-colour products use, and
// how their producers misspell it.
package units

import (
	"maps"
	"math"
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
	"°c":              "degC",
	"°f":              "degF",
	"degrees k":       "K",
	"deg k":           "K",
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

var decimal = regexp.MustCompile(`\.\d`)

var separators = strings.NewReplacer("/", " / ", "**", "^", "*", " ", ".", " ")

var factor = regexp.MustCompile(`^(1|%|[A-Za-z_]+)(?:\^?(-?\d))?$`)

// parse returns the power of each unit in a product of powers.
func parse(text string) (map[unit]int, bool) {
	if decimal.MatchString(text) {
		return nil, false // the point is not one that multiplies
	}
	powers := map[unit]int{}
	sign := 1
	for token := range strings.FieldsSeq(separators.Replace(text)) {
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
	text = strings.NewReplacer("µ", "u", "μ", "u").Replace(text)
	if _, ok := parse(text); !ok {
		return "", false
	}
	return text, true
}

// Same reports whether two spellings name the same units.
func Same(a, b string) bool {
	return a == b || cancel(a, b, func(u unit) (string, int) { return u.symbol, 1 })
}

// Convertible reports whether both are known units of the same kind of quantity.
func Convertible(a, b string) bool {
	return cancel(a, b, func(u unit) (string, int) { return u.measure, u.power })
}

// cancel reports whether a and b are the same product of powers of what base makes of each unit.
func cancel(a, b string, base func(unit) (name string, power int)) bool {
	totals := map[string]int{}
	for i, text := range []string{a, b} {
		powers, ok := parse(text)
		if !ok {
			return false
		}
		for u, power := range powers {
			name, own := base(u)
			totals[name] += (1 - 2*i) * power * own
		}
	}
	maps.DeleteFunc(totals, func(name string, power int) bool { return power == 0 || name == "" || name == "1" })
	return len(totals) == 0
}

// Conversion returns the numbers that take a value from some units to others, as
// scale*value + offset, and whether there are any. Either may be misspelled in a
// way that [Respell] mends. A temperature alone is taken as a point on its scale;
// for a difference or a standard deviation, leave out the offset.
func Conversion(from, to string) (scale, offset float64, ok bool) {
	if from == to {
		return 1, 0, true
	}
	from, _ = Respell(from)
	to, _ = Respell(to)
	if !Convertible(from, to) {
		return 0, 0, false
	}
	fromSize, fromZero := size(from)
	toSize, toZero := size(to)
	return tidy(fromSize / toSize), tidy((fromZero - toZero) / toSize), true
}

// size returns one of some known units, and their zero, in the first units of each measure.
func size(text string) (one, zero float64) {
	powers, _ := parse(text)
	one = 1
	for u, power := range powers {
		one *= math.Pow(u.scale, float64(power))
		if len(powers) == 1 && power == 1 {
			zero = u.zero
		}
	}
	return one, zero
}

// tidy rounds to 13 digits, so that units of equal size convert by exactly 1.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 12, 64), 64)
	return rounded
}
