package composite

import (
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// Fields returns the fields of a swath and, for NASDA's ocean colour, chlor_a_K_490,
// which NASDA's bins hold too. That is the ratio in each pixel, whose mean is not
// the ratio of the means. [Averageable] tells which of them can be binned.
func Fields(s *product.Swath) []*product.Field {
	const name = "chlor_a_K_490"
	fields := slices.Clone(s.Fields)
	chlorophyll, attenuation := s.Field("chlor_a"), s.Field("K_490")
	if !s.IsPart() || chlorophyll == nil || attenuation == nil || s.Field(name) != nil {
		return fields
	}
	ratio := dataset.Compute(name, chlorophyll.Stored.Dims, func(dst []float32, slab dataset.Slab) error {
		w := product.WindowOf(slab)
		divisors := scratch.Get[float32](len(dst))
		defer divisors.Release()
		if err := errors.Join(chlorophyll.Read(dst, w), attenuation.Read(divisors.Values, w)); err != nil {
			return err
		}
		for i, k := range divisors.Values {
			dst[i] /= k
		}
		return nil
	})
	return append(fields, product.NewField(product.Describe(name, "", ""), ratio))
}

// DefaultParams returns the parameters of a swath that are binned unless some are
// named: those of its [Fields] that can be averaged. Of a scene in GHRSST's manner that
// is only its temperature, and any that were computed. The others, which it lists as
// ancillary, have gaps of their own, and a pixel needs a value of every parameter.
func DefaultParams(s *product.Swath) (params []product.Parameter, ancillary []string) {
	const temperature = "sea_surface_temperature"
	isGHRSST := s.Field(temperature) != nil && s.Field("quality_level") != nil
	for _, f := range Fields(s) {
		switch {
		case f.Categorical:
		case isGHRSST && f.Name != temperature && f.Origin != nil:
			ancillary = append(ancillary, f.Name)
		default:
			params = append(params, f.Parameter)
		}
	}
	return params, ancillary
}

// Averageable returns the named parameters, or without names all that are not
// Categorical. It refuses to average one that is: a quality level or a bit field.
func Averageable(params []product.Parameter, names []string) ([]product.Parameter, error) {
	isCategorical := func(p product.Parameter) bool { return p.Categorical }
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(params), isCategorical), nil
	}
	picked, err := product.Select(params, names)
	if i := slices.IndexFunc(picked, isCategorical); i >= 0 {
		return nil, fmt.Errorf("%s holds levels, codes or flags, which cannot be averaged; leave it out of option Params",
			picked[i].Name)
	}
	return picked, err
}

// Join returns the one scene that two products of it make. They are either its
// parts, as for [product.JoinParts], or of one suite and hold different parameters.
// All but the fields comes from the second; a field that both have does too.
func Join(other, main *product.Swath) (*product.Swath, error) {
	if other.Suite != main.Suite {
		return product.JoinParts(other, main)
	}
	same, err := sameScene(other, main)
	if err != nil {
		return nil, err
	}
	if !same || other.Start.Sub(main.Start).Abs() > sameStart {
		return nil, fmt.Errorf("%s and %s differ in time, size or place", sceneName(other), sceneName(main))
	}
	joined := *main
	joined.Fields = slices.Clone(main.Fields)
	for _, f := range other.Fields {
		if main.Field(f.Name) == nil {
			withFlags := *f
			withFlags.Flags = other.FlagsOf(f)
			joined.Fields = append(joined.Fields, &withFlags)
		}
	}
	joined.Synthetic = other.Synthetic || main.Synthetic
	joined.Mask = joinMasks(other.Mask, main.Mask)
	return &joined, nil
}
