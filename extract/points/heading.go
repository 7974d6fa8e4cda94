package points

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// heading is the name of a column, and the words in it and in its units.
type heading struct {
	name, units      string
	words, unitWords []string
}

func newHeading(name, units string) heading { return heading{name, units, words(name), words(units)} }

// words splits a name such as decimalLatitude or "Lat. (°N)" into lower-case words.
func words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range norm.NFKC.String(strings.ReplaceAll(name, "º", " ")) {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	var list []string
	for word := range strings.FieldsFuncSeq(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) }) {
		list = append(list, splitAngleName(word)...)
	}
	return list
}

// splitAngleName parts a name such as latmin or lond, and leaves any other word whole.
func splitAngleName(word string) []string {
	for _, axis := range []string{"lat", "long", "lon"} {
		switch part, ok := strings.CutPrefix(word, axis); {
		case ok && part == "s":
			return []string{axis, "sec"} // and not south
		case ok && vocabulary("d dd deg m min max sec hem dir").has(part):
			return []string{axis, part}
		}
	}
	return []string{word}
}

// vocabulary is a list of words with spaces between them.
type vocabulary string

func (v vocabulary) has(word string) bool {
	for known := range strings.FieldsSeq(string(v)) {
		if known == word {
			return true
		}
	}
	return false
}

// says reports whether the name or the units have any of the words.
func (h heading) says(v vocabulary) bool {
	return slices.ContainsFunc(h.words, v.has) || slices.ContainsFunc(h.unitWords, v.has)
}

// candidates returns the columns whose name is a word of names and at most
// qualifiers. Failing those, it returns the columns with such a word in their name.
func candidates(headings []heading, names, qualifiers vocabulary) (columns []int, exact bool) {
	var loose []int
	for i, h := range headings {
		if !slices.ContainsFunc(h.words, names.has) {
			continue
		}
		loose = append(loose, i)
		if !slices.ContainsFunc(h.words, func(w string) bool { return !names.has(w) && !qualifiers.has(w) }) {
			columns = append(columns, i)
		}
	}
	if columns == nil {
		return loose, false
	}
	return columns, true
}

// named returns the columns of that name, or else of that name in another letter case.
func named(name string, headings []heading) []int {
	var same, similar []int
	for i, h := range headings {
		if h.name == name {
			same = append(same, i)
		} else if strings.EqualFold(norm.NFC.String(h.name), norm.NFC.String(name)) {
			similar = append(similar, i)
		}
	}
	if same == nil {
		return similar
	}
	return same
}

// only returns the one column that was found for a purpose, which flag can name.
func only(columns []int, headings []heading, purpose, flag string) (int, error) {
	if len(columns) == 1 {
		return columns[0], nil
	}
	var names []string
	for i, h := range headings {
		if len(columns) == 0 || slices.Contains(columns, i) {
			names = append(names, fmt.Sprintf("%.40q", h.name))
		}
	}
	if len(columns) == 0 {
		return 0, fmt.Errorf("no column holds %s: name one of %s with %s", purpose, strings.Join(names, ", "), flag)
	}
	return 0, fmt.Errorf("%s could be in the columns %s: name one with %s", purpose, Abridge(names, " or "), flag)
}
