package composite_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func wantWarning(t *testing.T, b *product.Bins, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(b.Warnings, "\n"), want) {
		t.Errorf("the warnings are %q, want %q", b.Warnings, want)
	}
}

func TestSwathsCountsASceneOnce(t *testing.T) {
	edited := scene(1)
	edited.Fields[0] = field("chlor_a", func() float32 { return 1 })
	got, _, err := composite.Swaths(composite.Options{}, scene(1), scene(2), edited)
	if err != nil {
		t.Fatal(err)
	}
	sameBits(t, bin(t, composite.Options{}, scene(1), scene(2)), got)
	wantWarning(t, got, "given twice, and only the first counts; the two differ in chlor_a")
}

func TestSensorsAreMergedOnlyOnPurpose(t *testing.T) {
	o := composite.Options{}
	for _, change := range []func(*product.Swath){
		func(s *product.Swath) { s.Sensor = "CZCS" },
		func(s *product.Swath) { s.TimeOfDay = product.Nighttime },
	} {
		other := scene(9)
		change(other)
		if _, _, err := composite.Swaths(o, scene(1), other); !errors.Is(err, composite.ErrMixedProducts) {
			t.Errorf("from swaths: %v", err)
		}
		a, b := bin(t, o, scene(1)), bin(t, o, other)
		if _, err := composite.Bins(o, a, b); !errors.Is(err, composite.ErrMixedProducts) {
			t.Errorf("from bins: %v", err)
		}
		total := new(composite.Total)
		must(composite.AddProducts(t.Context(), []*composite.Total{total}, o, a, b))
		wantWarning(t, must(total.Product()), "are merged")
	}
}

func TestANaNSumBlanksNoBin(t *testing.T) {
	o := composite.Options{Rows: 180}
	a, b := bin(t, o, scene(1)), bin(t, o, scene(9))
	sums := values(b.Fields[1].Sum)
	sums[3] = math.NaN()
	b.Fields[1].Sum = dataset.New("sums", b.Number.Dims, sums)
	got := must(composite.Bins(o, a, b))
	wantWarning(t, got, "1 of its bins are left out")
	if means := values(got.Mean(got.Fields[1])); means[3] != values(a.Mean(a.Fields[1]))[3] {
		t.Errorf("the means are %v", means)
	}
}

func TestBoundedMemoryChangesNoBit(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	swaths := scenes(5)
	for n, s := range swaths[1:] {
		i := 0
		s.Fields[0].Quality = field("level", func() float32 { i++; return float32((i*i + n) % 4) })
	}
	sum := func(memory *composite.Memory) *product.Bins {
		day, month := memory.NewTotal(), memory.NewTotal()
		t.Cleanup(month.Close)
		binner := must(composite.NewBinner(composite.Options{Rows: 4320}))
		for n, s := range swaths {
			totals, _, err := binner.Bin(s)
			for _, total := range totals {
				err = errors.Join(err, day.Add(total))
			}
			if n%2 == 0 {
				err = errors.Join(err, month.Absorb(day))
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if month.RemoveSparse(2) == 0 {
			t.Fatal("no bin is sparse")
		}
		return must(month.Product())
	}
	want := sum(nil)
	for _, bytes := range []int64{0, 1 << 20} {
		got := sum(composite.NewMemory(bytes))
		sameBits(t, want, got)
		if !slices.Equal(values(got.Quality), values(want.Quality)) {
			t.Errorf("within %d bytes the quality levels differ", bytes)
		}
	}
}

func TestAbsorbGivesTheBitsOfAddWhicheverIsLarger(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	sum := func(memory *composite.Memory, add func(month, day *composite.Total) error) *product.Bins {
		month, binner, n := memory.NewTotal(), must(composite.NewBinner(composite.Options{})), 0
		t.Cleanup(month.Close)
		for _, scenesOfDay := range []int{2, 5, 1, 2, 12} {
			day := memory.NewTotal()
			var err error
			for range scenesOfDay {
				// Values of very different sizes make the order of adding show in the bits.
				s, scale := scene(n), float32(math.Pow(1000, float64(n%5)))
				s.Fields[0] = field("chlor_a", func() float32 { return 1.1 * scale })
				totals, _, binErr := binner.Bin(s)
				for _, total := range totals {
					err = errors.Join(err, binErr, day.Add(total))
				}
				n++
			}
			if err := errors.Join(err, add(month, day)); err != nil {
				t.Fatal(err)
			}
			day.Close()
		}
		return must(month.Product())
	}
	want := sum(nil, (*composite.Total).Add)
	for _, memory := range []*composite.Memory{nil, composite.NewMemory(1 << 20), composite.NewMemory(0)} {
		sameBits(t, want, sum(memory, (*composite.Total).Absorb))
	}
}

func TestAFullDiskSpoilsABoundedTotal(t *testing.T) {
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, t.TempDir()+"/absent")
	}
	total := composite.NewMemory(0).NewTotal()
	defer total.Close()
	must(composite.AddProducts(t.Context(), []*composite.Total{total}, composite.Options{},
		bin(t, composite.Options{}, scene(1))))
	if _, err := total.Product(); err == nil || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("got %v", err)
	}
}

