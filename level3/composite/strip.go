package composite

import (
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// stripPixels keeps a strip of a few parameters in the processor's cache.
const stripPixels = 1 << 15

// strip is the memory for some lines of a scene.
type strip struct{ binning.Block }

func (b *strip) read(s *scene, w product.Window) (binning.Block, error) {
	n := w.Len()
	b.Times = s.Times[w.Line:][:w.Lines]
	b.Lat, b.Lon, b.Values = sized(b.Lat, n), sized(b.Lon, n), sized(b.Values, len(s.fields))
	for i := range b.Values {
		b.Values[i] = sized(b.Values[i], n)
	}

	b.Flags, b.Masked = b.Flags[:0], b.Masked[:0]
	if s.Flags != nil {
		b.Flags, b.Masked = sized(b.Flags, n), sized(b.Masked, n)
		if err := s.Flags.Read(b.Flags, w); err != nil {
			return binning.Block{}, err
		}
		s.mask.MatchEach(b.Masked, b.Flags)
		if !slices.Contains(b.Masked, false) {
			return b.Block, nil // a masked pixel needs neither values nor a position
		}
	}
	for i, f := range s.fields {
		if err := f.Read(b.Values[i], w); err != nil {
			return binning.Block{}, err
		}
	}
	return b.Block, s.Positions(b.Lat, b.Lon, w)
}

// sized returns n elements of any value, in s's memory if they fit.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
