package job

import (
	"cmp"
	"context"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/binplan"
	"github.com/octsconv/octsconv/job/report"
)

// ClimatologyOptions say which climatology to make.
type ClimatologyOptions struct {
	// Period is [binning.Month], [binning.EightDay], [binning.Season] or [binning.All]; 0 means Month.
	Period binning.PeriodKind
	Params []string
	// Quality is the worst quality level to keep; nil means 2.
	Quality *int
	// AllowOverlap adds binned inputs that seem to share observations.
	AllowOverlap bool
}

// Formats lists the formats that [Runner.Climatology] can write.
func (ClimatologyOptions) Formats() []string { return []string{"netcdf", "zarr"} }

func (ClimatologyOptions) name() string { return "climatology" }

// Climatology combines the same month, 8-day period or season of every year, or all
// the inputs. Binned products are added as by [Runner.Bin]. Of maps it takes the plain
// mean in each cell, and counts the maps that have a value there. One output file
// holds the maps of all times of year, as a series.
func (r Runner) Climatology(
	ctx context.Context, in Inputs, out Output, opts ClimatologyOptions,
) (report.Run[report.Binned], error) {
	c := newCollector[report.Binned](r)
	opts.Period = cmp.Or(opts.Period, binning.Month)
	switch {
	case opts.Period != binning.All && opts.Period.TimeOfYear(time.Time{}) == 0:
		return c.finish(report.Usage("a climatology is by month, 8day, season or all, not by " + opts.Period.String()))
	case r.Shard.N > 1:
		return c.finish(report.Usage("a climatology is not made in shards; leave out option Shard"))
	}
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	plan, err := BinOptions{
		Periods:      []binning.PeriodKind{opts.Period},
		Params:       opts.Params,
		Quality:      opts.Quality,
		AllowOverlap: opts.AllowOverlap,
	}.plan(run)
	if err != nil {
		return c.finish(err)
	}
	return c.finish(binplan.Climatology(ctx, run, plan, r.Memory))
}
