package binning_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/binning"
)

var nan = float32(math.NaN())

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func at(text string) time.Time {
	if len(text) == len(time.DateOnly) {
		text += " 00:00:00"
	}
	return must(time.Parse(time.DateTime, text))
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func config(rows int, sums binning.Sums, params ...string) binning.Config {
	return binning.Config{Grid: must(binning.NewGrid(rows)), Sums: sums, Params: params}
}

func binScene(t testing.TB, c binning.Config, blocks ...binning.Block) ([]binning.SceneDay, binning.Counts) {
	t.Helper()
	b := must(binning.NewBinner(c))
	for _, block := range blocks {
		if err := b.Add(block); err != nil {
			t.Fatal(err)
		}
	}
	return b.Finish()
}

func tablesOf(days []binning.SceneDay) (tables []*binning.Table) {
	for _, d := range days {
		tables = append(tables, d.Table)
	}
	return tables
}

func sum(t testing.TB, tables ...*binning.Table) *binning.Table {
	t.Helper()
	total := new(binning.Table)
	if err := total.Add(tables...); err != nil {
		t.Fatal(err)
	}
	return total
}

// same fails unless the floats agree to a relative tolerance, and all else exactly.
func same[T any](t testing.TB, what string, want, got T, tolerance float64) {
	t.Helper()
	grids := cmp.Comparer(func(a, b *binning.Grid) bool { return a == b || a != nil && b != nil && a.Rows() == b.Rows() })
	// Comparing a column at a time is far quicker than cmp's walk over each value.
	floats := cmp.Comparer(func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool {
			return math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= tolerance*max(math.Abs(x), math.Abs(y))
		})
	})
	if diff := cmp.Diff(want, got, grids, floats, cmp.Comparer(slices.Equal[[]uint32])); diff != "" {
		t.Fatalf("%s (-want +got):\n%.3000s", what, diff)
	}
}

// lines returns lines i to j of a block.
func lines(b binning.Block, i, j int) binning.Block {
	width := len(b.Lat) / len(b.Times)
	from, to := i*width, j*width
	part := binning.Block{
		Times:  b.Times[i:j],
		Lat:    b.Lat[from:to],
		Lon:    b.Lon[from:to],
		Flags:  b.Flags[from:to],
		Masked: b.Masked[from:to],
	}
	for _, values := range b.Values {
		part.Values = append(part.Values, values[from:to])
	}
	return part
}

// scatter returns a small synthetic scene of two parameters, an hour long and
// near the date line, with every kind of unusable pixel.
func scatter(r *rand.Rand, start time.Time) binning.Block {
	const height, width = 20, 50
	b := binning.Block{Values: make([][]float32, 2)}
	rarely := func(odd, usual float32) float32 {
		if r.IntN(40) == 0 {
			return odd
		}
		return usual
	}
	south, west := 170*r.Float32()-90, 168+10*r.Float32()
	for line := range height {
		b.Times = append(b.Times, start.Add(time.Duration(line)*180905*time.Millisecond))
		if r.IntN(40) == 0 {
			b.Times[line] = time.Time{}
		}
		for range width {
			b.Lat = append(b.Lat, rarely(nan, south+10*r.Float32()))
			b.Lon = append(b.Lon, rarely(-999, west+10*r.Float32()))
			b.Values[0] = append(b.Values[0], rarely(nan, rarely(0, 2+r.Float32())))
			b.Values[1] = append(b.Values[1], rarely(float32(math.Inf(1-2*r.IntN(2))), rarely(-1, 280+10*r.Float32())))
			b.Flags = append(b.Flags, 1<<r.IntN(32))
			b.Masked = append(b.Masked, r.IntN(3) == 0)
		}
	}
	return b
}

// swath returns scene n of a synthetic mission shaped like OCTS GAC: 28 scenes
// a day of 2900 lines of 400 pixels, with patchy cloud over 65% of them.
func swath(n int) binning.Block {
	const height, width, orbit = 2900, 400, 101 * time.Minute
	r := seeded(n)
	start := at("1997-04-10").Add(time.Duration(n/2)*orbit + time.Duration(n%2)*orbit/4)
	node := 157.5 - start.Sub(at("1997-04-10")).Hours()*15
	b := binning.Block{
		Lat: make([]float32, height*width), Lon: make([]float32, height*width),
		Values: [][]float32{make([]float32, height*width), make([]float32, height*width)},
		Flags:  make([]uint32, height*width), Masked: make([]bool, height*width),
	}
	for line := range height {
		b.Times = append(b.Times, start.Add(time.Duration(line/2)*905*time.Millisecond))
		lat := 78*float64(1-n%2) - 78*float64(line)/height
		step := 0.032 / math.Cos(lat*math.Pi/180)
		wave, phase := math.Sin(float64(line)/23+float64(n)), 3*math.Sin(float64(line)/61)
		for pixel := range width {
			i, x := line*width+pixel, float64(pixel-width/2)
			b.Lat[i] = float32(lat - x*0.005)
			lon := node + lat/5 + x*step
			b.Lon[i] = float32(lon - 360*math.Round(lon/360))
			b.Values[0][i], b.Values[1][i] = 0.05+r.Float32(), 0.02+r.Float32()/9
			b.Masked[i] = wave+math.Sin(x/19+phase) < 0.33 || r.IntN(80) == 0
			b.Flags[i] = r.Uint32() & 0x8840
		}
	}
	return b
}
