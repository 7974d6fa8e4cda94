package write

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

// The formats of pictures, beside [PNG].
const (
	SVG Format = "svg"
	PDF Format = "pdf"
	GIF Format = "gif"
)

// IsPicture reports whether the format shows one parameter as a figure.
func (f Format) IsPicture() bool { return slices.Contains([]Format{PNG, SVG, PDF, GIF}, f) }

// writePNG writes a figure as PNG, SVG or PDF.
func writePNG(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	figure, err := figureOf(ctx, products[0], &opts)
	if err != nil {
		return err
	}
	return figure.Write(ctx, out.Main(), render.Format(opts.Format))
}

// writeGIF writes a frame for each map of a series.
func writeGIF(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	frames := make([]render.Figure, len(products))
	infos := make([]*product.Info, len(products))
	for i, p := range products {
		var err error
		frames[i], err = figureOf(ctx, p, &opts)
		if err != nil {
			return err
		}
		infos[i] = p.About()
	}
	if err := product.CheckSteps(infos...); err != nil {
		return err
	}
	slices.SortStableFunc(frames, func(a, b render.Figure) int {
		startA, _ := a.Product.About().Span()
		startB, _ := b.Product.About().Span()
		return startA.Compare(startB)
	})
	return render.Animate(ctx, out.Main(), frames)
}

// figureOf returns the figure of a map, or of a quick look at any other product.
func figureOf(ctx context.Context, p product.Product, opts *Options) (render.Figure, error) {
	f := render.NewFigure(p, opts.Figure)
	f.Warn = opts.Warn
	names := product.Names(p.Parameters())
	if len(names) == 0 {
		return f, errors.New("the file has no parameter that can be drawn")
	}
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(f.Overlays, name) })
	if f.Param != "" && len(names) > 1 {
		opts.warn(fmt.Sprintf("the picture shows %s; option Params chooses among %s", f.Param, product.Summarise(names)))
	}
	if m, ok := p.(*product.Map); ok && (m.Grid.Even() || f.Bare) {
		return f, nil
	}
	var look resample.Options
	if f.Param != "" {
		look.Params = append([]string{f.Param}, f.Overlays...)
	}
	if opts.Masked {
		look.Mask, _ = flags.Parse("none") // which is well formed
	}
	s, isSwath := p.(*product.Swath)
	if isSwath {
		p = s.WithContext(ctx)
	}
	if !isSwath || !f.Bare {
		m, err := resample.QuickLook(p, look)
		if err == nil {
			for _, text := range m.Warnings {
				opts.warn(text)
			}
			f.Product = m
		}
		if !isSwath || !errors.Is(err, product.ErrNoPositions) {
			return f, err
		}
	}
	var err error
	f.Product, err = asScanned(*s, product.Screen{Mask: look.Mask}.OrDefault())
	return f, err
}

// asScanned returns the swath with no data in the pixels that the screen leaves out.
func asScanned(s product.Swath, screen product.Screen) (*product.Swath, error) {
	fields := make([]*product.Field, len(s.Fields))
	for i, f := range s.Fields {
		var err error
		fields[i], err = s.Screened(f, screen)
		if err != nil {
			return nil, err
		}
	}
	s.Fields = fields
	return &s, nil
}
