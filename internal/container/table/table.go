// Package table writes typed rows as CSV or as Parquet.
package table

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/octsconv/octsconv/internal/base/ieee"
)

// Format is a kind of file that holds a table.
type Format string

// The formats, spelled as their extensions are.
const (
	CSV     Format = "csv"
	Parquet Format = "parquet"
)

// FormatOf returns the format that a path's extension stands for, or "".
func FormatOf(path string) Format {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format == CSV || format == Parquet {
		return format
	}
	return ""
}

// Type is the kind of value in a column.
type Type uint8

// The types. Every column may also hold no data.
const (
	String    Type = iota // cells made by [Text]
	Int64                 // cells made by [Int]
	Float32               // cells made by [Float], rounded to the precision that products have
	Float64               // cells made by [Float]
	Timestamp             // cells made by [Time], in UTC and to the millisecond
)

// Column describes one column. Parquet keeps its type, units and description; CSV keeps only its name.
type Column struct {
	Name        string
	Type        Type
	Units       string
	Description string
	// Decimals, if above 0, is the number of decimals that a Float64 has in CSV.
	Decimals int
}

// Cell is one value. The zero Cell is no data: empty in CSV, and null in Parquet.
type Cell struct {
	text    string
	number  float64
	integer int64
	kind    Type // Float64 for both sizes
	present bool
}

// Text returns a cell of a [String] column. An empty text is no data.
func Text(text string) Cell { return Cell{text: text, kind: String, present: text != ""} }

// Int returns a cell of an [Int64] column.
func Int[T ~int | ~int64 | ~uint32](n T) Cell {
	return Cell{integer: int64(n), kind: Int64, present: true}
}

// Float returns a cell of a [Float32] or [Float64] column. What is not finite is no data.
func Float(x float64) Cell {
	return Cell{number: x, kind: Float64, present: ieee.IsFinite(x)}
}

// Time returns a cell of a [Timestamp] column. The zero time is no data.
func Time(t time.Time) Cell {
	return Cell{integer: t.Round(time.Millisecond).UnixMilli(), kind: Timestamp, present: !t.IsZero()}
}

// encoder writes rows that have been checked against the columns.
type encoder interface {
	write(row []Cell) error
	close() error
}

// Writer writes one table. Its memory does not grow with the number of rows.
type Writer struct {
	columns []Column
	encoder encoder
}

// New starts a table of those columns, whose names must differ. Only Parquet has a place for the attributes.
func New(w io.Writer, format Format, columns []Column, attributes map[string]string) (*Writer, error) {
	named := map[string]bool{}
	for _, c := range columns {
		if named[c.Name] {
			return nil, fmt.Errorf("the table would have two columns named %q", c.Name)
		}
		named[c.Name] = true
	}
	switch format {
	case CSV:
		return &Writer{columns, newCSV(w, columns)}, nil
	case Parquet:
		if err := CheckAttributes(attributes); err != nil {
			return nil, err
		}
		return &Writer{columns, newParquet(w, columns, attributes)}, nil
	}
	return nil, fmt.Errorf("no format of tables %q: there are csv and parquet", format)
}

// Write adds a row, which has a cell of the right type for each column. It does not keep the row.
func (w *Writer) Write(row []Cell) error {
	if len(row) != len(w.columns) {
		return fmt.Errorf("a row has %d cells for %d columns", len(row), len(w.columns))
	}
	for i := range row {
		want := w.columns[i].Type
		if want == Float32 {
			want = Float64
		}
		if row[i].present && row[i].kind != want {
			return fmt.Errorf("a cell is not of the type of the column %q", w.columns[i].Name)
		}
	}
	return w.encoder.write(row)
}

// Close finishes the table. It does not close the underlying writer.
func (w *Writer) Close() error { return w.encoder.close() }
