package product

import (
	"math"

	"github.com/octsconv/octsconv/dataset"
)

// HoldsWords reports whether the field's values are words of 32 flags, which a float32 cannot hold.
func (f *Field) HoldsWords() bool {
	return f.Categorical && f.Stored.Type.Unsigned() == dataset.Uint32 && !f.Encoding.Scaled()
}

// ReadWords is [Field.Read] for a field that holds words. It gives them exactly, and unsigned.
func (f *Field) ReadWords(dst []float64, w Window) error {
	if err := dataset.Read(dst, f.Stored, w.Slab()); err != nil {
		return err
	}
	for i, word := range dst[:w.Len()] {
		if f.Encoding.HasFill && word == f.Encoding.Fill {
			dst[i] = math.NaN()
		} else if word < 0 {
			dst[i] += 1 << 32
		}
	}
	return nil
}
