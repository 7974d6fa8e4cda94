package tapetest

import (
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// Value returns a field's value at a pixel, from 0.
func Value(t testing.TB, f *product.Field, line, pixel int) float64 {
	t.Helper()
	var x [1]float32
	if f == nil {
		t.Fatal("no such field")
	}
	if err := f.Read(x[:], product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: 1}); err != nil {
		t.Fatal(err)
	}
	return float64(x[0])
}

// Place returns the position of a pixel, from 0.
func Place(t testing.TB, s *product.Swath, line, pixel int) (lat, lon float64) {
	t.Helper()
	var place [2]float32
	if err := s.Positions(
		place[:1], place[1:], product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: 1},
	); err != nil {
		t.Fatal(err)
	}
	return float64(place[0]), float64(place[1])
}

// Flags returns the names of the flags that are set at a pixel, from 0, with blanks between them.
func Flags(t testing.TB, s *product.Swath, line, pixel int) string {
	t.Helper()
	var word [1]uint32
	if err := s.Flags.Read(word[:], product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: 1}); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, f := range s.Flags.Set.Flags {
		if word[0]&f.Mask != 0 {
			names = append(names, f.Name)
		}
	}
	return strings.Join(names, " ")
}

// Warned fails the test unless the swath has a warning with each of the texts, or none if there are none.
func Warned(t testing.TB, s *product.Swath, texts ...string) {
	t.Helper()
	if len(texts) == 0 && len(s.Warnings) > 0 {
		t.Errorf("unexpected warnings: %q", s.Warnings)
	}
	for _, text := range texts {
		if !slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.Contains(w, text) }) {
			t.Errorf("no warning has %q: %q", text, s.Warnings)
		}
	}
}

// ReadThrough reads a little of everything in the swath, and fails the test on an error.
func ReadThrough(t testing.TB, s *product.Swath) {
	t.Helper()
	for _, line := range []int{0, s.Lines - 1} {
		Flags(t, s, line, 0)
		if s.Positions != nil {
			Place(t, s, line, s.Pixels-1)
		}
		for _, f := range append(slices.Clone(s.Fields), s.Angles.SolarZenith, s.Angles.SensorZenith) {
			if f != nil {
				Value(t, f, line, s.Pixels-1)
			}
		}
	}
	for g := range s.Source.All() {
		for _, v := range g.Variables {
			for slab := range v.Slabs(4096) {
				if err := dataset.Read(make([]float64, slab.Len()), v, slab); err != nil {
					t.Fatal(err)
				}
				break
			}
		}
	}
}
