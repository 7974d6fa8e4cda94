package level3

import (
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// rowIndex is what both agencies' BinIndex says of each row of the grid.
type rowIndex struct {
	start, size   []uint32 // of all its bins
	begin, extent []uint32 // of the filled ones
}

// indexRows checks that bins can be written, and finds their rows.
func indexRows(b *product.Bins) (rowIndex, error) {
	if err := b.Check(); err != nil {
		return rowIndex{}, err
	}
	if b.Sums == 0 {
		return rowIndex{}, product.ErrUnknownSums
	}
	rows := b.Grid.Rows()
	x := rowIndex{make([]uint32, rows), make([]uint32, rows), make([]uint32, rows), make([]uint32, rows)}
	for row := range rows {
		x.start[row], x.size[row] = b.Grid.RowStart(row), uint32(b.Grid.RowBins(row))
	}
	row, previous := 0, uint32(0)
	return x, scene.Visit(b.Number, func(bins []uint32) error {
		for _, bin := range bins {
			if bin <= previous || int64(bin) > int64(b.Grid.Bins()) {
				return fmt.Errorf(
					"bin %d follows bin %d, but the bins must ascend from 1 to at most %d",
					bin, previous, b.Grid.Bins(),
				)
			}
			for previous = bin; bin >= x.start[row]+x.size[row]; {
				row++
			}
			x.extent[row]++
			if x.extent[row] == 1 {
				x.begin[row] = bin
			}
		}
		return nil
	})
}

// column returns the values of v under a name and a type.
func column(name string, t dataset.Type, v *dataset.Variable) *dataset.Variable {
	return &dataset.Variable{Name: name, Type: t, Dims: v.Dims, Source: v}
}

func listed[T dataset.Number](name string, t dataset.Type, values ...T) *dataset.Variable {
	return column(name, t, dataset.New(name, []dataset.Dim{{Len: len(values)}}, values))
}

// vdata returns a table as it reads back from HDF4.
func vdata(name, class string, columns ...*dataset.Variable) *dataset.Table {
	return table(name, class, dataset.Dim{Name: name + "_records"}, columns...)
}

// table returns a table whose records run along a dimension of that name and kind.
func table(name, class string, along dataset.Dim, columns ...*dataset.Variable) *dataset.Table {
	along.Len = columns[0].Len()
	for _, c := range columns {
		c.Dims = []dataset.Dim{along}
	}
	return &dataset.Table{Name: name, Class: class, Columns: columns}
}

// binCounts returns the columns nobs and nscenes.
func binCounts(b *product.Bins, warn func(string)) (nobs, nscenes *dataset.Variable, err error) {
	nobs, err = scene.ShortCounts("nobs", b.NObs, warn)
	if err == nil {
		nscenes, err = scene.ShortCounts("nscenes", b.NScenes, warn)
	}
	return nobs, nscenes, err
}

func percentFilled(b *product.Bins) float64 { return 100 * float64(b.Len()) / float64(b.Grid.Bins()) }
