package level3

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// readBinTables reads the tables that both agencies' binned products have. They
// differ in their fields, so those are found by name.
func readBinTables(b *product.Bins, units map[string]string) error {
	root := b.Source
	list := root.FindTable("BinList")
	if list == nil {
		return errors.New(`table "BinList" is missing`)
	}
	var err error
	if b.Grid, err = readGrid(root); err != nil {
		return err
	}
	b.Origins = map[*dataset.Variable]*dataset.Variable{}
	unsigned := func(name string) *dataset.Variable {
		column := list.Column(name)
		if column == nil || column.Type == column.Type.Unsigned() {
			return column
		}
		view := column.As(column.Type.Unsigned())
		b.Origins[view] = column
		return view
	}
	b.Number, b.NObs, b.NScenes, b.Weights = unsigned("bin_num"), unsigned("nobs"), unsigned("nscenes"), list.Column("weights")
	b.TimeRec, b.FlagsSet = unsigned("time_rec"), unsigned("flags_set")
	b.TimeIsSum = b.TimeRec != nil && b.TimeRec.Type.IsFloat()
	readBinFields(b, units)
	return b.Check()
}

func readBinFields(b *product.Bins, units map[string]string) {
	var faults []string
	lacking := map[string][]string{}
	for _, t := range sumTables(b.Source) {
		if x := t.External; x != nil && x.Err != nil {
			fault := x.Err.Error()
			if errors.Is(x.Err, fs.ErrNotExist) {
				fault = fmt.Sprintf("%q is not beside the main file", path.Base(strings.ReplaceAll(x.Name, `\`, "/")))
			}
			if lacking[fault] == nil {
				faults = append(faults, fault)
			}
			lacking[fault], b.Absent = append(lacking[fault], t.Name), append(b.Absent, t.Name)
			continue
		}
		b.Fields = append(b.Fields, &product.BinField{Parameter: product.Describe(t.Name, "", units[t.Name]), Sum: t.Columns[0], SumSquared: t.Columns[1]})
	}
	warnOfLongFiles(b)
	for _, fault := range faults {
		b.Warn(fmt.Sprintf("left out %s: %s", strings.Join(lacking[fault], ", "), fault))
	}
}

// warnOfLongFiles tells of external files that go on after their last record.
// Nothing else would show that they are another product's, or have gained bytes.
func warnOfLongFiles(b *product.Bins) {
	ends := map[string]int64{}
	var files []*dataset.External
	for g := range b.Source.All() {
		for _, t := range g.Tables {
			if x := t.External; x != nil && x.Err == nil && x.Path != "" {
				end := x.Offset
				for _, v := range t.Columns {
					end += int64(v.Len() * v.Type.Size())
				}
				ends[x.Path], files = max(ends[x.Path], end), append(files, x)
			}
		}
	}
	for _, x := range files {
		if x.Size > ends[x.Path] {
			b.Warn(fmt.Sprintf("the sums in %q are in doubt: it has %d bytes, and this product's records end at %d", filepath.Base(x.Path), x.Size, ends[x.Path]))
		}
	}
}

// sumTables returns the table of each parameter.
func sumTables(root *dataset.Group) []*dataset.Table {
	var tables []*dataset.Table
	for g := range root.All() {
		for _, t := range g.Tables {
			if len(t.Columns) == 2 && strings.HasSuffix(t.Columns[0].Name, "sum") && strings.Contains(t.Columns[1].Name, "sum_sq") {
				tables = append(tables, t)
			}
		}
	}
	return tables
}

// readGrid returns the SEAGrid that the geometry or else the index describes,
// and refuses any other way to number bins.
func readGrid(root *dataset.Group) (*binning.Grid, error) {
	index, rows := root.FindTable("BinIndex"), 0
	if index != nil {
		rows = index.Len()
	}
	if geometry := root.FindTable("SEAGrid"); geometry != nil {
		if atEquator, ok := cell(geometry, "bins", 0); ok {
			rows = int(atEquator) / 2
		}
		if seam, ok := cell(geometry, "seam_lon", 0); ok && seam != -180 {
			return nil, fmt.Errorf(`table "SEAGrid" puts the seam at %g degrees; only -180 is supported`, seam)
		}
	}
	grid, err := binning.NewGrid(rows)
	if err != nil {
		return nil, fmt.Errorf(`tables "SEAGrid" and "BinIndex": %w`, err)
	}
	if index != nil && index.Len() == rows {
		// NASA leaves start_num 0 in rows that it has not reached.
		if start, ok := cell(index, "start_num", rows-1); ok && start != 0 && start != float64(grid.RowStart(rows-1)) {
			return nil, fmt.Errorf(`table "BinIndex" starts its last row at bin %.0f, and the SEAGrid of %d rows at %d`, start, rows, grid.RowStart(rows-1))
		}
	}
	return grid, nil
}

func cell(t *dataset.Table, column string, record int) (float64, bool) {
	var x [1]float64
	v := t.Column(column)
	if v == nil || dataset.Read(x[:], v, dataset.Span(record, 1)) != nil {
		return 0, false
	}
	return x[0], true
}
