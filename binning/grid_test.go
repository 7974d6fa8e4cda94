package binning_test

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/binning"
)

func TestGridSizes(t *testing.T) {
	// The totals of NASA's 1-degree, 9 km and 4 km grids.
	for rows, want := range map[int]int{180: 41252, 2160: 5_940_422, 4320: 23_761_676} {
		if got := must(binning.NewGrid(rows)).Bins(); got != want {
			t.Errorf("%d rows have %d bins, want %d", rows, got, want)
		}
	}
	for _, rows := range []int{-2, 0, 1, 2161, binning.MaxRows + 2} {
		if _, err := binning.NewGrid(rows); err == nil {
			t.Errorf("a grid of %d rows was made", rows)
		}
	}
}

func TestEveryCentreMapsToItsBin(t *testing.T) {
	for rows, step := range map[int]int{2: 1, 180: 1, 2160: 1, binning.MaxRows: 7919} {
		g := must(binning.NewGrid(rows))
		for bin := uint32(1); int(bin) <= g.Bins(); bin += uint32(step) {
			if got, _ := g.Bin(g.Centre(bin)); got != bin {
				t.Fatalf("%d rows: the centre of bin %d is in bin %d", rows, bin, got)
			}
		}
	}
}

func TestPositionsLieWithinTheirBins(t *testing.T) {
	r := seeded(1)
	for range 50 {
		g := must(binning.NewGrid(2 + 2*r.IntN(3000)))
		for range 1000 {
			lat, lon := 180*r.Float64()-90, 360*r.Float64()-180
			bin, _ := g.Bin(lat, lon)
			if west, south, east, north := g.Bounds(bin); !(west <= lon && lon < east && south <= lat && lat < north) {
				t.Fatalf("%d rows: %v, %v is outside bin %d: %v %v %v %v", g.Rows(), lat, lon, bin, west, south, east, north)
			}
		}
	}
}

func TestPolesDateLineAndFill(t *testing.T) {
	const equator = 5_940_422/2 + 1 // the first bin north of it
	g := must(binning.NewGrid(binning.DefaultRows))
	for _, test := range []struct {
		lat, lon float64
		want     uint32
	}{
		{-90, -180, 1}, {-90, 180, 3}, {90, -180, 5_940_420}, {90, 180, 5_940_422},
		{0, -180, equator}, {0, 180, equator + 4319}, {0, 180.01, equator}, {0, 0, equator + 2160}, {0, 360, equator + 2160},
		{math.NaN(), 0, 0}, {0, math.NaN(), 0}, {0, math.Inf(1), 0}, {90.001, 0, 0}, {-999, -999, 0}, {0, 361, 0},
	} {
		if got, ok := g.Bin(test.lat, test.lon); got != test.want || ok != (test.want != 0) {
			t.Errorf("Bin(%v, %v) = %d, %v, want %d", test.lat, test.lon, got, ok, test.want)
		}
	}
	for _, bin := range []uint32{0, 5_940_423} {
		if lat, lon := g.Centre(bin); !math.IsNaN(lat) || !math.IsNaN(lon) {
			t.Errorf("bin %d has the centre %v, %v", bin, lat, lon)
		}
	}
}
