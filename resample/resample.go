package resample

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// maxCells bounds a grid, and the bins or pixels of one parameter that are put onto it.
const maxCells = 1 << 28

var errNotMappable = errors.New("only bins, swaths and maps can be mapped, and the file is none of them")

var noData = float32(math.NaN())

// Onto returns the product as a map on the grid, which must not be rotated. The
// map reads from the product, and is of use only while the product's file is open.
// A map that is on the grid already keeps its stored values.
func Onto(p product.Product, grid mapproj.Grid, opts Options) (*product.Map, error) {
	if err := opts.suit(p); err != nil {
		return nil, err
	}
	out, err := onto(p, grid, opts)
	if err != nil {
		return nil, err
	}
	if _, isSwath := p.(*product.Swath); isSwath || len(opts.Overlays) == 0 {
		return out, nil
	}
	for i := range opts.Overlays {
		overlay, err := gridOverlay(p, grid, i, opts)
		if err != nil {
			return nil, err
		}
		out = out.WithField(overlay, "overlay "+overlay.LongName)
	}
	return out, nil
}

// onto leaves the overlays of bins and maps to its caller.
func onto(p product.Product, grid mapproj.Grid, opts Options) (*product.Map, error) {
	if m, ok := p.(*product.Map); ok {
		narrowed, err := opts.screen().Narrow(m, opts.Params)
		if err != nil {
			return nil, err
		}
		m, _ = narrowed.(*product.Map)
		if m.Grid == grid {
			return m, nil
		}
		p = m
	}
	t, err := newTarget(grid)
	if err != nil {
		return nil, err
	}
	step := fmt.Sprintf("mapped onto %d x %d cells of %v, resampling %v", grid.Cols, grid.Rows, grid.Kind, opts.Method)
	out := &product.Map{Info: p.About().Derive(product.Level3Mapped, step), Grid: grid}
	switch p := p.(type) {
	case *product.Bins:
		err = addBins(out, p, t, opts)
	case *product.Swath:
		err = addSwath(out, p, t, opts)
	case *product.Map:
		err = addMap(out, p, t, opts)
	default:
		err = errNotMappable
	}
	if err != nil {
		return nil, err
	}
	if len(out.Fields) == 0 {
		return nil, errors.New("the product has no parameter to map")
	}
	return out, nil
}

// suit reports an option that the product cannot honour.
func (o Options) suit(p product.Product) error {
	_, isBins := p.(*product.Bins)
	_, isSwath := p.(*product.Swath)
	last := slices.Max(o.stats())
	switch {
	case o.Method > Weighted || last > NScenes:
		return fmt.Errorf("there is no method %v with the statistic %v", o.Method, last)
	case last != Mean && !isBins:
		return fmt.Errorf("only bins have the statistic %v: bin the scenes first", last)
	case o.Mask.NamesFlags() && !isSwath:
		return fmt.Errorf(
			"only a swath has flags for each pixel: apply the mask %v when binning or mapping the scenes",
			o.Mask,
		)
	}
	return nil
}

// layer is one parameter, ready to be read on the target grid.
type layer interface {
	read(dst []float32, w product.Window)
}

// field returns a field like f that reads from a layer, which is loaded when it is needed.
func (t *target) field(f *product.Field, load func() (layer, error)) *product.Field {
	return t.bandedField(f, t.Rows, func(int, int) (layer, error) { return load() })
}

// bandedField is field with a layer for each band of that many rows, from one row up to another.
func (t *target) bandedField(f *product.Field, rows int, load func(from, to int) (layer, error)) *product.Field {
	var bands []*lease[layer]
	for from := 0; from < t.Rows; from += rows {
		to := min(from+rows, t.Rows)
		bands = append(bands, &lease[layer]{quota: (to - from) * t.Cols, load: func() (layer, error) { return load(from, to) }})
	}
	dims := []dataset.Dim{{Name: "y", Len: t.Rows}, {Name: "x", Len: t.Cols}}
	return fieldLike(f, dataset.Compute(f.Name, dims, func(dst []float32, s dataset.Slab) error {
		for rest := product.WindowOf(s); rest.Lines > 0; {
			w := rest
			w.Lines = min(w.Lines, rows-w.Line%rows)
			l, err := bands[w.Line/rows].use(w.Len())
			if err != nil {
				return err
			}
			l.read(dst[:w.Len()], w)
			dst = dst[w.Len():]
			rest.Line += w.Lines
			rest.Lines -= w.Lines
		}
		return nil
	}))
}

// fieldLike returns a field of physical values with the parameter and the attributes of another.
func fieldLike(f *product.Field, values *dataset.Variable) *product.Field {
	like := product.NewField(f.Parameter, values)
	like.Attrs = slices.Clone(f.Attrs)
	for i, a := range like.Attrs {
		if a.Name == "flag_values" && a.Value.Type().IsInteger() {
			like.Attrs[i].Value = a.Value.As(dataset.Float32) // CF wants the variable's own type
		}
	}
	return like
}

func checkSize(what string, cols, rows float64) error {
	if err := checkCells(what, cols, rows); err != nil || max(cols, rows) <= limits.Side {
		return err
	}
	return &limits.Error{What: fmt.Sprintf("%s of %.0f x %.0f cells", what, cols, rows), Limit: limits.Side, Unit: "on a side"}
}

func checkCells(what string, cols, rows float64) error {
	if cols*rows <= maxCells {
		return nil
	}
	return &limits.Error{What: fmt.Sprintf("%s of %.0f x %.0f cells", what, cols, rows), Limit: maxCells, Unit: "cells"}
}

// readWhole returns all the values of a field of two dimensions.
func readWhole(values *dataset.Variable) ([]float32, error) {
	all := make([]float32, values.Len())
	rest := all
	for s := range values.Slabs(1 << 20) {
		if err := dataset.Read(rest, values, s); err != nil {
			return nil, err
		}
		rest = rest[s.Len():]
	}
	return all, nil
}

func isNaN(x float32) bool { return x != x }

func fill(dst []float32, value float32) {
	if len(dst) == 0 {
		return
	}
	dst[0] = value
	for done := 1; done < len(dst); done *= 2 {
		copy(dst[done:], dst[:done])
	}
}
