package resample

import (
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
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
	if m, ok := p.(*product.Map); ok && m.Grid == grid {
		narrowed, err := product.Narrow(m, opts.Params, flags.Expr{})
		same, _ := narrowed.(*product.Map)
		return same, err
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
	switch {
	case o.Method > AreaMean || o.Stat > NScenes:
		return fmt.Errorf("there is no method %v with the statistic %v", o.Method, o.Stat)
	case o.Stat != Mean && !isBins:
		return fmt.Errorf("only bins have the statistic %v: bin the scenes first", o.Stat)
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

// field returns a field that reads from a layer, which is loaded when it is needed.
func (t *target) field(p product.Parameter, load func() (layer, error)) *product.Field {
	dims := []dataset.Dim{{Name: "y", Len: t.Rows}, {Name: "x", Len: t.Cols}}
	held := &lease[layer]{load: load, quota: t.Rows * t.Cols}
	return product.NewField(p, dataset.Compute(p.Name, dims, func(dst []float32, s dataset.Slab) error {
		l, err := held.use(len(dst))
		if err == nil {
			l.read(dst, product.WindowOf(s))
		}
		return err
	}))
}

func checkSize(what string, cols, rows float64) error {
	if !(cols*rows <= maxCells) {
		return fmt.Errorf("%s of %.0f x %.0f cells is past the limit of %d cells", what, cols, rows, maxCells)
	}
	return nil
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
