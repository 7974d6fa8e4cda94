package scene

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// Axis returns the first value and the step of evenly spaced coordinates. One
// coordinate alone has a step of 0.
func Axis(v *dataset.Variable) (first, step float64, err error) {
	values, err := dataset.ReadAll[float64](v)
	if err != nil {
		return 0, 0, err
	}
	if len(values) == 0 || len(v.Dims) != 1 {
		return 0, 0, fmt.Errorf("axis %q has the shape %v", v.Name, v.Shape())
	}
	first = values[0]
	step = (values[len(values)-1] - first) / float64(max(len(values)-1, 1))
	for i, x := range values {
		if !(math.Abs(x-first-float64(i)*step) <= math.Abs(step)/20) {
			return 0, 0, fmt.Errorf("axis %q is not evenly spaced: its value %d is %g", v.Name, i, x)
		}
	}
	return first, step, nil
}

// UpsideDown returns a view of an image with its lines in reverse order.
func UpsideDown(image *dataset.Variable) *dataset.Variable {
	flipped := image.Clone()
	flipped.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
		row := dataset.Slab{Start: slices.Clone(s.Start), Count: []int{1, s.Count[1]}}
		for i := range s.Count[0] {
			row.Start[0] = image.Dims[0].Len - 1 - s.Start[0] - i
			if err := image.ReadSlab(dst.Slice(i*s.Count[1], dst.Len()), row); err != nil {
				return err
			}
		}
		return nil
	})
	return flipped
}
