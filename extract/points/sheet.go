package points

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// maxCells bounds a table, whose short rows are padded to the header's width.
const maxCells = 16 << 20

// sheet is the cells of a file, whatever its format, before they are understood.
type sheet struct {
	names []string
	units []string // for each name, or nil
	rows  []Row    // perhaps with the time of the whole file

	decimal  Mark   // if the format prescribes one
	lat, lon string // the columns, if the format prescribes them
}

func checkSize(rows, columns int) error {
	if rows*columns > maxCells {
		return &limits.Error{
			What:  fmt.Sprintf("a table of %d rows and %d columns", rows, columns),
			Limit: maxCells,
			Unit:  "cells",
		}
	}
	return nil
}

func (s *sheet) table(o Options) (*Table, error) {
	if err := s.square(); err != nil {
		return nil, err
	}
	t := &Table{Columns: distinct(s.names), decimal: cmp.Or(s.decimal, o.Decimal), forced: o.Decimal != 0}
	headings := make([]heading, len(s.names))
	for i, name := range s.names {
		headings[i] = newHeading(name, s.units[i])
	}
	lat, latErr := findCoordinate(latitude, cmp.Or(o.LatColumn, s.lat), headings, s.rows)
	lon, lonErr := findCoordinate(longitude, cmp.Or(o.LonColumn, s.lon), headings, s.rows)
	if err := cmp.Or(latErr, lonErr); err != nil {
		return nil, err
	}
	if lat.columns[0] == lon.columns[0] {
		return nil, fmt.Errorf("the column %q cannot hold both latitudes and longitudes", t.Columns[lat.columns[0]])
	}
	angles := slices.Concat(lat.columns, lon.columns)
	t.Warnings = slices.DeleteFunc(
		[]string{lat.doubt, lon.doubt, strayHemispheres(headings, s.rows, angles)},
		func(doubt string) bool { return doubt == "" },
	)
	if o.Swap {
		lat.columns, lon.columns = lon.columns, lat.columns
		a, b := &t.Columns[lat.columns[0]], &t.Columns[lon.columns[0]]
		*a, *b = *b, *a
	}
	t.decimal = cmp.Or(t.decimal, markOfAngles(s.rows, lat, lon))
	if err := t.place(s.rows, lat, lon); err != nil {
		return nil, err
	}
	for _, i := range angles {
		headings[i].words = nil // so that the minutes of an angle are not taken for those of the time
	}
	t.TimeErr = t.readTimes(headings, o)
	if t.TimeErr != nil && o.TimeColumn != "" {
		return nil, t.TimeErr
	}
	t.respelled = make([]bool, len(t.Columns))
	t.respelled[lat.columns[0]], t.respelled[lon.columns[0]] = len(lat.columns) == 1, len(lon.columns) == 1
	t.respellNumbers()
	return t, nil
}

// square gives every row the header's width, and drops the columns that have
// neither a name nor a value.
func (s *sheet) square() error {
	if err := checkSize(len(s.rows), len(s.names)); err != nil {
		return err
	}
	width := len(s.names)
	fit := func(cells []string) []string {
		return append(slices.Clip(cells), make([]string, max(0, width-len(cells)))...)[:width]
	}
	for i, r := range s.rows {
		if len(r.Cells) > width && !blank(r.Cells[width:]) {
			return fmt.Errorf(
				"%s has %d cells and the header has %d: put quotes around text or a decimal comma that holds the separator",
				r.Place, len(r.Cells), width,
			)
		}
		s.rows[i].Cells = fit(r.Cells)
	}
	used := make([]bool, width)
	for i, name := range s.names {
		used[i] = name != "" || slices.ContainsFunc(s.rows, func(r Row) bool { return r.Cells[i] != "" })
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
	s.names, s.units = keepUsed(s.names), keepUsed(fit(s.units))
	for i, r := range s.rows {
		s.rows[i].Cells = keepUsed(r.Cells)
	}
	return nil
}

// place keeps the rows that have a position.
func (t *Table) place(rows []Row, lat, lon coordinate) error {
	var skipped, faults []string
	for _, r := range rows {
		switch err := r.locate(lat, lon); {
		case err == nil:
			t.Rows = append(t.Rows, r)
		case isRemark(r.Cells):
			if r.Cells[0][0] == '#' && hasDigit(r.Cells[lat.columns[0]]) && hasDigit(r.Cells[lon.columns[0]]) {
				skipped = append(skipped, r.Place) // perhaps the station #2
			}
		case errors.Is(err, errNoPosition):
			skipped = append(skipped, r.Place)
		case errors.Is(err, errSwapped):
			faults = append(faults, fmt.Sprintf("%s: %v: mend the row, or give option Swap if all are so", r.Place, err))
		default:
			faults = append(faults, fmt.Sprintf("%s: %v", r.Place, err))
		}
	}
	switch {
	case len(faults) > 0:
		return errors.New(Abridge(faults, "\n"))
	case len(t.Rows) == 0:
		return errors.New("no row has a position")
	case len(skipped) > 0:
		t.warn("left out for want of a position: %s", Abridge(skipped, ", "))
	}
	return nil
}

// isRemark reports whether a row without a position is a comment or a line of
// totals. With a position, #1 is the name of a station.
func isRemark(cells []string) bool {
	return strings.HasPrefix(cells[0], "#") ||
		slices.Contains([]string{"total", "totals", "sum"}, strings.ToLower(cells[0]))
}

// distinct names the unnamed columns and numbers those whose name repeats.
func distinct(names []string) []string {
	own, next := map[string]bool{}, map[string]int{}
	for _, name := range names {
		own[name] = true
	}
	result := make([]string, len(names))
	for i, name := range names {
		base := cmp.Or(name, "column")
		for repeated := name == "" || next[base] > 0; repeated; repeated = own[name] {
			next[base]++
			name = fmt.Sprintf("%s_%d", base, next[base])
		}
		result[i], own[name], next[base] = name, true, max(next[base], 1)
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
