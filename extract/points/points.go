package points

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// Options settle what a file leaves open. The zero Options settle nothing.
type Options struct {
	Encoding  string         // of a file that is not Unicode, such as shift_jis
	DateOrder DateOrder      // of dates in digits that do not begin with a full year
	Clock     Clock          // how a time of day such as 6.32 is counted
	Zone      *time.Location // of times that name none; nil for UTC
	Decimal   Mark           // of numbers such as 1,234
	Swap      bool           // the latitudes are in the longitudes' column

	LatColumn, LonColumn string
	// TimeColumn names the one column that gives the times, or two as "DATE,TIME".
	// One that holds only times of day takes its dates from the column of dates.
	TimeColumn string
}

// Read reads a file of points, whose contents tell its format. A table of more
// than 16,777,216 cells is refused with an error that matches dataset.ErrLimit.
func Read(path string, o Options) (*Table, error) {
	data, err := textfile.Load(path)
	if err != nil {
		return nil, err
	}
	t, err := Parse(data, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t.Path = path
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
	raw, err := parseRaw(unfenced(text.Content), o)
	if err != nil {
		return nil, err
	}
	t, err := raw.table(o)
	if err == nil && text.Legacy {
		t.warnOfCodePage()
	}
	return t, err
}

func parseRaw(text string, o Options) (*rawTable, error) {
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
	firstBreak := max(0, strings.IndexByte(text, '\n'))
	return strings.TrimSuffix(strings.TrimRight(text[firstBreak:], " \n"), "```")
}

// warnOfCodePage shows the first text that depends on the guess of Windows-1252.
func (t *Table) warnOfCodePage() {
	for i := -1; i < t.Len(); i++ {
		cells := t.Columns
		if i >= 0 {
			cells = t.rows[i].cells
		}
		for _, cell := range cells {
			if !strings.ContainsFunc(cell, func(r rune) bool { return r > '~' && r != '°' }) {
				continue
			}
			place := "the header"
			if i >= 0 {
				place = t.Place(i)
			}
			t.warn("the file is not UTF-8 and was read as Windows-1252, so %s has %.40q; "+
				"if that is wrong, name its code page with option Encoding", place, cell)
			return
		}
	}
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
	r := row{cells: []string{trim(parts[0]), trim(parts[1])}}
	err := r.locate(coordinate{axis: latitude, columns: []int{0}}, coordinate{axis: longitude, columns: []int{1}})
	if errors.Is(err, errSwapped) {
		return nil, fmt.Errorf("%w: write LAT,LON", err)
	} else if err != nil {
		return nil, err
	}
	return &Table{
		Columns:   []string{"lat", "lon"},
		Units:     make([]string, 2),
		rows:      []row{r},
		respelled: []bool{true, true},
	}, nil
}
