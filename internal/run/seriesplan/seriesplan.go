// Package seriesplan makes one table, and a plot, of what many products hold in some regions.
package seriesplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/series"
)

// Options has the fields of job.SeriesOptions.
type Options struct {
	series.Options
	Period binning.PeriodKind
}

// Output has the fields of job.TableOutput.
type Output struct {
	Path       string
	Writer     io.Writer
	Plot       string
	Overwrite  bool
	Attributes map[string]string
}

func (out Output) check() error {
	if out.Path != "" && table.FormatOf(out.Path) == "" {
		return fmt.Errorf("the table's name must end in .csv or .parquet, as %s does not", out.Path)
	}
	if _, err := render.FormatOf(out.Plot); out.Plot != "" && err != nil {
		return err
	}
	return nil
}

// run is one job.
type run struct {
	*batch.Run
	Options
	selected   *region.Region // nil for all of each product
	summariser *series.Summariser

	table   series.Table
	records []report.Record
	known   []string // the parameters of all the products
	found   []string // the wanted names that some product answers to
	cells   []int    // that the products have in each region
}

// Run summarises the inputs over each part of the selected region. An input that fails
// is reported, and the rest are still used. A dry run returns no table.
func Run(ctx context.Context, s batch.Settings, out Output, o Options) (*series.Table, error) {
	if err := out.check(); err != nil {
		return nil, report.UsageError{Err: err}
	}
	inputs, err := batch.StartContext(ctx, s)
	if err != nil {
		return nil, err
	}
	defer inputs.Close()
	tableFile, err := inputs.Claim(out.Path, out.Overwrite)
	if err != nil {
		return nil, err
	}
	defer tableFile.Discard()
	plotFile, err := inputs.Claim(out.Plot, out.Overwrite)
	if err != nil {
		return nil, err
	}
	defer plotFile.Discard()
	r := newRun(inputs, o)
	if err := r.summariseAll(ctx); err != nil || s.DryRun {
		return nil, err
	}
	r.warnOfGaps()
	if err := tableFile.Fill(out.Writer, func(w io.Writer) error { return out.write(w, &r.table) }); err != nil {
		return nil, err
	}
	return &r.table, plotFile.Draw(render.SeriesPlots(&r.table)...)
}

func newRun(inputs *batch.Run, o Options) *run {
	r := &run{Run: inputs, Options: o, selected: inputs.Where.Region}
	inputs.Where.Region = nil // a day that has no bin in the region is still a step of the series
	var parts []*region.Region
	if r.selected == nil {
		r.table.Regions = []string{"all"}
	} else {
		parts = r.selected.Parts()
	}
	for _, part := range parts {
		r.table.Regions = append(r.table.Regions, part.Label)
	}
	r.summariser = series.New(parts...)
	r.cells = make([]int, len(r.table.Regions))
	return r
}

// visit is what came of one input.
type visit struct {
	report.Record
	abouts       []product.Info
	summaries    []*series.Summary
	known, found []string
}

func (r *run) summariseAll(ctx context.Context) error {
	err := batch.Visit(ctx, r.Run, "summarising", func(in batch.Input) visit {
		v := visit{Record: report.Record{Input: in.Path, Status: report.Read}}
		if err := r.read(ctx, in, &v); err != nil {
			v.Fail(err)
			v.summaries = nil
		}
		return v
	}, r.enter)
	missing := slices.IndexFunc(r.Parameters, func(name string) bool { return !slices.Contains(r.found, name) })
	used := slices.ContainsFunc(r.records, func(record report.Record) bool { return record.Status == report.Read })
	switch {
	case err != nil:
		return err
	case missing >= 0 && len(r.known) > 0:
		return fmt.Errorf("no input has the parameter %q: they have %s",
			r.Parameters[missing], product.Summarise(r.known))
	case used:
		return nil
	}
	return cmp.Or(batch.NothingFound(r.records), errors.New("no input could be read"))
}

func (r *run) enter(v visit) {
	for i, summary := range v.summaries {
		if err := r.table.Add(v.Input, &v.abouts[i], summary); err != nil {
			v.Fail(err)
			break
		}
		for region, n := range summary.Cells {
			r.cells[region] += n
		}
	}
	r.known = union(r.known, v.known)
	r.found = union(r.found, v.found)
	r.records = append(r.records, v.Record)
	r.Emit(v.Record)
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(append(a, b...))))
}

