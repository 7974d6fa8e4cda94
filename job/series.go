package job

import (
	"context"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/seriesplan"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/series"
)

// SeriesOptions say what a time series is of.
type SeriesOptions struct {
	// Options pick the parameters, under any agency's name. Each input gives those that it has.
	series.Options
	// Period, unless zero, takes only the composites of that kind.
	Period binning.PeriodKind
}

// Series makes a table with a row for each time step of the inputs, in each part of the region
// that they select, or in all of each product if they select none. A scene that misses the region
// is skipped; bins or a map without data there have a row whose coverage is 0.
func (r Runner) Series(ctx context.Context, in Inputs, out TableOutput, opts SeriesOptions) (report.Series, error) {
	c := newCollector[report.Record](r)
	if err := checkTableAttributes(out.Path, out.Attributes, c.emit); err != nil {
		account, err := c.finish(err)
		return report.Series{Run: account}, err
	}
	table, err := seriesplan.Run(ctx, r.reading(in, c.emit), seriesplan.Output(out), seriesplan.Options(opts))
	account, err := c.finish(err)
	return report.Series{Run: account, Table: table}, err
}
