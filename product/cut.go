package product

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
)

// Cut returns a window of the swath, with its pixels as they are stored. It has
// no Source, and its History, Incomplete and Attrs record the window.
func (s *Swath) Cut(w Window) (*Swath, error) {
	if !w.within(s.Lines, s.Pixels) {
		return nil, fmt.Errorf("%s are not within %d lines of %d pixels", w.describe("lines", "pixels"), s.Lines, s.Pixels)
	}
	k := newCutter(w, 0)
	c := *s
	c.Lines, c.Pixels = w.Lines, w.Pixels
	c.Fields = k.fields(s.Fields)
	c.Flags = k.flags(s.Flags)
	c.TimeOffset = k.field(s.TimeOffset)
	c.Angles = Angles{
		SolarZenith:   k.field(s.Angles.SolarZenith),
		SolarAzimuth:  k.field(s.Angles.SolarAzimuth),
		SensorZenith:  k.field(s.Angles.SensorZenith),
		SensorAzimuth: k.field(s.Angles.SensorAzimuth),
	}
	c.LatOrigin, c.LonOrigin = nil, nil
	c.FlagsFrom = nil
	c.Faults = nil
	if s.Positions != nil {
		c.Positions = func(lat, lon []float32, at Window) error {
			at.Line += w.Line
			at.Pixel += w.Pixel
			return s.Positions(lat, lon, at)
		}
	}
	c.Times = s.Times[w.Line:][:w.Lines:w.Lines]
	if known := slices.DeleteFunc(slices.Clone(c.Times), time.Time.IsZero); len(known) > 0 && s.TimeOffset == nil {
		// Lines that all have one time say nothing of when the scene ended.
		if !s.Times[0].Equal(s.Times[s.Lines-1]) {
			c.Start = slices.MinFunc(known, time.Time.Compare)
			c.End = slices.MaxFunc(known, time.Time.Compare)
		}
	}
	c.noteCut(w, "lines", "pixels", s.Whole())
	return &c, nil
}

// Cut is as [Swath.Cut]. On a map that goes round the globe, the window may run
// past the last column and on from the first.
func (m *Map) Cut(w Window) (*Map, error) {
	unrolled := w
	if m.GoesRound() && w.Pixel >= 0 && w.Pixel < m.Grid.Cols {
		unrolled.Pixel = 0
	}
	if !unrolled.within(m.Grid.Rows, m.Grid.Cols) {
		return nil, fmt.Errorf("%s are not within %d rows of %d columns",
			w.describe("rows", "columns"), m.Grid.Rows, m.Grid.Cols)
	}
	k := newCutter(w, 0)
	if w.Pixel+w.Pixels > m.Grid.Cols {
		k = newCutter(unrolled, w.Pixel)
	}
	c := *m
	c.Grid = m.Grid.Cut(w.Line, w.Pixel, w.Lines, w.Pixels)
	c.Fields = k.fields(m.Fields)
	c.FirstColumn = 0
	c.noteCut(w, "rows", "columns", m.Whole())
	return &c, nil
}

// GoesRound reports whether the map's first column is the eastern neighbour of its last, in equal steps of longitude.
func (m *Map) GoesRound() bool {
	g := m.Grid
	return g.Kind == mapproj.Equirectangular && g.Rotation == 0 && g.ColSpacing == (mapproj.Spacing{}) &&
		math.Abs(g.DX*float64(g.Cols)-360) < g.DX/100
}

func (w Window) within(lines, pixels int) bool {
	return w.Line >= 0 && w.Lines > 0 && w.Lines <= lines-w.Line &&
		w.Pixel >= 0 && w.Pixels > 0 && w.Pixels <= pixels-w.Pixel
}

func (w Window) describe(lines, pixels string) string {
	return fmt.Sprintf("%s %d to %d and %s %d to %d",
		lines, w.Line, w.Line+w.Lines-1, pixels, w.Pixel, w.Pixel+w.Pixels-1)
}

// noteCut records the window as the attribute source_window: the first line, the
// first pixel, and the number of each. That of a second cut counts from the first source.
func (i *Info) noteCut(w Window, lines, pixels string, whole Window) {
	const name = "source_window"
	text := fmt.Sprintf("%s (from 0) of %d by %d", w.describe(lines, pixels), whole.Lines, whole.Pixels)
	i.History = append(slices.Clip(i.History), "cut to "+text)
	i.lacks("only " + text)
	if earlier := i.Attrs.Floats(name); len(earlier) == 4 {
		w.Line += int(earlier[0])
		w.Pixel += int(earlier[1])
	}
	i.Attrs = append(i.Attrs.Without(name),
		dataset.NumberAttr(name, int32(w.Line), int32(w.Pixel), int32(w.Lines), int32(w.Pixels)))
	i.Source = nil
}

// cutter makes views of a window. What was shared, as quality levels are, stays shared.
type cutter struct {
	window    Window
	roll      int // the column that the images are rolled to begin with, before they are cut
	cutFields map[*Field]*Field
	cutFlags  map[*FlagField]*FlagField
}

func newCutter(w Window, roll int) cutter {
	return cutter{w, roll, map[*Field]*Field{nil: nil}, map[*FlagField]*FlagField{nil: nil}}
}

func (k cutter) fields(fields []*Field) []*Field {
	cut := make([]*Field, len(fields))
	for i, f := range fields {
		cut[i] = k.field(f)
	}
	return cut
}

func (k cutter) field(f *Field) *Field {
	if c, done := k.cutFields[f]; done {
		return c
	}
	c := new(*f)
	k.cutFields[f] = c
	c.Stored = k.image(f.Stored)
	c.Origin = nil
	c.Flags = k.flags(f.Flags)
	c.Quality = k.field(f.Quality)
	return c
}

func (k cutter) flags(f *FlagField) *FlagField {
	if c, done := k.cutFlags[f]; done {
		return c
	}
	c := &FlagField{Name: f.Name, Set: f.Set, Stored: k.image(f.Stored), Bits: f.Bits}
	k.cutFlags[f] = c
	return c
}

func (k cutter) image(v *dataset.Variable) *dataset.Variable {
	if k.roll != 0 {
		v = v.Roll(k.roll)
	}
	c := v.Clone()
	c.Dims = []dataset.Dim{{Name: v.Dims[0].Name, Len: k.window.Lines}, {Name: v.Dims[1].Name, Len: k.window.Pixels}}
	c.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
		w := WindowOf(s)
		w.Line += k.window.Line
		w.Pixel += k.window.Pixel
		return v.ReadSlab(dst, w.Slab())
	})
	return c
}
