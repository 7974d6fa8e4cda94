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
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// degreeMap returns a synthetic map for April, in cells of one degree from a north-west corner.
func degreeMap(north, west float64, rows, cols int) *product.Map {
	return &product.Map{
		Info: product.Info{Period: binning.PeriodOf(binning.Month, noon, time.Monday)},
		Grid: mapproj.Grid{
			Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84},
			Rows:       rows,
			Cols:       cols,
			X0:         west + 0.5,
			Y0:         north - 0.5,
			DX:         1,
			DY:         1,
		},
		Fields: []*product.Field{counter(rows, cols)},
	}
}

func TestMap(t *testing.T) {
	world, pacific := degreeMap(90, -180, 180, 360), degreeMap(10, 170, 20, 20)
	for _, c := range []struct {
		m              *product.Map
		point          extract.Point
		centre, median float64
		valid          int
	}{
		{world, extract.Point{Lat: 0.2, Lon: -179.9}, 89000, 89001, 9},
		{world, extract.Point{Lat: 0.2, Lon: 179.9}, 89359, 89358, 9},
		{world, extract.Point{Lat: 90, Lon: 0.5}, 180, 680, 6},
		{world, extract.Point{Lat: -90, Lon: 359.5}, 179179, 178679, 6},
		{pacific, extract.Point{Lat: 0.5, Lon: -170.1}, 9019, 9018.5, 6},
		{m: pacific, point: extract.Point{Lat: 0.5, Lon: -169.9}},
		{m: pacific, point: extract.Point{Lat: 10.1, Lon: 180}},
		{m: pacific, point: extract.Point{Lat: 0.5, Lon: 0}},
		{pacific, extract.Point{Lat: 9.5, Lon: 170.5, Time: noon.AddDate(0, 0, 20)}, 0, 500.5, 4},
		{m: pacific, point: extract.Point{Lat: 9.5, Lon: 170.5, Time: noon.AddDate(0, 0, 21)}},
	} {
		var got extract.Value
		if m, ok := matches(t, c.m, extract.Options{Window: 3, Within: time.Hour}, c.point)[0]; ok {
			got = m.Values[0]
		}
		if got.Centre != c.centre || got.Median != c.median || got.Valid != c.valid {
			t.Errorf("%v: got %+v, want %v, %v, %v", c.point, got, c.centre, c.median, c.valid)
		}
	}
}

// degreeBins returns synthetic bins of 180 rows. Each one's mean is its number, and odd ones are flagged.
func degreeBins(t *testing.T, filled func(bin uint32) bool) *product.Bins {
	grid, err := binning.NewGrid(180)
	if err != nil {
		t.Fatal(err)
	}
	var numbers, odd []uint32
	for bin := range uint32(grid.Bins()) {
		if filled(bin + 1) {
			numbers, odd = append(numbers, bin+1), append(odd, (bin+1)%2)
		}
	}
	dims := []dataset.Dim{{Name: "bin", Len: len(numbers)}}
	number := dataset.New("bin_num", dims, numbers)
	return &product.Bins{
		Grid:     grid,
		Sums:     binning.Linear,
		Number:   number,
		NObs:     number,
		NScenes:  number,
		Weights:  dataset.New("weights", dims, slices.Repeat([]float32{1}, len(numbers))),
		FlagsSet: dataset.New("flags_set", dims, odd),
		FlagSet:  flags.NASA([]string{"COASTZ"}),
		Fields:   []*product.BinField{{Parameter: product.Parameter{Name: "n"}, Sum: number, SumSquared: number}},
	}
}

func TestEveryBinIsFound(t *testing.T) {
	filled := func(bin uint32) bool { return bin%7 != 0 }
	b := degreeBins(t, filled)
	points := make([]extract.Point, b.Grid.Bins())
	for i := range points {
		points[i].Lat, points[i].Lon = b.Grid.Centre(uint32(i + 1))
	}
	mask, err := flags.Parse("COASTZ")
	if err != nil {
		t.Fatal(err)
	}
	got := matches(t, b, extract.Options{Mask: mask}, points...)
	for i := range points {
		m, ok := got[i]
		if bin := uint32(i + 1); ok != filled(bin) || ok && (m.Bin != bin || m.Flags != bin%2 ||
			bin%2 == 0 && m.Values[0].Centre != float64(bin) || bin%2 == 1 && !math.IsNaN(m.Values[0].Centre)) {
			t.Fatalf("bin %d: got %+v, %v", bin, m, ok)
		}
	}
}

func TestWindowOfBins(t *testing.T) {
	// The rows at the south pole have 3 and 9 bins; those at the equator have 360.
	b := degreeBins(t, func(bin uint32) bool { return bin != 2 })
	got := matches(t, b, extract.Options{Window: 3}, extract.Point{Lat: -90}, extract.Point{Lat: 0.5, Lon: -180})
	if v := got[0].Values[0]; !math.IsNaN(v.Centre) || v.Valid != 5 || v.Median != 7 {
		t.Errorf("around an empty bin at the pole, want bins 1, 3, 7, 8 and 9: got %+v", v)
	}
	if v, first := got[1].Values[0], float64(b.Grid.RowStart(90)); v.Centre != first || v.Valid != 9 ||
		v.Median != first+1 {
		t.Errorf("at the date line, in bin %v: got %+v", first, v)
	}
	if got := matches(t, degreeBins(t, func(uint32) bool { return false }), extract.Options{}, extract.Point{}); len(
		got,
	) > 0 {
		t.Errorf("without bins: got %v", got)
	}
}
