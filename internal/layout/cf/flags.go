package cf

import (
	"math/bits"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/codec/lanes"
	"github.com/octsconv/octsconv/product"
)

const (
	// attrDefaultMask spells the default mask: on the flags, and on a field that has its own.
	attrDefaultMask = "default_mask"
	attrRequired    = "binning_mask_required"
	// attrDayNight is on the flags of a scene of SST: day, night or mixed.
	attrDayNight = "day_night"
	// attrQuality names the variable of a field's quality levels.
	attrQuality = "quality_levels"
)

// addFlags adds a word of flags. Those of one field alone that share its words
// are moved down into a byte.
func (b *builder) addFlags(
	f *product.FlagField, dims []dataset.Dim, ofOneField bool, coordinates string,
) (out *dataset.Variable, shift int) {
	words := f.Stored.As(f.Stored.Type.Unsigned())
	if low := bits.TrailingZeros32(f.Bits); ofOneField && words.Type == dataset.Uint16 && f.Bits != 0 && low >= 8 {
		words, shift = highBits(words, uint16(f.Bits), low), low
	} else {
		words = lowBits(words, f.Bits)
	}
	attrs := texts("long_name", "Quality flags", "standard_name", "status_flag", attrContent, quality)
	attrs.SetText("coordinates", coordinates)
	attrs.Set(flagAttrs(f.Set, words.Type, shift)...)
	if f.Percentages != nil {
		attrs.Set(dataset.NumberAttr("stored_percentages", f.Percentages...))
	}
	out = b.put(f.Name, words, dims, attrs...)
	if f.Bits == 0 {
		b.claim(f.Origin, out, placement{})
	}
	return out, shift
}

func flagAttrs(set flags.Set, t dataset.Type, shift int) dataset.Attrs {
	if len(set.Flags) == 0 {
		return nil
	}
	masks, meanings := make([]uint32, len(set.Flags)), make([]string, len(set.Flags))
	for i, flag := range set.Flags {
		masks[i], meanings[i] = flag.Mask>>shift, flag.Meaning
	}
	attrs := dataset.Attrs{{Name: "flag_masks", Value: dataset.ArrayOf(masks...).As(t)}}
	attrs.Set(texts("flag_meanings", strings.Join(set.Names(), " "), "flag_descriptions", strings.Join(meanings, "|"))...)
	attrs.Set(dataset.Attr{Name: "binning_mask", Value: dataset.ArrayOf(set.Default >> shift).As(t)})
	attrs.SetText(attrDefaultMask, flags.Default().Spelled(set).String())
	if set.Required != 0 {
		attrs.Set(dataset.Attr{Name: attrRequired, Value: dataset.ArrayOf(set.Required >> shift).As(t)})
	}
	return attrs
}

// readFlagSet is the inverse of flagAttrs.
func readFlagSet(v *dataset.Variable) (flags.Set, error) {
	masks, ok := v.Attrs.Get("flag_masks")
	if !ok {
		return flags.Set{}, nil
	}
	names := strings.Fields(v.Attrs.Text("flag_meanings"))
	set, err := flags.New(names, dataset.Values[uint32](masks.As(masks.Type().Unsigned())))
	if mask, ok := v.Attrs.Float("binning_mask"); ok {
		set.Default = uint32(int64(mask))
	}
	if mask, ok := v.Attrs.Float(attrRequired); ok {
		set.Required = uint32(int64(mask))
	}
	if meanings := strings.Split(v.Attrs.Text("flag_descriptions"), "|"); len(meanings) == len(set.Flags) {
		for i, meaning := range meanings {
			set.Flags[i].Meaning = meaning
		}
	}
	return set, err
}

// lowBits returns a view of integer words with only those bits, or v if they are 0.
func lowBits(v *dataset.Variable, keep uint32) *dataset.Variable {
	if keep == 0 {
		return v
	}
	// One mask for eight bytes, whatever the type and byte order.
	pattern := [8]byte(dataset.ArrayOf(keep, keep, keep, keep, keep, keep, keep, keep).As(v.Type).Bytes())
	masked := v.Clone()
	masked.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
		err := v.ReadSlab(dst, s)
		lanes.And(dst.Bytes(), pattern)
		return err
	})
	return masked
}

// highBits returns those bits of 16-bit words, moved down into a byte.
func highBits(v *dataset.Variable, keep uint16, shift int) *dataset.Variable {
	return dataset.Compute(v.Name, v.Dims, func(dst []uint8, s dataset.Slab) error {
		buffer := scratch.Get[uint16](len(dst))
		defer buffer.Release()
		err := dataset.Read(buffer.Values, v, s)
		lanes.Extract(dst, buffer.Values, keep, shift)
		return err
	})
}
