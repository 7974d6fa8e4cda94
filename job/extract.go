package job

import (
	"cmp"
	"context"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/station"
	"github.com/octsconv/octsconv/job/report"
)

// ExtractOptions say where to look, and what to make of the values.
type ExtractOptions struct {
	// Points come from [points.Read], [points.Parse] or [points.ParsePoint].
	Points *points.Table
	// Options say what is read at each point. Each input gives those of the Parameters that it has.
	extract.Options
	// KeepUnmatched gives a point that lies in no product a row of its own.
	KeepUnmatched bool

	// Limits, unless zero, add the zenith angles and the column "rejected" to the table, and keep
	// the rejected rows out of the comparisons. [matchup.BaileyWerdell] gives them and the Options.
	Limits matchup.Limits
	// DepthColumn names the column of the samples' depths, if that is not called depth.
	DepthColumn string

	// Compare pairs columns of measurements with the median of each window, or with
	// its mean without outliers if the Options have Outliers.
	Compare []matchup.Comparison
	Scale   matchup.Scale
}

// Extract makes one table of what the inputs hold at the points, and compares it with the
// measurements that come with them. A dry run opens the inputs and checks the request.
func (r Runner) Extract(
	ctx context.Context, in Inputs, out TableOutput, opts ExtractOptions,
) (report.Extraction, error) {
	c := newCollector[report.Record](r)
	if err := checkTableAttributes(out.Path, out.Attributes, c.emit); err != nil {
		account, err := c.finish(err)
		return report.Extraction{Run: account}, err
	}
	outcome, err := station.Run(ctx, r.reading(in, c.emit), station.Output(out), station.Options(opts))
	for _, text := range outcome.Warnings {
		c.emit(report.Warning{Subject: cmp.Or(opts.Points.Path, "option Point"), Text: text})
	}
	account, err := c.finish(err)
	return report.Extraction{
		Run:      account,
		Rows:     outcome.Rows,
		Rejected: outcome.Rejected,
		Matchups: outcome.Matchups,
	}, err
}
