package points

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

var errNotAngle = errors.New(`is not an angle such as -35.504, 35 30.25 S or 35°30'15"S`)

// lookAlikes mends the characters that are typed for the signs of degrees and minutes.
var lookAlikes = strings.NewReplacer("º", "°", "˚", "°", "´", "'")

// parseAngle reads decimal degrees, or degrees with minutes and perhaps seconds.
// The hemisphere is N, S, E, W or empty, and is already in the sign.
func parseAngle(text string) (degrees float64, hemisphere string, err error) {
	if x, ok := plain(text); ok {
		return x, "", nil
	}
	if len(text) > maxValueBytes {
		return 0, "", errNotAngle
	}
	text = signFirst(ascii(lookAlikes.Replace(text)))
	text = strings.ReplaceAll(text, ",", ".")
	if x, ok := plain(text); ok {
		return x, "", nil
	}
	text, hemisphere = cutHemisphere(text)
	text, negative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	degrees, err = sexagesimal(trim(text))
	if err != nil {
		return 0, "", err
	}
	if negative && hemisphere != "" {
		// Some write -70 W for 70 W, and some for 70 E.
		return 0, "", errors.New("has both a minus sign and a hemisphere: keep one")
	}
	if negative || hemisphere == "S" || hemisphere == "W" {
		degrees = -degrees
	}
	return degrees, hemisphere, nil
}

// hemisphereOf returns the initial of a word that names a hemisphere, or nothing.
func hemisphereOf(word string) string {
	if vocabulary("n s e w north south east west").has(strings.ToLower(word)) {
		return strings.ToUpper(word[:1])
	}
	return ""
}

func cutHemisphere(text string) (rest, hemisphere string) {
	rest = strings.TrimLeftFunc(text, unicode.IsLetter)
	hemisphere = hemisphereOf(text[:len(text)-len(rest)])
	if hemisphere != "" {
		return trim(rest), hemisphere
	}
	rest = strings.TrimRightFunc(text, unicode.IsLetter)
	word := text[len(rest):]
	if strings.Contains(rest, "m") && strings.HasPrefix(word, "s") && hasDigit(rest[len(rest)-1:]) {
		// The s of 35d30m15s is for seconds.
		rest, word = rest+"s", word[1:]
	}
	hemisphere = hemisphereOf(strings.TrimPrefix(word, "deg"))
	if hemisphere != "" {
		return trim(rest), hemisphere
	}
	return text, ""
}

// sexagesimal reads up to three unsigned numbers, each perhaps with its unit.
func sexagesimal(text string) (float64, error) {
	inNumber := func(r rune) bool { return r >= '0' && r <= '9' || r == '.' }
	units := [][]string{
		{"", "°", "d", "deg", "degrees", ":"},
		{"", "'", "’", "′", "m", "min", ":"},
		{"", `"`, "”", "''", "’’", "′′", "s", "sec"},
	}
	degrees := 0.0
	for i, allowed := range units {
		afterNumber := strings.TrimLeftFunc(text, inNumber)
		rest := strings.TrimLeftFunc(afterNumber, func(r rune) bool { return !inNumber(r) })
		number := text[:len(text)-len(afterNumber)]
		unit := trim(afterNumber[:len(afterNumber)-len(rest)])
		x, err := strconv.ParseFloat(number, 64)
		knownUnit := slices.Contains(allowed, strings.ToLower(unit)) || unit == "-" && rest != ""
		switch {
		case err != nil || !knownUnit || rest != "" && x != math.Trunc(x):
			return 0, errNotAngle
		case i > 0 && x >= 60:
			return 0, errors.New("has 60 or more minutes or seconds")
		}
		degrees += x / math.Pow(60, float64(i))
		text = rest
		if text == "" {
			return degrees, nil
		}
	}
	return 0, errNotAngle
}
