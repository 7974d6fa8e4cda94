package nasda

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
)

// FlagWords returns words of flags with each flag at its bit in NASDA's set.
// Flags go by their names, and one that NASDA's set lacks is refused.
func FlagWords(name string, words *dataset.Variable, from, to flags.Set) (*dataset.Variable, error) {
	if len(from.Flags) == 0 {
		return nil, fmt.Errorf("the bits of %s have no names, so they have no place among NASDA's flags", name)
	}
	var byByte [4][256]uint16
	for _, f := range from.Flags {
		mask, ok := to.Mask(f.Name)
		if !ok {
			return nil, fmt.Errorf("the flag %s is not among NASDA's: %s", f.Name, strings.Join(to.Names(), ","))
		}
		for i := range byByte {
			for value := range byByte[i] {
				if uint32(value)<<(8*i)&f.Mask != 0 {
					byByte[i][value] |= uint16(mask)
				}
			}
		}
	}
	return scene.Convert(name, words, func(w uint32) uint16 {
		return byByte[0][w&0xFF] | byByte[1][w>>8&0xFF] | byByte[2][w>>16&0xFF] | byByte[3][w>>24]
	}), nil
}

// WithFlags returns counts that share their words with flags.
func WithFlags(counts, flagWords *dataset.Variable) *dataset.Variable {
	return dataset.Compute(counts.Name, counts.Dims, func(dst []uint16, s dataset.Slab) error {
		high := scratch.Get[uint16](len(dst))
		defer high.Release()
		if err := dataset.Read(high.Values, flagWords, s); err != nil {
			return err
		}
		err := dataset.Read(dst, counts, s)
		for i, word := range high.Values {
			dst[i] |= word
		}
		return err
	})
}
