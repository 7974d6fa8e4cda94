package resample

import (
	"errors"
	"math"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// binStat is a quantity with a value for each filled bin.
type binStat struct {
	product.Parameter
	values *dataset.Variable
	of     Stat
}

// binStats returns what the options ask of the bins. The counts are the same
// for every parameter, so there is one of each.
func binStats(b *product.Bins, opts Options) ([]binStat, error) {
	fields, err := product.Select(b.Fields, opts.Params)
	if err != nil {
		return nil, err
	}
	var stats []binStat
	for i, stat := range opts.stats() {
		switch {
		case slices.Contains(opts.stats()[:i], stat):
		case stat == NObs:
			p := product.Parameter{Name: "nobs", LongName: "Number of observations in the bin", Units: "1"}
			stats = append(stats, binStat{p, b.NObs, stat})
		case stat == NScenes:
			p := product.Parameter{Name: "nscenes", LongName: "Number of scenes in the bin", Units: "1"}
			stats = append(stats, binStat{p, b.NScenes, stat})
		case b.Sums == 0:
			return nil, product.ErrUnknownSums
		case stat == Mean:
			for _, f := range fields {
				stats = append(stats, binStat{f.Parameter, b.Mean(f), stat})
			}
		default:
			for _, f := range fields {
				p := product.Parameter{Name: f.Name + "_stdev", LongName: f.LongName + ", standard deviation", Units: f.Units}
				p.Display.Log = f.Display.Log
				stats = append(stats, binStat{p, deviations(b, f), stat})
			}
		}
	}
	return stats, nil
}

func deviations(b *product.Bins, f *product.BinField) *dataset.Variable {
	return dataset.Compute(f.Name, b.Number.Dims, func(dst []float32, s dataset.Slab) error {
		n := len(dst)
		buffer := scratch.Get[float64](4 * n)
		defer buffer.Release()
		sums, squares := buffer.Values[:n], buffer.Values[n:2*n]
		weights, scenes := buffer.Values[2*n:3*n], buffer.Values[3*n:]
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
