package cf

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// values undoes what was done to an array of that shape on its way to v.
func (r restorer) values(v *dataset.Variable, from *placement, shape []int) (*dataset.Variable, error) {
	if v.Type != from.Type {
		return nil, fmt.Errorf("its type was changed from %v to %v; edit its values in place", from.Type, v.Type)
	}
	// The first release did not record the packing that an array of a netCDF source brought along.
	recorded := from.Packing != nil || r.format != product.FormatNetCDF
	if now := packing(v); recorded && !slices.Equal(now, from.Packing) {
		return nil, fmt.Errorf(
			"its scale_factor and add_offset were changed from %v to %v, so its counts no longer mean what the source's did",
			from.Packing, now,
		)
	}
	if from.Timed && len(v.Dims) > 0 && v.Dims[0].Len == 1 {
		v = v.Index(0, 0)
	}
	if !slices.Equal(v.Shape(), shape) {
		return nil, fmt.Errorf("its shape was changed from %v to %v", shape, v.Shape())
	}
	if from.Log != nil {
		v = encodeLog(v, from.Log)
	}
	if from.Flags != "" {
		flags := r.variable(from.Flags)
		if flags == nil || !slices.Equal(flags.Shape(), shape) || !flags.Type.IsInteger() {
			return nil, fmt.Errorf("its flags, %s, are missing or were changed in shape or type", from.Flags)
		}
		v = joinWords(v, flags, from.CountBits, uint(from.FlagShift)&31)
	}
	return v.Roll(-from.Roll), nil
}

// encodeLog returns the counts nearest to decoded values.
func encodeLog(v *dataset.Variable, scaling *logScaling) *dataset.Variable {
	e := product.Encoding{Base: scaling.Base, Slope: scaling.Slope, Intercept: scaling.Intercept}
	highest := float64(uint64(1)<<(8*scaling.Counts.Size()) - 1)
	lowest := 0.0
	if scaling.Counts != scaling.Counts.Unsigned() {
		lowest, highest = -(highest+1)/2, (highest-1)/2
	}
	return dataset.Compute(v.Name, v.Dims, func(dst []int32, s dataset.Slab) error {
		values := scratch.Get[float32](len(dst))
		defer values.Release()
		if err := dataset.Read(values.Values, v, s); err != nil {
			return err
		}
		for i, x := range values.Values {
			if i > 0 && x == values.Values[i-1] {
				dst[i] = dst[i-1]
				continue
			}
			count := math.Round(e.Count(float64(x)))
			switch noData := x == floatFill || math.IsNaN(float64(x)); {
			case noData && scaling.Fill != nil:
				count = *scaling.Fill
			case !(count >= lowest && count <= highest) || scaling.Fill != nil && count == *scaling.Fill:
				return fmt.Errorf(
					"the value %g is outside what the source's scaling can hold, %.4g to %.4g",
					x, e.Value(lowest), e.Value(highest),
				)
			}
			dst[i] = int32(count)
		}
		return nil
	})
}

// joinWords packs counts and flags into the words that they were split from.
func joinWords(counts, flags *dataset.Variable, countBits uint32, shift uint) *dataset.Variable {
	wordBits := uint32(uint64(1)<<(8*counts.Type.Size()) - 1)
	return dataset.Compute(counts.Name, counts.Dims, func(dst []uint32, s dataset.Slab) error {
		high := scratch.Get[uint32](len(dst))
		defer high.Release()
		if err := dataset.Read(dst, counts, s); err != nil {
			return err
		}
		if err := dataset.Read(high.Values, flags, s); err != nil {
			return err
		}
		for i, flag := range high.Values {
			if dst[i]&^countBits != 0 {
				return fmt.Errorf("the count %d is more than the source's words can hold, %d", dst[i], countBits)
			}
			if flag<<shift&^(wordBits&^countBits) != 0 {
				return fmt.Errorf("%s has the value %#x, with bits that the source's words have no flag for", flags.Name, flag)
			}
			dst[i] |= flag << shift
		}
		return nil
	})
}
