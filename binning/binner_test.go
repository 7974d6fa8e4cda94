package binning_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
)

// plainBinning follows the documentation a pixel at a time.
func plainBinning(c binning.Config, b binning.Block) (days []binning.SceneDay, counts binning.Counts) {
	width := len(b.Lat) / len(b.Times)
	pixels := map[time.Time]map[uint32][]int{}
	for i := range b.Lat {
		t, lon := b.Times[i/width], math.Remainder(float64(b.Lon[i]), 360)
		bin, located := c.Grid.Bin(float64(b.Lat[i]), float64(b.Lon[i]))
		notFinite := func(v []float32) bool { return !(math.Abs(summand(c, v[i])) <= math.MaxFloat64) }
		switch {
		case b.Masked[i]:
			counts.Masked++
		case t.IsZero():
			counts.NoTime++
		case slices.ContainsFunc(b.Values, notFinite):
			counts.OutOfRange++
		case !located:
			counts.NoPosition++
		case c.Region != nil && !c.Region(c.Grid.Centre(bin)):
			counts.Outside++
		default:
			counts.Binned++
			if c.Day == binning.LocalDay {
				t = t.Add(time.Duration(lon / 15 * float64(time.Hour)))
			}
			date := t.Truncate(24 * time.Hour)
			if pixels[date] == nil {
				pixels[date] = map[uint32][]int{}
			}
			pixels[date][bin] = append(pixels[date][bin], i)
		}
	}
	for _, date := range slices.SortedFunc(maps.Keys(pixels), time.Time.Compare) {
		days = append(days, plainDay(c, b, date, pixels[date]))
	}
	return days, counts
}

func plainDay(c binning.Config, b binning.Block, date time.Time, pixels map[uint32][]int) binning.SceneDay {
	t := &binning.Table{Grid: c.Grid, Sums: c.Sums, Bins: slices.Sorted(maps.Keys(pixels))}
	n := t.Len()
	t.FlagsSet, t.TimeRec = make([]uint32, n), make([]float64, n)
	for _, name := range c.Params {
		t.Params = append(t.Params, binning.Param{Name: name, Sum: make([]float64, n), SumSquared: make([]float64, n)})
	}
	var times []time.Time
	for k, bin := range t.Bins {
		weight := math.Sqrt(float64(len(pixels[bin])))
		t.NObs = append(t.NObs, uint32(len(pixels[bin])))
		t.NScenes = append(t.NScenes, 1)
		t.Weights = append(t.Weights, weight)
		for _, i := range pixels[bin] {
			seen := b.Times[i*len(b.Times)/len(b.Lat)]
			times = append(times, seen)
			t.FlagsSet[k] |= b.Flags[i]
			t.TimeRec[k] += seen.Sub(at("1993-01-01")).Seconds()
			for p, values := range b.Values {
				x := summand(c, values[i])
				t.Params[p].Sum[k] += x / weight
				t.Params[p].SumSquared[k] += x * x / weight
			}
		}
	}
	return binning.SceneDay{
		Date:  date,
		First: slices.MinFunc(times, time.Time.Compare),
		Last:  slices.MaxFunc(times, time.Time.Compare),
		Table: t,
	}
}

func summand(c binning.Config, v float32) float64 {
	if c.Sums == binning.Log {
		return math.Log(float64(v))
	}
	return float64(v)
}

func TestBinnerAgreesWithThePlainLoop(t *testing.T) {
	var seen binning.Counts
	split := 0
	for seed := range 60 {
		r := seeded(seed)
		c := config([]int{2, 90, 2160, binning.MaxRows}[r.IntN(4)], binning.Sums(1+r.IntN(2)), "a", "b")
		c.Day = binning.DayRule(r.IntN(2))
		if seed%3 == 0 {
			c.Region = func(lat, lon float64) bool { return lat > 0 && (lon > 175 || lon < -178) }
		}
		binner := must(binning.NewBinner(c))
		for range 4 { // with the same Binner, which must forget each scene
			year := []string{"1979-01-01", "1997-01-01"}[r.IntN(2)]
			block := scatter(r, at(year).Add(time.Duration(r.IntN(48*60))*time.Minute))
			if r.IntN(2) == 0 {
				slices.Reverse(block.Times)
			}
			if err := binner.Add(block); err != nil {
				t.Fatal(err)
			}
			got, counts := binner.Finish()
			want, wantCounts := plainBinning(c, block)
			same(t, "counts", wantCounts, counts, 0)
			same(t, "days", want, got, 1e-12)
			seen.Add(counts)
			split += len(got) / 2
		}
	}
	if min(seen.Masked, seen.NoTime, seen.OutOfRange, seen.NoPosition, seen.Outside, seen.Binned) == 0 || split == 0 ||
		seen.Total() != 240_000 {
		t.Errorf("the scenes miss a case, or pixels are lost: %+v, %d split", seen, split)
	}
}

