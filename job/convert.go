package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// ConvertOptions say which part of each product to keep.
type ConvertOptions struct {
	// Params are the parameters to keep, or nil for all. Each input gives those that it has.
	Params []string
	Mask   flags.Expr
	// Quality is the worst quality level to keep, as in [product.Screen].
	Quality *int
}

// Formats lists the formats that [Runner.Convert] can write.
func (ConvertOptions) Formats() []string {
	return []string{"netcdf", "zarr", "hdf4", "nasa", "geotiff", "png", "svg", "pdf", "csv", "parquet", "references"}
}

func (ConvertOptions) name() string { return "convert" }

// Convert writes the products of each input in another format. If the inputs
// are selected by a region, it writes only the part in it, as [region.Region.Cut] gives it.
func (r Runner) Convert(
	ctx context.Context, in Inputs, out Output, opts ConvertOptions,
) (report.Run[report.Record], error) {
	c := newCollector[report.Record](r)
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	run.Write.Masked = !opts.Mask.IsZero()
	if out.BaseURL != "" {
		if run.Format() != "references" {
			return c.finish(report.Usage("option BaseURL is for option Format references"))
		}
		paths := slices.Clone(in.Paths)
		for _, file := range run.Files {
			paths = append(paths, file.Path)
		}
		run.Write.InputFolder = write.CommonFolder(paths)
	}
	plan := func(in batch.Input, f *convert.File) ([]batch.Task, error) { return opts.plan(ctx, run, in, f) }
	return c.finish(run.Transform(ctx, "converting", plan))
}

func (o ConvertOptions) plan(
	ctx context.Context, run *batch.Run, in batch.Input, f *convert.File,
) ([]batch.Task, error) {
	// A file that has grids or swaths among its arrays stays one file, with every array where it is.
	if run.Format().HoldsContainer() && o.Mask.IsNone() && o.Quality == nil && run.Where.Region == nil {
		if c := product.NarrowWhole(f.Products, o.Params); c != nil {
			return []batch.Task{batch.Ready(batch.Name(f, c), c)}, nil
		}
	}
	inSeries := len(f.Products) > 1 || run.OneFile && len(run.Files) > 1
	var tasks []batch.Task
	for _, whole := range product.Having(f.Products, o.Params) {
		names, err := run.ParamsOf(ctx, in, whole, o.Params)
		if err != nil {
			return nil, err
		}
		p, err := product.Screen{Mask: o.Mask, Quality: o.Quality}.Narrow(whole, names)
		if err != nil {
			return nil, err
		}
		name := batch.Name(f, p) // a cut is named after its source, though it starts later
		if run.Where.Region != nil {
			p, err = run.Where.Region.Cut(ctx, p)
		}
		if errors.Is(err, region.ErrNothingInside) {
			continue
		}
		if err != nil {
			return nil, err
		}
		if info := p.About(); run.Format() == "hdf4" && info.Source == nil && whole.About().Source != nil {
			info.Warn("the output is a new product in NASDA's layout, not its source: " + info.Incomplete)
		}
		tasks = append(tasks, batch.Task{Name: name, Make: func(ctx context.Context) ([]product.Product, error) {
			return []product.Product{p}, o.warnIfEmpty(ctx, p, whole, names, inSeries)
		}})
	}
	if len(tasks) == 0 {
		return nil, report.Skip(fmt.Errorf("%w: %w", catalog.ErrOutside, region.ErrNothingInside))
	}
	return tasks, nil
}

// warnIfEmpty says why a part of a product has no value, if it has none.
func (o ConvertOptions) warnIfEmpty(
	ctx context.Context, part, whole product.Product, names []string, inSeries bool,
) error {
	empty, err := product.IsEmpty(ctx, part)
	if err != nil || !empty {
		return err
	}
	if part != whole {
		unmasked, err := product.Screen{}.Narrow(whole, names)
		if err != nil {
			return err
		}
		empty, err = product.IsEmpty(ctx, unmasked)
		if err != nil {
			return err
		}
	}
	info := part.About()
	subject := "the output"
	if inSeries && !info.Start.IsZero() {
		subject = "the product of " + cmp.Or(info.Period.Start, info.Start).Format(time.DateOnly)
	}
	switch {
	case empty:
		info.Warn(subject + " is empty, as the input has no valid value of its parameters")
	case info.Mask != whole.About().Mask:
		limit := ""
		if o.Quality != nil {
			limit = fmt.Sprintf(" with quality levels up to %d", *o.Quality)
		}
		info.Warn(fmt.Sprintf("%s is empty, as no value is left under the mask %v%s", subject, o.Mask, limit))
	default:
		info.Warn(subject + " is empty, as the input has no valid value in the region")
	}
	return nil
}
