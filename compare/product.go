package compare

import (
	"math"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

var noData = float32(math.NaN())

// combine returns a field that is a function of one or two others, with no data where that is not finite.
func combine(p product.Parameter, a, b *product.Field, of func(a, b float32) float32) *product.Field {
	return product.NewField(p, dataset.Compute(p.Name, a.Stored.Dims, func(dst []float32, s dataset.Slab) error {
		w := product.WindowOf(s)
		other := scratch.Get[float32](w.Len())
		defer other.Release()
		err := a.Read(dst, w)
		if b != nil && err == nil {
			err = b.Read(other.Values, w)
		}
		for i, y := range other.Values {
			dst[i] = of(dst[i], y)
			if !ieee.IsFinite(dst[i]) {
				dst[i] = noData
			}
		}
		return err
	}))
}

// Product returns a product of the first's kind, grid and time, of the suite DIFF. For each parameter P it
// has P_difference, the first minus the second, and P_ratio, the first over the second. Against a
// climatology these are anomalies. They have no data where either product has none.
func (p *Pair) Product() product.Product {
	var fields []*product.Field
	for _, f := range p.fields {
		name := f.first.LongName
		difference := product.Parameter{
			Name:     f.first.Name + "_difference",
			LongName: name + ": difference",
			Units:    f.first.Units,
		}
		ratio := product.Parameter{Name: f.first.Name + "_ratio", LongName: name + ": ratio", Units: "1"}
		fields = append(fields,
			combine(difference, f.first, f.second, func(a, b float32) float32 { return a - b }),
			combine(ratio, f.first, f.second, func(a, b float32) float32 { return a / b }),
		)
	}
	about := p.first.About()
	info := about.Derive(about.Level, strings.Join(p.history, "; "))
	info.Suite = "DIFF"
	info.Synthetic = p.synthetic
	switch first := p.first.(type) {
	case *product.Swath:
		return &product.Swath{
			Info:        info,
			Lines:       first.Lines,
			Pixels:      first.Pixels,
			Fields:      fields,
			Times:       first.Times,
			Positions:   first.Positions,
			Angles:      first.Angles,
			Approximate: first.Approximate,
		}
	case *product.Bins:
		return binsOf(info, first, fields)
	}
	return &product.Map{Info: info, Grid: p.first.(*product.Map).Grid, Fields: fields}
}

// binsOf returns bins with the counts and weights of others, whose means are the fields.
func binsOf(info product.Info, like *product.Bins, fields []*product.Field) *product.Bins {
	info.Assume("The differences and ratios are of the means of the bins, and have no standard deviation.")
	b := &product.Bins{
		Info:    info,
		Grid:    like.Grid,
		Sums:    binning.Linear,
		Number:  like.Number,
		NObs:    like.NObs,
		NScenes: like.NScenes,
		Weights: like.Weights,
	}
	for _, f := range fields {
		sum := dataset.Compute(f.Name+"_sum", b.Number.Dims, func(dst []float64, s dataset.Slab) error {
			means := scratch.Get[float32](s.Len())
			defer means.Release()
			if err := f.Read(means.Values, product.Window{Pixel: s.Start[0], Lines: 1, Pixels: s.Len()}); err != nil {
				return err
			}
			err := dataset.Read(dst, b.Weights, s)
			for i, mean := range means.Values {
				dst[i] *= float64(mean)
			}
			return err
		})
		squares := dataset.Compute(f.Name+"_sum_squared", b.Number.Dims, func(dst []float64, s dataset.Slab) error {
			for i := range s.Len() {
				dst[i] = math.NaN()
			}
			return nil
		})
		b.Fields = append(b.Fields, &product.BinField{Parameter: f.Parameter, Sum: sum, SumSquared: squares})
	}
	return b
}