func TestBlocksChangeNoBit(t *testing.T) {
	c, scene := config(180, binning.Linear, "a", "b"), scatter(seeded(1), at("1997-04-10 23:30:00"))
	want, wantCounts := binScene(t, c, scene)
	got, counts := binScene(t, c, lines(scene, 0, 1), lines(scene, 1, 1), lines(scene, 1, 13), lines(scene, 13, 20))
	same(t, "days", want, got, 0)
	same(t, "counts", wantCounts, counts, 0)
}

// spot returns a line of pixels that all lie in one bin.
func spot(when string, values ...float32) binning.Block {
	return binning.Block{
		Times:  []time.Time{at(when)},
		Lat:    make([]float32, len(values)),
		Lon:    make([]float32, len(values)),
		Values: [][]float32{values},
	}
}

func TestWorkedExample(t *testing.T) {
	c := config(2160, binning.Linear, "x")
	four, _ := binScene(t, c, spot("1993-01-01 00:00:10", 1, 2, 3, 6))
	one, _ := binScene(t, c, spot("1993-01-01 00:01:00", 9))
	same(t, "table", &binning.Table{
		Grid: c.Grid, Sums: binning.Linear, Bins: []uint32{2972372}, NObs: []uint32{5}, NScenes: []uint32{2},
		Weights: []float64{3}, TimeRec: []float64{100}, FlagsSet: []uint32{0},
		Params: []binning.Param{{Name: "x", Sum: []float64{6 + 9}, SumSquared: []float64{25 + 81}}},
	}, sum(t, four[0].Table, one[0].Table), 0)
}

func TestResetAbandonsAScene(t *testing.T) {
	c := config(2160, binning.Linear, "x")
	b := must(binning.NewBinner(c))
	for _, block := range []binning.Block{spot("1997-04-09", 5, 6), spot("1997-04-10", 1)} {
		b.Reset()
		if err := b.Add(block); err != nil {
			t.Fatal(err)
		}
	}
	got, counts := b.Finish()
	want, _ := binScene(t, c, spot("1997-04-10", 1))
	same(t, "days", want, got, 0)
	same(t, "counts", binning.Counts{Binned: 1}, counts, 0)
}

func TestBinnerRefusals(t *testing.T) {
	c := config(2160, binning.Linear, "x")
	for want, damage := range map[string]func(*binning.Block){
		"0 parameters":            func(b *binning.Block) { b.Values = nil },
		"the 0 lines":             func(b *binning.Block) { b.Times = nil },
		"the 3 lines":             func(b *binning.Block) { b.Times = make([]time.Time, 3) },
		`0 values of "longitude"`: func(b *binning.Block) { b.Lon = nil },
		`1 values of "flags"`:     func(b *binning.Block) { b.Flags = []uint32{0} },
		`1 values of "mask"`:      func(b *binning.Block) { b.Masked = []bool{true} },
		`99 values of "x"`:        func(b *binning.Block) { b.Values[0] = b.Values[0][1:] },
		"more than 64 data days": func(b *binning.Block) {
			for day := 1; day < 100; day++ {
				b.Times = append(b.Times, b.Times[0].AddDate(0, 0, day))
			}
		},
	} {
		block := spot("1997-04-10", make([]float32, 100)...)
		damage(&block)
		wantError(t, must(binning.NewBinner(c)).Add(block), want)
	}
	_, err := binning.NewBinner(binning.Config{Sums: binning.Log})
	wantError(t, err, "needs a grid")
	_, err = binning.NewBinner(binning.Config{Grid: c.Grid})
	wantError(t, err, "linear or log")
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
