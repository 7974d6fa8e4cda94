package composite

import (
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// Fields returns what can be binned of a swath: its own fields and, for NASDA's
// ocean colour, chlor_a_K_490, which NASDA's bins hold too. That is the ratio
// in each pixel, whose mean is not the ratio of the means.
func Fields(s *product.Swath) []*product.Field {
	const name = "chlor_a_K_490"
	fields := slices.Clone(s.Fields)
	chlorophyll, attenuation := s.Field("chlor_a"), s.Field("K_490")
	if s.Suite != "OC2" || chlorophyll == nil || attenuation == nil || s.Field(name) != nil {
		return fields
	}
	ratio := dataset.Compute(name, chlorophyll.Stored.Dims, func(dst []float32, slab dataset.Slab) error {
		w, divisors := product.WindowOf(slab), scratch.Get[float32](len(dst))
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

// Join returns the one scene that an L2OC1 and its L2OC2 make: the fields of
// both, in that order, with the flags, times and positions of the L2OC2.
func Join(oc1, oc2 *product.Swath) (*product.Swath, error) {
	switch {
	case oc1.Suite != "OC1" || oc2.Suite != "OC2":
		return nil, fmt.Errorf("cannot join the suites %q and %q: only OC1 and OC2 make one scene", oc1.Suite, oc2.Suite)
	case oc1.Orbit != oc2.Orbit || !oc1.Start.Equal(oc2.Start):
		return nil, fmt.Errorf(
			"the L2OC1 (orbit %d, %v) and the L2OC2 (orbit %d, %v) are not of one scene",
			oc1.Orbit, oc1.Start, oc2.Orbit, oc2.Start,
		)
	case oc1.Lines != oc2.Lines || oc1.Pixels != oc2.Pixels:
		return nil, fmt.Errorf(
			"the L2OC1 has %d lines of %d pixels, and its L2OC2 %d of %d", oc1.Lines, oc1.Pixels, oc2.Lines, oc2.Pixels,
		)
	}
	joined := *oc2
	joined.Fields = slices.Concat(oc1.Fields, oc2.Fields)
	joined.Synthetic = oc1.Synthetic || oc2.Synthetic
	joined.Mask = joinMasks(oc1.Mask, oc2.Mask)
	return &joined, nil
}
