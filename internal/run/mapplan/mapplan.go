// Package mapplan puts each input onto a map, or all of them onto one grid as a series or a mosaic.
package mapplan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

// Options has the fields of job.MapOptions, which describes them.
type Options struct {
	resample.Options
	Grid       resample.GridSpec
	Projected  bool
	Period     binning.PeriodKind
	Mosaic     bool
	TrueColour bool
	RGB        []string
}

// Validate reports what is wrong with the options, whatever the inputs.
func (o Options) Validate() error {
	switch {
	case !o.Projected && len(o.Grid.Parallels) > 0:
		return report.Usage("option Parallels needs option Projected")
	case len(o.RGB) != 0 && len(o.RGB) != 3:
		return report.Usage("option RGB takes three bands, for red, green and blue")
	case o.inColour() && (len(o.Params) > 0 || o.Stat != resample.Mean || len(o.Stats) > 0):
		return report.Usage("option RGB chooses its own bands, so it takes neither option Params nor option Stat")
	}
	return o.Grid.Validate()
}

func (o Options) inColour() bool { return o.TrueColour || len(o.RGB) > 0 }

// Run maps the inputs in about that many bytes of memory.
func Run(ctx context.Context, run *batch.Run, opts Options, memory int64) error {
	defer run.Close()
	if opts.Mosaic && !run.OneFile {
		return report.Usage("option Mosaic makes one map, so it needs one file as the output")
	}
	if r := run.Where.Region; r != nil && opts.Grid.Bounds == nil {
		opts.Grid.Bounds = new(r.Bounds())
		if err := opts.Validate(); err != nil {
			return report.UsageError{Err: err}
		}
	}
	const (
		leastForAnInput = 256 << 20
		mostForAMap     = 2 << 30 // more makes it no faster
	)
	run.Jobs = int(max(1, min(int64(run.Jobs), memory/leastForAnInput)))
	p := &planner{Options: opts, run: run, memory: min(memory/int64(min(run.Jobs, len(run.Files))), mostForAMap)}
	if run.OneFile {
		p.shared = p.newSharedGrid()
	}
	return run.Transform(ctx, "mapping", func(in batch.Input, f *convert.File) ([]batch.Task, error) {
		return p.plan(ctx, in, f)
	})
}

type planner struct {
	Options
	run    *batch.Run
	memory int64       // for each map
	shared *sharedGrid // that all products are on if the output is one file
}

// source is a product to be mapped.
type source struct {
	product.Product
	path  string
	opts  resample.Options // with the parameters that it has
	trial *product.Map     // its map on trialGrid
}

// trialGrid serves to check the options against a product and to name its map.
var trialGrid = mapproj.Grid{Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84}, Cols: 1, Rows: 1, DX: 1, DY: 1}

func (p *planner) plan(ctx context.Context, in batch.Input, f *convert.File) ([]batch.Task, error) {
	var sources []*source
	var passedOver error
	for _, own := range product.Having(f.Products, p.Params) {
		passedOver = p.checkSelected(in, own)
		if passedOver != nil {
			continue
		}
		s, err := p.newSource(ctx, in, own)
		if err != nil && !in.Named && (!isMappable(own) || errors.Is(err, render.ErrNoBands)) {
			return nil, report.Skip(err)
		}
		if err != nil {
			return nil, err
		}
		sources = append(sources, s)
	}
	if len(sources) == 0 {
		return nil, passedOver
	}
	var tasks []batch.Task
	for _, s := range sources {
		grid := p.shared
		if grid == nil {
			grid = p.newSharedGrid()
			grid.optional = !in.Named
		}
		grid.sources = append(grid.sources, s)
		switch {
		case !p.Mosaic:
			tasks = append(tasks, p.tasks(s, grid, sync.OnceValues(func() (*product.Map, error) { return grid.draw(s) }))...)
		case len(grid.sources) == 1:
			tasks = append(tasks, p.tasks(s, grid, func() (*product.Map, error) { return grid.mosaic(ctx) })...)
		}
	}
	return tasks, nil
}

