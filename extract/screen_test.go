package extract_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

func TestDeletedPixelsDoNotHideKeptOnes(t *testing.T) {
	// Lines 2 and 3 cover the same ground, and line 2 was deleted.
	along := func(line, _ int) float64 { return []float64{0, 4, 8, 8.5, 12.5, 16.5}[line] }
	tr := &track{lines: 6, pixels: 3, along: along}
	s := tr.swath()
	words := slices.Concat(make([]uint32, 6), []uint32{1, 1, 1}, make([]uint32, 9))
	s.Flags = &product.FlagField{
		Set:    flags.NASA([]string{"BOWTIEDEL"}),
		Stored: dataset.New("flags", s.Fields[0].Stored.Dims, words),
	}
	m := matches(t, s, extract.Options{Window: 3}, tr.centre(2, 1))[0]
	if m.Line != 3 || m.Unobservable != 3 {
		t.Errorf("got %+v", m)
	}
}

func TestQualityLevels(t *testing.T) {
	tr := &track{lines: 1, pixels: 3, along: steady}
	s := tr.swath()
	levels := dataset.New("qual", s.Fields[0].Stored.Dims, []float32{0, 3, 2})
	s.Fields[0].Quality = product.NewField(product.Parameter{Name: "qual", Categorical: true}, levels)
	s.Fields = append(s.Fields, s.Fields[0].Quality)

	grid, err := binning.NewGrid(2)
	if err != nil {
		t.Fatal(err)
	}
	column := func(values ...float32) *dataset.Variable {
		return dataset.New("", []dataset.Dim{{Name: "bin", Len: 3}}, values)
	}
	ones := column(1, 1, 1)
	b := &product.Bins{
		Grid: grid, Sums: binning.Linear, Number: column(4, 5, 6), NObs: ones, NScenes: ones, Weights: ones,
		Quality: column(0, 3, 2),
		Fields:  []*product.BinField{{Parameter: product.Parameter{Name: "n"}, Sum: column(0, 1, 2), SumSquared: ones}},
	}
	for valid, o := range map[int]extract.Options{3: {}, 2: {Mask: flags.Default()}, 1: {Quality: new(0)}} {
		o.Window = 3
		ofSwath := matches(t, s, o, tr.centre(0, 1))[0].Values
		ofBins := matches(t, b, o, extract.Point{Lat: 45})[0].Values
		if ofSwath[0].Valid != valid || ofBins[0].Valid != valid || math.IsNaN(ofBins[0].Centre) != (valid < 3) {
			t.Errorf("%+v: got %+v and %+v", o, ofSwath, ofBins)
		}
		if level := ofSwath[1]; level.Centre != 3 || !math.IsNaN(level.Median) || !math.IsNaN(level.StdDev) {
			t.Errorf("a quality level was averaged, or lost: %+v", level)
		}
	}
}

func TestOnlyTheWindowsAndTimelyScenesAreRead(t *testing.T) {
	tr := &track{lines: 2900, pixels: 400, along: steady}
	s := tr.swath()
	whole := s.Fields[0]
	var read []product.Window
	s.Fields[0] = product.NewField(whole.Parameter, dataset.Compute("n", whole.Stored.Dims,
		func(dst []float32, slab dataset.Slab) error {
			read = append(read, product.WindowOf(slab))
			return whole.Read(dst, product.WindowOf(slab))
		}))
	s.CheckPositions()

	late := tr.centre(5, 5)
	late.Time = noon.Add(24 * time.Hour)
	if got := matches(t, s, extract.Options{Within: time.Hour}, late); len(got) > 0 || tr.read > 0 {
		t.Errorf("read %d positions of a scene of another day", tr.read)
	}
	matches(t, s, extract.Options{Window: 3}, tr.centre(2000, 7), tr.centre(40, 300))
	// From the top, so that no chunk is needed again once it has been passed.
	want := []product.Window{{Line: 39, Pixel: 299, Lines: 3, Pixels: 3}, {Line: 1999, Pixel: 6, Lines: 3, Pixels: 3}}
	if !slices.Equal(read, want) {
		t.Errorf("read %v", read)
	}
}
