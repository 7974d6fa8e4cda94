package binplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// survey looks at every file, and returns the products that may be of use.
func (r *run) survey(ctx context.Context) (inputs []*input, err error) {
	r.Emit(report.Stage{Name: "looking", Steps: len(r.Files)})
	err = batch.Each(ctx, len(r.Files), r.Jobs, func(i int) []*input {
		return r.lookAtFile(ctx, r.Files[i], &r.records[i])
	}, func(found []*input) {
		inputs = append(inputs, found...)
		r.Emit(report.Step{})
	})
	return inputs, err
}

func (r *run) lookAtFile(ctx context.Context, file batch.Input, record *record) (found []*input) {
	record.Input = file.Path
	f, err := r.OpenHeaders(ctx, file)
	if err != nil {
		record.reject(err)
		return nil
	}
	defer f.Close()
	having := product.Having(f.Products, r.Params)
	for i, whole := range f.Products {
		if !slices.Contains(having, whole) {
			continue
		}
		var taken []*input
		for _, p := range byTimeOfDay(whole) {
			info := p.About()
			in := &input{
				file:         file,
				index:        i,
				sources:      batch.Sources(f),
				record:       record,
				kind:         kindOf(info),
				coverage:     info.Coverage,
				start:        info.Start,
				end:          info.End,
				whole:        info.Incomplete == "",
				converted:    info.Layout == product.LayoutCF,
				sameAsFormer: batch.SameAsFormer(p),
			}
			if err := r.lookAt(p, in); err != nil {
				record.reject(err)
				continue
			}
			taken = append(taken, in)
			record.Warn(info.Warnings...)
		}
		if len(taken) == 2 {
			taken[0].otherTimeOfDay, taken[1].otherTimeOfDay = taken[1], taken[0]
		}
		found = append(found, taken...)
	}
	return found
}

// byTimeOfDay returns a product, or the day and the night of a scene that has both.
func byTimeOfDay(p product.Product) []product.Product {
	if s, ok := p.(*product.Swath); ok && s.DayAndNight && s.Flags != nil {
		return []product.Product{s.At(product.Daytime), s.At(product.Nighttime)}
	}
	return []product.Product{p}
}

func (r *run) lookAt(p product.Product, in *input) error {
	switch p := p.(type) {
	case *product.Bins:
		if !r.ofMaps {
			return r.lookAtBins(p, in)
		}
	case *product.Swath:
		if p.Level == product.Level2 && !r.climatology {
			return r.lookAtSwath(p, in)
		}
	case *product.Map:
		if r.ofMaps {
			return cmp.Or(checkSelected(r.where, p, 0), r.lookAtMap(p, in))
		}
	}
	reason := "only Level-2 swaths and binned products can be binned"
	if r.ofMaps {
		reason = "the climatology is of maps, as its first input is one"
	} else if r.climatology {
		reason = "the climatology is of binned products"
	}
	err := fmt.Errorf("%s, and this is %s", reason, cmp.Or(p.About().Level, "of no known layout"))
	if in.file.Named {
		return err
	}
	return report.Skip(err)
}

// checkSelected fails with [report.ErrSkipped] for a product that the selection does not take.
func checkSelected(where catalog.Selection, p product.Product, margin float64) error {
	err := where.Check(p, margin)
	if errors.Is(err, catalog.ErrOutside) {
		return report.Skip(err)
	}
	return err
}

// setParams sorts an input's parameters into those that can be binned and the rest.
func (in *input) setParams(all []product.Parameter) {
	in.params, _ = composite.Averageable(all, nil) // which fails only for a name
	in.categorical = missingFrom(in.params, all)
}

var errOtherDays = skip("it is outside the days asked for")

func (r *run) lookAtSwath(s *product.Swath, in *input) (err error) {
	in.isSwath = true
	in.scene = s.Scene()
	in.suite, in.flagsSuite = s.Suite, s.FlagsSuite()
	in.size = [2]int{s.Lines, s.Pixels}
	in.rows = cmp.Or(r.Rows, binning.DefaultRows)
	in.sums = cmp.Or(r.Read.Sums, binning.Linear)
	var params []product.Parameter
	for _, f := range composite.Fields(s) {
		params = append(params, f.Parameter)
	}
	in.setParams(params)
	if usual, ancillary := composite.DefaultParams(s); len(ancillary) > 0 && len(r.Params) == 0 {
		in.params = usual
		s.Warn("its ancillary " + strings.Join(ancillary, ", ") + " are not binned unless option Params names them")
	}
	in.days, err = possibleDays(s, composite.DayRuleOf(&s.Info, r.Day))
	if err != nil {
		return err
	}
	if len(in.days) == 0 {
		return errors.New("no line of the scene has a time, so it belongs to no day")
	}
	wanted := r.days()
	in.days = slices.DeleteFunc(in.days, func(day binning.Period) bool { return !wanted.Contains(day.Start) })
	if len(in.days) == 0 {
		return errOtherDays
	}
	// A pixel outside the region can lie in, or overlap, a bin whose centre is inside.
	margin := 3 * 180 / float64(in.rows)
	if r.AreaWeighting {
		margin++
	}
	if err := checkSelected(r.where, s, margin); err != nil {
		return err
	}
	missing := s.MissingFlags()
	if missing != nil && (r.Mask.IsZero() || !r.Mask.IsNone()) && r.wants(in.params) {
		return fmt.Errorf("%w, which was not found; put it beside this file, "+
			"or bin clouds and land too with option Mask none", composite.ErrNeedsFlags)
	}
	isGraded := func(f *product.Field) bool { return f.Quality != nil }
	if s.Flags == nil && missing == nil && !slices.ContainsFunc(s.Fields, isGraded) {
		s.Warn("the scene has no flags, so no pixel is masked")
	}
	return nil
}

