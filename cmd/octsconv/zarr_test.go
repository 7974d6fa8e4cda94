package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestZarrHasWhatTheNetCDFHas(t *testing.T) {
	testenv.Slow(t)
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	resavedSeries(t)
	for name, args := range map[string][]string{
		"swath": {"convert", testenv.Sample("L2OC2G"), "--verify"},
		"bins":  {"bin", testenv.Sample("L2STG")},
		"maps":  {"map", "days", "--resolution", "0.5deg"},
	} {
		succeed(t, append(args, "-o", name+".nc")...)
		succeed(t, append(args, "-o", name+".zarr")...)
	}
	testenv.CondaPython(t, "xarray zarr h5netcdf", `
import warnings, numpy as np, xarray as xr
warnings.simplefilter("ignore")
for name in "swath", "bins", "maps":
    a = xr.open_datatree(name + ".zarr", engine="zarr", consolidated=True, decode_cf=False)
    b = xr.open_datatree(name + ".nc", engine="h5netcdf", decode_cf=False)
    assert set(a.groups) == set(b.groups)
    for group in a.groups:
        xr.testing.assert_equal(a[group].to_dataset(), b[group].to_dataset())
        for x, y in [(a[group], b[group])] + [(v, b[group].variables[k]) for k, v in a[group].variables.items()]:
            assert set(x.attrs) == set(y.attrs), set(x.attrs) ^ set(y.attrs)
            for key in x.attrs:
                np.testing.assert_array_equal(x.attrs[key], y.attrs[key], key)
    xr.testing.assert_allclose(xr.open_zarr(name + ".zarr"), xr.open_dataset(name + ".nc", engine="h5netcdf"))
xr.open_zarr("maps.zarr").to_netcdf("saved.nc", engine="h5netcdf")
xr.open_zarr("maps.zarr").drop_encoding().to_zarr("saved.zarr")`)
	want := valuesAtStation(t, "maps.nc")
	for _, store := range []string{"maps.zarr", "saved.zarr", "saved.nc"} {
		if got := valuesAtStation(t, store); !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", store, got, want)
		}
	}
	expect(t, exitFailed, "never replaced", "map", "days", "-o", "saved.zarr", "--overwrite")
}

func TestAStoreGoesBackResumesAndReplacesOnlyItself(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	t.Chdir(t.TempDir())
	scene := testenv.Sample("L2OC2G")
	succeed(t, "convert", scene, "-o", "out", "--format", "zarr")
	if got := succeed(t, "convert", scene, "-o", "out", "--format", "zarr"); !strings.Contains(got.stdout, "up to date") {
		t.Errorf("it does not resume: %s", got.stdout)
	}
	succeed(t, "convert", "out", "-o", "back.hdf")
	succeed(t, "convert", scene, "-o", "direct.hdf")
	if !bytes.Equal(contentsOf(t, "back.hdf"), contentsOf(t, "direct.hdf")) {
		t.Error("the HDF4 that is rebuilt from a store differs")
	}
	succeed(t, "validate", "out")

	succeed(t, "convert", scene, "-o", "one.zarr")
	expect(t, exitFailed, "--overwrite", "convert", scene, "-o", "one.zarr", "--param", "chlor_a")
	succeed(t, "convert", scene, "-o", "one.zarr/", "--param", "chlor_a", "--overwrite")
	if _, err := os.Stat(filepath.Join("one.zarr", "K_490")); err == nil {
		t.Error("an array of the replaced store is left")
	}
	expect(t, exitFailed, "is an input", "convert", "one.zarr", "-o", "one.zarr", "--overwrite")
	notes := putFile(t, filepath.Join("one.zarr", "notes.txt"), []byte("mine"))
	expect(t, exitFailed, "never replaced", "convert", scene, "-o", "one.zarr", "--overwrite")
	if string(contentsOf(t, notes)) != "mine" {
		t.Error("another's file is lost")
	}
	if slices.ContainsFunc(filesUnder(t, "."), func(name string) bool { return strings.Contains(name, ".partial") }) {
		t.Errorf("temporary files are left: %q", filesUnder(t, "."))
	}
}
