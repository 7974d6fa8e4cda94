package main

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/nasdatest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func TestBinWritesNASDAsProduct(t *testing.T) {
	dir := t.TempDir()
	ours, theirs := filepath.Join(dir, "hdf4", "L3BOCD"), filepath.Join(dir, "cf.nc")
	succeed(t, "bin", testenv.Sample("L2OC1G"), testenv.Sample("L2OC2G"), "--format", "hdf4", "-o", ours+".hdf")
	succeed(t, "bin", testenv.Sample("L2OC1G"), testenv.Sample("L2OC2G"), "-o", theirs)
	wantFiles(
		t, filepath.Dir(ours), "L3BOCD.hdf", "L3BOCD.hdf.x00", "L3BOCD.hdf.x01",
		"L3BOCD.hdf.x02", "L3BOCD.hdf.x03", "L3BOCD.hdf.x04",
	)
	nasdatest.Check(t, ours+".hdf")
	nasdatest.Python(t, fmt.Sprintf(`
import netCDF4
cf, bins = netCDF4.Dataset(%q), table("BinList")
names = [n[:-4] for n in cf.variables if n.endswith("_sum")]
assert all(np.array_equal(bins[k], cf[k][:]) for k in ("bin_num", "nobs", "nscenes"))
for n in names:
    assert np.allclose(table(n)[n + "_sum"], cf[n + "_sum"][:], rtol=1e-6, atol=0), n
chlorophyll = np.fromfile(sys.argv[1] + ".x02", ">f4", offset=512)
print(len(names), np.array_equal(chlorophyll[1::2], table("chlor_a")["chlor_a_sum_sq"]))`, theirs),
		"14 True", ours+".hdf")
}

func TestBinCapsCountsOnlyWhereTheirFieldIsShort(t *testing.T) {
	dir := t.TempDir()
	bins := productIn[*product.Bins](t, testenv.Sample("L3BOCD"))
	counts := allOf[int32](t, bins.NObs)
	counts[1] = 40000
	bins.Info = bins.Derive(product.Level3Binned, "crowded")
	bins.Origins, bins.NObs = nil, dataset.New("nobs", bins.NObs.Dims, counts)
	crowded := putProduct(t, dir, bins)
	for format, want := range map[string]int32{"hdf4": math.MaxInt16, "nasa": math.MaxInt16, "netcdf": 40000} {
		out := filepath.Join(dir, format)
		got := succeed(t, "bin", crowded, "--format", format, "-o", out)
		if warned := strings.Contains(got.stderr, "nobs is capped at 32767 in 1 of"); warned != (want != 40000) {
			t.Errorf("for %s it says %q", format, got.stderr)
		}
		if n := allOf[int32](t, productIn[*product.Bins](t, filepath.Join(out, filesUnder(t, out)[0])).NObs)[1]; n != want {
			t.Errorf("%s has the count %d, want %d", format, n, want)
		}
	}
}

