package station

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/internal/container/table"
)

// column is a column of the table, and how a row fills it.
type column struct {
	table.Column
	cell func(row) table.Cell
}

// ofMatch returns a column that is empty in a row without a product.
func ofMatch(c table.Column, cell func(row) table.Cell) column {
	return column{c, func(r row) table.Cell {
		if r.finding == nil {
			return table.Cell{}
		}
		return cell(r)
	}}
}

// rowWriter writes the table.
type rowWriter struct {
	*table.Writer
	columns       []column
	cells         []table.Cell
	keepUnmatched bool
}

func (e *extraction) newRowWriter(w io.Writer) (*rowWriter, error) {
	format := cmp.Or(table.FormatOf(e.out.Path), table.CSV)
	ours := e.productColumns()
	columns := append(e.pointColumns(ours, format == table.Parquet), ours...)
	if isSeaBASS(e.out.Path) {
		columns = e.seaBASSColumns(columns)
	}
	out := &rowWriter{columns: columns, cells: make([]table.Cell, len(columns)), keepUnmatched: e.KeepUnmatched}
	described := make([]table.Column, len(columns))
	for i, c := range columns {
		described[i] = c.Column
	}
	var err error
	if isSeaBASS(e.out.Path) {
		out.Writer, err = table.NewSeaBASS(w, e.seaBASSHeader(), described)
	} else {
		out.Writer, err = table.New(w, format, described, e.out.Attributes)
	}
	return out, err
}

func (w *rowWriter) write(rows []row) error {
	for _, r := range rows {
		if r.finding == nil && !w.keepUnmatched {
			continue
		}
		for i, c := range w.columns {
			w.cells[i] = c.cell(r)
		}
		if err := w.Write(w.cells); err != nil {
			return err
		}
	}
	return nil
}

// pointColumns returns the user's columns, as text or else typed. One that has the name
// of one of ours gets a prefix, and a warning.
func (e *extraction) pointColumns(ours []column, typed bool) []column {
	names := slices.Clone(e.Points.Columns)
	columns := make([]column, len(names))
	for i, own := range names {
		name := own
		for hasName(ours, name) || name != own && slices.Contains(names, name) {
			name = "point_" + name
		}
		names[i] = name
		if name != own {
			e.warn("your column %q is written as %q, since the output has one of that name", own, name)
		}
		c := &columns[i]
		c.Column = table.Column{Name: name, Units: e.Points.Units[i]}
		c.cell = func(r row) table.Cell { return table.Text(e.Points.Cells(r.point)[i]) }
		if typed && e.holdsQuantities(i) {
			c.Type = table.Float64
			c.cell = func(r row) table.Cell {
				if x, err := strconv.ParseFloat(e.Points.Cells(r.point)[i], 64); err == nil {
					return table.Float(x)
				}
				return table.Cell{}
			}
		}
	}
	return columns
}

// holdsQuantities reports whether one of the user's columns is of numbers that
// lose nothing as float64, as the station 007 or an identifier of 20 digits would.
func (e *extraction) holdsQuantities(column int) bool {
	if !e.Points.IsNumeric(column) {
		return false
	}
	for i := range e.Points.Len() {
		cell := e.Points.Cells(i)[column]
		if !strings.ContainsAny(cell, ".eE") && (len(cell) > 1 && cell[0] == '0' || len(cell) > 15) {
			return false
		}
	}
	return true
}

// productColumns returns our columns. They do not depend on what matched, so that the
// tables of two runs can be joined.
func (e *extraction) productColumns() []column {
	columns := []column{
		ofMatch(table.Column{Name: "source", Description: "Path of the product"},
			func(r row) table.Cell { return table.Text(r.source) }),
		ofMatch(table.Column{Name: "product_time", Type: table.Timestamp},
			func(r row) table.Cell { return table.Time(r.Time) }),
		ofMatch(table.Column{Name: "distance_km", Type: table.Float64, Units: "km", Decimals: 3},
			func(r row) table.Cell { return table.Float(r.Distance / 1000) }),
	}
	details := e.detailColumns()
	for i, p := range e.layout.parameters {
		own := e.parameterColumns(p.Name, i)
		clashes := func(c column) bool { return hasName(columns, c.Name) || hasName(details, c.Name) }
		for n := 2; slices.ContainsFunc(own, clashes); n++ {
			own = e.parameterColumns(fmt.Sprintf("%s_%d", p.Name, n), i)
		}
		if own[0].Name != p.Name {
			e.warn("the column %s holds %s in %s, to keep it apart from another of that name",
				own[0].Name, p.Name, cmp.Or(p.Units, "unknown units"))
		}
		columns = append(columns, own...)
	}
	return append(columns, details...)
}

