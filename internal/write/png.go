package write

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

// writePNG draws one parameter of a map, or a quick look at a swath or at bins.
func writePNG(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	p := products[0]
	name, err := pictured(p, &opts)
	if err != nil {
		return err
	}
	m, isMap := p.(*product.Map)
	if !isMap {
		s, isSwath := p.(*product.Swath)
		if isSwath && opts.Figure.Bare {
			return writeScene(ctx, out, s, name, opts)
		}
		if isSwath {
			p = s.WithContext(ctx)
		}
		m, err = quickLook(p, name, &opts)
		if errors.Is(err, product.ErrNoPositions) {
			return writeScene(ctx, out, s, name, opts)
		} else if err != nil {
			return err
		}
	}
	return render.Figure{Product: m, Param: name, Options: opts.Figure, Warn: opts.Warn}.Write(ctx, out.Main(), render.PNG)
}

// pictured returns the parameter to draw: chlorophyll, or else the first.
func pictured(p product.Product, opts *Options) (string, error) {
	names := product.Names(p.Parameters())
	if len(names) == 0 {
		return "", errors.New("the file has no parameter that can be drawn")
	}
	name := names[max(0, slices.Index(names, "chlor_a"))]
	if len(names) > 1 {
		opts.warn(fmt.Sprintf("the picture shows %s; option Params chooses among %s", name, strings.Join(names, ", ")))
	}
	return name, nil
}

func (o *Options) quickMask() (flags.Expr, error) {
	if o.Masked {
		return flags.Parse("none")
	}
	return flags.Default(), nil
}

func writeScene(ctx context.Context, out *output.Set, s *product.Swath, name string, opts Options) error {
	mask, err := opts.quickMask()
	if err != nil {
		return err
	}
	f, err := s.Masked(s.Field(name), mask)
	if err != nil {
		return err
	}
	masked := *s
	masked.Fields = []*product.Field{f}
	return render.Figure{Product: &masked, Param: name, Options: opts.Figure}.Write(ctx, out.Main(), render.PNG)
}

// quickLook maps a parameter around its data, no finer than a figure can show.
func quickLook(p product.Product, name string, opts *Options) (*product.Map, error) {
	const mostCells = 4320 // along a side
	mask, err := opts.quickMask()
	if err != nil {
		return nil, err
	}
	data, err := resample.Survey(p)
	if err != nil {
		return nil, err
	}
	var spec resample.GridSpec
	if b, ok := data.Bounds(); !ok {
		data = resample.Globe(180)
	} else if b.South > 20 && b.North > 75 || b.North < -20 && b.South < -75 {
		spec.Kind = mapproj.PolarStereographic
	}
	grid, _, err := spec.Fit(data)
	if err != nil || max(grid.Cols, grid.Rows) > mostCells {
		const trial = 0.1 // degrees
		spec.Resolution.Degrees = trial
		grid, _, err = spec.Fit(data)
		if err == nil {
			spec.Resolution.Degrees = trial * float64(max(grid.Cols, grid.Rows)) / mostCells
			grid, _, err = spec.Fit(data)
		}
	}
	if err != nil {
		return nil, err
	}
	m, err := resample.Onto(p, grid, resample.Options{Params: []string{name}, Mask: mask})
	if err != nil {
		return nil, err
	}
	for _, text := range m.Warnings {
		opts.warn(text)
	}
	return m, nil
}
