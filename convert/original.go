package convert

import (
	"errors"
	"sync"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Original returns the product that one of octsconv's own netCDF files was
// converted from, in its agency's layout, with the values that the file has now.
// It fails for any other file, and for one that was computed or is not complete.
func (f *File) Original() (product.Product, error) {
	info := f.Products[0].About()
	if info.Layout != product.LayoutCF {
		return nil, errors.New("octsconv did not write this file")
	}
	source, err := cf.Restore(info.Source)
	if err != nil {
		return nil, err
	}
	opts := f.options
	if b, ok := f.Products[0].(*product.Bins); ok {
		opts.Sums = b.Sums
	}
	return interpret(source.Root, source.Format, opts)
}

// restoreGeometry gives a converted swath the positions and angles that its
// source supports and that were not written out.
func (f *File) restoreGeometry() {
	s, ok := f.Products[0].(*product.Swath)
	if !ok || s.Layout != product.LayoutCF {
		return
	}
	original := sync.OnceValue(func() *product.Swath {
		p, _ := f.Original() // without it, there is only what the file shows
		o, _ := p.(*product.Swath)
		return o
	})
	if s.Positions == nil && original() != nil {
		s.Positions = original().Positions
		s.Faults = original().Faults
	}
	if s.Angles != (product.Angles{}) {
		return
	}
	if s.Source.Find("solz") == nil || original() == nil {
		scene.SetAngles(s, linesPerScan(s.Source, s.Lines))
		return
	}
	a := original().Angles
	s.Angles = product.Angles{
		SolarZenith:   asComputed(a.SolarZenith),
		SolarAzimuth:  asComputed(a.SolarAzimuth),
		SensorZenith:  asComputed(a.SensorZenith),
		SensorAzimuth: asComputed(a.SensorAzimuth),
	}
}

// asComputed returns a field's values without their Origin, which is in another dataset; or nil.
func asComputed(f *product.Field) *product.Field {
	if f == nil {
		return nil
	}
	return product.NewField(f.Parameter, f.Values())
}

func linesPerScan(root *dataset.Group, lines int) int {
	if n, _ := root.Attrs.Int("Lines_per_Scan"); n > 0 && lines%n == 0 {
		return n
	}
	return 1
}
