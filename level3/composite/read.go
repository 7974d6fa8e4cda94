package composite

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/product"
)

// PeriodOf returns b.Days().
//
// Deprecated: use [product.Bins.Days].
func PeriodOf(b *product.Bins) binning.Period { return b.Days() }

// reader goes through a binned product, one range of bin numbers after another.
type reader struct {
	bins         *product.Bins
	fields       []*product.BinField
	region       func(lat, lon float64) bool
	worstQuality uint8

	next  int      // the first record that is in no range yet
	ahead []uint32 // the bin numbers from there on, as far as they were read
	last  uint32   // the latest that was read
	kept  []int    // working space: the records of a range that are in the region

	// These are complete once the last range is read.
	about        description
	observations int64
	poor, broken int // bins that were left out for their level, or for their sums
	lacksSquares bool
}

func newReader(b *product.Bins, o Options) (*reader, error) {
	if err := b.Check(); err != nil {
		return nil, err
	}
	if b.Sums == 0 {
		return nil, product.ErrUnknownSums
	}
	params, err := Averageable(b.Parameters(), o.Params)
	if err != nil {
		return nil, err
	}
	r := &reader{bins: b, region: o.Region, worstQuality: o.worstQuality()}
	for _, p := range params {
		r.fields = append(r.fields, b.Fields[slices.Index(product.Names(b.Fields), p.Name)])
	}
	d := newDescription(&b.Info, "composited")
	d.grid = b.Grid
	d.sums = b.Sums
	d.params = params
	d.Period = b.Days()
	d.flagSet = b.FlagSet
	d.hasFlags = b.FlagsSet != nil
	d.graded = b.Quality != nil
	d.keep, err = o.keepAmong(params)
	if !b.Keep.IsZero() && b.Keep != d.keep {
		d.caution(fmt.Sprintf("inputs that hold only the observations of %v are treated as if they held means; "+
			"option Keep %[1]v carries that rule on", b.Keep))
	}
	if slices.Contains(d.Assumptions, MixedMasks) {
		d.Warn(MixedMasks)
	}
	r.about = d
	return r, err
}

// newTable has room for any range, since growing would leave much garbage.
func (r *reader) newTable() *binning.Table {
	b := r.bins
	n := min(b.Len(), rangeBins)
	words := func() []uint32 { return make([]uint32, 0, n) }
	sums := func() []float64 { return make([]float64, 0, n) }
	t := &binning.Table{
		Grid:     b.Grid,
		Sums:     b.Sums,
		Keep:     r.about.keep,
		Bins:     words(),
		NObs:     words(),
		NScenes:  words(),
		FlagsSet: words(),
		Weights:  sums(),
		TimeRec:  sums(),
	}
	for _, f := range r.fields {
		t.Params = append(t.Params, binning.Param{Name: f.Name, Sum: sums(), SumSquared: sums()})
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
	t.Bins = append(t.Bins, r.ahead[:n]...)
	r.ahead = slices.Delete(r.ahead, 0, n)
	records := selection{span: dataset.Span(r.next, n)}
	r.next += n
	if r.region != nil {
		r.kept = r.kept[:0]
		for i, bin := range t.Bins {
			if r.region(t.Grid.Centre(bin)) {
				r.kept = append(r.kept, i)
			}
		}
		records.narrowed = true
		records.kept = r.kept
		t.Bins = pick(t.Bins, r.kept)
	}
	if err := r.readColumns(t, &records); err != nil {
		return err
	}
	if err := checkWeights(t); err != nil {
		return err
	}
	r.dropUnusable(t)
	r.observations += t.Observations()
	// Some versions of l2bin write 0 for every sum of times.
	r.about.hasTimes = r.about.hasTimes || slices.ContainsFunc(t.TimeRec, func(sum float64) bool { return sum != 0 })
	return nil
}

// dropUnusable removes the bins whose level is past the limit, and those with a sum
// that is not finite, which would blank the bin that it is added to.
func (r *reader) dropUnusable(t *binning.Table) {
	if len(t.Quality) > 0 {
		r.poor += t.DeleteFunc(func(i int) bool {
			return t.Quality[i] > r.worstQuality && t.Quality[i] != binning.Ungraded
		})
	}
	for p := range t.Params {
		param := &t.Params[p]
		// One term that is not finite makes the whole sum so.
		if !ieee.IsFinite(floats.Sum(param.Sum)) {
			r.broken += t.DeleteFunc(func(i int) bool { return !ieee.IsFinite(param.Sum[i]) })
		}
		r.lacksSquares = r.lacksSquares || !ieee.IsFinite(floats.Sum(param.SumSquared))
	}
}

// account says what the product gave, once the last range is read.
func (r *reader) account() Contribution {
	c := Contribution{Observations: r.observations}
	if r.poor > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf(
			"%d of its bins are left out, as their quality level is above %d; option Quality raises the limit",
			r.poor, r.worstQuality))
	}
	if r.broken > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf(
			"%d of its bins are left out, as a sum in them is NaN, infinite or a fill value", r.broken))
	}
	if r.lacksSquares {
		c.Warnings = append(c.Warnings, "some of its bins have no sum of squares, and will have no standard deviation")
	}
	return c
}

// countBefore returns how many of the next bins have numbers below end.
func (r *reader) countBefore(end uint32) (int, error) {
	const step = 1 << 12
	for last := uint32(r.bins.Grid.Bins()); r.last < end && r.next+len(r.ahead) < r.bins.Len(); {
		start := r.next + len(r.ahead)
		previous := r.last
		n := min(step, r.bins.Len()-start)
		r.ahead = extended(r.ahead, n)
		numbers := r.ahead[len(r.ahead)-n:]
		if err := dataset.Read(numbers, r.bins.Number, dataset.Span(start, n)); err != nil {
			return 0, err
		}
		for i, bin := range numbers {
			if bin <= previous || bin > last {
				return 0, fmt.Errorf("record %d names bin %d after bin %d, but bin numbers must ascend from 1 to at most %d",
					start+i, bin, previous, last)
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
	// In NASA's files these columns share their chunks with the bin numbers. A chunk
	// leaves the cache once all of it is read, so they are read outside the region too.
	b := r.bins
	load(s, &t.NObs, unsigned(b.NObs))
	load(s, &t.NScenes, unsigned(b.NScenes))
	load(s, &t.Weights, b.Weights)
	load(s, &t.FlagsSet, unsigned(b.FlagsSet))
	load(s, &t.Quality, b.Quality)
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

func load[T uint8 | uint32 | float64](s *selection, column *[]T, v *dataset.Variable) {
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
