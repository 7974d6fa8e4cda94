package write

import (
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/scene"
	"github.com/octsconv/octsconv/product"
)

// warnOfEditedMeans is for the layouts that hold only sums: an edit to the means
// in one of our netCDF files cannot arrive there.
func warnOfEditedMeans(p product.Product, opts *Options) error {
	b, ok := p.(*product.Bins)
	if !ok || b.Layout != product.LayoutCF || b.Source == nil || b.Sums == 0 {
		return nil
	}
	for _, f := range b.Fields {
		stored := b.Source.Variable(f.Name)
		if stored == nil || stored.Len() != b.Len() || len(stored.Dims) != 1 {
			continue
		}
		n, err := countDifferences(stored, b.Mean(f))
		if err != nil {
			return err
		}
		if n > 0 {
			opts.warn(fmt.Sprintf("in %d of %d bins %s is no longer the mean that %[3]s_sum and weights give; only the sums are written, so edit those", n, b.Len(), f.Name))
		}
	}
	return nil
}

func countDifferences(stored, computed *dataset.Variable) (n int, err error) {
	const step, tolerance = 1 << 16, 1e-6
	encoding := scene.CFEncoding(stored)
	got, want := make([]float32, step), make([]float32, step)
	for s := range stored.Slabs(step) {
		if err := errors.Join(dataset.Read(got, stored, s), dataset.Read(want, computed, s)); err != nil {
			return 0, err
		}
		encoding.Decode(got, dataset.ArrayOf(got[:s.Len()]...))
		for i := range s.Len() {
			x, mean := float64(got[i]), float64(want[i])
			if !math.IsNaN(mean) && !math.IsInf(mean, 0) && !(math.Abs(x-mean) <= tolerance*math.Abs(mean)) {
				n++
			}
		}
	}
	return n, nil
}
