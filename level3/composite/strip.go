package composite

import (
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// stripPixels keeps a strip of a few parameters in the processor's cache.
const stripPixels = 1 << 15

// strip is the memory for some lines of a scene.
type strip struct {
	binning.Block

	// Working space.
	matches    []bool
	levels     []float32
	lat, lon   []float32 // with the lines around the strip
	footprints []binning.Footprint
}

func (b *strip) read(s *scene, w product.Window) (binning.Block, error) {
	n := w.Len()
	b.Times = s.Times[w.Line:][:w.Lines]
	b.Lat, b.Lon = sized(b.Lat, n), sized(b.Lon, n)
	b.Values = sized(b.Values, len(s.fields))
	for i := range b.Values {
		b.Values[i] = sized(b.Values[i], n)
	}
	b.Quality, b.TimeOffsets, b.Footprints = b.Quality[:0], b.TimeOffsets[:0], nil

	if err := b.readMasks(s, w); err != nil {
		return binning.Block{}, err
	}
	if !slices.Contains(b.Masked, false) {
		return b.Block, nil // a masked pixel needs neither values nor a position
	}
	for _, read := range [...]func(*scene, product.Window) error{b.readValues, b.readLevels, b.readPositions} {
		if err := read(s, w); err != nil {
			return binning.Block{}, err
		}
	}
	return b.Block, nil
}

func (b *strip) readMasks(s *scene, w product.Window) error {
	b.Flags = b.Flags[:0]
	var words []uint32
	if s.Flags != nil {
		b.Flags = sized(b.Flags, w.Len())
		words = b.Flags
		if err := s.Flags.Read(words, w); err != nil {
			return err
		}
	}
	b.Masked = sized(b.Masked, w.Len())
	for k, mask := range s.masks {
		dst, tested := b.Masked, words
		if k > 0 {
			b.matches = sized(b.matches, w.Len())
			dst = b.matches
		}
		if mask.ownFlags {
			tested = nil
		}
		if err := mask.Read(dst, tested, w); err != nil {
			return err
		}
		for i := 0; k > 0 && i < len(dst); i++ {
			b.Masked[i] = b.Masked[i] || dst[i]
		}
	}
	if s.nightBits != 0 {
		wantsNight := s.TimeOfDay == product.Nighttime
		for i, word := range words {
			b.Masked[i] = b.Masked[i] || (word&s.nightBits != 0) != wantsNight
		}
	}
	return nil
}

func (b *strip) readValues(s *scene, w product.Window) error {
	for p, f := range s.fields {
		values := b.Values[p]
		if err := f.Read(values, w); err != nil {
			return err
		}
		for i := 0; i < len(values) && !s.hasValues[p]; i++ {
			s.hasValues[p] = !b.Masked[i] && values[i] == values[i]
		}
	}
	if s.TimeOffset == nil {
		return nil
	}
	b.TimeOffsets = sized(b.TimeOffsets, w.Len())
	return s.TimeOffset.Read(b.TimeOffsets, w)
}

// readLevels gives each pixel the worst of its quality levels.
func (b *strip) readLevels(s *scene, w product.Window) error {
	if len(s.qualities) == 0 {
		return nil
	}
	b.Quality = sized(b.Quality, w.Len())
	b.levels = sized(b.levels, w.Len())
	clear(b.Quality)
	for _, f := range s.qualities {
		if err := f.Read(b.levels, w); err != nil {
			return err
		}
		for i, level := range b.levels {
			b.Quality[i] = max(b.Quality[i], levelOf(level))
		}
	}
	return nil
}

func levelOf(x float32) uint8 {
	if x >= 0 && x < binning.Ungraded {
		return uint8(x)
	}
	return binning.Ungraded
}

func (b *strip) readPositions(s *scene, w product.Window) error {
	if !s.withFootprints {
		return s.Positions(b.Lat, b.Lon, w)
	}
	around := w
	around.Line = max(w.Line-binning.FootprintMargin, 0)
	around.Lines = min(w.Line+w.Lines+binning.FootprintMargin, s.Lines) - around.Line
	b.lat, b.lon = sized(b.lat, around.Len()), sized(b.lon, around.Len())
	if err := s.Positions(b.lat, b.lon, around); err != nil {
		return err
	}
	b.footprints = sized(b.footprints, around.Len())
	binning.EstimateFootprints(b.footprints, b.lat, b.lon, w.Pixels)
	first := (w.Line - around.Line) * w.Pixels
	copy(b.Lat, b.lat[first:])
	copy(b.Lon, b.lon[first:])
	b.Footprints = b.footprints[first:][:w.Len()]
	return nil
}

// sized returns n elements of any value, in s's memory if they fit.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
