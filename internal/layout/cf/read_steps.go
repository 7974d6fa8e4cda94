package cf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

const day = 24 * time.Hour

// timeAxis is the times of a grid. It is trusted over the global attributes,
// because NCO, CDO and xarray change it and keep those.
type timeAxis struct {
	dim    dataset.Dim       // the zero Dim if there is one time, which is no dimension
	clock  *dataset.Variable // nil if there is no variable of time
	bounds *dataset.Variable // nil if it has none
	// stated is the kind of period that the global attributes give each step, or zero.
	stated binning.PeriodKind
}

func (t timeAxis) steps() int {
	if t.dim.Name == "" {
		return 1
	}
	return t.dim.Len
}

// timeAxisOf returns the times of the variables in a frame.
func (x *index) timeAxisOf(images []*dataset.Variable, f frame) (timeAxis, error) {
	var t timeAxis
	isAcrossSpace := func(d dataset.Dim) bool { return d == f.rows || d == f.cols }
	for _, v := range images {
		clock, err := x.coordinate(v, roleTime, func(c *dataset.Variable) bool {
			return len(c.Dims) <= 1 && !slices.ContainsFunc(c.Dims, isAcrossSpace)
		})
		if err != nil {
			return t, err
		}
		if clock != nil && (t.clock == nil || t.clock.Len() == 1 && clock.Len() != 1) {
			t = x.timeAxisFrom(clock)
		}
		// ncecat joins files along a dimension that has no variable.
		records := slices.IndexFunc(v.Dims, func(d dataset.Dim) bool {
			return !isAcrossSpace(d) && d.Len > 1 && (d.Name == "time" || d.Name == "record")
		})
		if records >= 0 && t.steps() == 1 {
			t = timeAxis{dim: v.Dims[records]}
		}
	}
	return t, nil
}

func (x *index) timeAxisFrom(clock *dataset.Variable) timeAxis {
	t := timeAxis{clock: clock}
	if len(clock.Dims) == 1 {
		t.dim = clock.Dims[0]
	}
	name := cmp.Or(clock.Attrs.Text("bounds"), clock.Attrs.Text("climatology"), varBounds)
	if b := x.resolve(clock, name); b != nil && b.Len() == 2*clock.Len() && len(b.Dims) > 0 && b.Type != dataset.Char {
		t.bounds = b
	}
	return t
}

// readSteps describes each of that many times of one of our own files.
func readSteps(whole product.Info, steps int) ([]product.Info, error) {
	clock := whole.Source.Variable("time")
	if clock == nil || clock.Len() != steps {
		return nil, errors.New("the product has no time")
	}
	t := newIndex(whole.Source).timeAxisFrom(clock)
	t.stated = statedPeriod(whole.Source.Attrs, steps)
	return t.describe(whole)
}

// describe returns the description of each step, given that of the whole file.
func (t timeAxis) describe(whole product.Info) ([]product.Info, error) {
	switch {
	case t.steps() == 0:
		return nil, errors.New("the product has no time")
	case t.steps() > limits.Objects:
		return nil, &limits.Error{What: "the axis of time", Limit: limits.Objects, Unit: "steps"}
	case t.clock == nil && t.steps() > 1:
		whole.Warn(fmt.Sprintf("no variable gives the times of the %d steps along %q", t.dim.Len, t.dim.Name))
		whole.Start, whole.End, whole.Period = time.Time{}, time.Time{}, binning.Period{}
		fallthrough
	case t.clock == nil:
		return slices.Repeat([]product.Info{whole}, t.steps()), nil
	}
	spans, err := t.readSpans(&whole)
	if err != nil {
		return nil, err
	}
	infos := slices.Repeat([]product.Info{whole}, len(spans))
	start, end := whole.Span()
	for i, s := range spans {
		if len(spans) > 1 || s.start.Sub(start).Abs() > time.Second || s.end.Sub(end).Abs() > time.Second {
			infos[i].Start, infos[i].End, infos[i].Period = s.start, s.end, t.periodOf(s)
		} else if whole.Period.Start.IsZero() {
			infos[i].Period = t.periodOf(s)
		}
	}
	return infos, nil
}

// interval is the time that one step stands for.
type interval struct{ start, end time.Time }

