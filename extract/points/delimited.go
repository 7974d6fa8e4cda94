package points

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// maxPreamble is how many rows may come before the header.
const maxPreamble = 1000

// parseDelimited reads a table whose separator is the first under which some row
// names a latitude and a longitude.
func parseDelimited(text string, o Options) (*sheet, error) {
	for _, separator := range []byte("\t;,| ") {
		if header := findHeader(records(text, separator, 1), o); header.line > 0 {
			return sheetBelow(header, records(text, separator, 1), separator)
		}
	}
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return nil, fmt.Errorf(
		"no row names the columns %s and %s (the file begins %.60q): add such a header, "+
			"or name yours with option LatColumn and option LonColumn",
		cmp.Or(o.LatColumn, "lat"), cmp.Or(o.LonColumn, "lon"), first,
	)
}

// header is the row that names the columns, and two that hold the position.
type header struct {
	record
	lat, lon int
}

// findHeader returns the last row before the data that names both coordinates: a
// title above it may well speak of latitude and longitude too.
func findHeader(rows iter.Seq[record], o Options) header {
	var found header
	for r := range rows {
		if r.line > maxPreamble || found.line > 0 && found.isData(r) {
			break
		}
		headings := make([]heading, len(r.cells))
		for i, cell := range r.cells {
			headings[i] = newHeading(cell, "")
		}
		lats, lons := latitude.candidates(o.LatColumn, headings), longitude.candidates(o.LonColumn, headings)
		if len(lats) > 0 && len(lons) > 0 && lats[0] != lons[0] {
			found = header{r, lats[0], lons[0]}
		}
	}
	return found
}

func (h header) isData(r record) bool {
	isAngle := func(column int) bool {
		_, _, err := parseAngle(r.cell(column))
		return err == nil
	}
	return isAngle(h.lat) && isAngle(h.lon)
}

func sheetBelow(h header, rows iter.Seq[record], separator byte) (*sheet, error) {
	s := &sheet{names: slices.Clone(h.cells)}
	s.names[0] = trim(strings.TrimLeft(s.names[0], "#%"))
	if s.names[0] == "" && separator == ' ' {
		s.names, h.lat, h.lon = s.names[1:], h.lat-1, h.lon-1
	}
	for r := range rows {
		switch {
		case r.line <= h.line || slices.Equal(r.cells, h.cells):
		case len(r.cells) > len(s.names) && strings.HasPrefix(r.cells[0], "#") && !h.isData(r):
		case s.rows == nil && s.units == nil && h.isUnits(r):
			s.units = r.cells
		case separator == ' ' && len(r.cells) != len(s.names) && !isRemark(r.cells):
			return nil, fmt.Errorf(
				"row %d has %d cells and the header has %d: separate them with commas or tabs, not spaces",
				r.line, len(r.cells), len(s.names),
			)
		default:
			s.rows = append(s.rows, r.row())
		}
	}
	if len(s.rows) == 0 {
		return nil, errors.New("there is no row below the header")
	}
	return s, nil
}

// isUnits reports whether a row gives the columns' units: it has no number, and
// nothing but a unit or a dash where the position belongs.
func (h header) isUnits(r record) bool {
	isUnit := func(cell string) bool { return !hasDigit(cell) && onlyQualifiers(words(cell)) }
	return isUnit(r.cell(h.lat)) && isUnit(r.cell(h.lon)) && !slices.ContainsFunc(r.cells, isPlain) &&
		(r.cell(h.lat) != "" || !hasDigit(strings.Join(r.cells, "")))
}

// record is a row of a text file, and the line on which it starts.
type record struct {
	line  int
	cells []string
}

func (r record) row() Row { return Row{Place: fmt.Sprintf("row %d", r.line), Cells: r.cells} }

func (r record) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

// records yields the rows of text that are not empty. A separator of ' ' stands
// for any run of spaces and tabs.
//
// encoding/csv does not serve: strictly, it refuses the quote in 35°30'15"N, and
// lazily it lets one unclosed quote swallow the rest of the file without a word.
func records(text string, separator byte, line int) iter.Seq[record] {
	ends, padding := string(separator)+"\n", strings.ReplaceAll(" \t", string(separator), "")
	if separator == ' ' {
		ends, padding = " \t\n", " \t"
	}
	return func(yield func(record) bool) {
		for rest := text; rest != ""; {
			r, start := record{line: line}, rest
			for more := true; more; {
				var cell string
				cell, rest = cutCell(strings.TrimLeft(rest, padding), ends, padding)
				cell = trim(cell)
				if separator != ' ' || cell != "" || rest != "" && rest[0] != '\n' {
					r.cells = append(r.cells, cell)
				}
				more = rest != "" && rest[0] != '\n'
				rest = rest[min(1, len(rest)):]
			}
			line += strings.Count(start[:len(start)-len(rest)], "\n")
			if !blank(r.cells) && !yield(r) {
				return
			}
		}
	}
}

// cutCell returns the first cell of text, and the rest from the character that ends
// it. Quotes count only if they enclose the whole cell.
func cutCell(text, ends, padding string) (cell, rest string) {
	for i := 1; strings.HasPrefix(text, `"`); i++ {
		next := strings.IndexByte(text[i:], '"')
		if next < 0 {
			break
		}
		i += next + 1
		if strings.HasPrefix(text[i:], `"`) {
			continue
		}
		for _, rest := range []string{text[i:], strings.TrimLeft(text[i:], padding)} {
			if rest == "" || strings.IndexByte(ends, rest[0]) >= 0 {
				return strings.ReplaceAll(text[1:i-1], `""`, `"`), rest
			}
		}
		break
	}
	if end := strings.IndexAny(text, ends); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}
