package tape

import (
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// Dims returns the dimensions of a swath's images.
func Dims(s *product.Swath) []dataset.Dim {
	return []dataset.Dim{{Name: "line", Len: s.Lines}, {Name: "pixel", Len: s.Pixels}}
}

// Info returns what every product of the image says of where it came from.
func (im *Image) Info(layout product.Layout) product.Info {
	return product.Info{
		Format: "tape image", Layout: layout, Warnings: slices.Clone(im.Warnings),
		Source: &dataset.Group{Attrs: dataset.Attrs{dataset.TextAttr("tape_framing", string(im.Framing))}},
	}
}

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