// checkSelected fails with [report.ErrSkipped] for a product of another period, and
// for a scene that was found in a directory and whose outline misses the map.
func (p *planner) checkSelected(in batch.Input, own product.Product) error {
	if kind := own.About().Period.Kind; p.Period != 0 && kind != p.Period {
		return report.Skip(fmt.Errorf("it is not a composite of the period %v (option Period)", p.Period))
	}
	_, isSwath := own.(*product.Swath)
	if !isSwath || in.Named || p.Grid.Bounds == nil || !p.Grid.Kind.Cylindrical() {
		return nil
	}
	box, err := region.Box(*p.Grid.Bounds)
	if err == nil {
		const pixelReach = 0.2 // degrees
		err = catalog.Selection{Region: box}.Check(own, pixelReach)
	}
	if errors.Is(err, catalog.ErrOutside) {
		return report.Skip(err)
	}
	return nil // mapping reports any other fault
}

func (p *planner) newSource(ctx context.Context, in batch.Input, own product.Product) (*source, error) {
	s := &source{Product: own, path: in.Path, opts: p.Options.Options}
	if swath, ok := own.(*product.Swath); ok {
		s.Product = swath.WithContext(ctx)
	}
	// A flag is no parameter, but can be mapped.
	parameters := slices.DeleteFunc(slices.Clone(p.Params), func(name string) bool {
		_, isSwath := own.(*product.Swath)
		if !isSwath || len(product.Present(product.Selectable(own), []string{name})) > 0 {
			return false
		}
		_, err := resample.Onto(own, trialGrid, resample.Options{Params: []string{name}})
		return err == nil
	})
	present, err := p.run.ParamsOf(ctx, in, own, parameters)
	if err != nil {
		return nil, err
	}
	s.opts.Params = slices.DeleteFunc(slices.Clone(p.Params), func(name string) bool {
		return slices.Contains(parameters, name) && !slices.Contains(present, name)
	})
	s.trial, err = p.onto(s, trialGrid)
	return s, err
}

// onto maps a source, in true colour if that is asked for.
func (p *planner) onto(s *source, grid mapproj.Grid) (*product.Map, error) {
	if !p.inColour() {
		return resample.OntoWithin(s.Product, grid, s.opts, p.memory)
	}
	own, opts := s.Product, s.opts
	if _, isBins := own.(*product.Bins); isBins {
		var err error
		bands := resample.Options{Method: opts.Method, Mask: opts.Mask, Quality: opts.Quality}
		own, err = resample.OntoWithin(own, grid, bands, p.memory/3)
		if err != nil {
			return nil, err
		}
	}
	coloured, err := render.TrueColour(own, p.RGB...)
	if err != nil {
		return nil, err
	}
	opts.Params = []string{"red", "green", "blue"}
	return resample.OntoWithin(coloured, grid, opts, p.memory)
}

func isMappable(p product.Product) bool {
	s, isSwath := p.(*product.Swath)
	return p.About().Level != "" && (!isSwath || s.Positions != nil)
}

// name tells apart the statistics and projections of one product.
func (p *planner) name(m *product.Map) string {
	plain := *m
	plain.Fields = slices.DeleteFunc(slices.Clone(m.Fields), isOverlay)
	name := product.FileName(&plain)
	if p.inColour() {
		name += ".rgb"
	}
	if len(plain.Fields) > 1 && (p.Stat == resample.Stdev || slices.Equal(p.Stats, []resample.Stat{resample.Stdev})) {
		name += ".stdev"
	}
	if p.Grid.Kind != mapproj.Equirectangular {
		name += "." + p.Grid.Kind.String()
	}
	return name
}

func isOverlay(f *product.Field) bool { return strings.HasPrefix(f.Name, "overlay_") }
