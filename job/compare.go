package job

import (
	"context"
	"time"

	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/compareplan"
	"github.com/octsconv/octsconv/job/report"
)

// CompareOptions say what to compare, and how to pair products in time.
type CompareOptions struct {
	// Options pick the parameters. Each input gives those that it has.
	compare.Options
	// Within pairs products that are this far apart in time, as in [compare.Partner].
	Within time.Duration
	// Plot is the file of the density scatter plots, or empty.
	Plot string `json:"-"`
}

// Formats lists the formats that [Runner.Compare] can write.
func (CompareOptions) Formats() []string {
	return []string{"netcdf", "zarr", "geotiff", "png", "csv", "parquet"}
}

// comparison is a request to compare, as its resume key has it.
type comparison struct {
	CompareOptions
	With batch.Inputs
}

func (comparison) name() string { return "compare" }

// Compare pairs each product of the inputs with the one in with that is of its time, or of
// its time of year in a climatology, and pools the statistics of each parameter over the
// pairs, within any region that the inputs select. If there is only one product on each side,
// they are paired whatever their times, with a warning. An input without a partner is skipped.
//
// Unless the output's Path is empty, it also writes each [compare.Pair.Product].
func (r Runner) Compare(
	ctx context.Context, in, with Inputs, out Output, opts CompareOptions,
) (report.Comparison, error) {
	c := newCollector[report.Record](r)
	agreements, err := r.compare(ctx, in, with, out, opts, c.emit)
	account, err := c.finish(err)
	return report.Comparison{Run: account, Agreements: agreements}, err
}

func (r Runner) compare(
	ctx context.Context, in, with Inputs, out Output, opts CompareOptions, emit func(report.Event),
) ([]*compare.Agreement, error) {
	if r.Shard != (Shard{}) {
		return nil, report.Usage("option Shard cannot divide a comparison, whose statistics are of all its steps")
	}
	first := r.reading(in, emit)
	first.Write.Overwrite = out.Overwrite
	if out.Path != "" {
		var err error
		first, err = writingSettings(r, in, out, comparison{opts, batch.Inputs(with)}, emit)
		if err != nil {
			return nil, report.UsageError{Err: err}
		}
	}
	return compareplan.Run(ctx, first, r.reading(with, emit), compareplan.Options(opts))
}
