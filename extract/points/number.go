package points

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// maxValueBytes is the length beyond which a cell is not tried as a number, an angle or a time.
const maxValueBytes = 512

// Mark is a decimal mark. It is 0 if it is not known.
type Mark byte

// The decimal marks.
const (
	DecimalPoint Mark = '.'
	DecimalComma Mark = ','
)

// ParseMark reads "point" or "comma".
func ParseMark(text string) (Mark, error) {
	switch strings.ToLower(text) {
	case "point", ".":
		return '.', nil
	case "comma", ",":
		return ',', nil
	}
	return 0, fmt.Errorf("unknown decimal mark %q: use point or comma", text)
}

// marks records the decimal marks that were seen.
type marks struct{ point, comma bool }

func (m marks) sole() Mark {
	switch {
	case m.point == m.comma:
		return 0
	case m.point:
		return '.'
	}
	return ','
}

// plain reads a finite number that every program reads: digits with perhaps a
// sign, a decimal point and an exponent.
func plain(text string) (float64, bool) {
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

func isPlain(text string) bool {
	_, ok := plain(text)
	return ok
}

func isMissing(cell string) bool {
	const spellings vocabulary = "na n/a n.a. nd n.d. nan null none missing #n/a - -- --- ? ."
	return cell == "" || len(cell) < 8 && !isDigit(cell[len(cell)-1]) && spellings.has(strings.ToLower(cell))
}

// isFill recognises -999 and its kin, which stand for no data by custom.
func isFill(cell string) bool {
	if !strings.HasPrefix(cell, "-") {
		return false
	}
	x, ok := plain(strings.Replace(cell, ",", ".", 1))
	return ok && slices.Contains([]float64{-999, -9999, -99999}, math.Trunc(x))
}

// ascii undoes full-width digits, no-break spaces and typographic dashes.
func ascii(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("−–‐", r) {
			return '-'
		}
		return r
	}, norm.NFKC.String(text))
}

// signFirst respells an accountant's (5) or 5- as -5.
func signFirst(text string) string {
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		return "-" + text[1:len(text)-1]
	}
	if number, ok := strings.CutSuffix(text, "-"); ok {
		return "-" + number
	}
	return text
}

// withMark respells a number plainly, given its decimal mark. It returns nothing
// if the text is then no number.
func withMark(text string, mark Mark) string {
	whole, fraction, found := strings.Cut(text, string(mark))
	for _, separator := range []string{",", ".", " ", "'"} {
		if groups := strings.Split(whole, separator); len(groups) > 1 {
			lead := strings.TrimLeft(groups[0], "+-")
			if lead == "" || lead[0] == '0' || len(lead) > 3 ||
				slices.ContainsFunc(groups[1:], func(g string) bool { return len(g) != 3 }) {
				return ""
			}
			whole = strings.Join(groups, "")
		}
	}
	if found {
		whole += "." + fraction
	}
	if !isPlain(whole) {
		return ""
	}
	return whole
}

// readings are a cell's plain spellings if the decimal mark is a point and if it is a comma.
type readings struct{ point, comma string }

func readingsOf(cell string) readings {
	if len(cell) > maxValueBytes {
		return readings{}
	}
	cell = ascii(cell)
	if !strings.ContainsAny(cell, "0123456789") {
		return readings{}
	}
	return readings{withMark(cell, '.'), withMark(cell, ',')}
}

func (r readings) ambiguous() bool { return r.point != "" && r.comma != "" && r.point != r.comma }

// under returns the spelling that a decimal mark selects, if there is a choice.
func (r readings) under(mark Mark) string {
	switch {
	case !r.ambiguous():
		return cmp.Or(r.point, r.comma)
	case mark == '.':
		return r.point
	case mark == ',':
		return r.comma
	}
	return ""
}

// note records the mark of a cell that can be read in one way only.
func (m *marks) note(r readings) {
	m.point = m.point || r.point != "" && r.comma == ""
	m.comma = m.comma || r.comma != "" && r.point == ""
}

// markOf returns the mark that settles a column's numbers such as 1,234: the one
// that its other numbers use. Failing those it is the file's, provided that it reads
// them as decimals, since thousands are more rarely marked than marks are mixed.
func (t *Table) markOf(column int) Mark {
	switch {
	case t.respelled[column]:
		return DecimalPoint
	case t.forced:
		return t.decimal
	}
	var certain, open marks
	for _, row := range t.rows {
		r := readingsOf(row.cells[column])
		certain.note(r)
		if r.ambiguous() {
			open.point = open.point || strings.Contains(r.point, ".")
			open.comma = open.comma || strings.Contains(r.comma, ".")
		}
	}
	switch {
	case certain != marks{}:
		return certain.sole()
	case open.sole() == cmp.Or(t.decimal, DecimalPoint):
		return open.sole()
	}
	return 0
}

// respellNumbers rewrites each column that holds nothing but numbers in plain
// decimals, so that a table in one convention comes out.
func (t *Table) respellNumbers() {
	for column := range t.Columns {
		isText := func(r row) bool { return !isMissing(r.cells[column]) && readingsOf(r.cells[column]) == readings{} }
		if t.respelled[column] || slices.ContainsFunc(t.rows, isText) {
			continue
		}
		mark := t.markOf(column)
		if mark == DecimalComma && t.decimal == DecimalPoint {
			continue // more likely lists, such as bottles 1,2
		}
		if err := t.checkMark(column, mark); err != nil {
			t.warn("numbers are kept as they are typed: %v", err)
			continue
		}
		t.respelled[column] = true
		for _, r := range t.rows {
			r.cells[column] = cmp.Or(readingsOf(r.cells[column]).under(mark), r.cells[column])
		}
	}
}

// checkMark reports the first number of a column that has two readings and no mark to choose one.
func (t *Table) checkMark(column int, mark Mark) error {
	if mark != 0 {
		return nil
	}
	for i, row := range t.rows {
		if r := readingsOf(row.cells[column]); r.ambiguous() {
			return fmt.Errorf(
				"%s: %q in the column %.40q could be %s or %s: give option Decimal point or option Decimal comma",
				t.Place(i), row.cells[column], t.Columns[column], r.point, r.comma)
		}
	}
	return nil
}
