package main

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func kept(name string) string { return filepath.Join(testenv.Root(), "testdata", "format-1", name) }

// chlorophyllOf returns how many values of chlor_a a product has, and their sum.
func chlorophyllOf(t *testing.T, path string) (n int, sum float64) {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var v *dataset.Variable
	switch p := f.Products[0].(type) {
	case *product.Swath:
		v = p.Field("chlor_a").Values()
	case *product.Bins:
		v = p.Mean(p.Fields[0])
	case *product.Map:
		v = p.Field("chlor_a").Values()
	default:
		t.Fatalf("%s opens as a %T", path, p)
	}
	values, err := dataset.ReadAll[float64](v)
	if err != nil {
		t.Fatal(err)
	}
	for _, x := range values {
		if !math.IsNaN(x) {
			n, sum = n+1, sum+x
		}
	}
	return n, sum
}

// The figures are those that xarray reads from the kept files.
func TestFilesOfFormat1StillWork(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	succeed(t, "validate", kept("swath.nc"), kept("bins.nc"), kept("map.nc"))
	succeed(t, "convert", kept("swath.nc"), "--verify", "-o", in("rebuilt.hdf"))
	succeed(t, "validate", in("rebuilt.hdf"))
	succeed(t, "bin", kept("swath.nc"), "--param", "chlor_a", "-o", in("binned.nc"))
	succeed(t, "map", kept("bins.nc"), "--proj", "mercator", "-o", in("mapped.nc"))
	succeed(t, "map", kept("map.nc"), "-o", in("remapped.nc"))
	const binsSum = 14.436001
	for path, want := range map[string]struct {
		n   int
		sum float64
	}{
		kept("swath.nc"): {1600, 140.129007}, in("rebuilt.hdf"): {1600, 140.129007},
		kept("bins.nc"): {141, binsSum}, in("binned.nc"): {141, binsSum},
		kept("map.nc"): {141, binsSum}, in("mapped.nc"): {141, binsSum}, in("remapped.nc"): {141, binsSum},
	} {
		if n, sum := chlorophyllOf(t, path); n != want.n || math.Abs(sum-want.sum) > 1e-5 {
			t.Errorf("%s has %d values that sum to %v, want %v", filepath.Base(path), n, sum, want)
		}
	}

	// Old bins add to new ones: the same scene twice has the same means from twice the pixels.
	succeed(t, "bin", kept("bins.nc"), testenv.Sample("L2OC2G"),
		"--param", "chlor_a", "--allow-overlap", "-o", in("both.nc"))
	observations := 0
	for _, n := range filledValues(t, in("both.nc"), "nobs") {
		observations += int(n)
	}
	if n, sum := chlorophyllOf(t, in("both.nc")); observations != 2*309 || n != 141 || math.Abs(sum-binsSum) > 1e-5 {
		t.Errorf("the composite has %d observations in %d bins, whose means sum to %v", observations, n, sum)
	}
}
