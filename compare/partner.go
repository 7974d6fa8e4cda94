package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// ErrUnpaired is the failure to find a product of the same time.
var ErrUnpaired = errors.New("unpaired")

const day = 24 * time.Hour

// climatologyLengths has the longest period of each kind of climatology.
var climatologyLengths = map[binning.PeriodKind]time.Duration{
	binning.EightDay: 8 * day,
	binning.Month:    31 * day,
	binning.Season:   92 * day,
}

// fit is how well the time of a second product suits that of the first.
type fit struct {
	index   int
	rank    int           // 0 for the same time, 1 for the same time of year, 2 for any time
	misfit  time.Duration // the time that only one of them covers, or the gap between them
	partial bool          // it covers under half of the first
}

// Partner returns the index of the product that one is to be compared with, or an error that
// matches [ErrUnpaired]. Day is never paired with night.
//
// It prefers the product whose time is most nearly the same, of those that overlap the first or
// come within that long of it. Next it takes the finest climatology that holds the middle of the
// first's time of year and is no shorter, and last a product that has no time. It refuses
// to choose between equals, or among several that each cover under half of the first.
func Partner(first *product.Info, seconds []*product.Info, within time.Duration) (int, error) {
	var fits []fit
	for i, second := range seconds {
		if f, ok := fitOf(first, second, within); ok && first.IsNight() == second.IsNight() {
			f.index = i
			fits = append(fits, f)
		}
	}
	better := func(a, b fit) int { return cmp.Or(a.rank-b.rank, cmp.Compare(a.misfit, b.misfit)) }
	slices.SortStableFunc(fits, better)
	if len(fits) == 0 {
		return 0, fmt.Errorf("%w: nothing to compare it with is of its time", ErrUnpaired)
	}
	if len(fits) == 1 {
		return fits[0].index, nil
	}
	best, next := seconds[fits[0].index], seconds[fits[1].index]
	switch {
	case fits[0].partial && fits[1].partial:
		return 0, fmt.Errorf("%w: it spans several products, such as %s and %s; composite them first",
			ErrUnpaired, Describe(best), Describe(next))
	case better(fits[0], fits[1]) == 0:
		return 0, fmt.Errorf("%w: %s and %s suit it equally; give one of them",
			ErrUnpaired, Describe(best), Describe(next))
	}
	return fits[0].index, nil
}

func fitOf(first, second *product.Info, within time.Duration) (fit, bool) {
	start, end := first.Span()
	if length, recurs := climatologyLengths[first.Period.Kind]; first.Period.Climatology && recurs {
		end = start.Add(length - day) // its first year stands for all
	}
	from, to := second.Span()
	switch {
	case start.IsZero() || from.IsZero():
		return fit{rank: 2}, true
	case second.Period.Climatology:
		length, recurs := climatologyLengths[second.Period.Kind]
		if !recurs {
			return fit{rank: 1, misfit: 366 * day}, true
		}
		return fit{rank: 1, misfit: length}, end.Sub(start) <= length && second.Period.Covers(middle(start, end))
	case first.Period.Climatology:
		return fit{}, false
	}
	shared := earlier(end, to).Sub(later(start, from)) // negative for a gap
	f := fit{misfit: end.Sub(start) + to.Sub(from) - 2*shared, partial: shared >= 0 && 2*shared < end.Sub(start)}
	// A period ends before its last instant, which belongs to the next.
	touches := shared == 0 && (end.Equal(from) && end.After(start) || to.Equal(start) && to.After(from))
	return f, shared >= 0 && !touches || within > 0 && -shared <= within
}

func middle(start, end time.Time) time.Time { return start.Add(end.Sub(start) / 2) }

func earlier(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{a, b}, time.Time.Compare) }

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

// Describe names a product by its sensor and time, as in "SeaWiFS month 1998-04-01 to 1998-04-30".
func Describe(i *product.Info) string {
	when := "without a time"
	if !i.Period.Start.IsZero() {
		when = i.Period.String()
	} else if !i.Start.IsZero() {
		when = i.Start.UTC().Format(time.DateTime)
	}
	return strings.TrimSpace(i.Sensor + " " + when)
}
