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
	return OntoWithin(p, grid, opts, defaultMemory)
}

// defaultMemory holds the means of a global map at 4 km.
const defaultMemory = 2 << 30

// OntoWithin is [Onto] in about that many bytes of memory, with the same values. It maps a band of rows at a time,
// and reads only the bins, or the rows of a cylindrical map, at the band's latitudes.
// A swath's parameter is held whole.
func OntoWithin(p product.Product, grid mapproj.Grid, opts Options, memory int64) (*product.Map, error) {
	if err := opts.suit(p); err != nil {
		return nil, err
	}
	out, err := onto(p, grid, opts, memory)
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
func onto(p product.Product, grid mapproj.Grid, opts Options, memory int64) (*product.Map, error) {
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
	t.memory = memory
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

// bandRows returns the height of a band, for a layer that would take that many bytes if it were whole.
// A band gets a third of the memory, as a writer may begin the next before the last is collected.
func (t *target) bandRows(bytes int64) int {
	bands := bytes/max(t.memory/3, 1<<20) + 1
	return int((int64(t.Rows) + bands - 1) / bands)
}

// latitudes returns the range that the rows from top up to bottom span. It is the globe's for the whole grid,
// so that all of a source is read, and checked, unless memory is short.
func (t *target) latitudes(top, bottom int) (south, north float64) {
	south, north, _, _ = t.Cut(top, 0, bottom-top, t.Cols).Bounds()
	if bottom-top == t.Rows || math.IsNaN(south) {
		return -90, 90
	}
	const margin = 0.1 // degrees, for the rounding of curved bounds
	return max(south-margin, -90), min(north+margin, 90)
}

// bandedField is field with a layer for each band of that many rows, from one row up to another.
func (t *target) bandedField(f *product.Field, rows int, load func(from, to int) (layer, error)) *product.Field {
	var bands []*lease[layer]
	for from := 0; from < t.Rows; from += rows {
		to := min(from+rows, t.Rows)
		band := &lease[layer]{quota: (to - from) * t.Cols}
		band.load = func() (layer, error) { return load(from, to) }
		bands = append(bands, band)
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
	what = fmt.Sprintf("%s of %.9g x %.9g cells", what, cols, rows)
	switch {
	case !(cols*rows <= maxCells):
		return &limits.Error{What: what, Limit: maxCells, Unit: "cells"}
	case max(cols, rows) > limits.Side:
		return &limits.Error{What: what, Limit: limits.Side, Unit: "cells on a side"}
	}
	return nil
}

// readWhole returns all the values of a field.
func readWhole(values *dataset.Variable) ([]float32, error) {
	return readPart[float32](values, 0, values.Dims[0].Len)
}

// readPart returns the values from one index up to another along the first dimension.
func readPart[T dataset.Number](v *dataset.Variable, from, to int) ([]T, error) {
	slab := dataset.Slab{Start: make([]int, len(v.Dims)), Count: v.Shape()}
	width := v.Len() / max(v.Dims[0].Len, 1)
	all := make([]T, (to-from)*width)
	step := max(1, 1<<20/max(width, 1))
	for at := from; at < to; at += step {
		slab.Start[0], slab.Count[0] = at, min(step, to-at)
		if err := dataset.Read(all[(at-from)*width:], v, slab); err != nil {
			return nil, err
		}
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
