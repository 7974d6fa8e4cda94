package scene

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// SyntheticMark is the text that [Synthetic] recognises.
const SyntheticMark = "SYNTHETIC: made-up data, not an observation."

// BuildDefaults fills in the options that are unset: the current time, and a Warn that does nothing.
func BuildDefaults(opts product.BuildOptions) (_ product.BuildOptions, err error) {
	if opts.Warn == nil {
		opts.Warn = func(string) {}
	}
	if opts.Created.IsZero() {
		opts.Created, err = release.Now()
	}
	return opts, err
}

// Convert returns v, under a name, with a function applied to each of its values.
func Convert[From, To dataset.Number](name string, v *dataset.Variable, convert func(From) To) *dataset.Variable {
	return dataset.Compute(name, v.Dims, func(dst []To, s dataset.Slab) error {
		values := scratch.Get[From](len(dst))
		defer values.Release()
		if err := dataset.Read(values.Values, v, s); err != nil {
			return err
		}
		for i, x := range values.Values {
			dst[i] = convert(x)
		}
		return nil
	})
}

// Zeros returns a variable of zeros.
func Zeros[T dataset.Number](name string, dims []dataset.Dim) *dataset.Variable {
	return dataset.Compute(name, dims, func(dst []T, _ dataset.Slab) error {
		clear(dst)
		return nil
	})
}

// Visit calls visit with all the values of v, a slab at a time, and stops at its first error.
func Visit[T dataset.Number](v *dataset.Variable, visit func(run []T) error) error {
	const step = 1 << 17
	values := scratch.Get[T](min(step, v.Len()))
	defer values.Release()
	for s := range v.Slabs(step) {
		if err := dataset.Read(values.Values, v, s); err != nil {
			return err
		}
		if err := visit(values.Values[:s.Len()]); err != nil {
			return err
		}
	}
	return nil
}

// ShortCounts returns counts as the agencies' 16-bit field, and warns if any is capped.
func ShortCounts(name string, counts *dataset.Variable, warn func(string)) (*dataset.Variable, error) {
	capped := 0
	err := Visit(counts, func(run []float64) error {
		for _, n := range run {
			if n > math.MaxInt16 {
				capped++
			}
		}
		return nil
	})
	if capped > 0 {
		warn(fmt.Sprintf("%s is capped at %d in %d of %d bins, since its field has 16 bits; "+
			"the weights and sums are whole", name, math.MaxInt16, capped, counts.Len()))
	}
	return Convert(name, counts, func(n float64) int16 { return int16(min(n, math.MaxInt16)) }), err
}
