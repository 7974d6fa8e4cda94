package composite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// Swaths bins swaths into one product, and accounts for their pixels. Their
// order matters only among those of one start time. A scene that is given twice
// counts once, and the product's Warnings say so.
//
// It fails with [ErrMixedProducts] if the swaths are of several sensors, or of day
// and night, and with [ErrEmpty] if no pixel is binned.
func Swaths(o Options, swaths ...*product.Swath) (*product.Bins, binning.Counts, error) {
	var all binning.Counts
	binner, err := NewBinner(o)
	if err != nil {
		return nil, all, err
	}
	infos := make([]*product.Info, len(swaths))
	for i, s := range swaths {
		infos[i] = &s.At(o.TimeOfDay).Info
	}
	if err := checkOneKind(infos...); err != nil {
		return nil, all, err
	}
	byStart := func(a, b *product.Swath) int { return a.Start.Compare(b.Start) }
	scenes, warnings, err := withoutCopies(slices.SortedStableFunc(slices.Values(swaths), byStart))
	if err != nil {
		return nil, all, err
	}
	days := make(byPeriod)
	for _, s := range scenes {
		totals, counts, err := binner.Bin(s)
		if err := cmp.Or(err, days.add(totals...)); err != nil {
			return nil, all, fmt.Errorf("%s: %w", sceneName(s), err)
		}
		if empty := binner.EmptyParams(); len(empty) > 0 {
			warnings = append(warnings, sceneName(s)+" gives nothing, as it has no value of "+strings.Join(empty, ", "))
		}
		all.Add(counts)
	}
	var total Total
	for _, day := range slices.SortedFunc(maps.Keys(days), comparePeriods) {
		if err := total.Absorb(days[day]); err != nil {
			return nil, all, err
		}
	}
	bins, err := finish(&total, o, warnings)
	return bins, all, err
}

func sceneName(s *product.Swath) string { return "the scene of " + s.Start.Format(time.RFC3339) }

// withoutCopies returns the first of each set of copies among swaths in order of time.
func withoutCopies(swaths []*product.Swath) (kept []*product.Swath, warnings []string, err error) {
swaths:
	for _, s := range swaths {
		for _, earlier := range kept {
			copies, differing, err := AreCopies(earlier, s)
			if err != nil {
				return nil, nil, fmt.Errorf("%s: %w", sceneName(s), err)
			}
			if !copies || earlier.IsPart() && earlier.Suite != s.Suite {
				continue
			}
			text := sceneName(s) + " is given twice, and only the first counts"
			if len(differing) > 0 {
				text += "; the two differ in " + strings.Join(differing, ", ")
			}
			warnings = append(warnings, text)
			continue swaths
		}
		kept = append(kept, s)
	}
	return kept, warnings, nil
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
// those that begin on one day. All are added, and the product's Warnings tell of
// any that seems to be given twice, and of bins that are left out.
//
// It fails with [ErrMixedProducts] if they are of several sensors, or of day and
// night, and with [ErrEmpty] if no bin is left.
func Bins(o Options, products ...*product.Bins) (*product.Bins, error) {
	byDate := func(a, b *product.Bins) int { return comparePeriods(a.Days(), b.Days()) }
	products = slices.SortedStableFunc(slices.Values(products), byDate)
	var warnings []string
	infos := make([]*product.Info, len(products))
	for i, b := range products {
		infos[i] = &b.Info
		if i > 0 && b.Days() == products[i-1].Days() {
			const twice = " are there more than once, so any observation that they share counts twice"
			warnings = append(warnings, binsName(b)+twice)
		}
	}
	if err := checkOneKind(infos...); err != nil {
		return nil, err
	}
	var total Total
	for batch := range slices.Chunk(products, productsAtOnce) {
		counts, err := AddProducts(context.Background(), []*Total{&total}, o, batch...)
		if fault, ok := errors.AsType[*ProductError](err); ok {
			return nil, fmt.Errorf("%s: %w", binsName(batch[fault.Index]), fault.Err)
		} else if err != nil {
			return nil, err
		}
		for i, c := range counts {
			for _, text := range c.Warnings {
				warnings = append(warnings, binsName(batch[i])+": "+text)
			}
		}
	}
	return finish(&total, o, warnings)
}

func binsName(b *product.Bins) string { return "the bins of " + b.Days().String() }

// productsAtOnce bounds the memory that reading side by side takes.
const productsAtOnce = 16

func finish(total *Total, o Options, warnings []string) (*product.Bins, error) {
	total.RemoveSparse(o.MinObservations)
	bins, err := total.Product()
	if errors.Is(err, ErrEmpty) && len(warnings) > 0 {
		return nil, fmt.Errorf("%w; %s", err, warnings[0])
	} else if err != nil {
		return nil, err
	}
	for _, text := range warnings {
		bins.Warn(text)
	}
	return bins, nil
}

// ErrMixedProducts is the refusal to put different sensors, or day and night, into
// one product unasked. To merge them on purpose, use [Total.Add].
var ErrMixedProducts = errors.New("the inputs belong in different products")

// checkOneKind returns an [ErrMixedProducts] unless the products belong together.
func checkOneKind(infos ...*product.Info) error {
	var first product.Info // with what the first to say it says
	for i, info := range infos {
		if differ(first.Sensor, info.Sensor) || differ(first.Platform, info.Platform) {
			return fmt.Errorf("%w: they are of %s %s and %s %s",
				ErrMixedProducts, first.Platform, first.Sensor, info.Platform, info.Sensor)
		}
		if i > 0 && info.IsNight() != infos[0].IsNight() {
			return fmt.Errorf("%w: they are of day and night", ErrMixedProducts)
		}
		first.Sensor = cmp.Or(first.Sensor, info.Sensor)
		first.Platform = cmp.Or(first.Platform, info.Platform)
	}
	return nil
}

// differ reports whether two names are both known, and not the same.
func differ(a, b string) bool { return a != "" && b != "" && !strings.EqualFold(a, b) }
