package resample

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// The flags of the test scenes. The lowest and the highest bit together do not fit a float32.
const (
	cloud   = 1
	deleted = 2
	high    = 1 << 31
)

// flagged returns the scene with a word for each pixel, and no value in those that are deleted.
func (s scene) flagged(word func(line, pixel int) uint32) *product.Swath {
	swath := s.swath()
	words := make([]uint32, s.lines*s.pixels)
	values := must(dataset.ReadAll[float32](swath.Fields[0].Stored))
	for i := range words {
		words[i] = word(i/s.pixels, i%s.pixels)
		if words[i]&deleted != 0 {
			values[i] = noData
		}
	}
	dims := swath.Fields[0].Stored.Dims
	swath.Fields[0].Stored = dataset.New("index", dims, values)
	set := must(flags.New([]string{"CLOUD", "BOWTIEDEL", "HIGH"}, []uint32{cloud, deleted, high}))
	set.Default = cloud
	swath.Flags = &product.FlagField{Name: "l2_flags", Set: set, Stored: dataset.New("l2_flags", dims, words)}
	return swath
}

func read[T dataset.Number](m *product.Map, name string) []T {
	return must(dataset.ReadAll[T](m.Field(name).Stored))
}

func TestDeletedPixelsHideNoValidOnes(t *testing.T) {
	// Scans of 16 lines advance by 12, and the two lines at each end are deleted.
	s := scene{lat: 10, lon: -30, lines: 64, pixels: 20, step: 0.01}
	s.along = func(line int) float64 { return float64(line/16*12 + line%16) }
	swath := s.flagged(func(line, _ int) uint32 {
		if line%16 < 2 || line%16 > 13 {
			return deleted
		}
		return 0
	})
	grid := fit(t, GridSpec{Bounds: box(-30.05, 10.03, -29.95, 10.48), Cols: 20, Rows: 90}, swath)
	eachCell(t, swath, grid, Options{}, func(lat, lon float64, value float32) {
		if isNaN(value) {
			t.Fatalf("the cell at %v, %v is empty", lat, lon)
		}
	})
}

func cloudyScene(hour int, isCloudy func(line, pixel int) bool) *product.Swath {
	s := scene{lat: 10, lon: 179.9, lines: 20, pixels: 20, step: 0.02}.flagged(func(line, pixel int) uint32 {
		word := high | uint32(hour)<<8
		if isCloudy(line, pixel) {
			word |= cloud
		}
		return word
	})
	s.Start = time.Date(1997, 4, 1, hour, 0, 0, 0, time.UTC)
	s.End = s.Start
	return s
}

func TestFlagsReachTheMapExactly(t *testing.T) {
	s := cloudyScene(0, func(line, _ int) bool { return line < 10 })
	opts := Options{
		Params: []string{"index", "l2_flags", "cloud"}, Method: AreaMean,
		Overlays: []flags.Expr{must(flags.Parse("index >= 200"))},
	}
	m := must(Onto(s, fit(t, GridSpec{Cols: 31, Rows: 33}, s), opts))
	again := must(Onto(m, m.Grid.Cut(0, 0, 30, 30), Options{Params: []string{"l2_flags"}}))
	words, clouds, overlay := read[uint32](m, "l2_flags"), read[float32](m, "CLOUD"), read[float32](m, "overlay_1")
	seen := map[uint32]bool{}
	for i, word := range words {
		seen[word] = true
		if word == noWord && !isNaN(clouds[i]) || word != noWord && (clouds[i] != float32(word&cloud) ||
			overlay[i] == clouds[i]) {
			t.Fatalf("cell %d has the word %#x, the flag %v and the overlay %v", i, word, clouds[i], overlay[i])
		}
	}
	if len(seen) != 3 || !seen[high] || !seen[high|cloud] ||
		!slices.Equal(read[uint32](again, "l2_flags")[150:180], words[155:185]) {
		t.Errorf("the words are %v", seen)
	}
}

