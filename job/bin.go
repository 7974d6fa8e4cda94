package job

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/binplan"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// BinOptions say what to bin, and how. The kind of sums is that of [Inputs.Read].
// From, To and Region default to those of [Inputs.Where].
type BinOptions struct {
	Periods   []binning.PeriodKind // none means all for one file, and day for a directory
	WeekStart time.Weekday
	Day       binning.DayRule
	From, To  time.Time // the first and the last data day; zero for no limit

	Params []string
	Mask   flags.Expr
	// Quality is the worst quality level to keep; nil means 2, or no limit if Mask
	// is none. Whatever the limit, a bin keeps only its best level.
	Quality *int
	Rows    int // 0 means those of binned inputs, and the default for swaths
	Region  *region.Region

	// AreaWeighting spreads each pixel over the bins that it overlaps.
	AreaWeighting bool
	// Keep makes a maximum or minimum composite.
	Keep binning.Keep
	// MinObservations leaves out of each product the bins that have fewer.
	MinObservations int
	// AllowOverlap adds binned inputs that seem to share observations.
	AllowOverlap bool
}

// Formats lists the formats that [Runner.Bin] can write.
func (BinOptions) Formats() []string {
	return []string{"netcdf", "zarr", "hdf4", "nasa", "csv", "parquet"}
}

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
// a [report.Output] when it is finished. A dry run reads the inputs too, since
// only their pixels tell which periods have a product.
func (r Runner) Bin(ctx context.Context, in Inputs, out Output, opts BinOptions) (report.Run[report.Binned], error) {
	c := newCollector[report.Binned](r)
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	plan, err := opts.plan(run)
	if err != nil {
		return c.finish(err)
	}
	return c.finish(binplan.Run(ctx, run, plan, r.Memory))
}

// Composites yields the products that [Runner.Bin] would write to a directory, and
// writes nothing. Each is in memory, and the caller's to keep. An input that fails
// does not stop the others: the last pair then has an error and no product.
func (r Runner) Composites(ctx context.Context, in Inputs, opts BinOptions) iter.Seq2[*product.Bins, error] {
	return func(yield func(*product.Bins, error) bool) {
		c := newCollector[report.Binned](r)
		run, err := batch.Start(r.reading(in, c.emit))
		var plan binplan.Options
		if err == nil {
			plan, err = opts.plan(run)
		}
		if err == nil {
			err = binplan.Deliver(ctx, run, plan, func(b *product.Bins) bool { return yield(b, nil) })
		}
		if _, err := c.finish(err); err != nil && !errors.Is(err, binplan.ErrStopped) {
			yield(nil, err)
		}
	}
}

// plan returns the options with the run's selection as their default.
func (o BinOptions) plan(run *batch.Run) (binplan.Options, error) {
	if o.Region != nil {
		run.Protect(o.Region.File)
		for _, text := range o.Region.Warnings {
			run.Emit(report.Warning{Subject: "option Region", Text: text})
		}
	}
	plan := binplan.Options(o)
	plan.Region = cmp.Or(o.Region, run.Where.Region)
	plan.From = cmp.Or(o.From, run.Where.From)
	plan.To = cmp.Or(o.To, run.Where.To)
	return plan, plan.Validate(run.Shard.N)
}