func TestNASAsLayoutEqualsL2bins(t *testing.T) {
	scenes, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "data/real/nasa-netcdf"), "*.L2_LAC_OC.x.nc"))
	ours := filepath.Join(t.TempDir(), "bins.nc")
	succeed(t, append([]string{"bin", "--param", "chlor_a", "--mask", "l2bin", "--format", "nasa"},
		append(scenes, "-o", ours)...)...)
	succeed(t, "validate", ours)
	got := testenv.Python(t, "netCDF4", `
import sys, netCDF4, numpy as np
f, g = (netCDF4.Dataset(p) for p in sys.argv[1:])
def outline(group):
    return ({n: t.dtype for n, t in group.cmptypes.items()},
            {n: (len(d), d.isunlimited()) for n, d in group.dimensions.items()},
            [(n, v.datatype.name, v.dimensions) for n, v in group.variables.items()],
            {n: outline(c) for n, c in group.groups.items()})
assert outline(f) == outline(g), (outline(f), outline(g))
for name in """title instrument platform binning_scheme spatialResolution units processing_level
               data_bins percent_data_bins northernmost_latitude""".split():
    x, y = f.getncattr(name), g.getncattr(name)
    assert type(x) == type(y) and x == y, (name, x, y)
x, y = f["level-3_binned_data"], g["level-3_binned_data"]
assert np.array_equal(x["BinIndex"][:], y["BinIndex"][:])
for field in "bin_num", "nobs", "nscenes":
    assert np.array_equal(x["BinList"][:][field], y["BinList"][:][field]), field
for name, field in ("BinList", "weights"), ("chlor_a", "sum"), ("chlor_a", "sum_squared"):
    np.testing.assert_allclose(x[name][:][field], y[name][:][field], rtol=2e-6)
# This reference has no times. NASA's published files add up seconds since 1993, and so do we.
bins = x["BinList"][:]
days = np.datetime64("1993-01-01") + (bins["time_rec"] / bins["nobs"] / 86400).astype("m8[D]")
print(len(bins), days.min(), days.max())`, ours, testenv.Shared(t, "data/nasa-reference/modis-l2bin.nc"))
	if want := "661 2007-05-23 2007-05-25\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNewProductsSayWhatTheyLackAndWhereTheyAreFrom(t *testing.T) {
	for _, c := range []struct{ sample, option, out, format, incomplete, digest string }{
		{"L2OC2G", "--mask=CLDICE1", "x.hdf", "hdf4", "octsconv Incomplete", "octsconv Source SHA-256"},
		{"L3BOCD", "--param=K_490", "x.hdf", "hdf4", "octsconv Incomplete", "octsconv Source SHA-256"},
		{"L3BOCD", "--param=K_490", "x.nc", "nasa", "incomplete", "source_sha256"},
	} {
		source, out := testenv.Sample(c.sample), filepath.Join(t.TempDir(), c.out)
		succeed(t, "convert", source, c.option, "--format", c.format, "--verify", "-o", out)
		succeed(t, "validate", out)
		attrs := productIn[product.Product](t, out).About().Source.Attrs
		if _, left, _ := strings.Cut(c.option, "="); !strings.Contains(attrs.Text(c.incomplete), left) {
			t.Errorf("%v: it says %q", c, attrs.Text(c.incomplete))
		}
		if got, want := attrs.Text(c.digest), fmt.Sprintf("%x", sha256.Sum256(contentsOf(t, source))); got != want {
			t.Errorf("%v: the digest is %q, want %q", c, got, want)
		}
	}
}

func TestAProductThatCannotBeFinishedLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "x.hdf.x03"), 0o777); err != nil {
		t.Fatal(err)
	}
	expect(t, exitFailed, "x.hdf.x03", "bin", testenv.Sample("L2OC2G"), "-o", filepath.Join(dir, "x.hdf"))
	wantFiles(t, dir)
}

func TestMapWritesNASDAsBinnedMap(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "map.hdf")
	succeed(
		t, "map", putSlopeBins(t, dir, 1, product.Bounds{South: -60, North: 70, West: -180, East: 180}), "--param",
		"chlor_a", "-o", out,
	)
	nasdatest.Check(t, out)
	var checks string
	for _, p := range [][2]float64{{35.4, 142.3}, {-50.6, -19.8}, {10.5, -20.2}, {60.5, 179.9}} {
		checks += fmt.Sprintf("assert abs(np.log10(at(%g, %g) / %g)) < .0076\n", p[0], p[1], slopeAt(p[0], p[1], 1))
	}
	nasdatest.Python(t, `
x, palette = f.select("l3bm_chlor_a")[:], f.select("palette_chlor_a")[:]
count = lambda lat, lon: x[int((90 - lat) / 180 * 2048), int((lon + 20) % 360 / 360 * 4096)]
at = lambda lat, lon: a["Base"] ** (a["Slope"] * count(lat, lon) + a["Intercept"])
`+checks+`print(a["Product Name"], x.shape, x.dtype, x[:200].max(), a["Westernmost Longitude"],
      palette.shape, len({*map(tuple, palette.T)}) > 200)`,
		"L3BMOCCD (2048, 4096) uint8 0 -20.0 (3, 256) True", out)
}

