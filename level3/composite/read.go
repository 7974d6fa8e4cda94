package composite

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// Read loads the parameters and region of a binned product that o asks for, on
// all cores. The total does not need the product's file to stay open.
//
// It refuses a product whose kind of sums is not known, whose bin numbers do
// not ascend within the grid, or whose weights are not positive.
func Read(b *product.Bins, o Options) (*Total, error) {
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
	table := &binning.Table{Grid: b.Grid, Sums: b.Sums}
	if table.Bins, err = readNumbers(b); err != nil {
		return nil, err
	}
	r := reader{spans: []span{{0, len(table.Bins)}}}
	if o.Region != nil {
		table.Bins, r.spans = choose(table.Bins, b.Grid, o.Region)
	}
	if err := r.readColumns(table, b, fields); err != nil {
		return nil, err
	}
	if err := checkWeights(table); err != nil {
		return nil, err
	}

	d := description{Info: b.Derive(product.Level3Binned, "composited"), grid: b.Grid, sums: b.Sums, flagSet: b.FlagSet}
	d.Suite, d.Period = b.Family(), PeriodOf(b)
	d.hasFlags = b.FlagsSet != nil
	// Some versions of l2bin write 0 for every sum of times.
	d.hasTimes = b.TimeIsSum && table.Len() == 0 || slices.ContainsFunc(table.TimeRec, func(sum float64) bool { return sum != 0 })
	for _, f := range fields {
		d.params = append(d.params, f.Parameter)
	}
	return totalOf(d, table), nil
}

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

// readStep bounds the buffers that converting a column's type needs.
const readStep = 1 << 18

// readNumbers checks the bin numbers as they arrive, so that a length which the
// file cannot back is found out before memory is taken for it.
func readNumbers(b *product.Bins) (numbers []uint32, err error) {
	previous := uint32(0)
	for s := range b.Number.Slabs(readStep) {
		start := len(numbers)
		numbers = append(numbers, make([]uint32, s.Len())...)
		if err := dataset.Read(numbers[start:], b.Number, s); err != nil {
			return nil, err
		}
		for i, bin := range numbers[start:] {
			if bin <= previous || int(bin) > b.Grid.Bins() {
				return nil, fmt.Errorf("record %d names bin %d after bin %d, but bin numbers must ascend from 1 to at most %d", start+i, bin, previous, b.Grid.Bins())
			}
			previous = bin
		}
	}
	return numbers, nil
}

// span is a run of records.
type span struct{ start, end int }

// choose keeps the bins of a region, and returns where they were.
func choose(bins []uint32, grid *binning.Grid, region func(lat, lon float64) bool) (kept []uint32, spans []span) {
	for i, bin := range bins {
		if !region(grid.Centre(bin)) {
			continue
		}
		kept = append(kept, bin)
		if last := len(spans) - 1; last >= 0 && spans[last].end == i {
			spans[last].end++
		} else {
			spans = append(spans, span{i, i + 1})
		}
	}
	return kept, spans
}

// reader reads the same records of several columns at once.
type reader struct {
	errgroup.Group
	spans   []span
	records int
}

func (r *reader) readColumns(t *binning.Table, b *product.Bins, fields []*product.BinField) error {
	r.SetLimit(runtime.GOMAXPROCS(0))
	r.records = t.Len()
	t.Params = make([]binning.Param, len(fields))
	for i, f := range fields {
		t.Params[i].Name = f.Name
		load(r, &t.Params[i].Sum, f.Sum)
		load(r, &t.Params[i].SumSquared, f.SumSquared)
	}
	if b.TimeIsSum {
		load(r, &t.TimeRec, b.TimeRec)
	}
	load(r, &t.Weights, b.Weights)
	load(r, &t.NObs, unsigned(b.NObs))
	load(r, &t.NScenes, unsigned(b.NScenes))
	load(r, &t.FlagsSet, unsigned(b.FlagsSet))
	return r.Wait()
}

// unsigned undoes the sign of a 16-bit word, or of a count that has passed 32,767.
func unsigned(v *dataset.Variable) *dataset.Variable {
	if v == nil || !v.Type.IsInteger() {
		return v
	}
	return v.As(v.Type.Unsigned())
}

func load[T uint32 | float64](r *reader, column *[]T, v *dataset.Variable) {
	if v == nil {
		return
	}
	r.Go(func() error {
		*column = make([]T, r.records)
		rest := *column
		for _, s := range r.spans {
			for start := s.start; start < s.end; start += readStep {
				n := min(readStep, s.end-start)
				if err := dataset.Read(rest, v, dataset.Span(start, n)); err != nil {
					return err
				}
				rest = rest[n:]
			}
		}
		return nil
	})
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