func (t timeAxis) readSpans(whole *product.Info) ([]interval, error) {
	clock, err := clockOf(t.clock, t.clock)
	if err != nil {
		return nil, err
	}
	if clock.Remark != "" {
		whole.Warn(clock.Remark)
	}
	times, err := clock.Times(t.clock)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(times, time.Time.IsZero); i >= 0 {
		return nil, fmt.Errorf("variable %q has no time at index %d", t.clock.Name, i)
	}
	spans := t.readBounds(whole, times)
	if t.isAveraged() {
		return t.averagedSpan(whole, times[0], spans), nil
	}
	if spans == nil {
		return t.guessSpans(whole, times), nil
	}
	return spans, nil
}

// readBounds returns the bounds of each time, or nil if there are none that hold
// their times. Arithmetic on a whole dataset in xarray makes nonsense of them.
func (t timeAxis) readBounds(whole *product.Info, times []time.Time) []interval {
	if t.bounds == nil {
		return nil
	}
	edges, err := readTimes(t.bounds, t.clock)
	if err != nil {
		whole.Warn(fmt.Sprintf("the bounds of time are not used: %v", err))
		return nil
	}
	spans := make([]interval, len(times))
	for i, at := range times {
		s := interval{edges[2*i], edges[2*i+1]}
		if len(t.bounds.Dims) == 2 && t.bounds.Dims[1] == t.dim {
			s = interval{edges[i], edges[len(times)+i]}
		}
		if s.end.Before(s.start) {
			s.start, s.end = s.end, s.start
		}
		if s.start.IsZero() || at.Before(s.start.Add(-day)) || at.After(s.end.Add(day)) {
			date := at.Format(time.DateOnly)
			whole.Warn(fmt.Sprintf("the bounds of time are not used: %q does not hold %s", t.bounds.Name, date))
			return nil
		}
		spans[i] = s
	}
	return spans
}

// isAveraged reports whether the one time is a mean of several. ncra and ncwa say so in its cell_methods.
func (t timeAxis) isAveraged() bool {
	method := t.clock.Attrs.Text("cell_methods")
	return t.steps() == 1 && strings.Contains(method, t.clock.Name+": ") && !strings.HasSuffix(method, ": point") &&
		!t.clock.Attrs.Has("climatology")
}

// averagedSpan estimates the time that a mean stands for. NCO averages the bounds
// too, and keeps the global attributes of its first input, so the mean is taken
// to reach as far after its middle as those begin before it.
func (t timeAxis) averagedSpan(whole *product.Info, middle time.Time, bounds []interval) []interval {
	start, end := whole.Span()
	if bounds != nil && !bounds[0].start.After(start.Add(time.Second)) || start.IsZero() || !middle.After(start) {
		if bounds == nil {
			return t.guessSpans(whole, []time.Time{middle})
		}
		return bounds
	}
	s := interval{start, middle.Add(middle.Sub(start))}
	if middle.Before(end) && (bounds == nil || !bounds[0].end.After(end)) {
		s.end = end
	} else if !whole.Period.Start.IsZero() {
		s.end = s.end.Round(day)
	}
	whole.Warn(fmt.Sprintf(
		"the file is a mean over time that does not record its span; it is taken to be from %s up to %s",
		s.start.Format(time.DateOnly), s.end.Format(time.DateOnly),
	))
	return []interval{s}
}

// periodOf returns the days that an interval stands for, or the zero period if
// it does not run from one midnight to another. Data days stray from those by some hours.
func (t timeAxis) periodOf(s interval) binning.Period {
	const stray = 6 * time.Hour
	start, end := s.start.Round(day), s.end.Round(day)
	if !start.Before(end) || start.Sub(s.start).Abs() > stray || end.Sub(s.end).Abs() > stray {
		return binning.Period{}
	}
	p := binning.Period{Kind: binning.All, Start: start, End: end}
	if t.clock != nil && t.clock.Attrs.Has("climatology") {
		p.Kind, p.Climatology = climatologyKind(start, end), true
		return p
	}
	if season := binning.PeriodOf(binning.Season, start, 0); season.Start.Equal(start) && season.End.Equal(end) {
		return season
	}
	return scene.Period(start, p.Last(), 0)
}

// climatologyKind returns the kind of period of which an interval runs from one year's start to another's end.
func climatologyKind(start, end time.Time) binning.PeriodKind {
	last := end.Add(-day)
	for _, kind := range []binning.PeriodKind{binning.Month, binning.Season, binning.EightDay} {
		fits := binning.PeriodOf(kind, start, 0).Start.Equal(start) && binning.PeriodOf(kind, last, 0).End.Equal(end)
		if fits && kind.TimeOfYear(start) == kind.TimeOfYear(last) {
			return kind
		}
	}
	return binning.All
}
