package resample_test

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

func openShared(t *testing.T, path string) product.Product {
	t.Helper()
	f, err := convert.Open(t.Context(), testenv.Shared(t, "data/"+path))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f.Products[0]
}

func valuesOf(t *testing.T, m *product.Map, err error, name string) []float32 {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	values, err := dataset.ReadAll[float32](m.Field(name).Values())
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestWeightedEqualsL3mapgen(t *testing.T) {
	reference := openShared(t, "nasa-options/map-area-qd.nc").(*product.Map)
	want := valuesOf(t, reference, nil, "chlor_a")
	bins := openShared(t, "nasa-options/area0-res4.nc")
	m, err := resample.Onto(bins, reference.Grid, resample.Options{Method: resample.Weighted})
	both, slivers, worst := 0, 0, 0.0
	for i, got := range valuesOf(t, m, err, "chlor_a") {
		switch ours, theirs := !math.IsNaN(float64(got)), !math.IsNaN(float64(want[i])); {
		case ours && theirs:
			both++
			worst = max(worst, math.Abs(float64(got/want[i]-1)))
		case theirs:
			slivers++
		case ours:
			t.Errorf("cell %d has %v, and NASA's is empty", i, got)
		}
	}
	// NASA's one further cell is a sliver that its rounding of edges makes.
	if both != 150 || slivers != 1 || worst > 5e-5 {
		t.Errorf("%d cells in both and %d in NASA's alone; they differ by up to %.1e", both, slivers, worst)
	}
	t.Logf("worst relative difference %.1e", worst)
}

func filled(values []float32) (n int, most float32) {
	for _, x := range values {
		if !math.IsNaN(float64(x)) {
			n++
			most = max(most, x)
		}
	}
	return n, most
}

func TestQualityLevelsAreHonouredAndNeverAveraged(t *testing.T) {
	s := openShared(t, "nasa-options/AQUA_MODIS.20240409T130000.L2.SST.nc")
	none, _ := flags.Parse("none")
	for want, opts := range map[float32]resample.Options{2: {}, 0: {Quality: new(0)}, 4: {Mask: none}} {
		m, err := resample.QuickLook(s, opts)
		sst, levels := valuesOf(t, m, err, "sst"), valuesOf(t, m, err, "qual_sst")
		worst := float32(-1)
		for i, level := range levels {
			if !math.IsNaN(float64(sst[i])) {
				worst = max(worst, level)
			}
		}
		if worst != want {
			t.Errorf("%+v keeps levels up to %v, want %v", opts, worst, want)
		}
		coarse := m.Grid
		coarse.Cols, coarse.Rows = coarse.Cols/3, coarse.Rows/3
		coarse.DX, coarse.DY = 3*coarse.DX, 3*coarse.DY
		opts.Method = resample.AreaMean
		m, err = resample.Onto(s, coarse, opts)
		for _, level := range valuesOf(t, m, err, "qual_sst") {
			if math.Mod(float64(level), 1) > 0 {
				t.Fatalf("a cell has the quality level %v", level)
			}
		}
	}

	// NASA's bins of that scene have 12 of each level from 0 to 2.
	bins := openShared(t, "nasa-options/sst-day1.nc")
	var cells [2]int
	for i, limit := range []*int{nil, new(0)} {
		m, err := resample.QuickLook(bins, resample.Options{Quality: limit})
		cells[i], _ = filled(valuesOf(t, m, err, "sst"))
	}
	if share := float64(cells[1]) / float64(cells[0]); !(share > 0.25 && share < 0.42) {
		t.Errorf("level 0 fills %d of %d cells, want a third", cells[1], cells[0])
	}
}

func TestRealLevel1IsNotMasked(t *testing.T) {
	m, err := resample.QuickLook(openShared(t, "real/nasa-hdf4/tiny_OCTS"), resample.Options{})
	if n, most := filled(valuesOf(t, m, err, "L_443")); n < 50 || most < 17 {
		t.Errorf("%d cells are filled, up to %v", n, most)
	}
}