func (e *extraction) parameterColumns(name string, parameter int) []column {
	p := e.layout.parameters[parameter]
	of := func(suffix string, t table.Type, units, what string, cell func(extract.Value) table.Cell) column {
		c := table.Column{Name: name + suffix, Type: t, Units: units, Description: p.LongName + what}
		return column{c, func(r row) table.Cell {
			if v, ok := r.value(parameter); ok {
				return cell(v)
			}
			return table.Cell{}
		}}
	}
	float := func(suffix, units, what string, pick func(extract.Value) float64) column {
		return of(suffix, table.Float32, units, what, func(v extract.Value) table.Cell { return table.Float(pick(v)) })
	}
	columns := []column{float("", p.Units, "", func(v extract.Value) float64 { return v.Centre })}
	if e.Window > 1 {
		columns = append(columns,
			float("_median", p.Units, ": median", func(v extract.Value) float64 { return v.Median }),
			float("_stdev", p.Units, ": standard deviation", func(v extract.Value) float64 { return v.StdDev }),
			of("_valid", table.Int64, "", ": valid pixels",
				func(v extract.Value) table.Cell { return table.Int(v.Valid) }),
		)
	}
	if e.Window > 1 && e.Outliers > 0 {
		columns = append(columns,
			float("_mean", p.Units, ": mean without outliers", func(v extract.Value) float64 { return v.FilteredMean }),
			float("_cv", "1", ": coefficient of variation", func(v extract.Value) float64 { return matchup.CV(p, v) }),
		)
	}
	return columns
}

// detailColumns returns the columns that trace a value to its pixel, and say what it is worth.
func (e *extraction) detailColumns() []column {
	index := func(name string, binned bool, pick func(row) int) column {
		return ofMatch(table.Column{Name: name, Type: table.Int64}, func(r row) table.Cell {
			if binned != (r.Bin != 0) {
				return table.Cell{}
			}
			return table.Int(pick(r))
		})
	}
	angle := func(name string, pick func(row) float64) column {
		c := table.Column{Name: name, Type: table.Float64, Units: "degree", Decimals: 2}
		return ofMatch(c, func(r row) table.Cell { return table.Float(pick(r)) })
	}
	var columns []column
	if e.Points.HasTimes() {
		c := table.Column{Name: "time_difference_h", Type: table.Float64, Units: "h", Decimals: 3}
		columns = append(columns, ofMatch(c, func(r row) table.Cell {
			if r.Time.IsZero() || e.Points.Point(r.point).Time.IsZero() {
				return table.Cell{}
			}
			return table.Float(r.TimeDifference.Hours())
		}))
	}
	columns = append(columns,
		ofMatch(table.Column{Name: "product_flags"}, flagNames),
		index("product_line", false, func(r row) int { return r.Line }),
		index("product_pixel", false, func(r row) int { return r.Pixel }),
		index("product_bin", true, func(r row) int { return int(r.Bin) }),
	)
	if e.Angles {
		columns = append(columns,
			angle("solar_zenith", func(r row) float64 { return r.SolarZenith }),
			angle("sensor_zenith", func(r row) float64 { return r.SensorZenith }),
		)
	}
	if e.judging {
		c := table.Column{Name: "rejected", Description: "Why the row is no sound match-up; empty if it is one"}
		columns = append(columns, column{c, func(r row) table.Cell { return table.Text(string(r.rejected)) }})
	}
	return columns
}

func flagNames(r row) table.Cell {
	var names []string
	for _, f := range r.FlagSet.Flags {
		if r.Flags&f.Mask != 0 {
			names = append(names, f.Name)
		}
	}
	return table.Text(strings.Join(names, " "))
}

// hasName ignores letter case, as spreadsheets and databases do.
func hasName(columns []column, name string) bool {
	return slices.ContainsFunc(columns, func(c column) bool { return strings.EqualFold(c.Name, name) })
}
