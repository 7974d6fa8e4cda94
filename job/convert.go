package job

import (
	"context"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// ConvertOptions say which part of each product to keep.
type ConvertOptions struct {
	Params []string
	Mask   flags.Expr
	// Quality is the worst quality level to keep, as in [product.Screen].
	Quality *int
}

// Formats lists the formats that [Runner.Convert] can write.
func (ConvertOptions) Formats() []string {
	return []string{"netcdf", "hdf4", "nasa", "geotiff", "png", "csv"}
}

func (ConvertOptions) name() string { return "convert" }

// Convert writes the products of each input in another format.
func (r Runner) Convert(
	ctx context.Context, in Inputs, out Output, opts ConvertOptions,
) (report.Run[report.Record], error) {
	c := newCollector[report.Record](r)
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	run.Write.Masked = !opts.Mask.IsZero()
	return c.finish(run.Transform(ctx, "converting", opts.plan))
}

func (o ConvertOptions) plan(in batch.Input, f *convert.File) ([]batch.Task, error) {
	tasks := make([]batch.Task, len(f.Products))
	for i, whole := range f.Products {
		p, err := product.Screen{Mask: o.Mask, Quality: o.Quality}.Narrow(whole, o.Params)
		if err != nil {
			return nil, batch.SkipIfUnrelated(in, o.Params, err)
		}
		tasks[i] = batch.Ready(batch.Name(f, p), p)
	}
	return tasks, nil
}
