package binplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level2"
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

func (r *run) lookAtFile(ctx context.Context, file batch.Input, record *Record) (found []*input) {
	record.Input = file.Path
	f, err := r.Open(ctx, file)
	if err != nil {
		record.reject(err)
		return nil
	}
	defer f.Close()
	for i, p := range f.Products {
		info := p.About()
		in := &input{
			file: file, index: i, sources: batch.Sources(f), record: record,
			kind: kind{info.Platform, info.Sensor, info.Family()}, suite: info.Suite, coverage: info.Coverage,
			start: info.Start, end: info.End, whole: info.Incomplete == "", converted: info.Layout == product.LayoutCF,
		}
		if err := r.lookAt(p, in); err != nil {
			record.reject(err)
			continue
		}
		found, record.Warnings = append(found, in), appendNew(record.Warnings, info.Warnings...)
	}
	return found
}

func (r *run) lookAt(p product.Product, in *input) error {
	switch p := p.(type) {
	case *product.Bins:
		return r.lookAtBins(p, in)
	case *product.Swath:
		if p.Level == product.Level2 {
			return r.lookAtSwath(p, in)
		}
	}
	reason := fmt.Sprintf(
		"only Level-2 swaths and binned products can be binned, and this is %s",
		cmp.Or(p.About().Level, "of no known layout"),
	)
	if in.file.Named {
		return errors.New(reason)
	}
	return skip(reason)
}

var errOtherDays = skip("it is outside the days asked for")

func (r *run) lookAtSwath(s *product.Swath, in *input) error {
	in.isSwath, in.scene, in.size = true, level2.KeyOf(s), [2]int{s.Lines, s.Pixels}
	in.rows, in.sums = cmp.Or(r.Rows, binning.DefaultRows), cmp.Or(r.Read.Sums, binning.Linear)
	for _, f := range composite.Fields(s) {
		in.params = append(in.params, f.Parameter)
	}
	in.days = possibleDays(s.Times, r.Day)
	if len(in.days) == 0 {
		return errors.New("no line of the scene has a time, so it belongs to no day")
	}
	wanted := r.days()
	in.days = slices.DeleteFunc(in.days, func(day binning.Period) bool { return !wanted.Contains(day.Start) })
	if len(in.days) == 0 {
		return errOtherDays
	}
	if level2.LacksFlags(s) && (r.Mask.IsZero() || r.Mask.String() != "none") && r.wants(in.params) {
		return fmt.Errorf(
			"%w, which was not found; put it beside this file, or bin clouds and land too with option Mask none",
			composite.ErrNeedsFlags,
		)
	}
	if s.Flags == nil && s.Suite != "OC1" {
		s.Warn("the scene has no flags, so no pixel is masked")
	}
	return nil
}

// possibleDays returns the data days of lines at those times, at any longitude.
func possibleDays(times []time.Time, rule binning.DayRule) (days []binning.Period) {
	const halfDay = 12 * time.Hour // within which no answer changes
	var previous time.Time
	for _, t := range times {
		if t.IsZero() || t.Truncate(halfDay).Equal(previous) {
			continue
		}
		previous = t.Truncate(halfDay)
		days = append(
			days, binning.PeriodOf(binning.Day, rule.Date(t, -180), 0), binning.PeriodOf(binning.Day, rule.Date(t, 180), 0),
		)
	}
	slices.SortFunc(days, comparePeriods)
	return slices.Compact(days)
}

func comparePeriods(a, b binning.Period) int {
	return cmp.Or(a.Start.Compare(b.Start), a.End.Compare(b.End), cmp.Compare(a.Kind, b.Kind))
}

func (r *run) lookAtBins(b *product.Bins, in *input) error {
	period := composite.PeriodOf(b)
	in.days, in.params, in.size, in.rows, in.sums = []binning.Period{
		period,
	}, b.Parameters(), [2]int{
		b.Len(),
	}, b.Grid.Rows(), b.Sums
	in.shard, _ = batch.ParseShard(b.Attrs.Text(shardAttribute)) // most are no shard's
	if in.start.IsZero() || in.end.Before(in.start) {
		in.start, in.end = period.Start, period.End
	}
	if err := r.checkPeriod(period); err != nil {
		return err
	}
	switch {
	case !r.wants(in.params) && len(r.Params) > 0:
		return nil // it is passed over for that, whatever else is wrong with it
	case len(b.Fields) == 0:
		return errors.New("the sums of none of its parameters can be read; put its .x00 and other external files beside it")
	case b.Sums == 0:
		return product.ErrUnknownSums
	case r.Read.Sums != 0 && b.Sums != r.Read.Sums:
		return fmt.Errorf("it has %v sums, which cannot become the %v sums asked for", b.Sums, r.Read.Sums)
	case r.Rows != 0 && in.rows != r.Rows:
		return fmt.Errorf("it is on a grid of %d rows, and cannot be moved to the %d asked for", in.rows, r.Rows)
	case r.Mask.NamesFlags():
		return errors.New("it is binned already, so option Mask cannot take pixels out of it")
	}
	return nil
}

// checkPeriod returns an error unless a binned product's days fall within one
// period of each kind that is asked for.
func (r *run) checkPeriod(days binning.Period) error {
	wanted := r.days()
	switch {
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
				describe(days), describe(first),
			)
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
