package catalog

import (
	"io"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/internal/container/table"
)

// column is one thing that a table, or the properties of a feature, say of each entry.
// Just one of its functions is set, and returns the zero value for what is not known.
type column struct {
	name, units, description string

	text    func(*Entry) string
	time    func(*Entry) time.Time
	integer func(*Entry) (int64, bool)
	number  func(*Entry) (float64, bool)
}

func counted(n int) (int64, bool) { return int64(n), n != 0 }

var columns = []column{
	{name: "file", text: func(e *Entry) string { return e.File }},
	{name: "platform", text: func(e *Entry) string { return e.Platform }},
	{name: "sensor", text: func(e *Entry) string { return e.Sensor }},
	{name: "level", text: func(e *Entry) string { return string(e.Level) }},
	{name: "suite", text: func(e *Entry) string { return e.Suite }},
	{name: "start", time: func(e *Entry) time.Time { return e.Start }},
	{name: "end", time: func(e *Entry) time.Time { return e.End }},
	edgeColumn("west", "degrees_east", func(e *Entry) float64 { return e.Bounds.West }),
	edgeColumn("south", "degrees_north", func(e *Entry) float64 { return e.Bounds.South }),
	edgeColumn("east", "degrees_east", func(e *Entry) float64 { return e.Bounds.East }),
	edgeColumn("north", "degrees_north", func(e *Entry) float64 { return e.Bounds.North }),
	{name: "bytes", integer: func(e *Entry) (int64, bool) { return e.Bytes, true }},
	{name: "format", text: func(e *Entry) string { return string(e.Format) }},
	{name: "coverage", text: func(e *Entry) string { return e.Coverage }},
	{name: "time_of_day", text: func(e *Entry) string { return string(e.TimeOfDay) }},
	{name: "period", description: "the days that a composite stands for", text: func(e *Entry) string {
		if e.Period.Start.IsZero() {
			return ""
		}
		return e.Period.Start.Format(time.DateOnly) + "/" + e.Period.Last().Format(time.DateOnly)
	}},
	{name: "orbit", integer: func(e *Entry) (int64, bool) { return counted(e.Orbit) }},
	{name: "lines", integer: func(e *Entry) (int64, bool) { return counted(e.Lines) }},
	{name: "pixels", integer: func(e *Entry) (int64, bool) { return counted(e.Pixels) }},
	{name: "bins", integer: func(e *Entry) (int64, bool) { return counted(e.Bins) }},
	{name: "parameters", text: func(e *Entry) string { return strings.Join(e.Parameters, " ") }},
	{name: "synthetic", description: "yes if it is not an observation", text: func(e *Entry) string {
		if e.Synthetic {
			return "yes"
		}
		return ""
	}},
}

func edgeColumn(name, units string, of func(*Entry) float64) column {
	return column{
		name:        name,
		units:       units,
		description: "of the box around the footprint; west is greater than east across the date line",
		number:      func(e *Entry) (float64, bool) { return of(e), e.Footprint != nil },
	}
}

var usableColumns = []column{
	{name: "inside", description: "pixels, cells or bins in the region", integer: func(e *Entry) (int64, bool) {
		if e.Usable == nil {
			return 0, false
		}
		return e.Usable.Inside, true
	}},
	{name: "usable", units: "1", description: "the usable fraction", number: func(e *Entry) (float64, bool) {
		if e.Usable == nil {
			return 0, false
		}
		return e.Usable.Fraction(), true
	}},
}

// columnsFor has those of the usable share only if some entry has one.
func columnsFor(entries []Entry) []column {
	if slices.ContainsFunc(entries, func(e Entry) bool { return e.Usable != nil }) {
		return slices.Concat(columns, usableColumns)
	}
	return columns
}

func (c column) describe() table.Column {
	described := table.Column{Name: c.name, Units: c.units, Description: c.description, Type: table.String}
	switch {
	case c.time != nil:
		described.Type = table.Timestamp
	case c.integer != nil:
		described.Type = table.Int64
	case c.number != nil:
		described.Type = table.Float64
	}
	return described
}

func (c column) cell(e *Entry) table.Cell {
	switch {
	case c.text != nil:
		return table.Text(c.text(e))
	case c.time != nil:
		return table.Time(c.time(e))
	case c.integer != nil:
		if n, known := c.integer(e); known {
			return table.Int(n)
		}
	default:
		if x, known := c.number(e); known {
			return table.Float(x)
		}
	}
	return table.Cell{}
}

// WriteCSV writes a row for each entry. The table also serves as a list of inputs.
func WriteCSV(w io.Writer, entries []Entry) error { return writeTable(w, table.CSV, entries, nil) }

// WriteParquet writes the table of [WriteCSV] with typed columns, and any attributes as its metadata.
func WriteParquet(w io.Writer, entries []Entry, attributes map[string]string) error {
	return writeTable(w, table.Parquet, entries, attributes)
}

func writeTable(w io.Writer, format table.Format, entries []Entry, attributes map[string]string) error {
	columns := columnsFor(entries)
	described := make([]table.Column, len(columns))
	for i, c := range columns {
		described[i] = c.describe()
	}
	out, err := table.New(w, format, described, attributes)
	if err != nil {
		return err
	}
	row := make([]table.Cell, len(columns))
	for i := range entries {
		for j, c := range columns {
			row[j] = c.cell(&entries[i])
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Close()
}
