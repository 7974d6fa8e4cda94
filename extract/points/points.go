// Package points reads tables of stations: delimited text as people and
// spreadsheets save it, GeoJSON, and NASA's SeaBASS format.
//
// It takes any spelling that has one meaning. Where there are two, as in the date
// 01/02/1997, it names the row and the option of the command line that decides.
package points

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/internal/text/textfile"
)

// Options settle what a file leaves open. The zero Options settle nothing.
type Options struct {
	Encoding  string         // of a file that is not Unicode, such as shift_jis
	DateOrder DateOrder      // of dates in digits that do not begin with a full year
	Zone      *time.Location // of times that name none; nil for UTC
	Decimal   Mark           // of numbers such as 1,234
	Swap      bool           // the latitudes are in the longitudes' column

	LatColumn, LonColumn, TimeColumn string
}

// Table is a user's points, with everything else that their file says of them.
type Table struct {
	Columns []string // no two alike
	Rows    []Row
	// TimeErr is why the times could not be read, if they could not. No row then has one.
	TimeErr  error
	Warnings []string

	decimal   Mark   // that the file uses, if that is known
	forced    bool   // the user gave decimal
	respelled []bool // for each column, whether its numbers are now plain decimals
}

// Row is one point.
type Row struct {
	extract.Point
	Place string // such as "row 7", as an editor counts lines
	// Cells holds the text of each column, with numbers and angles respelled in
	// plain decimals where they were not.
	Cells []string
}

// Points returns the point of each row.
func (t *Table) Points() []extract.Point {
	points := make([]extract.Point, len(t.Rows))
	for i, r := range t.Rows {
		points[i] = r.Point
	}
	return points
}

// HasTimes reports whether any row has a time.
func (t *Table) HasTimes() bool {
	return slices.ContainsFunc(t.Rows, func(r Row) bool { return !r.Time.IsZero() })
}

// Read reads a file of points, whose contents tell its format.
func Read(path string, o Options) (*Table, error) {
	data, err := textfile.Load(path)
	if err != nil {
		return nil, err
	}
	t, err := Parse(data, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

// Parse is [Read] for a file's contents.
func Parse(data []byte, o Options) (*Table, error) {
	text, err := textfile.DecodeAs(data, o.Encoding)
	if errors.Is(err, textfile.ErrNotText) {
		return nil, fmt.Errorf("%w: points come as CSV, GeoJSON or SeaBASS text, so save a workbook as CSV", err)
	} else if err != nil {
		return nil, err
	}
	s, err := parseSheet(unfenced(text.Content), o)
	if err != nil {
		return nil, err
	}
	t, err := s.table(o)
	if err == nil && text.Legacy {
		t.warnOfCodePage()
	}
	return t, err
}

func parseSheet(text string, o Options) (*sheet, error) {
	start := strings.TrimLeft(text, " \t\n\"")
	switch {
	case start == "":
		return nil, errors.New("the file is empty")
	case start[0] == '{' || strings.HasPrefix(start, "//") && strings.Contains(start, `"coordinates"`):
		return parseGeoJSON(text)
	case strings.EqualFold(start[:min(len(start), len(beginHeader))], beginHeader):
		return parseSeaBASS(text)
	}
	return parseDelimited(text, o)
}

// unfenced drops the fence around text that was copied from Markdown, and keeps its line numbers.
func unfenced(text string) string {
	if !strings.HasPrefix(text, "```") {
		return text
	}
	_, body, _ := strings.Cut(text, "\n")
	return "\n" + strings.TrimSuffix(strings.TrimRight(body, " \n"), "```")
}

// warnOfCodePage shows the first text that depends on the guess of Windows-1252.
func (t *Table) warnOfCodePage() {
	for _, r := range slices.Concat([]Row{{Place: "the header", Cells: t.Columns}}, t.Rows) {
		for _, cell := range r.Cells {
			if strings.ContainsFunc(cell, func(r rune) bool { return r > '~' && r != '°' }) {
				t.warn(
					"the file is not UTF-8 and was read as Windows-1252, so %s has %.40q; if that is wrong, "+
						"name its code page with option Encoding",
					r.Place, cell,
				)
				return
			}
		}
	}
}

func (t *Table) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, fmt.Sprintf(format, args...))
}

// ParsePoint reads one place, LAT,LON, as a table of one row. Where the comma is
// the decimal mark, a semicolon separates the two.
func ParsePoint(text string) (*Table, error) {
	parts := strings.Split(text, ",")
	if strings.Contains(text, ";") {
		parts = strings.Split(text, ";")
	}
	if len(parts) != 2 {
		return nil, fmt.Errorf("%q is not a place: write LAT,LON, such as 35.2,-70.5", text)
	}
	t := &Table{
		Columns: []string{"lat", "lon"},
		Rows:    []Row{{Place: "option Point", Cells: []string{trim(parts[0]), trim(parts[1])}}},
	}
	err := t.Rows[0].locate(coordinate{axis: latitude, columns: []int{0}}, coordinate{axis: longitude, columns: []int{1}})
	if errors.Is(err, errSwapped) {
		return nil, fmt.Errorf("%w: write LAT,LON", err)
	}
	return t, err
}

// Abridge joins the first few items of a list, and counts the rest.
func Abridge(items []string, separator string) string {
	const most = 5
	if len(items) <= most {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s%sand %d more", strings.Join(items[:most], separator), separator, len(items)-most)
}
