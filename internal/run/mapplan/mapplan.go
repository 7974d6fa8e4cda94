// Package mapplan puts each input onto a map, or all of them onto one grid as a series.
package mapplan

import (
	"context"
	"sync"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// Options has the fields of job.MapOptions.
type Options struct {
	resample.Options
	Grid resample.GridSpec
	// Projected says that the user chose Grid.Kind. Otherwise the inputs and the format do.
	Projected bool
}

// Run maps the inputs.
func Run(ctx context.Context, run *batch.Run, opts Options) error {
	p := &planner{Options: opts, format: run.Format()}
	if run.OneFile {
		p.series = p.newSharedGrid()
	}
	return run.Transform(
		ctx,
		"mapping",
		func(in batch.Input, f *convert.File) ([]batch.Task, error) { return p.plan(ctx, in, f) },
	)
}

// Validate reports what is wrong with the options, whatever the inputs.
func (o Options) Validate() error {
	if !o.Projected && len(o.Grid.Parallels) > 0 {
		return report.Usage("option Parallels needs option Projected")
	}
	return o.Grid.Validate()
}

type planner struct {
	Options
	format write.Format
	series *sharedGrid // that all products share if the output is one file
}

// trialGrid serves to check the options against a product and to name its map,
// neither of which reads any values.
var trialGrid = mapproj.Grid{Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84}, Cols: 1, Rows: 1, DX: 1, DY: 1}

func (p *planner) plan(ctx context.Context, in batch.Input, f *convert.File) ([]batch.Task, error) {
	trials := make([]*product.Map, len(f.Products))
	for i, source := range f.Products {
		var err error
		trials[i], err = resample.Onto(source, trialGrid, p.Options.Options)
		if err != nil {
			if !in.Named && !isMappable(source) {
				return nil, report.Skip(err)
			}
			return nil, batch.SkipIfUnrelated(in, p.Params, err)
		}
	}
	var tasks []batch.Task
	for i, source := range f.Products {
		if s, ok := source.(*product.Swath); ok {
			source = s.WithContext(ctx)
		}
		grid := p.series
		if grid == nil {
			grid = p.newSharedGrid()
			grid.optional = !in.Named
		}
		grid.sources = append(grid.sources, source)
		tasks = append(
			tasks,
			p.tasks(source, trials[i], sync.OnceValues(func() (*product.Map, error) { return grid.draw(source) }))...)
	}
	return tasks, nil
}

func isMappable(p product.Product) bool {
	s, isSwath := p.(*product.Swath)
	return p.About().Level != "" && (!isSwath || s.Positions != nil)
}

// name tells apart the statistics and projections of one product.
func (p *planner) name(m *product.Map) string {
	name := product.FileName(m)
	if p.Stat == resample.Stdev && len(m.Fields) > 1 {
		name += ".stdev"
	}
	if p.Grid.Kind != mapproj.Equirectangular {
		name += "." + p.Grid.Kind.String()
	}
	return name
}
