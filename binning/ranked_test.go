package binning_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
)

// graded returns a scene whose pixels have the levels 0 to 3, or none.
func graded(seed int) binning.Block {
	r := seeded(seed)
	b := scatter(r, at("1997-04-10").Add(time.Duration(seed)*time.Hour))
	for i := range b.Lat {
		b.Lat[i] = 10 * r.Float32()
		b.Quality = append(b.Quality, []uint8{0, 1, 1, 2, 2, 2, 3, binning.Ungraded}[r.IntN(8)])
	}
	return b
}

// bestOnly masks, by the plain rule, each pixel that is past the limit or not of its bin's best level.
func bestOnly(c binning.Config, scenes []binning.Block) (masked []binning.Block, best map[uint32]uint8) {
	best = map[uint32]uint8{}
	binOf := func(b binning.Block, i int) uint32 {
		bin, _ := c.Grid.Bin(float64(b.Lat[i]), float64(b.Lon[i]))
		return bin
	}
	for _, b := range scenes {
		for i, level := range b.Quality {
			usable := !b.Masked[i] && !b.Times[i*len(b.Times)/len(b.Lat)].IsZero() &&
				math.Abs(float64(b.Values[0][i]+b.Values[1][i])) < 1e9
			if held, ok := best[binOf(b, i)]; usable && level <= c.WorstQuality && (!ok || level < held) {
				best[binOf(b, i)] = level
			}
		}
	}
	for _, b := range scenes {
		b.Masked = slices.Clone(b.Masked)
		for i, level := range b.Quality {
			held, ok := best[binOf(b, i)]
			b.Masked[i] = b.Masked[i] || !ok || level != held
		}
		b.Quality = nil
		masked = append(masked, b)
	}
	return masked, best
}

func tablesOfScenes(t *testing.T, c binning.Config, scenes []binning.Block) (tables []*binning.Table) {
	t.Helper()
	for _, b := range scenes {
		days, counts := binScene(t, c, b)
		var observations int64
		for _, day := range days {
			observations += day.Table.Observations()
		}
		if counts.Total() != int64(len(b.Lat)) || counts.Binned != observations {
			t.Fatalf("%d observations of %d pixels have the account %+v", observations, len(b.Lat), counts)
		}
		tables = append(tables, tablesOf(days)...)
	}
	return tables
}

func TestABinKeepsItsBestLevelInAnyOrder(t *testing.T) {
	c := config(360, binning.Linear, "a", "b")
	c.WorstQuality = 2
	scenes := []binning.Block{graded(1), graded(2), graded(3), graded(4)}
	plain, best := bestOnly(c, scenes)
	want := sum(t, tablesOfScenes(t, c, plain)...)
	for _, bin := range want.Bins {
		want.Quality = append(want.Quality, best[bin])
	}
	if slices.Max(want.Quality) != 2 || slices.Min(want.Quality) != 0 {
		t.Fatal("the scenes do not give every level")
	}
	tables := tablesOfScenes(t, c, scenes)
	for seed := range 10 {
		seeded(seed).Shuffle(len(tables), func(i, j int) { tables[i], tables[j] = tables[j], tables[i] })
		same(t, "the sum", want, sum(t, sum(t, tables[:2]...), sum(t, tables[2:]...)), 1e-13)
	}
}

func TestUngradedBinsRankLast(t *testing.T) {
	c := config(180, binning.Linear, "a")
	c.WorstQuality = 4
	noon := []time.Time{at("1997-04-10 12:00:00")}
	plain := binning.Block{Times: noon, Lat: []float32{0, 5}, Lon: []float32{0, 0}, Values: [][]float32{{1, 2}}}
	poor := binning.Block{Times: noon, Lat: []float32{0}, Lon: []float32{0}, Values: [][]float32{{3}}, Quality: []uint8{4}}
	for _, scenes := range [][]binning.Block{{plain, poor}, {poor, plain}} {
		tables := tablesOfScenes(t, c, scenes)
		got := sum(t, tables[0])
		if err := got.Add(tables[1]); err != nil {
			t.Fatal(err)
		}
		same(t, "the sums", []float64{3, 2}, got.Params[0].Sum, 0)
		same(t, "the levels", []uint8{4, binning.Ungraded}, got.Quality, 0)
	}
}

