package main

import (
	"bytes"
	"fmt"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

var offJapan = product.Bounds{South: 30, North: 40, West: 140, East: 155}

// putSlopeMonth writes the bins of a day as those of its month.
func putSlopeMonth(t *testing.T, dir string) string {
	t.Helper()
	f, err := convert.Open(t.Context(), putSlopeBins(t, t.TempDir(), 1, offJapan))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	b := *f.Products[0].(*product.Bins)
	b.Info = b.Derive(product.Level3Binned, "redated")
	b.Period = binning.PeriodOf(binning.Month, b.Start, time.Sunday)
	return putProduct(t, dir, &b)
}

func TestMapRefusesOverlappingStepsOnce(t *testing.T) {
	dir, out := t.TempDir(), filepath.Join(t.TempDir(), "series.nc")
	first := putSlopeBins(t, dir, 1, offJapan)
	putSlopeBins(t, dir, 2, offJapan)
	month := putSlopeMonth(t, dir)
	got := expect(t, exitFailed, "--period picks one kind", "map", dir, "-o", out)
	if strings.Count(got.stderr, "overlap") != 1 || !strings.Contains(got.stderr, first+" and "+month) {
		t.Errorf("got %s", got.stderr)
	}
	succeed(t, "map", dir, "-o", out, "--period", "day", "--stat", "mean,stdev,nobs", "--param", "chlor_a")
	maps := mapsIn(t, out)
	if names := product.Names(maps[0].Fields); len(maps) != 2 ||
		!slices.Equal(names, []string{"chlor_a", "chlor_a_stdev", "nobs"}) {
		t.Fatalf("got %d steps of %q", len(maps), names)
	}
	for name, want := range map[string]float32{"chlor_a": slopeAt(35.5, 145.5, 2), "chlor_a_stdev": 1, "nobs": 4} {
		if got := mapValue(t, maps[1], name, 35.5, 145.5); !(math.Abs(float64(got-want)) < 1e-4) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestMapAnimatesAndJoins(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	putSlopeBins(t, dir, 1, offJapan)
	putSlopeBins(t, dir, 2, product.Bounds{South: 35, North: 45, West: 140, East: 155})
	movie, mosaic := filepath.Join(out, "days.gif"), filepath.Join(out, "mosaic.nc")
	succeed(t, "map", dir, "-o", movie, "--param", "chlor_a", "--width", "600")
	if animation, err := gif.DecodeAll(bytes.NewReader(contentsOf(t, movie))); err != nil || len(animation.Image) != 2 {
		t.Errorf("the animation: %v", err)
	}
	succeed(t, "map", dir, "-o", mosaic, "--mosaic")
	for lat, day := range map[float64]int{32.5: 1, 37.5: 2, 42.5: 2} {
		if got := mapValue(t, mapsIn(t, mosaic)[0], "chlor_a", lat, 145.5); got != slopeAt(lat, 145.5, day) {
			t.Errorf("at latitude %v the mosaic has %v, not the value of day %d", lat, got, day)
		}
	}
	expect(t, exitUsage, "needs one file", "map", dir, "-o", out, "--mosaic")
}

func TestMapOfARegion(t *testing.T) {
	dir := t.TempDir()
	bins, outline, out := putSlopeBins(t, dir, 1, offJapan), filepath.Join(dir, "a.geojson"), filepath.Join(dir, "a.nc")
	triangle := `{"type":"Polygon","coordinates":[[[142,32],[150,32],[142,38],[142,32]]]}`
	if err := os.WriteFile(outline, []byte(triangle), 0o600); err != nil {
		t.Fatal(err)
	}
	succeed(t, "map", bins, "-o", out, "--region", outline)
	m := mapsIn(t, out)[0]
	inside, outside := mapValue(t, m, "chlor_a", 33.5, 143.5), mapValue(t, m, "chlor_a", 37.5, 149.5)
	if m.Grid.Cols != 8 || m.Grid.Rows != 6 || inside != slopeAt(33.5, 143.5, 1) || !math.IsNaN(float64(outside)) {
		t.Errorf("%+v has %v inside and %v outside", m.Grid, inside, outside)
	}
}

func TestMapSaysWhyItIsEmpty(t *testing.T) {
	bins, out := putSlopeBins(t, t.TempDir(), 1, offJapan), t.TempDir()
	for _, c := range [][3]string{
		{"a.nc", "--size 4x2", "between the centres of its cells"},
		{"b.tif", "--mask chlor_a>0", "leaves out every value"},
		{"c.png", "--range 100,200 --width 600", "lies within --range 100,200"},
	} {
		args := []string{"map", bins, "--param", "chlor_a", "-o", filepath.Join(out, c[0])}
		expect(t, exitDone, c[2], append(args, strings.Fields(c[1])...)...)
	}
	if got := succeed(t, "map", bins, "-o", filepath.Join(out, "d.nc")); strings.Contains(got.stderr, "warning") {
		t.Errorf("a map with values gets %s", got.stderr)
	}
}

func TestMapGivesEachInputTheParametersItHas(t *testing.T) {
	scenes, out := testenv.Shared(t, "data/octs/level2/plain"), t.TempDir()
	succeed(t, "map", scenes, "-o", out, "--param", "chlor_a,SST", "--size", "20x20")
	if got := strings.Join(filesUnder(t, out), " "); !strings.Contains(got, "OC2.chlor_a.nc") ||
		!strings.Contains(got, "SST.nc") {
		t.Errorf("got %s", got)
	}
	expect(t, exitFailed, `"SSS"`, "map", scenes, "-o", t.TempDir(), "--param", "chlor_a,SSS")
}

// GDAL must read a real scene's flag words exactly, from either format, and take true colour for what it is.
func TestGDALReadsFlagsAndTrueColour(t *testing.T) {
	scene := testenv.Shared(t, "data/real/nasa-netcdf/A2007143183000.L2_LAC_OC.x.nc")
	out := t.TempDir()
	for name, options := range map[string]string{
		"flags.tif": "--param l2_flags", "both.tif": "--param chlor_a,l2_flags", "both.nc": "--param chlor_a,l2_flags",
		"rgb.tif": "--rgb 667,Rrs_555,443 --mask none",
	} {
		args := []string{"map", scene, "-o", filepath.Join(out, name), "--proj", "utm", "--resolution", "3km"}
		succeed(t, append(args, strings.Fields(options)...)...)
	}
	testenv.Python(t, "osgeo netCDF4", `
import os, sys, netCDF4, numpy as np
from osgeo import gdal
gdal.UseExceptions()
os.chdir(sys.argv[2])
source = netCDF4.Dataset(sys.argv[1])["geophysical_data/l2_flags"][:].data.astype("u4")
words, both = gdal.Open("flags.tif").ReadAsArray(), gdal.Open("both.tif").ReadAsArray()
filled = words != 2**32 - 1
assert words.dtype == np.uint32 and np.isin(words[filled], source).all()
assert (words[filled] != words[filled].astype("f4")).any(), "no word needs more than a float32"
assert (both[1][filled] == words[filled]).all() and np.isnan(both[1][~filled]).all()
stored = netCDF4.Dataset("both.nc")["l2_flags"]
assert (stored[0].filled() == words).all() and stored.flag_meanings.startswith("ATMFAIL LAND")
rgb = gdal.Open("rgb.tif")
assert [rgb.GetRasterBand(i).GetColorInterpretation() for i in (1, 2, 3)] == [3, 4, 5]
assert rgb.GetSpatialRef().GetAuthorityCode(None) == "32616"
red, _, blue = rgb.ReadAsArray()
assert red.dtype == np.uint8 and np.median(blue[blue > 0]) > 2 * np.median(red[red > 0])
`, scene, out)
}

// GDAL must place each projection alike from netCDF and from GeoTIFF.
func TestGDALPlacesTheEqualAreaAndUTMMaps(t *testing.T) {
	dir := t.TempDir()
	bins := putSlopeBins(t, dir, 1, offJapan)
	var paths []string
	for _, kind := range []string{"sinusoidal", "laea", "mollweide", "utm", "cea"} {
		for _, extension := range []string{".nc", ".tif"} {
			path := filepath.Join(dir, kind+extension)
			succeed(t, "map", bins, "-o", path, "--proj", kind, "--resolution", "10km", "--param", "chlor_a", "--no-geolocation")
			paths = append(paths, path)
		}
	}
	got := testenv.Python(t, "osgeo", `
import sys
from osgeo import gdal, osr
gdal.UseExceptions()
world = osr.SpatialReference()
world.SetFromUserInput("OGC:CRS84")
for path in sys.argv[1:]:
    d = gdal.Open(path)
    x, y, _ = osr.CoordinateTransformation(world, d.GetSpatialRef()).TransformPoint(152.3, 38.5)
    col, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(d.GetGeoTransform()), x, y)
    print("%.4f" % d.ReadAsArray()[int(row), int(col)])
`, paths...)
	want := slices.Repeat([]string{fmt.Sprintf("%.4f", slopeAt(38.5, 152.3, 1))}, len(paths))
	if !slices.Equal(strings.Fields(got), want) {
		t.Errorf("GDAL finds %q, want %q", got, want[0])
	}
}
