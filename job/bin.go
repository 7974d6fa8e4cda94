package job

import (
	"context"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/binplan"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/region"
)

// BinOptions say what to bin, and how. The kind of sums is that of [Inputs.Read].
type BinOptions struct {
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

// Formats lists the formats that [Runner.Bin] can write.
func (BinOptions) Formats() []string { return []string{"netcdf", "hdf4", "nasa", "csv"} }

func (BinOptions) name() string { return "bin" }

// ofEachOutput keeps the periods only for one file. In a directory the name
// tells, and a day is the same whatever else is made with it.
func (o BinOptions) ofEachOutput(s batch.Settings) (BinOptions, batch.Shard) {
	if !s.OneFile {
		o.Periods = nil
	}
	return o, s.Shard
}

// Bin averages swaths into the bins of the SEAGrid and adds up binned products,
// for every period that is asked for, in one pass. Each product is announced by
// a [report.Output] when it is finished.
func (r Runner) Bin(ctx context.Context, in Inputs, out Output, opts BinOptions) (report.Run[report.Binned], error) {
	c := newCollector[report.Binned](r)
	plan := binplan.Options(opts)
	if err := plan.Validate(); err != nil {
		return c.finish(err)
	}
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	if opts.Region != nil {
		for _, text := range opts.Region.Warnings {
			c.emit(report.Warning{Subject: "option Region", Text: text})
		}
	}
	return c.finish(binplan.Run(ctx, run, plan))
}
