// Package station makes one table of what many products hold at a user's points,
// and compares it with their measurements.
package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/render"
)

// The inputs are read once for each block of points, which bounds the memory for matches.
var (
	pointsAtOnce = 1 << 18
	blockBytes   = 200 << 20 // of one product's matches
)

// Options has the fields of job.ExtractOptions.
type Options struct {
	Points *points.Table
	extract.Options
	KeepUnmatched bool

	Limits      matchup.Limits
	DepthColumn string

	Compare []matchup.Comparison
	Scale   matchup.Scale
}

// Output has the fields of job.TableOutput.
type Output struct {
	Path       string
	Writer     io.Writer
	Plot       string
	Overwrite  bool
	Attributes map[string]string
}

// Outcome is what there is to say once the table is written.
type Outcome struct {
	Rows     int // in which a point met a product
	Rejected matchup.Rejections
	Matchups []*matchup.Matchup
	Warnings []string // about the points
}

// Run extracts from the inputs. An input that fails is reported, and the rest are
// still used. The outcome has its warnings even after an error.
func Run(ctx context.Context, s batch.Settings, out Output, o Options) (Outcome, error) {
	if err := o.check(out); err != nil {
		return Outcome{}, report.UsageError{Err: err}
	}
	e := &extraction{Options: o, out: out}
	err := e.run(ctx, s)
	return e.Outcome, err
}

func (o Options) check(out Output) error {
	switch {
	case o.Points == nil:
		return errors.New("option Points is needed")
	case out.Path != "" && table.FormatOf(out.Path) == "" && !isSeaBASS(out.Path):
		return fmt.Errorf("the table's name must end in .csv, .parquet or, for SeaBASS, .sb, as %s does not", out.Path)
	case len(o.Compare) == 0 && (out.Plot != "" || o.Scale != ""):
		return errors.New("option Plot and option Scale need option Compare")
	case o.Window < 3 && (o.Limits.MaxCV != nil || o.Outliers != 0):
		return errors.New("option MaxCV and option Outliers need option Window of 3 or more")
	}
	if _, err := render.FormatOf(out.Plot); out.Plot != "" && err != nil {
		return err
	}
	return cmp.Or(o.Validate(), o.Limits.Validate())
}

// extraction is one run.
type extraction struct {
	Options
	Outcome
	out Output

	named       []string         // the parameters that the user asked for or compares
	judging     bool             // rows are accepted or rejected
	filtered    bool             // a window's value is its filtered mean, and not its median
	depths      []float64        // of each point, or nil
	byDepth     []matchup.Reason // why each point is not of the surface, or nil
	comparisons []*comparison

	inputs *batch.Run
	unfit  []bool // for each input, whether it failed or was skipped
	layout *layout
	tally  tally
}

func (e *extraction) warn(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}

func (e *extraction) run(ctx context.Context, s batch.Settings) error {
	err := e.prepare()
	if err != nil && e.Points.Path != "" {
		return fmt.Errorf("%s: %w", e.Points.Path, err)
	} else if err != nil {
		return err
	}
	e.inputs, err = batch.StartContext(ctx, s)
	if err != nil {
		return err
	}
	defer e.inputs.Close()
	e.inputs.Protect(e.Points.Path)
	tableFile, err := e.inputs.Claim(e.out.Path, e.out.Overwrite)
	if err != nil {
		return err
	}
	defer tableFile.Discard()
	plotFile, err := e.inputs.Claim(e.out.Plot, e.out.Overwrite)
	if err != nil {
		return err
	}
	defer plotFile.Discard()
	if s.DryRun {
		_, err := e.firstSearch(ctx, nil)
		return err
	}
	if err := tableFile.Fill(e.out.Writer, func(w io.Writer) error { return e.writeTable(ctx, w) }); err != nil {
		return err
	}
	e.account(ctx)
	if err := e.finishComparisons(); err != nil {
		return err
	}
	var plots []render.Plot
	for _, m := range e.Matchups {
		plots = append(plots, render.MatchupPlot(m))
	}
	return plotFile.Draw(plots...)
}

