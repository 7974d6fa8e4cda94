package product

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// IsEmpty reports whether a swath, a map or bins have not one value, codes and
// flags aside. It reads no further than the first that it finds.
func IsEmpty(ctx context.Context, p Product) (bool, error) {
	var fields []*Field
	switch p := p.(type) {
	case *Swath:
		fields = p.Fields
	case *Map:
		fields = p.Fields
	case *Bins:
		return p.Len() == 0, nil
	default:
		return false, nil
	}
	fields = measurements(fields)
	whole := wholeOf(p)
	buffer := scratch.Get[float32](max(stripLen, whole.Pixels))
	defer buffer.Release()
	for strip := range whole.Strips(stripLen) {
		values := buffer.Values[:strip.Len()]
		for _, f := range fields {
			if err := cmp.Or(ctx.Err(), f.Read(values, strip)); err != nil {
				return false, err
			}
			if slices.ContainsFunc(values, func(x float32) bool { return !math.IsNaN(float64(x)) }) {
				return false, nil
			}
		}
	}
	return true, nil
}

// measurements returns the fields that are not categorical, or all if there is no such field.
func measurements(fields []*Field) []*Field {
	measured := slices.DeleteFunc(slices.Clone(fields), func(f *Field) bool { return f.Categorical })
	if len(measured) == 0 {
		return fields
	}
	return measured
}
