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
	r, err := newBinReader(b, q.Options)
	if err != nil {
		return nil, err
	}
	points := q.timely()
	windows := make([][]uint32, len(points))
	var wanted []uint32
	for i, point := range points {
		windows[i] = binsAround(b.Grid, q.points[point], q.Window/2)
		wanted = append(wanted, windows[i]...)
	}
	slices.Sort(wanted)
	if err := r.find(slices.Compact(wanted), 0, r.Len()); err != nil {
		return nil, err
	}
	result := &Result{FlagSet: b.FlagSet, Parameters: r.parameters}
	for i, window := range windows {
		if values := r.summarise(window); values != nil {
			lat, lon := b.Grid.Centre(window[0])
			m := q.match(points[i], position{lat, lon}, q.span)
			m.Bin = window[0]
			m.Flags = r.found[m.Bin].flags
			m.Values = values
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
	bins := []uint32{centre}
	middleRow := g.Row(centre)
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
	options    Options
	parameters []product.Parameter
	means      []*dataset.Variable // one for each of the parameters
	mask       flags.Matcher
	found      map[uint32]filledBin
}

type filledBin struct {
	flags uint32
	means []float32 // NaN if the bin is masked, or its quality is too poor
}

// newBinReader tests flags and quality levels itself, in the few bins that are wanted.
// Only a mask that compares values needs a pass over all the bins.
func newBinReader(b *product.Bins, o Options) (*binReader, error) {
	mask := o.Mask
	if mask.Comparisons() != nil {
		screened, err := o.screen().Narrow(b, o.Parameters)
		if err != nil {
			return nil, err
		}
		b = screened.(*product.Bins)
		mask = flags.Expr{}
	}
	fields, err := product.Select(b.Fields, o.Parameters)
	if err != nil {
		return nil, err
	}
	r := &binReader{Bins: b, options: o, found: map[uint32]filledBin{}}
	for _, f := range fields {
		r.parameters = append(r.parameters, f.Parameter)
		r.means = append(r.means, b.Mean(f))
	}
	if mask.NamesFlags() && !r.hasFlags() {
		return nil, fmt.Errorf("cannot mask the bins: %w", product.ErrNoFlags)
	}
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
	middle := (start + end) / 2
	number := make([]uint32, 1)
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
	first := hits[0]
	run := dataset.Span(records.Start[0]+first, hits[len(hits)-1]-first+1)
	words, leftOut, err := r.screen(run)
	if err != nil {
		return err
	}
	for _, i := range hits {
		r.found[numbers[i]] = filledBin{words[i-first], slices.Repeat([]float32{float32(math.NaN())}, len(r.means))}
	}
	means := make([]float32, run.Len())
	for field, v := range r.means {
		if err := dataset.Read(means, v, run); err != nil {
			return err
		}
		for _, i := range hits {
			if !leftOut[i-first] {
				r.found[numbers[i]].means[field] = means[i-first]
			}
		}
	}
	return nil
}

// screen returns the flags of a run of records, and whether the mask or the quality limit leaves each out.
func (r *binReader) screen(run dataset.Slab) (words []uint32, leftOut []bool, err error) {
	words = make([]uint32, run.Len())
	leftOut = make([]bool, run.Len())
	if r.hasFlags() {
		if err := dataset.Read(words, r.FlagsSet, run); err != nil {
			return nil, nil, err
		}
		r.mask.MatchEach(leftOut, words)
	}
	if limit, ok := r.options.screen().Limit(); ok && r.Quality != nil {
		levels := make([]int32, run.Len())
		if err := dataset.Read(levels, r.Quality, run); err != nil {
			return nil, nil, err
		}
		for i, level := range levels {
			leftOut[i] = leftOut[i] || level < 0 || int(level) > limit
		}
	}
	return words, leftOut, nil
}

// summarise returns each field's value over a window whose first bin is its
// centre, or nil if none of its bins is filled.
func (r *binReader) summarise(window []uint32) []Value {
	var values []Value
	for field, parameter := range r.parameters {
		centre := float32(math.NaN())
		means := make([]float32, 0, len(window))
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
		values = append(values, r.options.summarise(parameter, centre, means))
	}
	return values
}