func TestKeepTakesTheLaterOfEqualExtremes(t *testing.T) {
	c := config(180, binning.Linear, "key", "other")
	c.Keep = must(binning.ParseKeep("min:key"))
	scene := func(when string, keys, others []float32) binning.Block {
		zeros := make([]float32, len(keys))
		return binning.Block{Times: []time.Time{at(when)}, Lat: zeros, Lon: zeros, Values: [][]float32{keys, others}}
	}
	tables := tablesOfScenes(t, c, []binning.Block{
		scene("1997-04-10 11:00:00", []float32{2, 1}, []float32{10, 20}),
		scene("1997-04-10 12:00:00", []float32{1, 1, 3}, []float32{30, 40, 50}),
		scene("1997-04-10 13:00:00", []float32{2}, []float32{60}),
	})
	for range 2 {
		got := sum(t, tables...)
		same(t, "the count, weight and values", []float64{1, 1, 1, 40},
			[]float64{float64(got.NObs[0]), got.Weights[0], got.Params[0].Sum[0], got.Params[1].Sum[0]}, 0)
		slices.Reverse(tables)
	}
	for _, text := range []string{"", "max", "max:", "mean:key"} {
		if _, err := binning.ParseKeep(text); err == nil {
			t.Errorf("%q is taken for a rule", text)
		}
	}
}

func TestANightIsNotSplitAtLocalMidnight(t *testing.T) {
	for when, want := range map[string]string{
		"2020-05-31 13:59:00": "2020-05-31", // 11:59 at 30 W
		"2020-05-31 14:01:00": "2020-06-01",
		"2020-06-01 00:30:00": "2020-06-01",
		"2020-06-01 03:30:00": "2020-06-01",
	} {
		if got := binning.LocalDay.AtNight().Date(at(when), -30); !got.Equal(at(want)) {
			t.Errorf("%s is in the night of %v, want %s", when, got, want)
		}
	}
}

// lattice returns pixels on a tilted lattice, with their footprints and the value of each.
func lattice(lat, lon, step float64, value func(line, pixel int) float32) binning.Block {
	const side = 12
	b := binning.Block{Values: make([][]float32, 1), Footprints: make([]binning.Footprint, side*side)}
	for line := range side {
		b.Times = append(b.Times, at("1997-04-10 12:00:00"))
		for pixel := range side {
			along, across := step*float64(line), step*float64(pixel)
			b.Lat = append(b.Lat, float32(min(lat+0.8*along+0.6*across, 90)))
			b.Lon = append(b.Lon, float32(math.Remainder(lon-0.6*along+0.8*across, 360)))
			b.Values[0] = append(b.Values[0], value(line, pixel))
		}
	}
	binning.EstimateFootprints(b.Footprints, b.Lat, b.Lon, side)
	return b
}

func TestAreaWeightsAgreeWithFineSampling(t *testing.T) {
	const step, samples = 0.1, 60
	c := config(2160, binning.Linear, "a")
	c.Day = binning.UTCDay
	value := func(line, pixel int) float32 { return float32(1 + (3*line+pixel)%5) }
	for _, lon := range []float64{20, 179.9} {
		days, counts := binScene(t, c, lattice(40, lon, step, value))
		// Each sample stands for an equal part of a pixel.
		hits := map[uint32][]float64{}
		for i := range 12 * samples {
			for j := range 12 * samples {
				along, across := step*((float64(i)+0.5)/samples-0.5), step*((float64(j)+0.5)/samples-0.5)
				bin, _ := c.Grid.Bin(40+0.8*along+0.6*across, lon-0.6*along+0.8*across)
				if hits[bin] == nil {
					hits[bin] = make([]float64, 2)
				}
				hits[bin][0]++
				hits[bin][1] += float64(value(i/samples, j/samples))
			}
		}
		got := days[0].Table
		for bin, h := range hits {
			i, found := slices.BinarySearch(got.Bins, bin)
			if h[0] > samples*samples/4 && (!found || math.Abs(got.Params[0].Sum[i]/got.Weights[i]-h[1]/h[0]) > 0.03) {
				t.Fatalf("bin %d lacks the mean %v", bin, h[1]/h[0])
			}
		}
		if counts.Binned != 144 || got.Len() > len(hits)+2 {
			t.Errorf("%d pixels fill %d bins, want about %d", counts.Binned, got.Len(), len(hits))
		}
	}
	if _, counts := binScene(t, c, lattice(89.5, 0, step, value)); counts.Binned != 144 {
		t.Errorf("at the pole the account is %+v", counts)
	}
}

