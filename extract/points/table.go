package points

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/internal/text/abridged"
)

// Table is a user's points, with everything else that their file says of them.
// Its rows are counted from 0, and each has a position.
type Table struct {
	Path    string   // of its file; empty if it was not read from one
	Columns []string // no two alike
	// Units has those of each column as the file spells them, or "": from SeaBASS's
	// /units, a row below the header, or brackets at the end of the column's name.
	Units []string
	// Header holds the /name=value lines of a SeaBASS file, by names in lower case.
	Header map[string]string
	// TimeErr is why the times could not be read, if they could not. No row then has one.
	TimeErr error
	// Warnings say what was left out or taken to be so.
	Warnings []string

	rows      []row
	times     []interval // one for each row, or nil
	rowNoun   string     // what the file's format calls a row; empty for a place that was typed
	decimal   Mark       // that the file uses, if that is known
	forced    bool       // the user gave decimal
	respelled []bool     // for each column, whether its numbers are now plain decimals
}

// row is one point. There may be millions, so it holds nothing that can be worked out.
type row struct {
	cells    []string
	number   int // of its line as an editor counts them, or of its feature
	lat, lon float64
}

// interval is the time of a row. The zero interval is that of a row without one.
type interval struct {
	start time.Time
	span  time.Duration
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.rows) }

// Point returns the place and time of a row.
func (t *Table) Point(i int) extract.Point {
	p := extract.Point{Lat: t.rows[i].lat, Lon: t.rows[i].lon}
	if t.times != nil {
		p.Time = t.times[i].start
		p.Span = t.times[i].span
	}
	return p
}

// Points returns the point of each row.
func (t *Table) Points() []extract.Point {
	points := make([]extract.Point, t.Len())
	for i := range points {
		points[i] = t.Point(i)
	}
	return points
}

// Cells returns the text of each column in a row, with numbers and angles respelled
// in plain decimals where they were not. The caller must not change it.
func (t *Table) Cells(i int) []string { return t.rows[i].cells }

// Place says where a row is in its file, as in "row 7" or "feature 2".
func (t *Table) Place(i int) string { return t.placeOf(t.rows[i]) }

func (t *Table) placeOf(r row) string {
	if t.rowNoun == "" {
		return "the point"
	}
	return fmt.Sprintf("%s %d", t.rowNoun, r.number)
}

// HasTimes reports whether any row has a time.
func (t *Table) HasTimes() bool {
	return slices.ContainsFunc(t.times, func(when interval) bool { return !when.start.IsZero() })
}

func (t *Table) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, fmt.Sprintf(format, args...))
}

// Measurements are the numbers of one column.
type Measurements struct {
	Column   string
	Units    string    // as the file spells them; empty if it does not
	Values   []float64 // one for each row, NaN where there is none
	Warnings []string  // of cells that hold something other than a number
}

// Measurements returns the numbers in the named column. Letter case, and units in
// brackets after the name, count only where they tell two columns apart.
func (t *Table) Measurements(name string) (Measurements, error) {
	headings := t.headings()
	column, err := only(named(name, headings), headings, "the measurements"+quotedAfterSpace(name), "option Compare")
	if err != nil {
		return Measurements{}, err
	}
	return t.measurements(column)
}

const (
	depthNames      vocabulary = "depth depths dep tiefe profondeur profundidad 深度"
	depthQualifiers vocabulary = "m meter meters metre metres in sample sampling measurement nominal bottle ctd"
)

// Depths returns the depth of each row's sample in metres, NaN where it is not known.
// They are in the named column, or without a name in the one that is called depth, or
// in the header of a SeaBASS file. The Values are nil if the table gives no depths.
func (t *Table) Depths(name string) (Measurements, error) {
	headings := t.headings()
	columns := named(name, headings)
	if name == "" {
		var exact bool
		columns, exact = candidates(headings, depthNames, depthQualifiers+" cm ft feet")
		if !exact { // such as the depth of the bottom, or of a Secchi disk
			return t.headerDepth(), nil
		}
	}
	column, err := only(columns, headings, "the depth"+quotedAfterSpace(name), "option DepthColumn")
	if err != nil {
		return Measurements{}, err
	}
	metres := 1.0
	if h := headings[column]; h.says("cm") {
		metres = 0.01
	} else if h.says("ft feet") {
		metres = 0.3048
	}
	depths, err := t.measurements(column)
	depths.Units = "m"
	for i, x := range depths.Values {
		depths.Values[i] = math.Abs(x) * metres // some count depths down from 0
	}
	return depths, err
}

func (t *Table) headerDepth() Measurements {
	text := t.Header["measurement_depth"]
	depth, ok := plain(text)
	if !ok || isFill(text) {
		return Measurements{}
	}
	return Measurements{Column: "/measurement_depth", Units: "m", Values: slices.Repeat([]float64{depth}, t.Len())}
}

// IsNumeric reports whether a column holds plain decimals, and perhaps marks of no data such as NA.
func (t *Table) IsNumeric(column int) bool {
	isText := func(r row) bool { return !isMissing(r.cells[column]) && !isPlain(r.cells[column]) }
	return t.respelled[column] && firstValue(t.rows, column) != "" && !slices.ContainsFunc(t.rows, isText)
}

func (t *Table) headings() []heading {
	headings := make([]heading, len(t.Columns))
	for i, name := range t.Columns {
		headings[i] = newHeading(name, t.Units[i])
	}
	return headings
}

func (t *Table) measurements(column int) (Measurements, error) {
	mark := t.markOf(column)
	if err := t.checkMark(column, mark); err != nil {
		return Measurements{}, err
	}
	m := Measurements{Column: t.Columns[column], Units: t.Units[column], Values: make([]float64, t.Len())}
	var others abridged.List
	for i, r := range t.rows {
		cell := r.cells[column]
		x, ok := plain(readingsOf(cell).under(mark))
		if !ok || isFill(cell) {
			x = math.NaN()
			if !isMissing(cell) {
				others.Addf("%.20q in %s", cell, t.placeOf(r))
			}
		}
		m.Values[i] = x
	}
	if others.Len() > 0 {
		m.Warnings = []string{fmt.Sprintf("not taken for measurements of %q: %v", m.Column, &others)}
	}
	return m, nil
}

var bracketed = regexp.MustCompile(`^(.+?) *[(\[]([^()\[\]]+)[)\]]$`)

// cutUnits parts a name such as "SST (°C)" into the quantity and its units.
func cutUnits(name string) (quantity, units string) {
	if len(name) <= maxHeadingBytes {
		if parts := bracketed.FindStringSubmatch(name); parts != nil {
			return parts[1], strings.TrimSpace(parts[2])
		}
	}
	return name, ""
}
