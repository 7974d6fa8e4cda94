package cf

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// EditedMeans says of which parameters the means in one of our files are no longer
// those of the sums, which are all that is read. It looks at up to that many bins.
func EditedMeans(b *product.Bins, bins int) (remarks []string, err error) {
	if b.Layout != product.LayoutCF || b.Source == nil || b.Sums == 0 {
		return nil, nil
	}
	isPacked := func(v *dataset.Variable) bool { return scene.IsPacked(cmp.Or(b.Origins[v], v)) }
	for _, f := range b.Fields {
		stored := b.Source.Variable(f.Name)
		if stored == nil || stored.Len() != b.Len() || len(stored.Dims) != 1 {
			continue
		}
		if isPacked(stored) || isPacked(f.Sum) || isPacked(b.Weights) {
			continue // each was rounded on its own
		}
		same, err := agree(stored, b.Mean(f), min(bins, b.Len()))
		if err != nil {
			return nil, err
		}
		if !same {
			remarks = append(remarks, fmt.Sprintf(
				"%s is no longer the mean that %[1]s_sum and weights give; only the sums are used, so edit those",
				f.Name))
		}
	}
	return remarks, nil
}

// agree compares the first n values.
func agree(stored, computed *dataset.Variable, n int) (bool, error) {
	const tolerance = 1e-6
	values, err := scene.Unpacked(stored)
	if err != nil {
		return false, err
	}
	step := min(n, 1<<16)
	got, want := make([]float64, step), make([]float64, step)
	for start := 0; start < n; start += step {
		s := dataset.Span(start, min(step, n-start))
		if err := errors.Join(dataset.Read(got, values, s), dataset.Read(want, computed, s)); err != nil {
			return false, err
		}
		for i, mean := range want[:s.Len()] {
			if ieee.IsFinite(mean) && !(math.Abs(got[i]-mean) <= tolerance*math.Abs(mean)) {
				return false, nil
			}
		}
	}
	return true, nil
}
