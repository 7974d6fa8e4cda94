package inwater

import (
	"errors"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

func (d *derivation) swath(from *product.Swath) (*product.Swath, error) {
	if err := from.Check(); err != nil {
		return nil, err
	}
	s := scene.Derived(from, "")
	s.Info = d.describe(&from.Info, "")
	s.TimeOffset = from.TimeOffset
	inputs, err := d.measured(from, &s.Info)
	if err != nil {
		return nil, err
	}
	s.Fields = d.fields(inputs)
	if from.Flags == nil {
		return s, nil
	}
	// The stored percentages may be those of a parent scene, or lack the new failures.
	s.Flags = &product.FlagField{
		Name:   from.Flags.Name,
		Set:    from.Flags.Set,
		Stored: from.Flags.Stored,
		Bits:   from.Flags.Bits,
	}
	if chlorophyll := s.Field("chlor_a"); chlorophyll != nil {
		s.Flags = withFailures(s.Flags, inputs[d.sources[green].index], chlorophyll)
	}
	return s, nil
}

// measured returns the swath's fields without the numbers that are no measurements.
// Under a mask, NASDA's water radiances hold those at the top of the atmosphere.
func (d *derivation) measured(from *product.Swath, info *product.Info) ([]*product.Field, error) {
	if from.Suite != "OC1" {
		return from.Fields, nil
	}
	if from.Flags == nil {
		info.Warn("the scene's flags are in its OC2 product, which is not beside it; " +
			"the values over cloud and land are not measurements")
		return from.Fields, nil
	}
	info.Assume("A pixel with a flag of NASDA's binning mask holds no water radiances, and gets no values.")
	fields := slices.Clone(from.Fields)
	for i, f := range fields {
		var err error
		fields[i], err = from.Masked(f, flags.Default())
		if err != nil {
			return nil, err
		}
	}
	return fields, nil
}

// withFailures returns the flags with CHLFAIL, if they have it, set where there is a reflectance and no chlorophyll.
func withFailures(given *product.FlagField, reflectance, chlorophyll *product.Field) *product.FlagField {
	failed, ok := given.Set.Mask("CHLFAIL")
	if !ok {
		return given
	}
	words := dataset.Compute(given.Name, given.Stored.Dims, func(dst []uint32, slab dataset.Slab) error {
		w := product.WindowOf(slab)
		in, out := scratch.Get[float32](len(dst)), scratch.Get[float32](len(dst))
		defer in.Release()
		defer out.Release()
		err := errors.Join(given.Read(dst, w), reflectance.Read(in.Values, w), chlorophyll.Read(out.Values, w))
		for i, x := range out.Values {
			if x != x && in.Values[i] == in.Values[i] {
				dst[i] |= failed
			}
		}
		return err
	})
	return &product.FlagField{Name: given.Name, Set: given.Set, Stored: words.As(given.Stored.Type)}
}
