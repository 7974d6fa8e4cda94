package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestGDALFindsValuesInEveryProjection(t *testing.T) {
	dir := t.TempDir()
	bins := putSlopeBins(t, dir, 1, wholeWorld)
	grid, _ := binning.NewGrid(slopeRows)
	for name, c := range map[string]struct {
		options string
		places  [][2]float64
	}{
		"eqc":                {"--resolution 0.25deg", [][2]float64{{35, 140}, {-62, -71}}},
		"eqc date line":      {"--bounds 170,-20,-160,5 --size 200x150", [][2]float64{{-15, 173}, {2, 195}}},
		"mercator date line": {"--proj mercator --bounds 160,30,-150,60 --size 300x250", [][2]float64{{33, 165}, {57, -155}}},
		"lcc north":          {"--proj lcc --bounds 120,20,150,50 --resolution 20km", [][2]float64{{23, 124}, {47, 143}}},
		"lcc south": {
			"--proj lcc --bounds 165,-55,-170,-30 --resolution 20km", [][2]float64{{-52, 168}, {-33, -175}},
		},
		"ps north": {"--proj ps --bounds -180,65,180,90 --central-meridian " +
			"-45 --resolution 20km", [][2]float64{{70, 20}, {85, -130}}},
		"ps south": {"--proj ps --bounds -180,-90,180,-60 --resolution 20km", [][2]float64{{-65, 100}, {-80, -30}}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, extension := range []string{".nc", ".tif"} {
				out := filepath.Join(dir, name+extension)
				succeed(t, append([]string{"map", bins, "-o", out, "--param", "chlor_a"}, strings.Fields(c.options)...)...)
				for _, place := range c.places {
					bin, _ := grid.Bin(place[0], place[1])
					lat, lon := grid.Centre(bin)
					want := slope(lat, lon, 1)
					if place[1] > 180 { // as the map's own axis has it
						lon += 360
					}
					text := testenv.Run(t, "gdallocationinfo", "-valonly", "-wgs84", out, fmt.Sprint(lon), fmt.Sprint(lat))
					if got, err := strconv.ParseFloat(strings.TrimSpace(text), 32); err != nil || float32(got) != want {
						t.Errorf("%s at %v, %v: GDAL finds %q, want %v", extension, lat, lon, text, want)
					}
				}
			}
			if info := testenv.Run(t, "gdalinfo", filepath.Join(dir, name+".tif")); !strings.Contains(info, "LAYOUT=COG") ||
				!strings.Contains(info, "mg m^-3") {
				t.Errorf("GDAL reports:\n%s", info)
			}
		})
	}
}

func TestSeriesWorkInCDOAndXarray(t *testing.T) {
	bins, maps, series := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "series.nc")
	for _, day := range []int{1, 2, 6} {
		putSlopeBins(t, bins, day, wholeWorld)
	}
	succeed(t, "map", bins, "-o", series)
	succeed(t, "map", bins, "-o", maps)
	check := func(tool, text string) {
		if got, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil ||
			math.Abs(got-float64(slopeAt(35.5, 140.5, 3))) > 1e-4 {
			t.Errorf("%s finds the mean %q, want %v", tool, text, slopeAt(35.5, 140.5, 3))
		}
	}
	check(
		"CDO",
		testenv.Run(t, "cdo", "-s", "outputf,%.6f", "-sellonlatbox,140,141,35,36", "-timmean", "-selname,chlor_a", series),
	)
	const script = `
import glob, sys, xarray
one, many = xarray.open_dataset(sys.argv[1]), xarray.open_mfdataset(sorted(glob.glob(sys.argv[2] + "/*.nc")))
assert list(many.time.dt.day.values) == [1, 2, 6], many.time
assert one.chlor_a.equals(many.chlor_a)
print(float(many.chlor_a.mean("time").sel(lat=35.5, lon=140.5)))`
	check("xarray", testenv.Python(t, "xarray dask netCDF4", script, series, maps))
}

// readMaps begins a script that compares our map with NASA's, both read by the netCDF library.
const readMaps = `
import sys, netCDF4, numpy as np
files = [netCDF4.Dataset(path) for path in sys.argv[1:]]
ours, nasa = (np.ma.filled(f["chlor_a"][:], np.nan).reshape(2160, 4320) for f in files)
for axis in "lat", "lon":
    assert np.allclose(files[0][axis][:], files[1][axis][:], rtol=0, atol=1e-3), axis
differ = ~np.isclose(ours, nasa, rtol=1e-6, atol=0, equal_nan=True)
`

func TestMapReproducesL3mapgen(t *testing.T) {
	out := filepath.Join(t.TempDir(), "map.nc")
	succeed(t, "map", testenv.Shared(t, "data/nasa-reference/modis-l2bin.nc"), "-o", out)
	t.Log(testenv.Python(t, "netCDF4", readMaps+`
for row, col in zip(*np.nonzero(differ)):
    bins = int(4320 * np.cos(np.radians(90 - (row + 0.5) / 12)) + 0.5)
    assert (2 * col + 1) * bins % 8640 == 0, \
        f"cell {row}, {col} is not centred on a bin's edge, and has {ours[row, col]} for {nasa[row, col]}"
assert np.isfinite(nasa).sum() == 753
print(differ.sum(), "cells on edges differ")`, out, testenv.Shared(t, "data/nasa-reference/modis-l3mapgen.nc")))
}

// NASA's published map came from the older smigen, which spreads a bin over other cells of its row.
func TestMapOfRealBinsLandsOnNASAsMap(t *testing.T) {
	out := filepath.Join(t.TempDir(), "map.nc")
	succeed(t, "map", testenv.Shared(t, "data/real/nasa-netcdf/S2008001.L3b_DAY_CHL.nc"), "-o", out, "--param", "chlor_a")
	testenv.Python(t, "netCDF4", readMaps+`
assert (np.isfinite(ours).sum(), differ.sum()) == (8, 3), (np.isfinite(ours).sum(), differ.sum())
for row, col in zip(*np.nonzero(np.isfinite(ours))):
    assert np.isclose(nasa[row, col - 1:col + 2], ours[row, col], rtol=1e-6, atol=0).any(), (row, col)`,
		out, testenv.Shared(t, "data/real/nasa-netcdf/S2008001.L3m_DAY_CHL_chlor_a_9km.nc"))
}
