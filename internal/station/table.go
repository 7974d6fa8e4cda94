package station

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/text/textfile"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// finding is what one product holds at the points.
type finding struct {
	*extract.Result
	source    string
	synthetic bool
	binned    bool
	slots     map[int]int // for a parameter of the table, its index among the product's
}

// row is a point in a product, or in none if finding is nil.
type row struct {
	*finding
	extract.Match
}

// value returns the row's value of a parameter of the table, if its product has that.
func (r row) value(parameter int) (extract.Value, bool) {
	if r.finding != nil {
		if slot, ok := r.slots[parameter]; ok {
			return r.Values[slot], true
		}
	}
	return extract.Value{}, false
}

// table joins the findings of all products to the user's points.
type table struct {
	points     *points.Table
	window     bool                // larger than one pixel
	binned     bool                // some product is
	masked     bool                // the user chose a mask
	parameters []product.Parameter // one for each name and unit
	rows       []row               // by point, and then by time
}

func newTable(stations *points.Table, findings []*finding, o extract.Options) *table {
	t := &table{points: stations, window: o.Window > 1, masked: !o.Mask.IsZero()}
	matched := make([]bool, len(stations.Rows))
	for _, f := range findings {
		f.slots, t.binned = map[int]int{}, t.binned || f.binned
		for slot, p := range f.Parameters {
			i := slices.IndexFunc(t.parameters, func(q product.Parameter) bool { return sameQuantity(p, q) })
			if _, taken := f.slots[i]; i < 0 || taken {
				i, t.parameters = len(t.parameters), append(t.parameters, p)
			}
			f.slots[i] = slot
		}
		for _, m := range f.Matches {
			t.rows, matched[m.Point] = append(t.rows, row{f, m}), true
		}
	}
	for point, ok := range matched {
		if !ok {
			t.rows = append(t.rows, row{Match: extract.Match{Point: point}})
		}
	}
	slices.SortStableFunc(t.rows, func(a, b row) int { return cmp.Or(a.Point-b.Point, a.Time.Compare(b.Time)) })
	return t
}

// sameQuantity keeps an SST in kelvin and one in degrees Celsius out of one column.
func sameQuantity(p, q product.Parameter) bool {
	return strings.EqualFold(p.Name, q.Name) && (p.Units == q.Units || units.Same(p.Units, q.Units))
}

// unmatched describes the points that lie in no product.
func (t *table) unmatched() []string {
	var places []string
	for _, r := range t.rows {
		if p := t.points.Rows[r.Point]; r.finding == nil {
			places = append(places, fmt.Sprintf("%s (%.7g, %.7g)", p.Place, p.Lat, p.Lon))
		}
	}
	return places
}

// column is one of ours. It is asked only for rows that have a product.
type column struct {
	name string
	cell func(row) string
}

// columns returns ours, and a note for each parameter that needed another name than its own.
func (t *table) columns() (columns []column, notes []string) {
	columns = []column{
		{"source", func(r row) string { return textfile.TextCell(r.source) }},
		{"product_time", row.timeText},
		{"distance_km", func(r row) string { return strconv.FormatFloat(r.Distance/1000, 'f', 3, 64) }},
	}
	details := t.details()
	for i, p := range t.parameters {
		name := p.Name
		for n := 2; hasName(columns, name) || hasName(details, name); n++ {
			name = fmt.Sprintf("%s_%d", p.Name, n)
		}
		if name != p.Name {
			notes = append(
				notes,
				fmt.Sprintf(
					"the column %s holds %s in %s, to keep it apart from another of that name",
					name, p.Name, cmp.Or(p.Units, "unknown units"),
				),
			)
		}
		columns = append(columns, t.parameterColumns(name, i)...)
	}
	return append(columns, details...), notes
}

func (t *table) parameterColumns(name string, parameter int) []column {
	of := func(suffix string, pick func(extract.Value) float64) column {
		return column{name + suffix, func(r row) string {
			if v, ok := r.value(parameter); ok {
				return textfile.ValueCell(pick(v))
			}
			return ""
		}}
	}
	columns := []column{of("", func(v extract.Value) float64 { return v.Centre })}
	if !t.window {
		return columns
	}
	return append(columns,
		of("_median", func(v extract.Value) float64 { return v.Median }),
		of("_stdev", func(v extract.Value) float64 { return v.StdDev }),
		of("_valid", func(v extract.Value) float64 { return float64(v.Valid) }))
}

// details returns the columns that trace a value to its pixel. They do not depend
// on what matched, so that the tables of two runs can be joined.
func (t *table) details() []column {
	index := func(binned bool, pick func(row) int) func(row) string {
		return func(r row) string {
			if binned != (r.Bin != 0) {
				return ""
			}
			return strconv.Itoa(pick(r))
		}
	}
	var columns []column
	if t.points.HasTimes() {
		columns = append(columns, column{"time_difference_h", func(r row) string {
			if r.Time.IsZero() || t.points.Rows[r.Point].Time.IsZero() {
				return ""
			}
			return strconv.FormatFloat(r.TimeDifference.Hours(), 'f', 3, 64)
		}})
	}
	return append(columns,
		column{"product_flags", row.flagText},
		column{"product_line", index(false, func(r row) int { return r.Line })},
		column{"product_pixel", index(false, func(r row) int { return r.Pixel })},
		column{"product_bin", index(true, func(r row) int { return int(r.Bin) })})
}

func (r row) timeText() string {
	if r.Time.IsZero() {
		return ""
	}
	return r.Time.UTC().Round(time.Millisecond).Format("2006-01-02T15:04:05.000Z")
}

func (r row) flagText() string {
	var names []string
	for _, f := range r.FlagSet.Flags {
		if r.Flags&f.Mask != 0 {
			names = append(names, f.Name)
		}
	}
	return textfile.TextCell(strings.Join(names, " "))
}

// hasName ignores letter case, as spreadsheets and databases do.
func hasName(columns []column, name string) bool {
	return slices.ContainsFunc(columns, func(c column) bool { return strings.EqualFold(c.name, name) })
}

// header names the user's columns and then ours. One of theirs that has the name of
// one of ours gets a prefix, and a note.
func (t *table) header(ours []column) (names, notes []string) {
	names = slices.Clone(t.points.Columns)
	for i, own := range names {
		name := own
		for hasName(ours, name) || name != own && slices.Contains(names, name) {
			name = "point_" + name
		}
		names[i] = name
		if name != own {
			notes = append(
				notes, fmt.Sprintf("your column %q is written as %q, since the output has one of that name", own, name),
			)
		}
	}
	for _, c := range ours {
		names = append(names, c.name)
	}
	return names, notes
}

// write writes the table as CSV, with or without the points that lie in no product.
func (t *table) write(w io.Writer, unmatched bool) error {
	ours, _ := t.columns()
	cells, _ := t.header(ours)
	for i, name := range cells {
		cells[i] = textfile.TextCell(name)
	}
	out := csv.NewWriter(w)
	if err := out.Write(cells); err != nil {
		return err
	}
	for _, r := range t.rows {
		if r.finding == nil && !unmatched {
			continue
		}
		clear(cells)
		own := t.points.Rows[r.Point].Cells
		for i, cell := range own {
			cells[i] = textfile.TextCell(cell)
		}
		if r.finding != nil {
			for i, c := range ours {
				cells[len(own)+i] = c.cell(r)
			}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
