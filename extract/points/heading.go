package points

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/octsconv/octsconv/internal/text/abridged"
)

// maxHeadingBytes is how much of a column's name is searched for words.
const maxHeadingBytes = 256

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
	name = name[:min(len(name), maxHeadingBytes)]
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
	for known := range strings.SplitSeq(string(v), " ") {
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

// named returns the columns of that name. Failing those, it returns the columns of that
// name in another letter case, and then those that have units in brackets after it.
func named(name string, headings []heading) []int {
	similar := func(other string) bool { return strings.EqualFold(norm.NFC.String(other), norm.NFC.String(name)) }
	var byLikeness [3][]int
	for i, h := range headings {
		switch quantity, _ := cutUnits(h.name); {
		case h.name == name:
			byLikeness[0] = append(byLikeness[0], i)
		case similar(h.name):
			byLikeness[1] = append(byLikeness[1], i)
		case similar(quantity):
			byLikeness[2] = append(byLikeness[2], i)
		}
	}
	for _, columns := range byLikeness {
		if columns != nil {
			return columns
		}
	}
	return nil
}

// only returns the one column that was found for a purpose, which that option can name.
func only(columns []int, headings []heading, purpose, option string) (int, error) {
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
		return 0, fmt.Errorf("no column holds %s: name one of %s with %s", purpose, strings.Join(names, ", "), option)
	}
	return 0, fmt.Errorf("%s could be in the columns %s: name one with %s",
		purpose, abridged.Of(names).Join(" or "), option)
}
