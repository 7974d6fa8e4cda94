package resample

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func overlayParameter(index int, expr flags.Expr) product.Parameter {
	return product.Parameter{Name: fmt.Sprint("overlay_", index+1), LongName: expr.String(), Units: "1", Categorical: true}
}

// markAsFlag names the two values of a field that is 1 where something holds.
func markAsFlag(f *product.Field) *product.Field {
	f.Attrs.Set(dataset.NumberAttr[float32]("flag_values", 0, 1), dataset.TextAttr("flag_meanings", "not_set set"))
	return f
}

// swathOverlay returns the field that is 1 in the pixels that match.
func swathOverlay(s *product.Swath, index int, expr flags.Expr) (*product.Field, error) {
	mask, err := s.BindMask(nil, expr)
	if err != nil {
		return nil, fmt.Errorf("the overlay %v: %w", expr, err)
	}
	f := product.ComputeField(s, overlayParameter(index, expr), func(dst []float32, w product.Window) error {
		matches := scratch.Get[bool](len(dst))
		defer matches.Release()
		err := mask.Read(matches.Values, nil, w)
		for i, match := range matches.Values {
			dst[i] = 0
			if match {
				dst[i] = 1
			}
		}
		return err
	})
	return markAsFlag(f), nil
}

// gridOverlay returns the field that is 1 in the cells whose bin or source cell matches.
func gridOverlay(p product.Product, grid mapproj.Grid, index int, opts Options) (*product.Field, error) {
	expr := opts.Overlays[index]
	all := Options{Quality: opts.Quality}
	if _, isBins := p.(*product.Bins); isBins {
		all.Stats = []Stat{Mean, NObs, NScenes}
	}
	m, err := Onto(p, grid, all)
	if err != nil {
		return nil, err
	}
	// The cells that match are those that the expression, as a mask, takes out of a full field.
	parameter := overlayParameter(index, expr)
	operands := *m
	operands.Fields = slices.DeleteFunc(slices.Clone(m.Fields), func(f *product.Field) bool {
		return f.Name == parameter.Name
	})
	zeros := product.ComputeField(m, parameter, func(dst []float32, _ product.Window) error { clear(dst); return nil })
	operands.Fields = append(operands.Fields, zeros)
	masked, err := product.Narrow(&operands, []string{parameter.Name}, expr)
	if err != nil {
		return nil, fmt.Errorf("the overlay %v: %w", expr, err)
	}
	holes, _ := masked.(*product.Map)
	return markAsFlag(product.ComputeField(m, parameter, func(dst []float32, w product.Window) error {
		err := holes.Fields[0].Read(dst, w)
		for i, x := range dst {
			if isNaN(x) {
				dst[i] = 1
			}
		}
		return err
	})), nil
}