// possibleDays returns the data days that a swath's pixels can have, at any longitude.
func possibleDays(s *product.Swath, rule binning.DayRule) ([]binning.Period, error) {
	early, late, err := timeOffsetRange(s)
	if err != nil {
		return nil, err
	}
	const halfDay = 12 * time.Hour // within which no answer changes
	halfDays := map[time.Time]bool{}
	for _, line := range s.Times {
		for t := line.Add(early).Truncate(halfDay); !line.IsZero() && !t.After(line.Add(late)); t = t.Add(halfDay) {
			halfDays[t] = true
		}
	}
	var days []binning.Period
	for t := range halfDays {
		for _, lon := range []float64{-180, 180} {
			days = append(days, binning.PeriodOf(binning.Day, rule.Date(t, lon), 0))
		}
	}
	slices.SortFunc(days, comparePeriods)
	return slices.Compact(days), nil
}

// timeOffsetRange returns how much earlier and later than its line a pixel can be.
func timeOffsetRange(s *product.Swath) (early, late time.Duration, err error) {
	if s.TimeOffset == nil {
		return 0, 0, nil
	}
	var offsets []float32
	for w := range s.Whole().Strips(1 << 16) {
		offsets = slices.Grow(offsets[:0], w.Len())[:w.Len()]
		if err := s.TimeOffset.Read(offsets, w); err != nil {
			return 0, 0, err
		}
		for _, seconds := range offsets {
			if math.Abs(float64(seconds)) <= binning.MaxTimeOffset {
				offset := time.Duration(float64(seconds) * float64(time.Second))
				early, late = min(early, offset), max(late, offset)
			}
		}
	}
	return early, late, nil
}

func comparePeriods(a, b binning.Period) int {
	return cmp.Or(a.Start.Compare(b.Start), a.End.Compare(b.End), cmp.Compare(a.Kind, b.Kind))
}

func (r *run) lookAtBins(b *product.Bins, in *input) error {
	period := b.Days()
	in.days = []binning.Period{period}
	in.setParams(b.Parameters())
	in.size = [2]int{b.Len()}
	in.rows = b.Grid.Rows()
	in.sums = b.Sums
	unpacked := in.converted && len(b.Origins) > 0
	in.sameAsFormer = in.sameAsFormer && len(in.categorical) == 0 && !unpacked
	in.shard, _ = batch.ParseShard(b.Attrs.Text(shardAttribute)) // most are no shard's
	if in.start.IsZero() || in.end.Before(in.start) {
		in.start, in.end = period.Start, period.End
	}
	if err := checkSelected(catalog.Selection{TimeOfDay: r.where.TimeOfDay}, b, 0); err != nil {
		return err
	}
	if err := r.checkPeriod(period); err != nil {
		return err
	}
	switch {
	case !r.wants(in.params) && len(r.Params) > 0:
		return nil // it is passed over for that, whatever else is wrong with it
	case len(b.Fields) == 0:
		return errors.New("the sums of none of its parameters can be read; " +
			"put its .x00 and other external files beside it")
	case b.Sums == 0:
		return product.ErrUnknownSums
	case r.Read.Sums != 0 && b.Sums != r.Read.Sums:
		return fmt.Errorf("it has %v sums, which cannot become the %v sums asked for", b.Sums, r.Read.Sums)
	case r.Rows != 0 && in.rows != r.Rows:
		return fmt.Errorf("it is on a grid of %d rows, and cannot be moved to the %d asked for", in.rows, r.Rows)
	case r.Mask.NamesFlags() || len(r.Mask.Comparisons()) > 0:
		return errors.New("it is binned already, so option Mask cannot take pixels out of it")
	}
	if len(in.categorical) > 0 && len(r.Params) == 0 {
		b.Warn("its means of " + strings.Join(product.Names(in.categorical), ", ") +
			" are left out, as levels and flags cannot be averaged")
	}
	return nil
}

// checkPeriod returns an error unless a binned product's days fall within one
// period of each kind that is asked for.
func (r *run) checkPeriod(days binning.Period) error {
	wanted := r.days()
	switch {
	case days.Climatology && r.climatology:
		return errors.New("it is a climatology already")
	case !days.Start.Before(days.End):
		return errors.New("it does not say which days it stands for")
	case !wanted.End.IsZero() && !days.Start.Before(wanted.End) || !days.End.After(wanted.Start):
		return errOtherDays
	case !wanted.Contains(days.Start) || !wanted.Contains(days.Last()):
		return fmt.Errorf("it stands for %s, and cannot be cut at option From or option To", describe(days))
	}
	for _, kind := range r.Periods {
		if first := binning.PeriodOf(kind, days.Start, r.WeekStart); !first.Contains(days.Last()) {
			return fmt.Errorf(
				"it stands for %s, which straddles the end of %s; give shorter inputs, or a longer option Period",
				describe(days), describe(first))
		}
	}
	return nil
}

func describe(p binning.Period) string {
	if p.Kind == 0 || p.Kind == binning.All {
		return p.Start.Format(time.DateOnly) + " to " + p.Last().Format(time.DateOnly)
	}
	return "the " + p.String()
}