func TestAreaWeightedVariancesAreUnbiased(t *testing.T) {
	r := seeded(5)
	for _, step := range []float64{0.02, 0.08, 0.2} {
		var variances, n float64
		for range 150 {
			noise := func(int, int) float32 { return float32(10 + 2*r.NormFloat64()) }
			days, _ := binScene(t, config(2160, binning.Linear, "a"), lattice(r.Float64(), r.Float64(), step, noise))
			got := days[0].Table
			for i, pixels := range got.NObs {
				deviation := binning.Deviation(got.Params[0].Sum[i], got.Params[0].SumSquared[i], got.Weights[i], 1)
				if (pixels == 1) != math.IsNaN(deviation) {
					t.Fatalf("%d pixels have the deviation %v", pixels, deviation)
				}
				if pixels > 1 {
					variances += deviation * deviation
					n++
				}
			}
		}
		if got := variances / n; math.Abs(got-4) > 0.2 {
			t.Errorf("pixels of %v degrees have a mean variance of %v, want 4", step, got)
		}
	}
}

func TestAJumpBetweenScansStretchesNoFootprint(t *testing.T) {
	lat := []float32{0, 0, 0.01, 0.01, 0.02, 0.02, 0.5, 0.5, 0.51, 0.51, nan, nan, 0.53, 0.53}
	lon := slices.Repeat([]float32{0, 0.02}, len(lat)/2)
	footprints := make([]binning.Footprint, len(lat))
	binning.EstimateFootprints(footprints, lat, lon, 2)
	for i, f := range footprints[:10] {
		if math.Abs(float64(f.AlongTrack.Lat)-0.01) > 1e-6 || f.AlongScan != (binning.Step{Lon: 0.02}) {
			t.Errorf("pixel %d has the footprint %+v", i, f)
		}
	}
}

// FuzzFootprints requires every pixel with a position to be binned, whatever its neighbours' positions.
func FuzzFootprints(f *testing.F) {
	f.Add(float32(10), float32(179.99), float32(0.02), float32(0.03), float32(-0.01))
	f.Add(float32(89.99), float32(-360), float32(0.005), float32(25), float32(0.9))
	c := config(720, binning.Linear, "a")
	f.Fuzz(func(t *testing.T, lat, lon, x, y, z float32) {
		b := binning.Block{
			Times:      slices.Repeat([]time.Time{at("1997-04-10")}, 2),
			Lat:        []float32{lat, lat + x, lat + z, lat - x},
			Lon:        []float32{lon, lon + y, lon - z, lon + x},
			Values:     [][]float32{{1, 1, 1, 1}},
			Footprints: make([]binning.Footprint, 4),
		}
		binning.EstimateFootprints(b.Footprints, b.Lat, b.Lon, 2)
		days, counts := binScene(t, c, b)
		if counts.Binned+counts.NoPosition != 4 {
			t.Fatalf("the account is %+v", counts)
		}
		for _, day := range days {
			if err := day.Table.Check(); err != nil || !(slices.Min(day.Table.Weights) > 0.999) {
				t.Fatalf("the weights are %v: %v", day.Table.Weights, err)
			}
		}
	})
}
