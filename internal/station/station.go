// Package station makes one table of what many products hold at a user's points,
// and compares it with their measurements.
package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/render"
)

// Options has the fields of job.ExtractOptions.
type Options struct {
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

// Outcome is what there is to say once the table is written.
type Outcome struct {
	Rows     int // in which a point met a product
	Matchups []*matchup.Matchup
	Warnings []string // about the points
}

// Run extracts from the inputs. An input that fails is reported, and the rest are
// still used. The outcome has its warnings even after an error.
func Run(ctx context.Context, s batch.Settings, o Options) (Outcome, error) {
	if err := o.check(); err != nil {
		return Outcome{}, report.UsageError{Err: err}
	}
	e := &extraction{Options: o}
	err := e.run(ctx, s)
	return e.Outcome, err
}

func (o Options) check() error {
	switch {
	case o.Out != "" && !write.CSV.Fits(o.Out):
		return fmt.Errorf("the table is CSV, so its name must end in .csv, as %s does not", o.Out)
	case o.Plot != "" && !write.PNG.Fits(o.Plot):
		return fmt.Errorf("the plot is a PNG, so its name must end in .png, as %s does not", o.Plot)
	case len(o.Compare) == 0 && (o.Plot != "" || o.Scale != ""):
		return errors.New("option Plot and option Scale need option Compare")
	}
	return o.Validate()
}

// extraction is one run.
type extraction struct {
	Options
	Outcome
	stations *points.Table
	measured [][]float64 // for each comparison and point
}

func (e *extraction) run(ctx context.Context, s batch.Settings) error {
	if err := e.readPoints(); err != nil {
		return err
	}
	run, err := batch.Start(s)
	if err != nil {
		return err
	}
	// The outputs are claimed first, so that one in the way does not waste the work.
	tableFile, err := e.claim(run, e.Out)
	defer tableFile.discard()
	if err != nil {
		return err
	}
	plotFile, err := e.claim(run, e.Plot)
	defer plotFile.discard()
	if err != nil {
		return err
	}
	findings, err := e.search(ctx, run, e.stations.Points(), run.Emit)
	if err != nil {
		return err
	}
	t := newTable(e.stations, findings, e.Options.Options)
	e.account(ctx, run, t)
	if err := tableFile.fill(
		cmp.Or(e.Table, io.Discard),
		func(w io.Writer) error { return t.write(w, e.KeepUnmatched) },
	); err != nil {
		return err
	}
	if err := e.compare(t); err != nil || e.Plot == "" {
		return err
	}
	return plotFile.fill(nil, func(w io.Writer) error { return render.Scatter(w, e.Matchups) })
}

func (e *extraction) warn(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}

func (e *extraction) readPoints() (err error) {
	e.stations = e.Point
	if e.Point == nil {
		e.stations, err = points.Read(e.PointsFile, e.Read)
		if err != nil {
			return err
		}
	}
	for _, c := range e.Compare {
		values, err := e.stations.Numbers(c.Column)
		if err != nil {
			return fmt.Errorf("%s: %w", e.PointsFile, err)
		}
		e.measured = append(e.measured, values)
		if len(e.Parameters) > 0 {
			e.Parameters = append(slices.Clip(e.Parameters), c.Parameter)
		}
	}
	e.Warnings = e.stations.Warnings
	return e.checkTimes()
}

// checkTimes fails on times that cannot be read only if they are needed.
func (e *extraction) checkTimes() error {
	var timeless []string
	for _, r := range e.stations.Rows {
		if r.Time.IsZero() {
			timeless = append(timeless, r.Place)
		}
	}
	switch err := e.stations.TimeErr; {
	case err != nil && e.Within > 0:
		return fmt.Errorf("%s: %w", e.PointsFile, err)
	case err != nil:
		e.warn("the times are not used: %v", err)
	case e.Within > 0 && !e.stations.HasTimes():
		e.warn(
			"option Within has no effect, since no point has a time; if a column holds them, name it with option TimeColumn",
		)
	case e.Within > 0 && len(timeless) > 0:
		e.warn("without a time, and so paired with products of any: %s", points.Abridge(timeless, ", "))
	}
	return nil
}

// account notes the points that met no product, and the columns that were renamed.
func (e *extraction) account(ctx context.Context, run *batch.Run, t *table) {
	ours, notes := t.columns()
	_, renamed := t.header(ours)
	e.Warnings = slices.Concat(e.Warnings, notes, renamed)
	unmatched := t.unmatched()
	e.Rows = len(t.rows) - len(unmatched)
	if len(unmatched) == 0 {
		return
	}
	where := "outside every product"
	if e.Within > 0 && e.stations.HasTimes() {
		where += " of their time"
	}
	if t.binned {
		where += ", or in empty bins"
	}
	e.warn("%d of %d points are %s: %s", len(unmatched), len(e.stations.Rows), where, points.Abridge(unmatched, ", "))
	if e.Rows == 0 && e.matchesSwapped(ctx, run) {
		remedy := "if they are, mend the header or give option Swap"
		if e.Point != nil {
			remedy = "a place is LAT,LON"
		}
		e.warn("some would be inside with latitude and longitude swapped; %s", remedy)
	}
}

func (e *extraction) compare(t *table) error {
	var errs []error
	for i, c := range e.Compare {
		m, warnings, err := t.compare(c, e.measured[i], e.Scale)
		e.Warnings = append(e.Warnings, warnings...)
		if err == nil && len(m.Measured) == 0 {
			err = fmt.Errorf("no point has both a measurement of %s and a value of %s", c.Column, c.Parameter)
		}
		errs = append(errs, err)
		if err == nil {
			e.Matchups = append(e.Matchups, m)
		}
	}
	return errors.Join(errs...)
}
