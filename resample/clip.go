package resample

import (
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// Clip returns the map with no data in the cells whose centres lie outside a region.
func Clip(m *product.Map, r *region.Region) (*product.Map, error) {
	locator, err := m.Grid.Locator()
	if err != nil {
		return nil, err
	}
	clipped := *m
	clipped.Info = m.Derive(product.Level3Mapped, "cells outside the region "+r.Name+" left out")
	clipped.Warnings = m.Warnings
	clipped.Palettes, clipped.FirstColumn = nil, 0
	clipped.Fields = slices.Clone(m.Fields)
	for i, f := range m.Fields {
		clipped.Fields[i] = mapExactly(f, func(part *product.Field) *product.Field {
			values := dataset.Compute(f.Name, f.Stored.Dims, func(dst []float32, s dataset.Slab) error {
				w := product.WindowOf(s)
				err := part.Read(dst, w)
				for j, x := range dst {
					if !isNaN(x) && !r.Contains(locator.Centre(w.Line+j/w.Pixels, w.Pixel+j%w.Pixels)) {
						dst[j] = noData
					}
				}
				return err
			})
			return fieldLike(part, values)
		})
	}
	return &clipped, nil
}
