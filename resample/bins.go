package resample

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sort"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

func addBins(out *product.Map, b *product.Bins, t *target, opts Options) error {
	if err := b.Check(); err != nil {
		return err
	}
	if b.Len() > maxCells {
		return &limits.Error{What: fmt.Sprintf("a map of %d filled bins", b.Len()), Limit: maxCells, Unit: "bins"}
	}
	b, err := screenBins(out, b, opts)
	if err != nil {
		return err
	}
	stats, err := binStats(b, opts)
	if err != nil {
		return err
	}
	if b.Sums == binning.Log && slices.Contains(opts.stats(), Mean) {
		out.History = append(out.History, "the bins' means are geometric, since they sum logarithms")
	}
	for _, stat := range stats {
		f := &product.Field{Parameter: stat.Parameter}
		if opts.averages(stat.Parameter, out) {
			f = t.averagedField(f, 12*int64(b.Len()), func(a *average) error { return a.addBins(b, stat, opts.Method) })
		} else {
			f = t.bandedField(f, t.bandRows(8*int64(b.Len())), func(top, bottom int) (layer, error) {
				return loadBins(b, stat.values, t, top, bottom)
			})
		}
		method := map[Stat]string{Mean: "mean", Stdev: "standard_deviation"}[stat.of]
		if method != "" && b.Keep.IsZero() && !b.Period.Climatology && !b.Start.IsZero() {
			f.Attrs.SetText("cell_methods", "area: time: "+method)
		}
		out.Fields = append(out.Fields, f)
	}
	return nil
}

// screenBins returns the bins that the mask and the quality limit keep, and notes in the map what they do not.
func screenBins(out *product.Map, b *product.Bins, opts Options) (*product.Bins, error) {
	narrowed, err := opts.screen().Narrow(b, nil)
	if err != nil {
		return nil, err
	}
	kept, _ := narrowed.(*product.Bins)
	out.Mask = kept.Mask
	if dropped := b.Len() - kept.Len(); dropped > 0 && opts.Mask.IsZero() && opts.Quality == nil {
		out.Warn(fmt.Sprintf("%d of %d bins are left out, as their quality level is above %d; option Quality sets that",
			dropped, b.Len(), product.DefaultQuality))
	}
	return kept, nil
}

// binTable is the layer of [Nearest] for bins.
type binTable struct {
	*target
	grid    *binning.Grid
	numbers []uint32
	values  []float32
	first   int   // the record of the product that numbers begins with
	starts  []int // the first record of each row of bins, and one past the last
}

// blockBins is how many records one worker reads at a time.
const blockBins = 1 << 16

// loadBins reads the bins at the latitudes of the target's rows from top up to bottom.
func loadBins(b *product.Bins, values *dataset.Variable, t *target, top, bottom int) (*binTable, error) {
	table := &binTable{target: t, grid: b.Grid}
	end := b.Len()
	if south, north := t.latitudes(top, bottom); north-south < 180 {
		var err error
		firstFrom := func(row int) int {
			return sort.Search(b.Len(), func(i int) bool {
				var bin [1]uint32
				err = cmp.Or(err, dataset.Read(bin[:], b.Number, dataset.Span(i, 1)))
				return bin[0] >= b.Grid.RowStart(row)
			})
		}
		table.first = firstFrom(table.rowAt(south))
		end = max(table.first, firstFrom(table.rowAt(north)+1))
		if err != nil {
			return nil, err
		}
	}
	table.numbers, table.values = make([]uint32, end-table.first), make([]float32, end-table.first)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	// Numbers and weights share their chunks in a file, so they are read together.
	for at := table.first; at < end; at += blockBins - at%blockBins {
		s := dataset.Span(at, min(blockBins-at%blockBins, end-at))
		workers.Go(func() error {
			if err := dataset.Read(table.numbers[s.Start[0]-table.first:], b.Number, s); err != nil {
				return err
			}
			return dataset.Read(table.values[s.Start[0]-table.first:], values, s)
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return table, table.index()
}

// index checks the bin numbers and finds where each row begins.
func (t *binTable) index() error {
	previous, last := uint32(0), uint32(t.grid.Bins())
	for i, bin := range t.numbers {
		if bin <= previous || bin > last {
			return fmt.Errorf(
				"record %d names bin %d after bin %d: numbers must ascend from 1 to at most %d",
				t.first+i, bin, previous, last,
			)
		}
		previous = bin
	}
	t.starts = make([]int, t.grid.Rows()+1)
	for row := range t.starts {
		t.starts[row], _ = slices.BinarySearch(t.numbers, t.grid.RowStart(row))
	}
	return nil
}

func (t *binTable) row(row int) ([]uint32, []float32) {
	from, to := t.starts[row], t.starts[row+1]
	return t.numbers[from:to], t.values[from:to]
}

// rowAt returns the row of bins that holds a latitude, by the arithmetic of [binning.Grid.Bin].
func (t *binTable) rowAt(lat float64) int {
	return min(int((lat+90)*float64(t.grid.Rows()))/180, t.grid.Rows()-1)
}

func (t *binTable) read(dst []float32, w product.Window) {
	if t.lats == nil {
		t.sample(dst, w, t.at)
		return
	}
	circle := scratch.Get[float32](2*t.grid.Rows() + 1)
	defer circle.Release()
	for line, lat := range t.lats[w.Line:][:w.Lines] {
		t.readParallel(dst[line*w.Pixels:][:w.Pixels], t.rowAt(lat), t.lons[w.Pixel:], circle.Values)
	}
}

// readParallel lays out one row of bins in full, so that each cell finds its
// own without a search.
func (t *binTable) readParallel(dst []float32, row int, lons []float64, circle []float32) {
	numbers, values := t.row(row)
	if len(numbers) == 0 {
		fill(dst, noData)
		return
	}
	first, n := t.grid.RowStart(row), t.grid.RowBins(row)
	fill(circle[:n], noData)
	for i, bin := range numbers {
		circle[bin-first] = values[i]
	}
	circle[n] = circle[n-1] // for longitude +180
	bins := float64(n)
	for i, lon := range lons[:len(dst)] {
		dst[i] = circle[uint32((lon+180)*bins)/360]
	}
}

func (t *binTable) at(lat, lon float64) float32 {
	bin, ok := t.grid.Bin(lat, lon)
	if !ok {
		return noData
	}
	numbers, values := t.row(t.rowAt(lat))
	if i, filled := slices.BinarySearch(numbers, bin); filled {
		return values[i]
	}
	return noData
}

func (a *average) addBins(b *product.Bins, stat binStat, method Method) error {
	table, err := loadBins(b, stat.values, a.target, a.top, a.bottom)
	if err != nil {
		return err
	}
	var weights []float32
	if method == Weighted && stat.of != NObs && stat.of != NScenes {
		weights, err = readPart[float32](b.Weights, table.first, table.first+len(table.numbers))
		if err != nil {
			return err
		}
		a.geometric = b.Sums == binning.Log && stat.of == Mean
	}
	for i, bin := range table.numbers {
		value, weight := table.values[i], 1.0
		if weights != nil {
			weight = float64(weights[i])
		}
		if a.geometric {
			value = float32(math.Log(float64(value)))
		}
		if !isNaN(value) && weight > 0 {
			west, south, east, north := b.Grid.Bounds(bin)
			if weights != nil { // l3mapgen measures overlaps in square degrees, not on the sphere
				weight /= math.Cos((south + north) / 2 * radPerDeg)
			}
			a.addBox(west, south, east, north, weight, value)
		}
	}
	return nil
}
