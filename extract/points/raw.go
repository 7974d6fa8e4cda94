package points

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/text/abridged"
)

// The limits of a table. Within them, reading one takes under 2 GiB.
const (
	maxCells    = 16 << 20 // with short rows padded to the header's width
	maxColumns  = 1 << 16
	maxRowBytes = 16 << 20
)

// rawTable is the cells of a file, whatever its format, before they are understood.
type rawTable struct {
	names    []string
	units    []string // for each name, or nil
	rows     []row
	rowNoun  string
	warnings []string

	// What the format prescribes, if it does.
	decimal  Mark
	lat, lon string            // the names of the columns
	header   map[string]string // of a SeaBASS file
	when     interval          // of every row
	timeErr  error             // why the header cannot date the rows
}

func checkSize(rows, columns int) error {
	if columns > maxColumns {
		return &limits.Error{What: "the width of the table", Limit: maxColumns, Unit: "columns"}
	}
	if rows > maxCells/max(2, columns) {
		what := fmt.Sprintf("a table of %d or more rows and %d columns", rows, columns)
		return &limits.Error{What: what, Limit: maxCells, Unit: "cells"}
	}
	return nil
}

func (s *rawTable) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

// reserve makes room for a row on each line of text, so that millions are not copied as they grow.
func (s *rawTable) reserve(text string) {
	s.rows = make([]row, 0, min(strings.Count(text, "\n")+1, maxCells/max(2, len(s.names))))
}

// add keeps a record as a row of the header's width.
func (s *rawTable) add(r record) error {
	width := len(s.names)
	if err := checkSize(len(s.rows)+1, width); err != nil {
		return err
	}
	if len(r.cells) > width && !blank(r.cells[width:]) {
		return fmt.Errorf("row %d has %d cells and the header has %d: "+
			"put quotes around text or a decimal comma that holds the separator", r.line, len(r.cells), width)
	}
	s.rows = append(s.rows, row{cells: resized(r.cells, width), number: r.line})
	return nil
}

// resized returns a copy of cells that is cut or padded to a width.
func resized(cells []string, width int) []string {
	fitted := make([]string, width)
	copy(fitted, cells)
	return fitted
}

// table finds the positions and times in the cells.
func (s *rawTable) table(o Options) (*Table, error) {
	s.dropEmptyColumns()
	t := &Table{
		Columns:  distinct(s.names),
		Header:   s.header,
		Warnings: s.warnings,
		rowNoun:  s.rowNoun,
		decimal:  cmp.Or(s.decimal, o.Decimal),
		forced:   o.Decimal != 0,
	}
	headings := make([]heading, len(s.names))
	for i, name := range s.names {
		headings[i] = newHeading(name, s.units[i])
		_, inName := cutUnits(name)
		t.Units = append(t.Units, cmp.Or(trim(strings.Trim(s.units[i], "()[]")), inName))
	}
	if err := t.readPositions(s, headings, o); err != nil {
		return nil, err
	}
	if !s.when.start.IsZero() {
		t.times = slices.Repeat([]interval{s.when}, t.Len())
	}
	t.TimeErr = s.timeErr
	if s.timeErr == nil || o.TimeColumn != "" {
		t.TimeErr = t.readTimes(headings, o)
	}
	if t.TimeErr != nil {
		t.times = nil
		if o.TimeColumn != "" {
			return nil, t.TimeErr
		}
	}
	t.respellNumbers()
	return t, nil
}

