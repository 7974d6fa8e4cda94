package region

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// ErrNothingInside is the failure to cut a product that has no pixel, cell or filled bin with its centre in the region.
var ErrNothingInside = errors.New("no pixel, cell or filled bin of it has its centre in the region")

// Cut returns the part of a product that lies in the region, without resampling.
//
// Of bins it keeps those whose centre is inside. Of a swath or a map it keeps the
// smallest window that has every such pixel. The other pixels of the window stay
// as they are if the region is a box, and have no data if it is not. A product that
// loses nothing is returned as it is.
func (r *Region) Cut(ctx context.Context, p product.Product) (product.Product, error) {
	switch p := p.(type) {
	case *product.Swath:
		return r.cutSwath(ctx, p)
	case *product.Map:
		return r.cutMap(ctx, p)
	case *product.Bins:
		return r.cutBins(ctx, p)
	}
	return nil, product.ErrNoPositions
}

func (r *Region) cutSwath(ctx context.Context, s *product.Swath) (product.Product, error) {
	if s.Positions == nil {
		return nil, product.ErrNoPositions
	}
	in, err := r.findInside(ctx, s.Positions, s.Whole(), s.Whole())
	if err != nil {
		return nil, err
	}
	w := in.window(false)
	if w == s.Whole() && !r.blanks(in, w) {
		return s, nil
	}
	cut, err := s.Cut(w)
	if err != nil {
		return nil, err
	}
	if r.blanks(in, w) {
		r.blankOutside(&cut.Info, cut.Fields, cut.Positions)
	}
	return cut, nil
}

func (r *Region) cutMap(ctx context.Context, m *product.Map) (product.Product, error) {
	in, err := r.findInside(ctx, centres(m), m.Whole(), r.rowsToSearch(m))
	if err != nil {
		return nil, err
	}
	w := in.window(m.GoesRound())
	if w == m.Whole() && !r.blanks(in, w) {
		return m, nil
	}
	cut, err := m.Cut(w)
	if err != nil {
		return nil, err
	}
	if r.blanks(in, w) {
		r.blankOutside(&cut.Info, cut.Fields, centres(cut))
	}
	return cut, nil
}

// rowsToSearch leaves out the rows that are parallels to the north or south of the region.
func (r *Region) rowsToSearch(m *product.Map) product.Window {
	w := m.Whole()
	if !m.Grid.Kind.Cylindrical() || m.Grid.Rotation != 0 {
		return w
	}
	const slack = 1e-3 // degrees, for the rounding of centres to float32
	box := r.Bounds()
	beyond := func(row int) bool {
		lat, _ := m.Grid.Centre(row, w.Pixels/2)
		return lat > box.North+slack || lat < box.South-slack
	}
	for w.Lines > 0 && beyond(w.Line) {
		w.Line++
		w.Lines--
	}
	for w.Lines > 0 && beyond(w.Line+w.Lines-1) {
		w.Lines--
	}
	return w
}

func centres(m *product.Map) product.Positions {
	return func(lat, lon []float32, w product.Window) error {
		m.Grid.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
		return nil
	}
}

func (r *Region) cutBins(ctx context.Context, b *product.Bins) (product.Product, error) {
	cut, err := b.Filter(func(outside []bool, start int) error {
		lat, lon := scratch.Get[float64](len(outside)), scratch.Get[float64](len(outside))
		defer lat.Release()
		defer lon.Release()
		if err := b.Centres(lat.Values, lon.Values, start); err != nil {
			return err
		}
		for i := range outside {
			outside[i] = !r.Contains(lat.Values[i], lon.Values[i])
		}
		return ctx.Err()
	})
	switch {
	case err != nil:
		return nil, err
	case cut.Len() == 0:
		return nil, ErrNothingInside
	case cut.Len() == b.Len():
		return b, nil
	}
	text := fmt.Sprintf("the %d of %d bins whose centres are in %s", cut.Len(), b.Len(), r.Name)
	cut.History = append(slices.Clip(cut.History), "cut to "+text)
	cut.Incomplete = strings.TrimPrefix(cut.Incomplete+"; only "+text, "; ")
	return cut, nil
}

// inside says which lines and which columns of an image have a pixel in the region.
type inside struct {
	lines, columns []bool
	pixels         int
}

func (r *Region) findInside(ctx context.Context, at product.Positions, whole, search product.Window) (inside, error) {
	const stripLen = 1 << 16
	in := inside{lines: make([]bool, whole.Lines), columns: make([]bool, whole.Pixels)}
	for strip := range search.Strips(stripLen) {
		err := r.eachPixel(at, strip, func(i int, isInside bool) {
			if isInside {
				in.lines[strip.Line+i/strip.Pixels] = true
				in.columns[i%strip.Pixels] = true
				in.pixels++
			}
		})
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return in, err
		}
	}
	if in.pixels == 0 {
		return in, ErrNothingInside
	}
	return in, nil
}

func (r *Region) eachPixel(at product.Positions, w product.Window, visit func(i int, isInside bool)) error {
	lat, lon := scratch.Get[float32](w.Len()), scratch.Get[float32](w.Len())
	defer lat.Release()
	defer lon.Release()
	if err := at(lat.Values, lon.Values, w); err != nil {
		return err
	}
	for i, y := range lat.Values {
		visit(i, r.Contains(float64(y), float64(lon.Values[i])))
	}
	return nil
}

// window returns the smallest window around the pixels. If the columns go round, it may run past the last.
func (in inside) window(round bool) product.Window {
	var w product.Window
	w.Line, w.Lines = span(in.lines, false)
	w.Pixel, w.Pixels = span(in.columns, round)
	return w
}

// span returns the shortest run that has every marked element. There must be one.
func span(marked []bool, round bool) (first, n int) {
	first = slices.Index(marked, true)
	last := first
	widest, after := 0, 0 // the widest gap between two marks, and the mark after it
	for i := first + 1; i < len(marked); i++ {
		if !marked[i] {
			continue
		}
		if gap := i - last - 1; gap > widest {
			widest, after = gap, i
		}
		last = i
	}
	n = last - first + 1
	if round && len(marked)-widest < n {
		return after, len(marked) - widest
	}
	return first, n
}

func (r *Region) blanks(in inside, w product.Window) bool { return !r.IsBox() && in.pixels < w.Len() }

// blankOutside replaces each field by one that has no data outside the region.
func (r *Region) blankOutside(info *product.Info, fields []*product.Field, at product.Positions) {
	for i, f := range fields {
		fields[i] = f.Edited(func(values []float32, w product.Window) error {
			return r.eachPixel(at, w, func(i int, isInside bool) {
				if !isInside {
					values[i] = float32(math.NaN())
				}
			})
		})
	}
	info.History = append(info.History, "left out the pixels outside "+r.Name)
	info.Incomplete += "; pixels outside " + r.Name + " are left out"
}
