package composite

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/memory"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// MapTotal is a sum of maps on one grid, from which a climatology is made. It takes
// 12 bytes for each cell and parameter. The zero MapTotal is empty, and keeps all in
// memory; one from [Memory.NewMapTotal] is bounded. It is not safe for concurrent use.
type MapTotal struct {
	about  description // without a grid of bins
	grid   mapproj.Grid
	maps   int
	values int64    // that were added
	bands  [][]band // by parameter, from the top
	memory *Memory
	spill  memory.Spill
	taken  int64 // of the budget
}

// band is the sums of one parameter over whole rows.
type band struct {
	product.Window
	sums   []float64 // nil if they are in the file
	counts []uint32
	block  memory.Block
}

// bandCells keeps a band in the processor's cache.
const bandCells = 1 << 17

// Add adds the parameters of a map that can be averaged. It refuses, and leaves t as
// it was, if the grid, parameters or units differ from those so far. After a failure
// to read the map, t is part done and must be closed.
func (t *MapTotal) Add(m *product.Map) error {
	if err := m.Check(); err != nil {
		return err
	}
	d := description{Info: m.Derive(product.Level3Mapped, "averaged over time")}
	d.params, _ = Averageable(m.Parameters(), nil) // which fails only for a name
	switch {
	case len(d.params) == 0:
		return errors.New("the map has no parameter that can be averaged")
	case t.maps == 0:
		t.about, t.grid = d, m.Grid
		t.bands = make([][]band, len(d.params))
	case m.Grid != t.grid:
		return errors.New("its grid differs from that of the earlier maps; put them all on one with map first")
	}
	if err := t.about.admitParams(d.params); err != nil {
		return err
	}
	t.about.mergeWith(&d)
	for p, param := range d.params {
		if err := t.addField(p, m.Field(param.Name), m.Whole()); err != nil {
			return err
		}
	}
	t.maps++
	return nil
}

func (t *MapTotal) addField(p int, f *product.Field, whole product.Window) error {
	var values []float32
	var spare band // for those in the file
	for i, w := range slices.Collect(whole.Strips(bandCells)) {
		values = sized(values, w.Len())
		if err := f.Read(values, w); err != nil {
			return err
		}
		if t.maps == 0 {
			t.bands[p] = append(t.bands[p], t.newBand(w))
		}
		b := &t.bands[p][i]
		sums, counts := b.sums, b.counts
		if b.sums == nil {
			spare.sums, spare.counts = sized(spare.sums, w.Len()), sized(spare.counts, w.Len())
			sums, counts = spare.sums, spare.counts
			if t.maps == 0 {
				clear(sums)
				clear(counts)
			} else if err := t.spill.Read(b.block, 0, bytesOf(sums), bytesOf(counts)); err != nil {
				return err
			}
		}
		for cell, x := range values {
			if ieee.IsFinite(x) {
				sums[cell] += float64(x)
				counts[cell]++
				t.values++
			}
		}
		if b.sums == nil {
			if err := t.spill.Write(&b.block, bytesOf(sums), bytesOf(counts)); err != nil {
				return err
			}
		}
	}
	return nil
}

// newBand returns a band that is in memory if the budget allows.
func (t *MapTotal) newBand(w product.Window) band {
	size := int64(w.Len()) * 12
	if !t.memory.shared().Take(size) {
		return band{Window: w}
	}
	t.taken += size
	return band{Window: w, sums: make([]float64, w.Len()), counts: make([]uint32, w.Len())}
}

// Product returns a map with two fields for each parameter P: P, the plain mean in
// each cell of the maps that have a value there, and P_count, their number. It reads
// from the total, and must not be read after anything more is added.
func (t *MapTotal) Product() (*product.Map, error) {
	if t.maps == 0 {
		return nil, errors.New("there is no map to average")
	}
	m := &product.Map{Info: t.about.Info, Grid: t.grid}
	dims := []dataset.Dim{{Name: "row", Len: t.grid.Rows}, {Name: "column", Len: t.grid.Cols}}
	for p, param := range t.about.params {
		count := product.Parameter{
			Name:         param.Name + "_count",
			LongName:     fmt.Sprintf("Number of maps in the mean of %s", param.Name),
			Units:        "1",
			StandardName: "number_of_observations",
		}
		means := dataset.Compute(param.Name, dims, func(dst []float32, s dataset.Slab) error {
			return t.eachCell(p, product.WindowOf(s), func(i int, sum float64, n uint32) {
				dst[i] = float32(math.NaN())
				if n > 0 {
					dst[i] = float32(sum / float64(n))
				}
			})
		})
		counts := dataset.Compute(count.Name, dims, func(dst []int32, s dataset.Slab) error {
			return t.eachCell(p, product.WindowOf(s), func(i int, _ float64, n uint32) { dst[i] = int32(n) })
		})
		m.Fields = append(m.Fields, product.NewField(param, means), product.NewField(count, counts))
	}
	return m, nil
}

// IsBlank reports whether no map so far has had a value in any cell.
func (t *MapTotal) IsBlank() bool { return t.values == 0 }

// eachCell visits the cells of a window, which it numbers from 0.
func (t *MapTotal) eachCell(p int, w product.Window, visit func(i int, sum float64, count uint32)) error {
	bands := t.bands[p]
	sums, counts := make([]float64, w.Pixels), make([]uint32, w.Pixels)
	for row := range w.Lines {
		b := &bands[(w.Line+row)/bands[0].Lines]
		first := (w.Line+row-b.Line)*b.Pixels + w.Pixel
		if b.sums != nil {
			copy(sums, b.sums[first:])
			copy(counts, b.counts[first:])
		} else if err := errors.Join(
			t.spill.Read(b.block, int64(8*first), bytesOf(sums)),
			t.spill.Read(b.block, int64(8*b.Len()+4*first), bytesOf(counts)),
		); err != nil {
			return err
		}
		for column, sum := range sums {
			visit(row*w.Pixels+column, sum, counts[column])
		}
	}
	return nil
}

// Close empties the total, gives its memory back to its [Memory] and removes its
// temporary file. Its product cannot be read afterwards.
func (t *MapTotal) Close() {
	t.memory.shared().Return(t.taken)
	t.spill.Close()
	*t = MapTotal{memory: t.memory}
}
