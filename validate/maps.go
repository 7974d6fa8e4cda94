package validate

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/product"
)

// mostMisfit is how many pixels a map's grid may be from the positions that it states.
const mostMisfit = 0.5

func checkMapGrid(s *subject, _ *product.Map, f *finding) error {
	m, ok := s.original.(*product.Map)
	if !ok || m.Layout == "" || m.Layout == product.LayoutCF {
		f.skip("the grid is stated only once")
		return nil
	}
	for _, size := range []struct {
		attr string
		is   int
	}{{"Number of Lines", m.Grid.Rows}, {"Number of Columns", m.Grid.Cols}} {
		if stated, ok := nasa.Float(s.source(), size.attr); ok && stated != float64(size.is) {
			f.failf("%q is %g, and the image has %d", size.attr, stated, size.is)
		}
	}
	if !(m.Misfit <= mostMisfit) {
		f.failf("the positions that the file states are up to %.1f pixels off the grid that fits best", m.Misfit)
	}
	f.Detail = fmt.Sprintf("%d lines of %d pixels, with a misfit of %.2f pixels", m.Grid.Rows, m.Grid.Cols, m.Misfit)
	f.figure("misfit_pixels", m.Misfit)
	return nil
}

func checkMapExtremes(s *subject, _ *product.Map, f *finding) error {
	attrs := s.source().Attrs
	lows, highs := attrs.Floats("Data Minimum"), attrs.Floats("Data Maximum")
	if lows == nil {
		lows, highs = attrs.Floats("data_minimum"), attrs.Floats("data_maximum")
	}
	m, ok := s.original.(*product.Map)
	if !ok || lows == nil || highs == nil || m.Layout == product.LayoutCF {
		f.skip("the file states no minimum and maximum")
		return nil
	}
	if len(lows) != len(highs) || len(lows) > len(m.Fields) {
		return fmt.Errorf("there are %d minima and %d maxima for %d images", len(lows), len(highs), len(m.Fields))
	}
	compared := 0
	for i, field := range m.Fields[:len(lows)] {
		counts, err := extremes(s, field)
		if err != nil {
			return err
		}
		if counts.Min > counts.Max {
			continue
		}
		if field.Encoding.Scale() < 0 {
			counts.Min, counts.Max = counts.Max, counts.Min
		}
		compareExtreme(f, field, "minimum", lows[i], counts.Min)
		compareExtreme(f, field, "maximum", highs[i], counts.Max)
		compared++
		if compared == 1 {
			low, high := field.Encoding.Value(counts.Min), field.Encoding.Value(counts.Max)
			f.Detail = fmt.Sprintf("%s runs from %.6g to %.6g", field.Name, low, high)
		}
	}
	if compared == 0 {
		f.skip("the map has no data")
	}
	return nil
}

// compareExtreme allows for an extreme that was taken before the values were
// packed: it may be a count off, or anywhere past an end of the scale.
func compareExtreme(f *finding, field *product.Field, which string, stated, count float64) {
	e := field.Encoding
	found := e.Value(count)
	f.figure(field.Name+"."+which, found)
	agree := math.Abs(stated-found) <= 1e-5*math.Abs(found)
	if t := field.Stored.Type; t.IsInteger() {
		top := math.Exp2(float64(8*t.Size())) - 1
		statedCount := e.Count(stated)
		clipped := t == t.Unsigned() && (count <= 1 && statedCount < count || count >= top-1 && statedCount > count)
		agree = agree || clipped || math.Abs(statedCount-count) <= 1
	}
	if !agree {
		f.failf("%s: the stated %s is %.6g, and that of the pixels %.6g", field.Name, which, stated, found)
	}
}

// extremes returns the least and the greatest stored number that is data; an empty range if there is none.
func extremes(s *subject, field *product.Field) (product.Range, error) {
	e := field.Encoding
	found := product.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	take := func(x float64) {
		if (x < found.Min || x > found.Max) && (!e.HasFill || x != e.Fill) {
			found = product.Range{Min: min(found.Min, x), Max: max(found.Max, x)}
		}
	}
	var err error
	if field.Stored.Type == dataset.Uint8 {
		var seen [256]bool
		err = stream(s, func(_ int, columns [][]uint8) {
			for _, count := range columns[0] {
				seen[count] = true
			}
		}, field.Stored)
		for count, used := range seen {
			if used {
				take(float64(count))
			}
		}
	} else {
		err = stream(s, func(_ int, columns [][]float32) {
			for _, x := range columns[0] {
				take(float64(x))
			}
		}, field.Stored)
	}
	if err == nil {
		s.covered(field.Stored, field.Origin)
	}
	return found, err
}
