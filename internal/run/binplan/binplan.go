// Package binplan takes swaths and binned products to the bins of every period
// that is asked for, in one pass.
//
// It first looks at each input, without reading its values, and sorts them into
// series: one for each sensor and family of products. It then reads each series
// in order of time, adds scenes to their days and days to their periods, and
// writes a period as soon as nothing more can fall in it.
package binplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/region"
)

// Options has the fields of job.BinOptions.
type Options struct {
	Periods   []binning.PeriodKind // none means all for one file, and day for a directory
	WeekStart time.Weekday
	Day       binning.DayRule
	From, To  time.Time // the first and the last data day; zero for no limit

	Params []string
	Mask   flags.Expr
	Rows   int // 0 means those of binned inputs, and the default for swaths
	Region *region.Region

	// AllowOverlap adds binned inputs that seem to share observations.
	AllowOverlap bool
}

// days returns the data days that are wanted.
func (o *Options) days() binning.Period {
	days := binning.Period{Kind: binning.All, Start: o.From}
	if !o.To.IsZero() {
		days.End = o.To.AddDate(0, 0, 1)
	}
	return days
}

// Validate reports what is wrong with the options, whatever the inputs.
func (o *Options) Validate() error {
	if o.Rows != 0 {
		if _, err := binning.NewGrid(o.Rows); err != nil {
			return report.UsageError{Err: err}
		}
	}
	if !o.To.IsZero() && o.From.After(o.To) {
		return report.Usage("option From is later than option To")
	}
	return nil
}

// run is the job at work.
type run struct {
	*batch.Run
	Options
	records []Record // one for each file
	outputs int      // written or found finished
}

// Run bins the inputs.
func Run(ctx context.Context, started *batch.Run, opts Options) error {
	r := &run{Run: started, Options: opts, records: make([]Record, len(started.Files))}
	r.Periods = slices.Compact(slices.Sorted(slices.Values(r.Periods)))
	if len(r.Periods) == 0 {
		r.Periods = []binning.PeriodKind{binning.Day}
		if r.OneFile {
			r.Periods[0] = binning.All
		}
	}
	inputs, err := r.survey(ctx)
	if err != nil {
		return err
	}
	if err := r.checkParams(inputs); err != nil {
		r.closeAccount(false)
		return err
	}
	all := r.sortOut(ctx, inputs)
	if err := cmp.Or(ctx.Err(), r.checkOneFile(all)); err != nil {
		return err
	}
	if err := r.carryOut(ctx, all); err != nil {
		return err
	}
	r.closeAccount(true)
	return r.explainNoOutput(len(all) > 0)
}

func (r *run) carryOut(ctx context.Context, all []*series) error {
	passes, work := make([]*pass, len(all)), 0
	for i, s := range all {
		passes[i] = r.newPass(s)
		work += len(passes[i].needed)
	}
	r.Emit(report.Stage{Name: "binning", Steps: work})
	for _, p := range passes {
		if err := p.run(ctx); err != nil {
			return err
		}
	}
	return nil
}

// checkOneFile refuses to put several products into one file.
func (r *run) checkOneFile(all []*series) error {
	if !r.OneFile {
		return nil
	}
	const remedy = "give a directory as the output"
	if len(r.Periods) > 1 {
		return report.Usage("one file cannot hold several kinds of period; " + remedy)
	}
	if len(all) > 1 {
		names := make([]string, len(all))
		for i, s := range all {
			names[i] = s.String()
		}
		return report.Usage(
			fmt.Sprintf(
				"one file cannot hold the %d products %s; choose one with option Params, or %s",
				len(all), strings.Join(names, ", "), remedy,
			),
		)
	}
	return nil
}

// explainNoOutput returns why nothing was made, unless something was or the
// failures say so. A shard may rightly have nothing to do.
func (r *run) explainNoOutput(hadInputs bool) error {
	failed := slices.ContainsFunc(r.records, func(record Record) bool { return record.Status == report.Failed })
	switch {
	case r.outputs > 0 || failed || hadInputs && r.Shard.N > 1:
		return nil
	case hadInputs:
		return errors.New("nothing was written: no observation passes the mask within the region and days asked for")
	}
	return errors.New(
		"nothing was written: no input is a Level-2 swath or a binned product of the days and parameters asked for",
	)
}
