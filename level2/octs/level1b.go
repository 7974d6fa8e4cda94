package octs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/base/land"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// level1B is what both retrievals take from a scene.
type level1B struct {
	*product.Swath
	bands []band
	// missingScans is not 0 for a scan that NASDA marks as having a missing frame. It is nil without such marks.
	missingScans []float64
}

// band is the radiances of one band.
type band struct {
	*product.Field
	factor     float64 // to the units that are wanted
	saturation float32 // the least value that is at the top of the scale
}

func newLevel1B(s *product.Swath) (*level1B, error) {
	if s.Sensor != "OCTS" || s.Level != product.Level1B {
		return nil, fmt.Errorf("the OCTS algorithms need an OCTS scene of Level 1B, not %s %s", s.Sensor, s.Level)
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.Positions == nil {
		return nil, fmt.Errorf("land cannot be told from sea: %w", product.ErrNoPositions)
	}
	if s.Angles.SensorZenith == nil {
		return nil, errors.New("the scene has neither the sensor's angles nor its orbit")
	}
	l := &level1B{Swath: s}
	if s.Source != nil {
		if marks := s.Source.Find("miss_qual"); marks != nil && marks.Len() > 0 && s.Lines%marks.Len() == 0 {
			l.missingScans = nasda.MissingScans(s.Source, marks.Len())
		}
	}
	return l, nil
}

// nasdaName returns NASDA's name for a band, counted from 1.
func nasdaName(number int) string { return fmt.Sprintf("l1b_b%d_data", number) }

// addBand takes the first field that has one of the names.
func (l *level1B) addBand(wantedUnits string, names ...string) error {
	i := slices.IndexFunc(l.Fields, func(f *product.Field) bool { return slices.Contains(names, f.Name) })
	if i < 0 {
		return &product.UnknownParameterError{Name: names[0], Known: product.Names(l.Fields)}
	}
	b := band{Field: l.Fields[i], factor: 1, saturation: float32(math.Inf(1))}
	if b.Units != "" {
		var ok bool
		b.factor, _, ok = units.Conversion(b.Units, wantedUnits)
		if !ok {
			return fmt.Errorf("%s is in %q, and the algorithm needs %s", b.Name, b.Units, wantedUnits)
		}
	}
	if b.Flags != nil && b.Stored.Type.IsInteger() { // NASDA's word is three flags and a count
		const topCount = 1<<13 - 1
		b.saturation = float32(b.Encoding.Value(topCount - 0.5))
	}
	l.bands = append(l.bands, b)
	return nil
}

// landMask has a meridian every 870 m at the equator, about the size of a pixel.
var landMask = sync.OnceValue(func() *land.Mask { return land.NewMask(-180, 360, 360*128) })

// read fills a layer with the values of each band in a window of whole lines,
// and sets the flags that need no retrieval.
func (l *level1B) read(layers [][]float32, flags []uint32, w product.Window) error {
	if err := l.readFlags(flags, w); err != nil {
		return err
	}
	for k, b := range l.bands {
		if err := b.Read(layers[k], w); err != nil {
			return err
		}
		for i, x := range layers[k] {
			if !(x > 0 && x <= math.MaxFloat32) {
				flags[i] |= failedBit
			} else if x >= b.saturation {
				flags[i] |= saturatedBit
			}
		}
	}
	lat, lon := scratch.Get[float32](w.Len()), scratch.Get[float32](w.Len())
	defer lat.Release()
	defer lon.Release()
	if err := l.Positions(lat.Values, lon.Values, w); err != nil {
		return err
	}
	coasts := landMask()
	for i := range flags {
		y, x := float64(lat.Values[i]), float64(lon.Values[i])
		if !(math.Abs(y) <= 90 && math.Abs(x) <= 360) {
			flags[i] |= navigationFailedBit
		} else if coasts.Land(y, x) {
			flags[i] |= landBit
		}
	}
	return nil
}

// readFlags sets the flags to what the scene itself says.
func (l *level1B) readFlags(flags []uint32, w product.Window) error {
	clear(flags)
	for i := range w.Lines {
		if l.missingScans != nil && l.missingScans[(w.Line+i)/(l.Lines/len(l.missingScans))] != 0 {
			for j := range w.Pixels {
				flags[i*w.Pixels+j] = failedBit
			}
		}
	}
	if l.Flags == nil {
		return nil
	}
	words := scratch.Get[uint32](w.Len())
	defer words.Release()
	if err := l.Flags.Read(words.Values, w); err != nil {
		return err
	}
	for bit, name := range flagNames {
		if inherited&(1<<bit) == 0 {
			continue
		}
		mask, _ := l.Flags.Set.Mask(name)
		for i, word := range words.Values {
			flags[i] |= flagIf(word&mask != 0, 1<<bit)
		}
	}
	return nil
}

// layersOf cuts a buffer into n images.
func layersOf[T any](buffer []T, n int) [][]T {
	return slices.Collect(slices.Chunk(buffer, len(buffer)/n))
}
