package composite

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// PeriodOf returns the days that a binned product stands for: its Period, or
// for want of one the UTC dates of its observations. It is zero without either.
func PeriodOf(b *product.Bins) binning.Period {
	if !b.Period.Start.IsZero() && !b.Period.End.IsZero() {
		return b.Period
	}
	if b.Start.IsZero() {
		return binning.Period{}
	}
	first, last := binning.PeriodOf(binning.Day, b.Start, 0), binning.PeriodOf(binning.Day, later(b.Start, b.End), 0)
	if first == last {
		return first
	}
	return binning.Period{Kind: binning.All, Start: first.Start, End: last.End}
}

// reader goes through a binned product, one range of bin numbers after another.
type reader struct {
	bins   *product.Bins
	fields []*product.BinField
	region func(lat, lon float64) bool

	next  int      // the first record that is in no range yet
	ahead []uint32 // the bin numbers from there on, as far as they were read
	last  uint32   // the latest that was read
	kept  []int    // working space: the records of a range that are in the region

	// Both are complete once the last range is read.
	about        description
	observations int64
}

func newReader(b *product.Bins, o Options) (*reader, error) {
	if err := b.Check(); err != nil {
		return nil, err
	}
	if b.Sums == 0 {
		return nil, product.ErrUnknownSums
	}
	fields, err := product.Select(b.Fields, o.Params)
	if err != nil {
		return nil, err
	}
	d := description{Info: b.Derive(product.Level3Binned, "composited"), grid: b.Grid, sums: b.Sums, flagSet: b.FlagSet}
	d.Suite, d.Period, d.hasFlags = b.Family(), PeriodOf(b), b.FlagsSet != nil
	for _, f := range fields {
		d.params = append(d.params, f.Parameter)
	}
	return &reader{bins: b, fields: fields, region: o.Region, about: d}, nil
}

// newTable has room for any range, since growing would leave much garbage.
func (r *reader) newTable() *binning.Table {
	b := r.bins
	n := min(b.Len(), rangeBins)
	words, floats := func() []uint32 { return make([]uint32, 0, n) }, func() []float64 { return make([]float64, 0, n) }
	t := &binning.Table{
		Grid:     b.Grid,
		Sums:     b.Sums,
		Bins:     words(),
		NObs:     words(),
		NScenes:  words(),
		FlagsSet: words(),
		Weights:  floats(),
		TimeRec:  floats(),
	}
	for _, f := range r.fields {
		t.Params = append(t.Params, binning.Param{Name: f.Name, Sum: floats(), SumSquared: floats()})
	}
	return t
}

// read fills a table of newTable's with the next bins, up to the number end.
func (r *reader) read(t *binning.Table, end uint32) error {
	n, err := r.countBefore(end)
	t.Reset()
	if n == 0 || err != nil {
		return err
	}
	t.Bins, r.ahead = append(t.Bins, r.ahead[:n]...), slices.Delete(r.ahead, 0, n)
	records := selection{span: dataset.Span(r.next, n)}
	r.next += n
	if r.region != nil {
		r.kept = r.kept[:0]
		for i, bin := range t.Bins {
			if r.region(t.Grid.Centre(bin)) {
				r.kept = append(r.kept, i)
			}
		}
		records.narrowed, records.kept = true, r.kept
		t.Bins = pick(t.Bins, r.kept)
	}
	if err := r.readColumns(t, &records); err != nil {
		return err
	}
	r.observations += t.Observations()
	// Some versions of l2bin write 0 for every sum of times.
	r.about.hasTimes = r.about.hasTimes || slices.ContainsFunc(t.TimeRec, func(sum float64) bool { return sum != 0 })
	return checkWeights(t)
}

// countBefore returns how many of the next bins have numbers below end.
func (r *reader) countBefore(end uint32) (int, error) {
	const step = 1 << 12
	for last := uint32(r.bins.Grid.Bins()); r.last < end && r.next+len(r.ahead) < r.bins.Len(); {
		start, previous := r.next+len(r.ahead), r.last
		n := min(step, r.bins.Len()-start)
		r.ahead = extended(r.ahead, n)
		numbers := r.ahead[len(r.ahead)-n:]
		if err := dataset.Read(numbers, r.bins.Number, dataset.Span(start, n)); err != nil {
			return 0, err
		}
		for i, bin := range numbers {
			if bin <= previous || bin > last {
				return 0, fmt.Errorf(
					"record %d names bin %d after bin %d, but bin numbers must ascend from 1 to at most %d",
					start+i, bin, previous, last,
				)
			}
			previous = bin
		}
		r.last = previous
	}
	n, _ := slices.BinarySearch(r.ahead, end)
	return n, nil
}

func extended[T any](s []T, n int) []T { return slices.Grow(s, n)[:len(s)+n] }

func (r *reader) readColumns(t *binning.Table, s *selection) error {
	// These share their chunks with the bin numbers in NASA's files. Read even
	// outside the region, they let those chunks leave the cache.
	b := r.bins
	load(s, &t.NObs, unsigned(b.NObs))
	load(s, &t.NScenes, unsigned(b.NScenes))
	load(s, &t.Weights, b.Weights)
	load(s, &t.FlagsSet, unsigned(b.FlagsSet))
	if b.TimeIsSum {
		load(s, &t.TimeRec, b.TimeRec)
	}
	if t.Len() > 0 {
		for i, f := range r.fields {
			load(s, &t.Params[i].Sum, f.Sum)
			load(s, &t.Params[i].SumSquared, f.SumSquared)
		}
	}
	return s.err
}

// unsigned undoes the sign of a 16-bit word, or of a count that has passed 32,767.
func unsigned(v *dataset.Variable) *dataset.Variable {
	if v == nil || !v.Type.IsInteger() {
		return v
	}
	return v.As(v.Type.Unsigned())
}

// selection is the records to load from each column.
type selection struct {
	span     dataset.Slab
	narrowed bool
	kept     []int // within the span, if narrowed
	err      error // the first that loading met
}

func load[T uint32 | float64](s *selection, column *[]T, v *dataset.Variable) {
	if v == nil || s.err != nil {
		return
	}
	*column = sized(*column, s.span.Len())
	s.err = dataset.Read(*column, v, s.span)
	if s.narrowed {
		*column = pick(*column, s.kept)
	}
}

// pick keeps the values at ascending indices.
func pick[T any](values []T, indices []int) []T {
	for i, at := range indices {
		values[i] = values[at]
	}
	return values[:len(indices)]
}

// checkWeights refuses a bin that would spoil the mean of every bin it is added to.
func checkWeights(t *binning.Table) error {
	for i, w := range t.Weights {
		if !(w > 0 && w <= math.MaxFloat64) {
			return fmt.Errorf("bin %d has the weight %v: the list of bins is damaged", t.Bins[i], w)
		}
	}
	return nil
}
