package validate

import (
	"fmt"
	"math"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/product"
)

const noBinList = "the file has no table BinList"

// tablesOf lists the tables in and below root that pass the test.
func tablesOf(root *dataset.Group, wanted func(*dataset.Table) bool) []*dataset.Table {
	var tables []*dataset.Table
	for g := range root.All() {
		for _, t := range g.Tables {
			if wanted(t) {
				tables = append(tables, t)
			}
		}
	}
	return tables
}

func holdsSums(t *dataset.Table) bool {
	return len(t.Columns) == 2 && strings.HasSuffix(t.Columns[0].Name, "sum")
}

func checkBinTables(s *subject, f *finding) error {
	list := s.source().FindTable("BinList")
	if list == nil {
		f.skip(noBinList)
		return nil
	}
	sums := tablesOf(s.source(), holdsSums)
	if len(sums) == 0 {
		f.fail("there is no table of sums")
	}
	for _, t := range sums {
		if t.Len() != list.Len() {
			f.failf("table %q has %d records, and BinList %d", t.Name, t.Len(), list.Len())
		}
	}
	f.Detail = fmt.Sprintf("%d tables of sums for %d bins", len(sums), list.Len())
	f.figure("tables", float64(len(sums)))
	return nil
}

func checkBinCount(s *subject, f *finding) error {
	list := s.source().FindTable("BinList")
	stated, ok := nasa.Float(s.source(), "Data Bins")
	if list == nil || !ok {
		f.skip("the file states no count of its bins")
		return nil
	}
	bins := float64(list.Len())
	if stated != bins {
		f.failf(`"Data Bins" is %.0f, and BinList has %.0f`, stated, bins)
	}
	f.Detail = fmt.Sprintf("%.0f bins", bins)
	f.figure("stated", stated)
	f.figure("counted", bins)
	percent, ok := nasa.Float(s.source(), "Percent Data Bins")
	if b, typed := s.product.(*product.Bins); ok && typed && b.Grid != nil {
		counted := 100 * bins / float64(b.Grid.Bins())
		f.Detail += fmt.Sprintf(", %.4g%% of the grid", counted)
		if !(math.Abs(percent-counted) <= 1e-5*counted) {
			f.failf(`"Percent Data Bins" is %.6g, and the bins are %.6g%% of the grid`, percent, counted)
		}
	}
	return nil
}

func checkBinOrder(s *subject, b *product.Bins, f *finding) error {
	var disordered, outside offenders
	before := int64(math.MinInt64)
	last := int64(b.Grid.Bins())
	err := stream(s, func(start int, columns [][]int64) {
		for i, bin := range columns[0] {
			if bin < 1 || bin > last {
				outside.add(func() string { return fmt.Sprintf("bin %d in record %d", bin, start+i) })
				continue
			}
			if bin <= before {
				disordered.add(func() string {
					return fmt.Sprintf("bin %d after %d, in record %d", bin, before, start+i)
				})
			}
			before = bin
		}
	}, b.Number)
	if err != nil {
		return err
	}
	s.covered(b.Number, b.Origins[b.Number])
	outside.report(f, fmt.Sprintf("bin numbers outside 1 to %d", last))
	disordered.report(f, "bin numbers that do not ascend")
	f.Detail = fmt.Sprintf("%d bins on a grid of %d rows", b.Len(), b.Grid.Rows())
	f.figure("bins", float64(b.Len()))
	return nil
}

func checkBinIndex(s *subject, b *product.Bins, f *finding) error {
	index := s.source().FindTable("BinIndex")
	grid := b.Grid
	if index == nil {
		f.skip("the file has no table BinIndex")
		return nil
	}
	if index.Len() != grid.Rows() {
		return fmt.Errorf("table BinIndex has %d records for a grid of %d rows", index.Len(), grid.Rows())
	}
	begin, extent, err := indexOf(s, b.Number, grid)
	if err != nil {
		return err
	}
	for _, field := range []struct {
		name, from string
		want       func(row int) int
	}{
		{"row_num", "the grid", func(row int) int { return row }},
		{"start_num", "the grid", func(row int) int { return int(grid.RowStart(row)) }},
		{"max", "the grid", grid.RowBins},
		{"begin", "BinList", func(row int) int { return begin[row] }},
		{"extent", "BinList", func(row int) int { return extent[row] }},
	} {
		v := index.Column(field.name)
		if v == nil || v.Len() != grid.Rows() {
			continue
		}
		var wrong offenders
		err := stream(s, func(start int, columns [][]int64) {
			for i, x := range columns[0] {
				// NASA leaves 0 in rows that it has not reached, and an empty row has no first bin.
				row := start + i
				unused := extent[row] == 0 && (x == 0 || field.name == "begin")
				if want := field.want(row); x != int64(want) && !unused {
					wrong.add(func() string { return fmt.Sprintf("%d in row %d, not %d", x, row, want) })
				}
			}
		}, v)
		if err != nil {
			return err
		}
		wrong.report(f, fmt.Sprintf("rows of BinIndex whose %q disagrees with %s", field.name, field.from))
	}
	f.Detail = fmt.Sprintf("%d rows", grid.Rows())
	f.figure("rows", float64(grid.Rows()))
	return nil
}

// indexOf returns the first bin and the number of bins that the list has in each row.
func indexOf(s *subject, numbers *dataset.Variable, grid *binning.Grid) (begin, extent []int, err error) {
	begin, extent = make([]int, grid.Rows()), make([]int, grid.Rows())
	row := -1
	err = stream(s, func(_ int, columns [][]uint32) {
		for _, bin := range columns[0] {
			if row < 0 || bin < grid.RowStart(row) || bin >= grid.RowStart(row+1) {
				row = grid.Row(bin)
				if row < 0 {
					continue
				}
			}
			extent[row]++
			if extent[row] == 1 {
				begin[row] = int(bin)
			}
		}
	}, numbers)
	return begin, extent, err
}
