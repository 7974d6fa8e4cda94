package product

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/text/units"
)

// Series is maps of the same parameters on one grid, in order of time, of which
// no two overlap in time. They may be of different sensors. It holds no values:
// those of a step are read when they are asked for.
type Series []*Map

// NewSeries sorts maps into a series, or says why they do not make one. Steps
// that overlap give an [*OverlapError].
func NewSeries(maps ...*Map) (Series, error) {
	if len(maps) == 0 {
		return nil, errors.New("a series needs a map")
	}
	infos := make([]*Info, len(maps))
	for i, m := range maps {
		if m.Grid != maps[0].Grid {
			return nil, errors.New("the maps of a series must be on one grid")
		}
		if err := checkSameParameters(maps[0], m); err != nil {
			return nil, err
		}
		infos[i] = &m.Info
	}
	if err := CheckSteps(infos...); err != nil {
		return nil, err
	}
	s := slices.Clone(maps)
	slices.SortStableFunc(s, func(a, b *Map) int { return compareSpans(&a.Info, &b.Info) })
	return s, nil
}

func checkSameParameters(a, b *Map) error {
	if !slices.Equal(Names(a.Fields), Names(b.Fields)) {
		return fmt.Errorf(
			"the maps of a series must have the same parameters, not %v (%s) and %v (%s); choose some with option Params",
			Names(a.Fields), a.stepName(), Names(b.Fields), b.stepName(),
		)
	}
	for i, f := range a.Fields {
		if other := b.Fields[i].Units; !units.Same(f.Units, other) {
			return fmt.Errorf(
				"the maps of a series must have the same units, and %s is in %q (%s) and in %q (%s)",
				f.Name, f.Units, a.stepName(), other, b.stepName(),
			)
		}
	}
	return nil
}

// OverlapError is the refusal of a series of which two steps cover the same time.
type OverlapError struct {
	First, Second int // the two, as indexes into what was given
	names         [2]string
}

func (e *OverlapError) Error() string {
	return fmt.Sprintf(
		"two steps of the series overlap in time, %s and %s; give products of one kind of period, "+
			"or a directory as the output",
		e.names[0], e.names[1],
	)
}

// CheckSteps reports whether products can follow each other in a series, in some
// order. The error for the earliest two that overlap is an [*OverlapError].
func CheckSteps(steps ...*Info) error {
	order := make([]int, len(steps))
	for i, step := range steps {
		if start, _ := step.Span(); start.IsZero() && len(steps) > 1 {
			return errors.New("a map that has no time cannot be in a series; give a directory as the output")
		}
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return compareSpans(steps[a], steps[b]) })
	for n := 1; n < len(order); n++ {
		a, b := steps[order[n-1]], steps[order[n]]
		start, end := a.stepSpan()
		nextStart, _ := b.stepSpan()
		// Scenes that follow each other may share a scan, and times are written to the second.
		if end.Sub(nextStart) > 2*time.Second || nextStart.Sub(start) < 2*time.Second {
			return &OverlapError{order[n-1], order[n], [2]string{a.stepName(), b.stepName()}}
		}
	}
	return nil
}

// Span returns the time that a product stands for: its period, or else its observations.
func (i *Info) Span() (start, end time.Time) {
	if p := i.Period; !p.Start.IsZero() && !p.End.IsZero() {
		return p.Start, p.End
	}
	return i.Start, cmp.Or(i.End, i.Start)
}

// stepSpan is Span, except that a month or a season of a climatology takes up only its first year.
func (i *Info) stepSpan() (start, end time.Time) {
	if p := i.Period; p.Climatology && p.Kind.TimeOfYear(p.Start) != 0 {
		return p.Start, binning.PeriodOf(p.Kind, p.Start, 0).End
	}
	return i.Span()
}

func compareSpans(a, b *Info) int {
	startA, endA := a.stepSpan()
	startB, endB := b.stepSpan()
	return cmp.Or(startA.Compare(startB), endA.Compare(endB))
}

// stepName describes a product in a message, as "OCTS OC month 1997-04-01 to 1997-04-30".
func (i *Info) stepName() string {
	when := i.Period.String()
	if i.Period.Start.IsZero() {
		when = i.Start.UTC().Format(time.DateTime)
	}
	return strings.Join(strings.Fields(i.Sensor+" "+i.Suite+" "+when), " ")
}
