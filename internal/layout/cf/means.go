package cf

import (
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// EditedMeans says of which parameters the means in one of our files are no longer
// those of the sums, which are all that is read. It looks at up to that many bins.
func EditedMeans(b *product.Bins, bins int) (remarks []string, err error) {
	if b.Layout != product.LayoutCF || b.Source == nil || b.Sums == 0 {
		return nil, nil
	}
	for _, f := range b.Fields {
		stored := b.Source.Variable(f.Name)
		if stored == nil || stored.Len() != b.Len() || len(stored.Dims) != 1 {
			continue
		}
		if same, err := agree(stored, b.Mean(f), min(bins, b.Len())); err != nil {
			return nil, err
		} else if !same {
			remarks = append(
				remarks,
				fmt.Sprintf(
					"%s is no longer the mean that %[1]s_sum and weights give; only the sums are used, so edit those",
					f.Name,
				),
			)
		}
	}
	return remarks, nil
}

// agree compares the first n values.
func agree(stored, computed *dataset.Variable, n int) (bool, error) {
	const tolerance = 1e-6
	step := min(n, 1<<16)
	encoding := scene.CFEncoding(stored)
	got, want := make([]float32, step), make([]float32, step)
	for start := 0; start < n; start += step {
		s := dataset.Span(start, min(step, n-start))
		if err := errors.Join(dataset.Read(got, stored, s), dataset.Read(want, computed, s)); err != nil {
			return false, err
		}
		encoding.Decode(got, dataset.ArrayOf(got[:s.Len()]...))
		for i := range s.Len() {
			x, mean := float64(got[i]), float64(want[i])
			if !math.IsNaN(mean) && !math.IsInf(mean, 0) && !(math.Abs(x-mean) <= tolerance*math.Abs(mean)) {
				return false, nil
			}
		}
	}
	return true, nil
}