// readPositions gives the table those of the rows that have a position.
func (t *Table) readPositions(s *rawTable, headings []heading, o Options) error {
	lat, latErr := findCoordinate(latitude, cmp.Or(o.LatColumn, s.lat), headings, s.rows)
	lon, lonErr := findCoordinate(longitude, cmp.Or(o.LonColumn, s.lon), headings, s.rows)
	if err := cmp.Or(latErr, lonErr); err != nil {
		return err
	}
	if lat.columns[0] == lon.columns[0] {
		return fmt.Errorf("the column %q cannot hold both latitudes and longitudes", t.Columns[lat.columns[0]])
	}
	angles := slices.Concat(lat.columns, lon.columns)
	for _, doubt := range []string{lat.doubt, lon.doubt, strayHemispheres(headings, s.rows, angles)} {
		if doubt != "" {
			t.Warnings = append(t.Warnings, doubt)
		}
	}
	if o.Swap {
		lat.columns, lon.columns = lon.columns, lat.columns
		a, b := &t.Columns[lat.columns[0]], &t.Columns[lon.columns[0]]
		*a, *b = *b, *a
	}
	t.decimal = cmp.Or(t.decimal, markOfAngles(s.rows, lat, lon))
	for _, i := range angles {
		headings[i].words = nil // so that the minutes of an angle are not taken for those of the time
	}
	t.respelled = make([]bool, len(t.Columns))
	t.respelled[lat.columns[0]] = len(lat.columns) == 1
	t.respelled[lon.columns[0]] = len(lon.columns) == 1
	return t.keepLocated(s.rows, lat, lon)
}

// dropEmptyColumns drops the columns that have neither a name nor a value.
func (s *rawTable) dropEmptyColumns() {
	used := make([]bool, len(s.names))
	for i, name := range s.names {
		used[i] = name != "" || slices.ContainsFunc(s.rows, func(r row) bool { return r.cells[i] != "" })
	}
	keepUsed := func(cells []string) []string {
		kept := cells[:0]
		for i, cell := range cells {
			if used[i] {
				kept = append(kept, cell)
			}
		}
		return kept
	}
	s.units = keepUsed(resized(s.units, len(s.names)))
	s.names = keepUsed(s.names)
	for i, r := range s.rows {
		s.rows[i].cells = keepUsed(r.cells)
	}
}

// keepLocated keeps the rows that have a position, in the memory of rows.
func (t *Table) keepLocated(rows []row, lat, lon coordinate) error {
	var skipped, faults abridged.List
	t.rows = rows[:0]
	for _, r := range rows {
		err := r.locate(lat, lon)
		switch {
		case err == nil:
			t.rows = append(t.rows, r)
		case isRemark(r.cells):
			if r.cells[0][0] == '#' && hasDigit(r.cells[lat.columns[0]]) && hasDigit(r.cells[lon.columns[0]]) {
				skipped.Addf("%s", t.placeOf(r)) // perhaps the station #2
			}
		case errors.Is(err, errNoPosition):
			skipped.Addf("%s", t.placeOf(r))
		case errors.Is(err, errSwapped):
			faults.Addf("%s: %v: mend the row, or give option Swap if all are so", t.placeOf(r), err)
		default:
			faults.Addf("%s: %v", t.placeOf(r), err)
		}
	}
	switch {
	case faults.Len() > 0:
		return errors.New(faults.Join("\n"))
	case len(t.rows) == 0:
		return errors.New("no row has a position")
	case skipped.Len() > 0:
		t.warn("left out for want of a position: %v", &skipped)
	}
	return nil
}

// isRemark reports whether a row without a position is a comment or a line of
// totals. With a position, #1 is the name of a station.
func isRemark(cells []string) bool {
	return strings.HasPrefix(cells[0], "#") || vocabulary("total totals sum").has(strings.ToLower(cells[0]))
}

// distinct names the unnamed columns and numbers those whose name repeats.
func distinct(names []string) []string {
	taken := map[string]bool{}
	for _, name := range names {
		taken[name] = true
	}
	lastNumber := map[string]int{} // of each name that has been met; its first column counts as 1
	result := make([]string, len(names))
	for i, name := range names {
		base := cmp.Or(name, "column")
		for clashes := name == "" || lastNumber[base] > 0; clashes; clashes = taken[name] {
			lastNumber[base]++
			name = fmt.Sprintf("%s_%d", base, lastNumber[base])
		}
		result[i] = name
		taken[name] = true
		lastNumber[base] = max(lastNumber[base], 1)
	}
	return result
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(c string) bool { return c != "" })
}

func trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
}

func hasDigit(s string) bool { return strings.ContainsFunc(s, unicode.IsDigit) }
