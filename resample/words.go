package resample

import (
	"errors"
	"math"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// A word of 32 flags does not fit a float32, so it is mapped as two halves, which are joined again.

// noWord marks a cell that has no flag word. No pixel has every flag set.
const noWord = math.MaxUint32

// wordField returns a swath's flags as a field.
func wordField(s *product.Swath) *product.Field {
	set := s.Flags.Set
	masks := make([]uint32, len(set.Flags))
	for i, flag := range set.Flags {
		masks[i] = flag.Mask
	}
	f := &product.Field{
		Parameter: product.Parameter{
			Name: s.Flags.Name, LongName: "Quality flags", StandardName: "status_flag", Categorical: true,
		},
		Stored: dataset.Compute(s.Flags.Name, s.Flags.Stored.Dims, func(dst []uint32, slab dataset.Slab) error {
			return s.Flags.Read(dst, product.WindowOf(slab))
		}),
	}
	if len(masks) > 0 {
		f.Attrs.Set(dataset.NumberAttr("flag_masks", masks...))
		f.Attrs.SetText("flag_meanings", strings.Join(set.Names(), " "))
	}
	return f
}

// halves returns the low and the high 16 bits of a field of words, or else the field itself.
func halves(f *product.Field) []*product.Field {
	if !f.HoldsWords() {
		return []*product.Field{f}
	}
	half := func(shift int) *product.Field {
		values := dataset.Compute(f.Name, f.Stored.Dims, func(dst []float32, s dataset.Slab) error {
			words := scratch.Get[float64](len(dst))
			defer words.Release()
			if err := f.ReadWords(words.Values, product.WindowOf(s)); err != nil {
				return err
			}
			for i, word := range words.Values {
				dst[i] = noData
				if !math.IsNaN(word) {
					dst[i] = float32(uint32(word) >> shift & 0xffff)
				}
			}
			return nil
		})
		return product.NewField(f.Parameter, values)
	}
	return []*product.Field{half(0), half(16)}
}

// joined is the inverse of halves, for the parts of a field after they have been mapped.
func joined(like *product.Field, parts []*product.Field) *product.Field {
	if len(parts) == 1 {
		return parts[0]
	}
	f := &product.Field{Parameter: like.Parameter, Encoding: product.Encoding{HasFill: true, Fill: noWord}}
	f.Attrs = like.Attrs.Without("valid_min", "valid_max", "valid_range")
	for i, a := range f.Attrs {
		if strings.HasPrefix(a.Name, "flag_") && a.Value.Type().IsInteger() {
			f.Attrs[i].Value = a.Value.As(dataset.Uint32) // CF wants the variable's own type
		}
	}
	f.Stored = dataset.Compute(f.Name, parts[0].Stored.Dims, func(dst []uint32, s dataset.Slab) error {
		buffer := scratch.Get[float32](2 * len(dst))
		defer buffer.Release()
		low, high := buffer.Values[:len(dst)], buffer.Values[len(dst):]
		w := product.WindowOf(s)
		if err := errors.Join(parts[0].Read(low, w), parts[1].Read(high, w)); err != nil {
			return err
		}
		for i := range dst {
			dst[i] = noWord
			if !isNaN(low[i]) {
				dst[i] = uint32(high[i])<<16 | uint32(low[i])
			}
		}
		return nil
	})
	return f
}

// mapExactly maps a field by way of its halves.
func mapExactly(f *product.Field, mapPart func(*product.Field) *product.Field) *product.Field {
	parts := halves(f)
	for i, part := range parts {
		parts[i] = mapPart(part)
	}
	return joined(f, parts)
}
