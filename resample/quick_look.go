package resample

import (
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// QuickLook maps a product around its data, no finer than a figure can show: in latitude and
// longitude, or near a pole in the polar stereographic projection. A map of equal cells keeps its grid.
func QuickLook(p product.Product, opts Options) (*product.Map, error) {
	if m, ok := p.(*product.Map); ok && m.Grid.Even() {
		return Onto(m, m.Grid, opts)
	}
	data, err := Survey(p)
	if err != nil {
		return nil, err
	}
	var spec GridSpec
	if b, ok := data.Bounds(); !ok {
		data = Globe(180)
	} else if b.South > 20 && b.North > 75 || b.North < -20 && b.South < -75 {
		spec.Kind = mapproj.PolarStereographic
	}
	grid, _, err := spec.FitWithin(data, 4320)
	if err != nil {
		return nil, err
	}
	return Onto(p, grid, opts)
}

// FitWithin is [GridSpec.Fit], but if the data's own resolution would give more than
// most columns or rows, it takes a coarser one. A size or a resolution that s states is kept.
func (s GridSpec) FitWithin(data *Coverage, most int) (grid mapproj.Grid, omitted string, err error) {
	grid, omitted, err = s.Fit(data)
	if s.Cols != 0 || s.Resolution != (Resolution{}) || err == nil && max(grid.Cols, grid.Rows) <= most {
		return grid, omitted, err
	}
	const trial = 0.1 // degrees
	s.Resolution.Degrees = trial
	grid, _, err = s.Fit(data)
	if err != nil {
		return grid, "", err
	}
	s.Resolution.Degrees = trial * float64(max(grid.Cols, grid.Rows)) / float64(most)
	return s.Fit(data)
}
