package main

import (
	"encoding/binary"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

// inEveryCommand runs each command on a file, and then extract on it and on its conversion, which must both print want.
func inEveryCommand(t *testing.T, path, param, point, want string, flags ...string) (converted string) {
	t.Helper()
	dir := t.TempDir()
	converted = filepath.Join(dir, "converted.nc")
	with := func(args ...string) []string { return append(args, flags...) }
	if got := succeed(t, with("info", path)...).stdout; !strings.Contains(got, param) {
		t.Errorf("info does not list %s:\n%s", param, got)
	}
	succeed(t, with("validate", path)...)
	succeed(t, with("map", path, "--param", param, "--size", "40x20", "-o", filepath.Join(dir, "map.nc"))...)
	succeed(t, with("convert", path, "--verify", "-o", converted)...)
	for _, args := range [][]string{with("extract", path), {"extract", converted}} {
		got := succeed(t, append(args, "--param", param, "--point", point)...).stdout
		if !strings.Contains(got, ","+want+",") {
			t.Errorf("%q does not give %s:\n%s", args, want, got)
		}
	}
	return converted
}

func TestHDFEOSInEveryCommand(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	samples := filepath.Join(testenv.Root(), "internal", "layout", "eos", "testdata")
	inEveryCommand(t, filepath.Join(samples, "grids.hdf.gz"), "value_9", "38,17", "34")
	inEveryCommand(t, filepath.Join(samples, "swaths.hdf.gz"), "fine", "30.14,-173.3", "1480")
	dir := t.TempDir()
	succeed(t, "convert", filepath.Join(samples, "grids.hdf.gz"), "-o", dir)
	wantFiles(t, dir, "grids.nc")
}

func TestScalingOfRealFiles(t *testing.T) {
	t.Parallel()
	tile := testenv.Shared(t, "data/real/hdf-eos/MOD13A2.A2016145.h18v04.006.2016166145124.hdf")
	inEveryCommand(t, tile, "1 km 16 days NDVI", "49.6,10.7", "0.8068")
	inEveryCommand(t, tile, "1 km 16 days NDVI", "49.6,10.7", "8068", "--scaling", "none")
	expect(t, exitUsage, "there are hdf4, cf, divide and none", "info", tile, "--scaling", "times")

	pathfinder := testenv.Shared(t, "data/real/other-hdf4/1990104h09da-gdm.hdf.gz")
	out := filepath.Join(t.TempDir(), "a.nc")
	expect(t, exitDone, `nothing was ever written to "Sea Surface Temperature"`,
		"convert", pathfinder, "--param", "Sea Surface Temperature", "-o", out)
	const script = `
import sys, netCDF4
v = netCDF4.Dataset(sys.argv[1])["Sea Surface Temperature"]
print(v.dtype, round(v.scale_factor, 4), v.add_offset, v[:50].count())
`
	if got := testenv.Python(t, "netCDF4", script, out); got != "uint8 0.15 -3.0 0\n" {
		t.Errorf("netCDF4 reads %q", got)
	}
}

func TestFlatMapInEveryCommand(t *testing.T) {
	t.Parallel()
	testenv.Slow(t)
	data := make([]byte, 2*4096*2048)
	for i := range 40 {
		binary.LittleEndian.PutUint16(data[2*(625*4096+3640+i):], uint16(4000+i))
	}
	path := putFile(t, filepath.Join(t.TempDir(), "O19970011997031.L3M_MO_CHLO"), data)
	expect(t, exitDone, "--chlorophyll-bias sets it", "info", path)
	inEveryCommand(t, path, "chlor_a", "35.02,139.97", "0.1", "--chlorophyll-bias", "3")
}

func TestSpectralMapInEveryCommand(t *testing.T) {
	t.Parallel()
	const script = `
import sys, netCDF4, numpy as np
for path, plain in (sys.argv[1], False), (sys.argv[2], True):
    with netCDF4.Dataset(path, "w") as d:
        d.setncatts(dict(title="OCI Level-3 Standard Mapped Image (synthetic)", instrument="OCI", platform="PACE",
                         time_coverage_start="2024-05-01T00:10:00.000Z", time_coverage_end="2024-05-01T23:50:00.000Z"))
        for name, values in dict(lat=[45, -45], lon=[-135, -45, 45, 135], wavelength=[412, 442, 490]).items():
            d.createDimension(name, len(values))
            d.createVariable(name, "f4", name)[:] = values
        v = d.createVariable("Rrs", "i2", ("lat", "lon", "wavelength"), fill_value=-32767, zlib=True)
        v.setncatts(dict(scale_factor=0.25, add_offset=1.0, units="sr^-1"))
        v[:] = 1 + np.arange(24).reshape(2, 4, 3) / 4
        if plain:
            d.createVariable("avw", "f4", ("lat", "lon"))[:] = 500
`
	alone, mixed := filepath.Join(t.TempDir(), "alone.nc"), filepath.Join(t.TempDir(), "mixed.nc")
	testenv.Python(t, "netCDF4", script, alone, mixed)
	for path, place := range map[string]string{alone: "", mixed: "ancillary"} {
		m := productIn[*product.Map](t, inEveryCommand(t, path, "Rrs_442", "-45,-45", "5"))
		holder := m.Source
		if place != "" {
			holder = holder.Group(place)
		}
		if holder.Variable("Rrs") == nil || math.Round(m.Field("Rrs_442").Wavelength) != 442 {
			t.Errorf("%s: the cube has left /%s, or its band has no wavelength", path, place)
		}
	}
}

func TestSzipInNetCDF(t *testing.T) {
	t.Parallel()
	const write = `
import sys, h5py, numpy as np
with h5py.File(sys.argv[1], "w") as f:
    x = np.add.outer(np.arange(50), np.arange(45) ** 1.5)
    for i, dtype in enumerate(["u1", "<i2", ">i2", "<i4", "<f4", ">f8"]):
        for options in ("nn", 8), ("ec", 16):
            f.create_dataset(f"v{i}{options[0]}", data=(x / 2).astype(dtype), chunks=(20, 45), compression="szip",
                             compression_opts=options, shuffle=i == 3, fletcher32=i == 4)
    assert f["v1nn"].id.get_storage_size() < 2 * x.size
`
	const compare = `
import sys, h5py
theirs, ours = h5py.File(sys.argv[1]), h5py.File(sys.argv[2])
assert len(theirs) == 12 and all((ours[name][:] == v[:]).all() for name, v in theirs.items())
`
	source, out := filepath.Join(t.TempDir(), "szip.nc"), filepath.Join(t.TempDir(), "out.nc")
	testenv.Python(t, "h5py", write, source)
	succeed(t, "convert", source, "-o", out)
	testenv.Python(t, "h5py", compare, source, out)
}

func TestTheRestOfAFileConvertsIfAsked(t *testing.T) {
	t.Parallel()
	path, out := testenv.Shared(t, "data/hdf4-format/hdfgroup-hdp/tdfr8f.hdf"), filepath.Join(t.TempDir(), "rest.nc")
	expect(t, exitFailed, "--skip-unsupported converts the rest", "convert", path, "-o", out)
	expect(t, exitDone, `left out "Raster Image #2": IMCOMP`, "convert", path, "--skip-unsupported", "-o", out)
	c := productIn[*product.Container](t, out)
	if c.Source.Find("Raster Image #1") == nil || c.Source.Find("Raster Image #2") != nil ||
		!strings.Contains(c.Incomplete, "Raster Image #2") {
		t.Errorf("the output lacks %q", c.Incomplete)
	}
}
