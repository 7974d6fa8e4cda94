package composite

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// Swaths bins swaths into one product, and accounts for their pixels. Their
// order matters only among those of one start time. It fails with [ErrEmpty] if
// no pixel is binned.
func Swaths(o Options, swaths ...*product.Swath) (*product.Bins, binning.Counts, error) {
	var all binning.Counts
	binner, err := NewBinner(o)
	if err != nil {
		return nil, all, err
	}
	byStart := func(a, b *product.Swath) int { return a.Start.Compare(b.Start) }
	periods := make(byPeriod)
	for _, s := range slices.SortedStableFunc(slices.Values(swaths), byStart) {
		days, counts, err := binner.Bin(s)
		if err == nil {
			err = periods.add(days...)
		}
		if err != nil {
			return nil, all, fmt.Errorf("the scene of %s: %w", s.Start.Format(time.RFC3339), err)
		}
		all.Add(counts)
	}
	var total Total
	for _, day := range slices.SortedFunc(maps.Keys(periods), comparePeriods) {
		if err := total.Absorb(periods[day]); err != nil {
			return nil, all, err
		}
	}
	bins, err := total.Product()
	return bins, all, err
}

type byPeriod map[binning.Period]*Total

func (m byPeriod) add(totals ...*Total) error {
	for _, t := range totals {
		if sum, ok := m[t.Period()]; !ok {
			m[t.Period()] = t
		} else if err := sum.Add(t); err != nil {
			return err
		}
	}
	return nil
}

func comparePeriods(a, b binning.Period) int { return a.Start.Compare(b.Start) }

// Bins adds binned products into one, by date. Their order matters only among
// those that begin on one day. It fails with [ErrEmpty] if no bin is left.
func Bins(o Options, products ...*product.Bins) (*product.Bins, error) {
	byDate := func(a, b *product.Bins) int { return comparePeriods(PeriodOf(a), PeriodOf(b)) }
	var total Total
	for batch := range slices.Chunk(slices.SortedStableFunc(slices.Values(products), byDate), productsAtOnce) {
		_, err := AddBins(context.Background(), []*Total{&total}, o, batch...)
		if fault, ok := errors.AsType[*ProductError](err); ok {
			return nil, fmt.Errorf("the bins of %v: %w", PeriodOf(batch[fault.Index]), fault.Err)
		}
	}
	return total.Product() // which reports any other failure
}

// productsAtOnce bounds the memory that reading side by side takes.
const productsAtOnce = 16