// prepare reads the columns that the options name, and completes the options.
func (e *extraction) prepare() error {
	e.Warnings = slices.Clone(e.Points.Warnings)
	e.named = slices.Clone(e.Parameters)
	if len(e.Compare) > 0 {
		e.named = nil
	}
	for _, c := range e.Compare {
		measured, err := e.Points.Measurements(c.Column)
		if err != nil {
			return err
		}
		e.Warnings = append(e.Warnings, measured.Warnings...)
		e.comparisons = append(e.comparisons, &comparison{Comparison: c, measured: measured})
		e.named = append(e.named, c.Parameter)
		if len(e.Parameters) > 0 {
			e.Parameters = append(slices.Clip(e.Parameters), c.Parameter)
		}
	}
	e.filtered = e.Outliers > 0
	e.judging = e.Limits != matchup.Limits{}
	if e.judging {
		e.Rejected = matchup.Rejections{}
		e.Angles = true
		e.Outliers = cmp.Or(e.Outliers, math.Inf(1))
	}
	return cmp.Or(e.checkTimes(), e.readDepths())
}

// checkTimes fails on times that cannot be read only if they are needed.
func (e *extraction) checkTimes() error {
	var timeless, dateOnly abridged.List
	for i := range e.Points.Len() {
		switch p := e.Points.Point(i); {
		case e.Within == 0 && !e.Limits.Closest:
		case p.Time.IsZero():
			timeless.Addf("%v", place{e.Points, i})
		case e.judging && p.Span >= 24*time.Hour && e.Within < p.Span:
			dateOnly.Addf("%v", place{e.Points, i})
		}
	}
	switch err := e.Points.TimeErr; {
	case err != nil && (e.Within > 0 || e.Limits.Closest):
		return err
	case err != nil:
		e.warn("the times are not used: %v", err)
	case e.Within > 0 && !e.Points.HasTimes():
		e.warn("option Within has no effect, since no point has a time; " +
			"if a column holds them, name it with option TimeColumn")
	case timeless.Len() > 0:
		e.warn("without a time, and so paired with products of any: %v", &timeless)
	}
	if dateOnly.Len() > 0 {
		e.warn("without a time of day, and so paired with overpasses at any hour: %v", &dateOnly)
	}
	return nil
}

// readDepths fails on depths that cannot be read only if they are needed.
func (e *extraction) readDepths() error {
	depths, err := e.Points.Depths(e.DepthColumn)
	limit := e.Limits.MaxDepth
	switch {
	case err != nil && (limit != nil || e.DepthColumn != ""):
		return err
	case limit != nil && depths.Values == nil && e.Points.Path != "":
		e.warn("every sample is taken to be from the surface, since no column is named depth; " +
			"name one with option DepthColumn")
	case limit != nil && depths.Values != nil:
		e.Warnings = append(e.Warnings, depths.Warnings...)
		e.byDepth = matchup.SurfaceSamples(e.Points.Len(), func(i int) matchup.Sample {
			measured := slices.ContainsFunc(e.comparisons, func(c *comparison) bool { return c.has(i) })
			return matchup.Sample{Point: e.Points.Point(i), Depth: depths.Values[i], Measured: measured}
		}, *limit)
	}
	e.depths = depths.Values
	return nil
}

// place names a point in a message, and is formatted only if the message names it.
type place struct {
	points *points.Table
	index  int
}

func (p place) String() string { return p.points.Place(p.index) }

// block returns the points from first on that are looked for at once.
func (e *extraction) block(first int) []extract.Point {
	parameters := 100 // as of a spectrum, until the inputs have been seen
	if e.layout != nil {
		parameters = len(e.layout.parameters)
	}
	const match, value, bin = 200, 50, 8 // about their bytes
	each := match + value*parameters + bin*e.Window*e.Window
	block := make([]extract.Point, min(pointsAtOnce, max(1, blockBytes/each), e.Points.Len()-first))
	for i := range block {
		block[i] = e.Points.Point(first + i)
	}
	return block
}

// writeTable searches the inputs, and writes and counts the rows, a block of points at a time.
func (e *extraction) writeTable(ctx context.Context, w io.Writer) error {
	block := e.block(0)
	findings, err := e.firstSearch(ctx, block)
	if err != nil {
		return err
	}
	e.layout = newLayout(findings)
	for _, c := range e.comparisons {
		c.start(e)
	}
	out, err := e.newRowWriter(w)
	if err != nil {
		return err
	}
	for first := 0; first < e.Points.Len(); first += len(block) {
		if first > 0 {
			block = e.block(first)
			findings, err = e.laterSearch(ctx, block, e.Options.Options)
			if err != nil {
				return err
			}
		}
		for rows := range e.layout.rowsByPoint(findings, first, first+len(block)) {
			e.judge(rows)
			e.count(rows)
			if err := out.write(rows); err != nil {
				return err
			}
		}
	}
	return out.Close()
}
