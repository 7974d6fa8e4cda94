package product_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// flight returns a swath that flies north from 20 N at 1 km a line, after an edit of each position.
func flight(lines, pixels int, edit func(line, pixel int, lat, lon *float32)) *product.Swath {
	s := &product.Swath{Lines: lines, Pixels: pixels}
	lat, lon := make([]float32, lines*pixels), make([]float32, lines*pixels)
	for line := range lines {
		s.Times = append(s.Times, time.Unix(1e9, 0).Add(time.Duration(line)*150*time.Millisecond))
		for pixel := range pixels {
			i := line*pixels + pixel
			lat[i], lon[i] = 20+0.009*float32(line), 179.9+0.01*float32(pixel)
			edit(line, pixel, &lat[i], &lon[i])
		}
	}
	dims := []dataset.Dim{{Name: "line", Len: lines}, {Name: "pixel", Len: pixels}}
	s.Positions = product.StoredPositions(
		product.NewField(product.Parameter{}, dataset.New("lat", dims, lat)),
		product.NewField(product.Parameter{}, dataset.New("lon", dims, lon)),
	)
	return s
}

// shift moves the lines from first to last north by some degrees.
func shift(first, last int, degrees float32) func(int, int, *float32, *float32) {
	return func(line, _ int, lat, _ *float32) {
		if line >= first && line <= last {
			*lat += degrees
		}
	}
}

func TestPositionsAreChecked(t *testing.T) {
	const lines, pixels = 200, 20
	zero := func(where func(line, pixel int) bool) func(int, int, *float32, *float32) {
		return func(line, pixel int, lat, lon *float32) {
			if where(line, pixel) {
				*lat, *lon = 0, 0
			}
		}
	}
	for _, c := range []struct {
		name               string
		edit               func(line, pixel int, lat, lon *float32)
		gapAt              int // a line that comes ten minutes late, with all after it
		zero, astray, lost int
	}{
		{name: "sound, across the date line", edit: shift(0, 0, 0)},
		{name: "zeros first", edit: zero(func(l, _ int) bool { return l < 2 }), zero: 2, lost: 40},
		{name: "mostly zeros", edit: zero(func(l, _ int) bool { return l > 9 }), zero: 190, lost: 3800},
		{name: "the end of a line zero", edit: zero(func(l, p int) bool { return l == 7 && p > 15 }), astray: 1, lost: 20},
		{name: "one pixel zero", edit: zero(func(l, p int) bool { return l == 7 && p == 3 }), lost: 1},
		{name: "a scan 200 km off", edit: shift(50, 59, 1.8), astray: 10, lost: 200},
		{name: "the first line far off", edit: shift(0, 0, -40), astray: 1, lost: 20},
		{name: "the last lines far off", edit: shift(140, 199, 40), astray: 60, lost: 1200},
		{name: "a change of tilt", edit: shift(190, 199, -5)},
		{name: "a tilt there and back", edit: shift(50, 120, 3)},
		{name: "a gap in time", edit: shift(195, 199, 36), gapAt: 195},
		{name: "fill", edit: shift(10, 150, -999), lost: 141 * 20},
		{name: "overlapping scans", edit: func(line, _ int, lat, _ *float32) { *lat += 0.02 * float32(line%10) }},
		{name: "over 0, 0", edit: func(line, pixel int, lat, lon *float32) {
			*lat, *lon = 0.01*float32(line-100), 0.01*float32(pixel-10)
		}},
	} {
		checked := func() *product.Swath {
			s := flight(lines, pixels, c.edit)
			for line := c.gapAt; line > 0 && line < lines; line++ {
				s.Times[line] = s.Times[line].Add(10 * time.Minute)
			}
			s.CheckPositions()
			return s
		}
		for _, step := range []int{1, 7, 50} {
			isSound := c.zero+c.astray == 0 && c.lost != 1
			checkOnePass(t, c.name, checked(), checked(), step, isSound)
		}
		s := checked()
		s.WarnOfPositions()
		lat := make([]float32, lines*pixels)
		faults, err := s.Faults()
		if err != nil || s.Positions(lat, nil, s.Whole()) != nil {
			t.Fatal(c.name, err)
		}
		lost := 0
		for _, y := range lat {
			if math.IsNaN(float64(y)) {
				lost++
			}
		}
		got := fmt.Sprint(len(faults.Zero), len(faults.Astray), lost, len(s.Warnings))
		if want := fmt.Sprint(c.zero, c.astray, c.lost, min(1, c.zero+c.astray)); got != want {
			t.Errorf("%s: zero and astray lines, lost pixels and warnings are %s, want %s", c.name, got, want)
		}
	}
}

// checkOnePass reads every step-th line of two equal swaths, one in one pass and one after its check.
func checkOnePass(t *testing.T, name string, hurried, plain *product.Swath, step int, isSound bool) {
	t.Helper()
	read := func(s *product.Swath) (text string, err error) {
		lat, lon := make([]float32, s.Pixels), make([]float32, s.Pixels)
		for line := 0; line < s.Lines && err == nil; line += step {
			err = s.Positions(lat, lon, product.Window{Line: line, Lines: 1, Pixels: s.Pixels})
			text += fmt.Sprint(lat, lon)
		}
		return text, err
	}
	var got string
	passes := 0
	err := hurried.InOnePass(func() (err error) {
		passes++
		got, err = read(hurried)
		return err
	})
	want, plainErr := read(plain)
	hurried.WarnOfPositions()
	plain.WarnOfPositions()
	if err != nil || plainErr != nil || got != want || !slices.Equal(hurried.Warnings, plain.Warnings) {
		t.Errorf("%s, a line in %d: one pass gives other positions or warnings: %q, %v", name, step, hurried.Warnings, err)
	}
	if isSound && passes != 1 {
		t.Errorf("%s, a line in %d: it took %d passes", name, step, passes)
	}
}

func BenchmarkStoredPositions(b *testing.B) {
	s := flight(2030, 1354, func(_, pixel int, _, lon *float32) { *lon = 0.01 * float32(pixel) })
	s.CheckPositions()
	lat, lon := make([]float32, 1<<16), make([]float32, 1<<16)
	for b.Loop() {
		for strip := range s.Whole().Strips(len(lat)) {
			if err := s.Positions(lat, lon, strip); err != nil {
				b.Fatal(err)
			}
		}
	}
}
