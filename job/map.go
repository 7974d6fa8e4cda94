package job

import (
	"cmp"
	"context"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/mapplan"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/resample"
)

// MapOptions say what to map, and onto which grid.
type MapOptions struct {
	resample.Options
	Grid resample.GridSpec
	// Projected says that Grid.Kind was chosen. Otherwise the inputs and the format choose.
	Projected bool
	// Period, unless zero, takes only the composites of that kind of period.
	Period binning.PeriodKind
	// Mosaic puts all the inputs on one map, by the rule of [resample.Mosaic].
	Mosaic bool
	// TrueColour maps red, green and blue as [render.TrueColour] makes them, in place of parameters.
	TrueColour bool
	// RGB, unless empty, is TrueColour from these three bands, given by name or wavelength.
	RGB []string
}

// Formats lists the formats that [Runner.Map] can write.
func (MapOptions) Formats() []string {
	return []string{"netcdf", "zarr", "geotiff", "png", "svg", "pdf", "gif", "hdf4"}
}

func (MapOptions) name() string { return "map" }

// Map puts each input onto a map. If the output is one netCDF file or a GIF, the inputs
// become a series on one grid. A region in in.Where sets the map's bounds, and empties the cells outside it.
func (r Runner) Map(ctx context.Context, in Inputs, out Output, opts MapOptions) (report.Run[report.Record], error) {
	c := newCollector[report.Record](r)
	plan := mapplan.Options(opts)
	if err := plan.Validate(); err != nil {
		return c.finish(report.UsageError{Err: err})
	}
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	return c.finish(mapplan.Run(ctx, run, plan, cmp.Or(r.Memory, DefaultMemory())))
}
