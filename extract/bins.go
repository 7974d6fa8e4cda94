package extract

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// recordsAtOnce is where halving the list of bins stops, and reading it begins.
const recordsAtOnce = 1024

func (q query) bins(b *product.Bins) (*Result, error) {
	fields, err := product.Select(b.Fields, q.Parameters)
	if err != nil {
		return nil, err
	}
	r, err := newBinReader(b, fields, q.Mask)
	if err != nil {
		return nil, err
	}
	points := q.timely()
	windows, wanted := make([][]uint32, len(points)), []uint32(nil)
	for i, point := range points {
		windows[i] = binsAround(b.Grid, q.points[point], q.Window/2)
		wanted = append(wanted, windows[i]...)
	}
	slices.Sort(wanted)
	if err := r.find(slices.Compact(wanted), 0, b.Len()); err != nil {
		return nil, err
	}
	result := &Result{FlagSet: b.FlagSet}
	for _, f := range fields {
		result.Parameters = append(result.Parameters, f.Parameter)
	}
	for i, window := range windows {
		if values := r.summarise(window); values != nil {
			lat, lon := b.Grid.Centre(window[0])
			m := q.match(points[i], position{lat, lon}, q.span)
			m.Bin, m.Flags, m.Values = window[0], r.found[window[0]].flags, values
			result.Matches = append(result.Matches, m)
		}
	}
	return result, nil
}

// binsAround returns the bin that holds a point, then the others of its window:
// in each row up to half away, the bin on its meridian and half on either side.
func binsAround(g *binning.Grid, p Point, half int) []uint32 {
	centre, _ := g.Bin(p.Lat, p.Lon)
	_, lon := g.Centre(centre)
	bins, middleRow := []uint32{centre}, g.Row(centre)
	for row := max(0, middleRow-half); row <= min(g.Rows()-1, middleRow+half); row++ {
		n := g.RowBins(row)
		side := min(2*half+1, n)
		first := int((lon+180)/360*float64(n)) - side/2 + n
		for i := range side {
			if bin := g.RowStart(row) + uint32((first+i)%n); bin != centre {
				bins = append(bins, bin)
			}
		}
	}
	return bins
}

// binReader looks up some of the bins of a product.
type binReader struct {
	*product.Bins
	means []*dataset.Variable
	mask  flags.Matcher
	found map[uint32]filledBin
}

type filledBin struct {
	flags uint32
	means []float32 // NaN if the bin is masked
}

func newBinReader(b *product.Bins, fields []*product.BinField, mask flags.Expr) (*binReader, error) {
	r := &binReader{Bins: b, found: map[uint32]filledBin{}}
	for _, f := range fields {
		r.means = append(r.means, b.Mean(f))
	}
	if mask.NamesFlags() && !r.hasFlags() {
		return nil, fmt.Errorf("cannot mask the bins: %w", product.ErrNoFlags)
	}
	var err error
	r.mask, err = mask.Bind(b.FlagSet)
	return r, err
}

func (r *binReader) hasFlags() bool { return r.FlagsSet != nil && len(r.FlagSet.Flags) > 0 }

// find looks for the wanted bins, which ascend, among the records from start up to end.
func (r *binReader) find(wanted []uint32, start, end int) error {
	if len(wanted) == 0 || start == end {
		return nil
	}
	if end-start <= recordsAtOnce {
		return r.collect(wanted, dataset.Span(start, end-start))
	}
	middle, number := (start+end)/2, make([]uint32, 1)
	if err := dataset.Read(number, r.Number, dataset.Span(middle, 1)); err != nil {
		return err
	}
	split, _ := slices.BinarySearch(wanted, number[0])
	if err := r.find(wanted[:split], start, middle); err != nil {
		return err
	}
	return r.find(wanted[split:], middle, end)
}

// collect keeps those of the records that are wanted.
func (r *binReader) collect(wanted []uint32, records dataset.Slab) error {
	numbers := make([]uint32, records.Len())
	if err := dataset.Read(numbers, r.Number, records); err != nil {
		return err
	}
	if !slices.IsSorted(numbers) {
		return fmt.Errorf("the bins from record %d on are not in ascending order", records.Start[0])
	}
	var hits []int
	for _, bin := range wanted {
		if i, ok := slices.BinarySearch(numbers, bin); ok {
			hits = append(hits, i)
		}
	}
	if len(hits) == 0 {
		return nil
	}
	run := dataset.Span(records.Start[0]+hits[0], hits[len(hits)-1]-hits[0]+1)
	words, means := make([]uint32, run.Len()), make([]float32, run.Len())
	if r.hasFlags() {
		if err := dataset.Read(words, r.FlagsSet, run); err != nil {
			return err
		}
	}
	for _, i := range hits {
		r.found[numbers[i]] = filledBin{words[i-hits[0]], make([]float32, len(r.means))}
	}
	for field, v := range r.means {
		if err := dataset.Read(means, v, run); err != nil {
			return err
		}
		for _, i := range hits {
			bin := r.found[numbers[i]]
			bin.means[field] = means[i-hits[0]]
			if r.mask.Match(bin.flags) {
				bin.means[field] = float32(math.NaN())
			}
		}
	}
	return nil
}

// summarise returns each field's value over a window whose first bin is its
// centre, or nil if none of its bins is filled.
func (r *binReader) summarise(window []uint32) []Value {
	var values []Value
	for field := range r.means {
		centre, means := float32(math.NaN()), make([]float32, 0, len(window))
		for i, number := range window {
			if bin, ok := r.found[number]; ok {
				means = append(means, bin.means[field])
				if i == 0 {
					centre = bin.means[field]
				}
			}
		}
		if len(means) == 0 {
			return nil
		}
		values = append(values, summarise(centre, means))
	}
	return values
}
