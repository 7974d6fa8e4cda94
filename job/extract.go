package job

import (
	"cmp"
	"context"
	"io"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/station"
	"github.com/octsconv/octsconv/job/report"
)

// ExtractOptions say where to look, and what to make of the values.
type ExtractOptions struct {
	extract.Options
	PointsFile string
	Read       points.Options
	Point      *points.Table // in place of a file

	Out           string    // the CSV file; empty for Table
	Table         io.Writer // gets the table if there is no Out; may be nil
	Overwrite     bool      // replace a table or plot that is there
	KeepUnmatched bool      // give a point that lies in no product a row of its own

	Compare []matchup.Comparison
	Scale   matchup.Scale
	Plot    string // a PNG file, or empty
}

// Extract makes one table of what the inputs hold at the points, and compares it
// with the measurements that come with them.
func (r Runner) Extract(ctx context.Context, in Inputs, opts ExtractOptions) (report.Extraction, error) {
	c := newCollector[report.Record](r)
	outcome, err := station.Run(ctx, r.reading(in, c.emit), station.Options(opts))
	for _, text := range outcome.Warnings {
		c.emit(report.Warning{Subject: cmp.Or(opts.PointsFile, "option Point"), Text: text})
	}
	account, err := c.finish(err)
	return report.Extraction{Run: account, Rows: outcome.Rows, Matchups: outcome.Matchups}, err
}