// PROJ places the cells and the tick marks, from nothing but the file's attributes.
func TestMapWritesNASDAsLevel3Map(t *testing.T) {
	bins := putSlopeBins(t, t.TempDir(), 1, wholeWorld)
	for _, c := range []struct {
		proj, bounds string
		lat, lon     float64
	}{
		{"mercator", "165,-10,-160,20", 12.5, -170.5}, {"lcc", "120,25,155,50", 30.5, 147.5},
		{"ps", "-30,62,40,80", 70.5, 10.5}, {"ps", "150,-78,-150,-60", -65.5, -165.5},
	} {
		t.Run(c.proj+c.bounds, func(t *testing.T) {
			t.Parallel()
			out := filepath.Join(t.TempDir(), "map.hdf")
			succeed(
				t, "map", bins, "--param", "chlor_a", "--proj", c.proj, "--bounds="+c.bounds, "--resolution",
				"8km", "-o", out,
			)
			nasdatest.Check(t, out)
			nasdatest.Python(t, fmt.Sprintf("lat, lon, want = %g, %g, %g", c.lat, c.lon, slopeAt(c.lat, c.lon, 1))+`
from pyproj import Proj
ref, step, image = a["Reference Latitude"], a["Pixel Spacing"], f.select("map_chlor_a")[:]
proj = Proj(ellps="WGS84", lon_0=a["Reference Longitude"], **{
    "Mercator": dict(proj="merc", lat_ts=ref), "LCC": dict(proj="lcc", lat_1=ref, lat_2=a.get("Reference Latitude 2")),
    "PS": dict(proj="stere", lat_ts=ref, lat_0=np.copysign(90, ref))}[a["Map Projection"]])
left, top = proj(a["Upper Left Longitude"], a["Upper Left Latitude"])
x, y = proj(lon, lat)
stored = image[round((top - y) / step), round((x - left) / step)]
assert abs(a["Slope"] * stored + a["Intercept"] - np.log10(want)) < .0076
counts = f.select("nm_mark")[:]
ticks = [f.select(n)[:] for n in ("pxl", "lat_lon", "lat_lon_v")]
for edge, pixel, is_lon, value in zip(np.repeat(range(4), counts), *ticks):
    along = pixel - 1 + np.array([-.51, .51])
    edges = (0, along), (image.shape[0] - 1, along), (along, 0), (along, image.shape[1] - 1)
    row, col = np.broadcast_arrays(*edges[edge])
    off = (proj(left + col * step, top - row * step, inverse=True)[1 - is_lon] - value + 180) % 360 - 180
    assert off[0] * off[1] <= 0, (edge, pixel, value, off)
print(counts.min() >= 3)`, "True", out)
		})
	}
}

func TestMapMakesOneOfNASDAsProductsForEachParameter(t *testing.T) {
	dir := t.TempDir()
	bins, maps := filepath.Join(dir, "bins.nc"), filepath.Join(dir, "maps")
	succeed(t, "bin", testenv.Sample("L2OC1G"), testenv.Sample("L2OC2G"), "-o", bins)
	expect(
		t, exitDone, "holds eps_68, tau_865, chlor_a_K_490;", "map", bins, "--format",
		"hdf4", "--proj", "mercator", "-o", maps,
	)
	var names []string
	for _, name := range filesUnder(t, maps) {
		names = append(names, productIn[*product.Map](t, filepath.Join(maps, name)).Source.Attrs.Text("Product Name"))
	}
	if got, want := strings.Join(names, " "), "L3MOCPL L3MOCKL L3MOCCL L3MOCLL"; got != want {
		t.Errorf("it wrote %s, want %s", got, want)
	}
	succeed(t, "validate", maps)
	expect(t, exitFailed, "choose with --param", "map", bins, "--proj", "mercator", "-o", filepath.Join(dir, "one.hdf"))
}
