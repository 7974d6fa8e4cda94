package level3

import (
	"errors"
	"fmt"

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
	b.Grid, err = readGrid(root)
	if err != nil {
		return err
	}
	b.Origins = map[*dataset.Variable]*dataset.Variable{}
	unsigned := func(column *dataset.Variable) *dataset.Variable {
		if column == nil || column.Type == column.Type.Unsigned() {
			return column
		}
		view := column.As(column.Type.Unsigned())
		b.Origins[view] = column
		return view
	}
	b.Number = unsigned(list.Column("bin_num"))
	b.NObs = unsigned(list.Column("nobs"))
	b.NScenes = unsigned(list.Column("nscenes"))
	b.Weights = list.Column("weights")
	b.TimeRec = unsigned(list.Column("time_rec"))
	b.TimeIsSum = b.TimeRec != nil && b.TimeRec.Type.IsFloat()
	b.FlagsSet = unsigned(list.Column("flags_set"))
	b.Quality = unsigned(qualityLevels(root))
	if err := readBinFields(b, units); err != nil {
		return err
	}
	return b.Check()
}

const varQuality = "qual_l3"

// qualityLevels returns the level of each bin, or nil. It is an array in netCDF, and a table in HDF4.
func qualityLevels(root *dataset.Group) *dataset.Variable {
	if t := root.FindTable(varQuality); t != nil && len(t.Columns) == 1 {
		return t.Columns[0]
	}
	return root.Find(varQuality)
}

// readGrid returns the SEAGrid that the geometry or else the index describes,
// and refuses any other way to number bins.
func readGrid(root *dataset.Group) (*binning.Grid, error) {
	index := root.FindTable("BinIndex")
	rows := 0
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
		want := grid.RowStart(rows - 1)
		if start, ok := cell(index, "start_num", rows-1); ok && start != 0 && start != float64(want) {
			return nil, fmt.Errorf(`table "BinIndex" starts its last row at bin %.0f, and the SEAGrid of %d rows at %d`,
				start, rows, want)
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
