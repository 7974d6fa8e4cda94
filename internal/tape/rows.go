package tape

import (
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/scratch"
	"github.com/octsconv/octsconv/product"
)

// Rows returns a variable of two dimensions whose lines are decoded, whole, when they are read.
func Rows[T dataset.Number](name string, dims []dataset.Dim, decode func(row []T, line int) error) *dataset.Variable {
	return dataset.Compute(name, dims, func(dst []T, slab dataset.Slab) error {
		w := product.WindowOf(slab)
		row := scratch.Get[T](dims[1].Len)
		defer row.Release()
		for i := range w.Lines {
			if err := decode(row.Values, w.Line+i); err != nil {
				return err
			}
			copy(dst[i*w.Pixels:][:w.Pixels], row.Values[w.Pixel:])
		}
		return nil
	})
}

// Span returns the earliest and the latest of the times that are known.
func Span(times []time.Time) (start, end time.Time) {
	known := slices.DeleteFunc(slices.Clone(times), time.Time.IsZero)
	if len(known) == 0 {
		return start, end
	}
	return slices.MinFunc(known, time.Time.Compare), slices.MaxFunc(known, time.Time.Compare)
}