func TestAReserveStandsInForAFullDisk(t *testing.T) {
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, t.TempDir()+"/absent")
	}
	day := bin(t, composite.Options{}, scene(1))
	total := composite.NewMemory(0).WithReserve(64 << 20).NewTotal()
	defer total.Close()
	must(composite.AddProducts(t.Context(), []*composite.Total{total}, composite.Options{}, day))
	sameBits(t, must(composite.Bins(composite.Options{}, day)), must(total.Product()))
}

func TestSeveralPassesChangeNoBitAndNoCount(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	graded, i := scene(2), 0
	graded.Fields[0].Quality = field("level", func() float32 { i++; return float32(i * i % 3) })
	smooth := scene(3)
	lat, lon := 0, 0
	smooth.Positions = product.StoredPositions(
		field("lat", func() float32 { lat++; return 0.05 * float32(lat/pixels) }),
		field("lon", func() float32 { lon++; return 170 + 0.05*float32(lon%pixels) }))
	north := func(lat, _ float64) bool { return lat > 1 }
	for _, c := range []struct {
		*product.Swath
		composite.Options
	}{
		{scene(1), composite.Options{Region: north}},
		{graded, composite.Options{}},
		{scene(1), composite.Options{Keep: binning.Keep{Param: "chlor_a"}}},
		{smooth, composite.Options{Rows: 4320, AreaWeighting: true, Region: north}},
	} {
		want, wantCounts, err := must(composite.NewBinner(c.Options)).Bin(c.Swath)
		got, counts, passesErr := must(composite.NewMemory(0).NewBinner(c.Options, 3)).Bin(c.Swath)
		if err != nil || passesErr != nil || counts != wantCounts || len(got) != len(want) || len(got) == 0 {
			t.Fatalf("%d days of %+v, want %d of %+v: %v, %v", len(got), counts, len(want), wantCounts, err, passesErr)
		}
		for day, total := range got {
			sameBits(t, must(want[day].Product()), must(total.Product()))
			total.Close()
		}
	}
}

func TestMapsAreAveragedWithinAnyMemory(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	const rows, cols = 400, 700 // three bands
	grid := mapproj.Grid{Cols: cols, Rows: rows, DX: 0.1, DY: 0.1}
	grid.Ellipsoid = mapproj.WGS84
	mapOf := func(k int) *product.Map {
		cells := make([]float32, rows*cols)
		for i := range cells {
			cells[i] = float32(i%1000 + k)
			if i%4 <= k {
				cells[i] = float32(math.NaN())
			}
		}
		v := dataset.New("sst", []dataset.Dim{{Name: "y", Len: rows}, {Name: "x", Len: cols}}, cells)
		return &product.Map{Grid: grid, Fields: []*product.Field{product.NewField(product.Describe("sst", "", "K"), v)}}
	}
	for _, memory := range []*composite.Memory{nil, composite.NewMemory(4 << 20), composite.NewMemory(0)} {
		total := memory.NewMapTotal()
		defer total.Close()
		celsius := mapOf(0)
		celsius.Fields[0].Units = "degC"
		if err := errors.Join(total.Add(mapOf(0)), total.Add(mapOf(1))); err != nil || total.Add(celsius) == nil {
			t.Fatalf("other units are added, or %v", err)
		}
		m := must(total.Product())
		means, counts := values(m.Fields[0].Values()), values(m.Field("sst_count").Values())
		for i, mean := range means {
			n := min(i%4, 2)
			if counts[i] != float64(n) || math.IsNaN(mean) != (n == 0) || n > 0 && mean != float64(i%1000)+float64(n-1)/2 {
				t.Fatalf("cell %d has the mean %v of %v maps", i, mean, counts[i])
			}
		}
	}
}

func BenchmarkAreaWeighting(b *testing.B) {
	s := scene(1)
	i, j := 0, 0
	lat := field("lat", func() float32 { i++; return 0.03*float32(i/pixels) + 0.005*float32(i%pixels) })
	lon := field("lon", func() float32 { j++; return 0.03*float32(j%pixels) - 0.005*float32(j/pixels) })
	s.Positions = product.StoredPositions(lat, lon)
	binner := must(composite.NewBinner(composite.Options{Rows: 2 * binning.DefaultRows, AreaWeighting: true}))
	for b.Loop() {
		if _, _, err := binner.Bin(s); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N)*lines*pixels/b.Elapsed().Seconds(), "pixels/s")
}
