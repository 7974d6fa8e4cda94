package calc

import (
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// withMeans returns the bins with a parameter whose means a field gives. Its
// spread is not known, so its sums of squares are NaN.
func withMeans(b *product.Bins, means *product.Field, step string) (product.Product, error) {
	if b.Sums == 0 {
		return nil, product.ErrUnknownSums
	}
	values := means.Stored.Index(0, 0)
	sum := combine(means.Name+"_sum", b, []*dataset.Variable{values}, func(weight float64, x []float64) float64 {
		if b.Sums == binning.Log {
			return weight * math.Log(x[0])
		}
		return weight * x[0]
	})
	squares := combine(means.Name+"_sum_squared", b, nil, func(float64, []float64) float64 { return math.NaN() })
	field := &product.BinField{Parameter: means.Parameter, Sum: sum, SumSquared: squares}
	c := b.WithField(field, step+" from the means")
	c.Assume(means.Name + " is calculated from the means of the bins, not from their pixels, " +
		"and has no standard deviation.")
	if b.Sums == binning.Log {
		c.Warn(fmt.Sprintf("the bins sum logarithms, so %s has no data where it is not above 0", means.Name))
	}
	return c, nil
}

// convertSums returns the field that binning scale*x + offset would have given.
// With W the weights, S the sum and Q the sum of squares:
//
//	S' = scale*S + offset*W
//	Q' = scale²*Q + 2*scale*offset*S + offset²*W
//
// For sums of logarithms, a factor is an offset of its logarithm.
func convertSums(b *product.Bins, f *product.BinField, scale, offset float64) (*product.BinField, error) {
	switch {
	case b.Sums == 0:
		return nil, product.ErrUnknownSums
	case b.Sums == binning.Log && offset != 0:
		return nil, errors.New("the bins sum logarithms, which cannot be moved to a scale with another zero; " +
			"map them first")
	case b.Sums == binning.Log:
		scale, offset = 1, math.Log(scale)
	}
	c := *f
	c.Sum = combine(f.Sum.Name, b, []*dataset.Variable{f.Sum}, func(weight float64, x []float64) float64 {
		return float64(scale*x[0]) + float64(offset*weight)
	})
	both := []*dataset.Variable{f.Sum, f.SumSquared}
	c.SumSquared = combine(f.SumSquared.Name, b, both, func(weight float64, x []float64) float64 {
		return float64(scale*scale*x[1]) + float64(2*scale*offset*x[0]) + float64(offset*offset*weight)
	})
	return &c, nil
}

// combine returns a variable that is a function of each bin's weight and of its elements of the inputs.
func combine(
	name string, b *product.Bins, inputs []*dataset.Variable, of func(weight float64, x []float64) float64,
) *dataset.Variable {
	return dataset.Compute(name, b.Number.Dims, func(dst []float64, s dataset.Slab) error {
		n := s.Len()
		buffer := scratch.Get[float64](n * len(inputs))
		defer buffer.Release()
		for k, v := range inputs {
			if err := dataset.Read(buffer.Values[k*n:(k+1)*n], v, s); err != nil {
				return err
			}
		}
		if err := dataset.Read(dst, b.Weights, s); err != nil {
			return err
		}
		x := make([]float64, len(inputs))
		for i, weight := range dst[:n] {
			for k := range x {
				x[k] = buffer.Values[k*n+i]
			}
			dst[i] = of(weight, x)
		}
		return nil
	})
}