func TestMosaicKeepsTheLatestValueWithItsFlags(t *testing.T) {
	early := cloudyScene(1, func(line, _ int) bool { return line < 10 })
	late := cloudyScene(2, func(_, pixel int) bool { return pixel < 10 })
	grid := fit(t, GridSpec{Cols: 40, Rows: 40}, early)
	onto := func(s *product.Swath) *product.Map {
		return must(Onto(s, grid, Options{Params: []string{"l2_flags", "index"}}))
	}
	m := must(Mosaic(t.Context(), onto(late), onto(early)))
	first, second := read[float32](onto(early), "index"), read[float32](onto(late), "index")
	values, words := read[float32](m, "index"), read[uint32](m, "l2_flags")
	kinds := map[uint32]int{}
	for i, word := range words {
		want := uint32(high | 2<<8)
		switch {
		case word == noWord:
			continue
		case isNaN(second[i]) && isNaN(first[i]):
			want |= cloud
		case isNaN(second[i]):
			want = high | 1<<8
		}
		kinds[want]++
		if word != want || isNaN(values[i]) != (want&cloud != 0) {
			t.Fatalf("cell %d has %v and the word %#x, want %#x", i, values[i], word, want)
		}
	}
	if len(kinds) != 3 || !m.Start.Equal(early.Start) || !m.End.Equal(late.End) {
		t.Errorf("got %v, from %v to %v", kinds, m.Start, m.End)
	}

	other := onto(late)
	other.Field("index").Units = "m"
	if _, err := Mosaic(t.Context(), onto(early), other); err == nil || !strings.Contains(err.Error(), "same units") {
		t.Errorf("with other units: %v", err)
	}
}

func TestOverlayAndClipOfBins(t *testing.T) {
	b := numberedBins(18, everyBin)
	grid := fit(t, GridSpec{Cols: 36, Rows: 18}, b)
	m := must(Onto(b, grid, Options{Overlays: []flags.Expr{must(flags.Parse("n > 100 & nobs > 1"))}}))
	triangle := must(region.Parse([]byte(`{"type":"Polygon","coordinates":[[[0,0],[81,0],[0,81],[0,0]]]}`)))
	overlay, clipped := read[float32](m, "overlay_1"), read[float32](must(Clip(m, triangle)), "n")
	for i, n := range read[float32](m, "n") {
		lat, lon := grid.Centre(i/36, i%36)
		inside := lat > 0 && lon > 0 && lat+lon < 81
		if (overlay[i] == 1) != (n > 100) || isNaN(clipped[i]) == inside {
			t.Fatalf("at %v, %v bin %v has the overlay %v, and is clipped to %v", lat, lon, n, overlay[i], clipped[i])
		}
	}
}

// The mean over an equal-area map of the world is that over the bins, and its outline holds the Earth's area.
func TestEqualAreaMapsOfTheWorld(t *testing.T) {
	b := numberedBins(90, everyBin)
	for _, spec := range []GridSpec{
		{Kind: mapproj.Mollweide, Lon0: new(150.3)},
		{Kind: mapproj.Sinusoidal},
		{Kind: mapproj.CylindricalEqualArea},
		{Kind: mapproj.LambertAzimuthal, Parallels: []float64{30}},
	} {
		grid := fit(t, spec, b)
		for _, method := range []Method{Nearest, AreaMean} {
			cells, sum := 0.0, 0.0
			eachCell(t, b, grid, Options{Method: method}, func(lat, _ float64, value float32) {
				if !math.IsNaN(lat) && !isNaN(value) {
					cells++
					sum += float64(value)
				}
			})
			area, mean := cells*grid.DX*grid.DY/5.1e14, sum/cells/(float64(b.Len())/2)
			if math.Abs(area-1) > 0.02 || math.Abs(mean-1) > 0.015 {
				t.Errorf("%v by %v covers %.3f of the Earth, with %.3f of its mean", spec.Kind, method, area, mean)
			}
		}
	}
}

func TestLittleMemoryGivesTheSameValues(t *testing.T) {
	bins := numberedBins(500, func(bin uint32) bool { return bin%7 != 0 })
	asMap := must(Onto(bins, fit(t, GridSpec{Cols: 800, Rows: 400}, bins), Options{}))
	for _, spec := range []GridSpec{{Cols: 300, Rows: 151}, regions["ps south"]} {
		grid := fit(t, spec, bins)
		for _, p := range []product.Product{bins, asMap} {
			for _, opts := range []Options{{}, {Method: Weighted}} {
				whole := read[float32](must(Onto(p, grid, opts)), "n")
				banded := read[float32](must(OntoWithin(p, grid, opts, 1)), "n")
				if !slices.EqualFunc(whole, banded, func(a, b float32) bool { return a == b || isNaN(a) && isNaN(b) }) {
					t.Errorf("%T onto %v by %v differs", p, grid.Kind, opts.Method)
				}
			}
		}
	}
}