func (r *run) read(ctx context.Context, in batch.Input, v *visit) error {
	f, err := r.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	v.Warnings = f.Warnings()
	var passedOver error
	used := false
	for _, p := range f.Products {
		err := r.summarise(ctx, p, v)
		if errors.Is(err, product.ErrNoPositions) && (!in.Named || len(f.Products) > 1) {
			err = report.Skip(err)
		}
		if err != nil && !errors.Is(err, report.ErrSkipped) {
			return err
		}
		used = used || err == nil
		passedOver = cmp.Or(passedOver, err)
	}
	if used {
		return nil
	}
	return passedOver
}

// summarise adds a product to a visit, or fails with [report.ErrSkipped] if it is not for this series.
func (r *run) summarise(ctx context.Context, p product.Product, v *visit) error {
	o := r.Options.Options
	o.Parameters = v.namesIn(p, r.Parameters)
	about := p.About()
	switch {
	case len(p.Parameters()) == 0:
		return product.ErrNoPositions
	case len(o.Parameters) == 0 && len(r.Parameters) > 0:
		return report.Skip(fmt.Errorf("it has no %s", strings.Join(r.Parameters, " or ")))
	case r.Period != 0 && about.Period.Kind != r.Period:
		return report.Skip(fmt.Errorf("it is not of option Period %v", r.Period))
	}
	if _, isSwath := p.(*product.Swath); isSwath && r.selected != nil {
		if err := (catalog.Selection{Region: r.selected}).Check(p, 0); errors.Is(err, catalog.ErrOutside) {
			return report.Skip(err)
		} else if err != nil {
			return err
		}
	}
	if r.DryRun {
		return nil
	}
	summary, err := r.summariser.Summarise(ctx, p, o)
	if err != nil {
		return err
	}
	v.Warn(summary.Warnings...)
	if start, _ := about.Span(); start.IsZero() {
		v.Warn("it has no time, so its rows have no start and end, and are not plotted")
	}
	v.abouts = append(v.abouts, *about)
	v.summaries = append(v.summaries, summary)
	return nil
}

// namesIn returns a product's own names for those of the wanted parameters that it has, and notes them.
func (v *visit) namesIn(p product.Product, wanted []string) []string {
	parameters := p.Parameters()
	known := product.Names(parameters)
	v.known = union(v.known, known)
	var names []string
	for _, name := range wanted {
		own := name
		if i := product.IndexOfQuantity(parameters, name); i >= 0 {
			own = known[i]
		} else if len(product.Present(known, []string{name})) == 0 { // a whole spectrum, such as Rrs
			continue
		}
		names = append(names, own)
		v.found = union(v.found, []string{name})
	}
	return names
}

func (r *run) warn(format string, args ...any) {
	r.Emit(report.Warning{Text: fmt.Sprintf(format, args...)})
}

// warnOfGaps says which regions are empty and why, and whether steps overlap.
func (r *run) warnOfGaps() {
	for region, label := range r.table.Regions {
		if r.cells[region] == 0 {
			r.warn("the region %q is empty: no pixel, filled bin or cell of any product has its centre there", label)
			continue
		}
		var counts []string
		names := map[string][]string{} // of the parameters that are empty in as many steps
		for parameter, p := range r.table.Parameters {
			if empty, steps := r.emptySteps(region, parameter); empty > 0 {
				count := fmt.Sprintf("%d of %d", empty, steps)
				counts = union(counts, []string{count})
				names[count] = append(names[count], p.Name)
			}
		}
		for _, count := range counts {
			r.warn("in %s steps, the region %q is empty of %s: all there is masked or has no data",
				count, label, product.Summarise(names[count]))
		}
	}
	if a, b := r.table.Overlap(); a != nil {
		r.warn("some steps overlap in time and each has its rows, as %s and %s do; "+
			"give one kind of product, or pick one with option Period", a.Sources[0], b.Sources[0])
	}
}

// emptySteps counts the steps that have a parameter, and those without a value of it in a region.
func (r *run) emptySteps(region, parameter int) (empty, steps int) {
	for _, step := range r.table.Steps {
		if stats, ok := step.Stats(region, parameter); ok {
			steps++
			if stats.Count == 0 {
				empty++
			}
		}
	}
	return empty, steps
}
