package resample

import (
	"errors"
	"math"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// binStat is a quantity with a value for each filled bin.
type binStat struct {
	product.Parameter
	values *dataset.Variable
}

// binStats returns what the options ask of the bins. The counts are the same
// for every parameter, so there is one of each.
func binStats(b *product.Bins, opts Options) ([]binStat, error) {
	fields, err := product.Select(b.Fields, opts.Params)
	switch {
	case err != nil:
		return nil, err
	case opts.Stat == NObs:
		return []binStat{
			{product.Parameter{Name: "nobs", LongName: "Number of observations in the bin", Units: "1"}, b.NObs},
		}, nil
	case opts.Stat == NScenes:
		return []binStat{
			{product.Parameter{Name: "nscenes", LongName: "Number of scenes in the bin", Units: "1"}, b.NScenes},
		}, nil
	case b.Sums == 0:
		return nil, product.ErrUnknownSums
	}
	stats := make([]binStat, len(fields))
	for i, f := range fields {
		stats[i] = binStat{f.Parameter, b.Mean(f)}
		if opts.Stat == Stdev {
			p := product.Parameter{Name: f.Name + "_stdev", LongName: f.LongName + ", standard deviation", Units: f.Units}
			p.Display.Log = f.Display.Log
			stats[i] = binStat{p, deviations(b, f)}
		}
	}
	return stats, nil
}

func deviations(b *product.Bins, f *product.BinField) *dataset.Variable {
	return dataset.Compute(f.Name, b.Number.Dims, func(dst []float32, s dataset.Slab) error {
		n := len(dst)
		buffer := scratch.Get[float64](4 * n)
		defer buffer.Release()
		sums, squares, weights, scenes := buffer.Values[:n], buffer.Values[n:2*n], buffer.Values[2*n:3*n], buffer.Values[3*n:]
		err := errors.Join(dataset.Read(sums, f.Sum, s), dataset.Read(squares, f.SumSquared, s),
			dataset.Read(weights, b.Weights, s), dataset.Read(scenes, b.NScenes, s))
		if err != nil {
			return err
		}
		for i := range dst {
			dst[i] = float32(deviation(sums[i], squares[i], weights[i], scenes[i], b.Sums))
		}
		return nil
	})
}

// deviation returns the standard deviation of a bin in the parameter's units.
// For logarithms of mean m and deviation s it is exp(m + s²/2) sqrt(exp(s²) - 1).
func deviation(sum, squares, weight, scenes float64, sums binning.Sums) float64 {
	s := binning.Deviation(sum, squares, weight, uint32(scenes))
	if sums == binning.Log {
		return math.Exp(sum/weight+s*s/2) * math.Sqrt(math.Expm1(s*s))
	}
	return s
}
