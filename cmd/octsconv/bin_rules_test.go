package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// inCaseFolder moves to an empty folder, and runs a script there that writes
// synthetic inputs in NASA's layout with the netCDF library.
func inCaseFolder(t *testing.T, script string) {
	t.Helper()
	const prelude = "import sys\nsys.path.insert(0, sys.argv[1])\nfrom inputs import *\n" +
		"lat, lon = patch()\none = np.ones(lat.shape, 'f4')\n"
	cases := testenv.Shared(t, "cases")
	t.Chdir(t.TempDir())
	testenv.Python(t, "netCDF4", prelude+script, cases)
}

// wantMean requires that many observations, and one mean of a parameter in every bin.
func wantMean(t *testing.T, got binColumns, param string, mean float64, observations int) {
	t.Helper()
	if got.observations() != observations || len(got[param+"_sum"]) == 0 {
		t.Fatalf("%d observations of %s, want %d", got.observations(), param, observations)
	}
	for i, sum := range got[param+"_sum"] {
		if x := sum / got["weights"][i]; !(math.Abs(x/mean-1) < 1e-5) {
			t.Fatalf("%s is %v in bin %v, want %v", param, x, got["bin_num"][i], mean)
		}
	}
}

func TestEachParameterIsBinnedUnderItsMask(t *testing.T) {
	inCaseFolder(t, `
flags = np.zeros(lat.shape, int)
flags[:, 0::4], flags[:, 1::4] = bit("HIGLINT"), bit("CLDICE")
level2("oc.nc", lat, lon, chlorophyll(np.where(flags, 5, 0.1)) | {"par": (40 * one, {})}, flags)`)
	wantMean(t, binnedBy(t, "oc.nc", "--param", "chlor_a"), "chlor_a", 0.1, 200)
	wantMean(t, binnedBy(t, "oc.nc", "--param", "par"), "par", 40, 300)
	expect(t, exitDone, "the default mask of", "bin", "oc.nc", "-o", "both.nc")
	wantMean(t, binColumnsIn(t, "both.nc"), "par", 40, 200)
	wantMean(t, binnedBy(t, "oc.nc", "--mask", "chlor_a < 1"), "chlor_a", 5, 200)
	wantMean(t, binnedBy(t, "oc.nc", "--calc", "x=par*chlor_a", "--param", "x", "--mask", "HIGLINT,CLDICE"), "x", 4, 200)
	expect(t, exitFailed, "every pixel is left out: 400 under the mask", "bin", "oc.nc", "--mask", "par > 0", "-o", "x.nc")
}

func TestDayAndNightMakeSeparateProducts(t *testing.T) {
	inCaseFolder(t, `
def scene(name, celsius, flags, start, day):
    level2(name, lat, lon, sst(celsius, 0 * one), flags, start, suite="SST", day=day)
scene("day.nc", 27 * one, 0, "2020-06-01T15:00:00", "Day")
scene("late.nc", 25 * one, bit("HISOLZEN"), "2020-06-01T00:30:00", "Night")   # 22:30 on 31 May, local time
scene("early.nc", 25 * one, bit("HISOLZEN"), "2020-06-01T03:30:00", "Night")  # 01:30 on 1 June
dark = lat < 10.045
scene("dawn.nc", np.where(dark, 25, 27), dark * bit("HISOLZEN"), "2020-06-01T08:00:00", "Mixed")`)
	const day, night = "AQUA_MODIS.20200601.L3b.DAY.SST.nc", "AQUA_MODIS.20200601.L3b.DAY.NSST.nc"
	scenes := []string{"day.nc", "late.nc", "early.nc", "dawn.nc"}
	for _, mask := range []string{"default", "LAND"} {
		out := t.TempDir()
		account := succeed(t, append([]string{"bin", "--mask", mask, "--json", "-o", out}, scenes...)...).stdout
		wantFiles(t, out, night, day)
		wantMean(t, binColumnsIn(t, filepath.Join(out, day)), "sst", 27, 700)
		wantMean(t, binColumnsIn(t, filepath.Join(out, night)), "sst", 25, 900)
		if got := *jsonLines[report.Binned](t, account)[3].Pixels; got != (report.Pixels{Binned: 400}) {
			t.Errorf("the scene of both day and night has the account %+v", got)
		}
		wantMean(t, binnedBy(t, append(scenes, "--mask", mask, "--time-of-day", "night")...), "sst", 25, 900)
	}
	expect(t, exitUsage, "choose one with --time-of-day", append([]string{"bin", "-o", "one.nc"}, scenes...)...)
	for _, format := range []string{"netcdf", "nasa"} {
		days, months := t.TempDir(), t.TempDir()
		succeed(t, append([]string{"bin", "--format", format, "-o", days}, scenes...)...)
		succeed(t, "bin", days, "--period", "month", "-o", months)
		wantFiles(t, months, "AQUA_MODIS.20200601_20200630.L3b.MO.NSST.nc", "AQUA_MODIS.20200601_20200630.L3b.MO.SST.nc")
		wantMean(t, binnedBy(t, days, "--time-of-day", "day"), "sst", 27, 700)
	}
}

func TestProductsOfOneOverpass(t *testing.T) {
	inCaseFolder(t, `
pace = dict(platform="PACE", sensor="OCI")
level2("aop.nc", lat, lon, {"aot_865": (0.1 * one, {})}, suite="OC_AOP", **pace)
level2("bgc.nc", lat, lon, chlorophyll(one), suite="OC_BGC", **pace)
level2("chl.nc", lat, lon, chlorophyll(one))
level2("doubled.nc", lat, lon, chlorophyll(2 * one))
level2("kd.nc", lat, lon, {"Kd_490": (0.5 * one, {})})
level2("gaps.nc", lat, lon, chlorophyll(one) | {"pic": (np.nan * one, {})})`)
	succeed(t, "bin", "aop.nc", "bgc.nc", "-o", "suites")
	wantMean(t, binColumnsIn(t, "suites/PACE_OCI.20200601.L3b.DAY.OC_AOP.nc"), "aot_865", 0.1, 400)
	wantMean(t, binColumnsIn(t, "suites/PACE_OCI.20200601.L3b.DAY.OC_BGC.nc"), "chlor_a", 1, 400)

	joined := binnedBy(t, "chl.nc", "kd.nc")
	wantMean(t, joined, "chlor_a", 1, 400)
	wantMean(t, joined, "Kd_490", 0.5, 400)

	expect(t, exitDone, "doubled.nc: warning: it holds the same observations as chl.nc, but its values of chlor_a differ",
		"bin", "doubled.nc", "chl.nc", "-o", "twins.nc")
	wantMean(t, binColumnsIn(t, "twins.nc"), "chlor_a", 1, 400)
	expect(t, exitUsage, "choose one with --sensor", "bin", "bgc.nc", "chl.nc", "-o", "sensors.nc")
	expect(t, exitFailed, "no unmasked pixel has a value of pic", "bin", "gaps.nc", "-o", "empty.nc")
}

func TestAreaWeightingLeavesNoHole(t *testing.T) {
	inCaseFolder(t, `
lat, lon = patch(40, lon0=179.2, step=0.04)
level2("coarse.nc", lat, (lon + 180) % 360 - 180, chlorophyll(np.ones(lat.shape)))`)
	fine := []string{"coarse.nc", "--rows", "17280", "--day", "utc"}
	expect(t, exitDone, "--area-weighting", append([]string{"bin", "-o", "lace.nc"}, fine...)...)
	succeed(t, append([]string{"bin", "--area-weighting", "-o", "full.nc"}, fine...)...)
	got := binColumnsIn(t, "full.nc")
	wantMean(t, got, "chlor_a", 1, got.observations())
	grid := productIn[*product.Bins](t, "full.nc").Grid
	for lat := 10.0; lat < 11.56; lat += 0.005 {
		for lon := 179.2; lon < 180.76; lon += 0.005 {
			bin, _ := grid.Bin(lat, lon)
			if _, found := slices.BinarySearch(got["bin_num"], float64(bin)); !found {
				t.Fatalf("the bin at %.3f, %.3f is empty", lat, lon)
			}
		}
	}
}

func TestMinObservationsAppliesToEachProduct(t *testing.T) {
	in, _ := patchArchive(t)
	all := binnedBy(t, in, "--to", "1997-04-30")
	want := binColumns{}
	for i, n := range all["nobs"] {
		for name, values := range all {
			if n >= 30 {
				want[name] = append(want[name], values[i])
			}
		}
	}
	out := t.TempDir()
	expect(t, exitDone, "it is not written", "bin", in, "--to", "1997-04-30", "--period", "day,month",
		"--min-observations", "30", "-o", out)
	const month = "ADEOS_OCTS.19970401_19970430.L3b.MO.SST.nc"
	wantFiles(t, out, month)
	wantBins(t, binColumnsIn(t, filepath.Join(out, month)), want, 0)
	expect(t, exitFailed, "no bin has the 999 observations", "bin", in, "--min-observations", "999", "-o", t.TempDir())
	expect(t, exitUsage, "composites the shards", "bin", in, "--min-observations", "2", "--shard", "1/2", "-o", out)
}

func TestADryRunOfBinNamesWhatARunWrites(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", cache)
	in, _ := patchArchive(t)
	out := filepath.Join(t.TempDir(), "bins")
	outputs := func(args ...string) (paths []string) {
		args = append(args, in, "--period", "day,all", "--json", "-o", out)
		for _, record := range jsonLines[report.Binned](t, succeed(t, args...).stdout) {
			paths = append(paths, record.Outputs...)
		}
		return paths
	}
	planned := outputs("bin", "--dry-run")
	if _, err := os.Stat(out); err == nil || len(filesUnder(t, cache)) > 0 {
		t.Error("the dry run wrote something")
	}
	if written := outputs("bin"); len(written) == 0 || !slices.Equal(planned, written) {
		t.Errorf("planned %q, and wrote %q", planned, written)
	}
}

func TestBinsThatOtherProgramsSaved(t *testing.T) {
	want := binnedBy(t, testenv.Sample("L2OC2G"), "--param", "chlor_a")
	t.Chdir(t.TempDir())
	succeed(t, "bin", testenv.Sample("L2OC2G"), "--param", "chlor_a", "-o", "bins.nc")
	testenv.Run(t, "ncpdq", "-P", "all_new", "bins.nc", "packed.nc")
	expect(t, exitDone, "has packed the sums", "bin", "packed.nc", "-o", "unpacked.nc")
	wantBins(t, binColumnsIn(t, "unpacked.nc"), want.without("flags_set", "chlor_a_sum_squared"), 1e-3)

	testenv.Run(t, "ncap2", "-s", "chlor_a_sum(0)=0.0/0.0;nscenes(1)=2", "bins.nc", "nan.nc")
	expect(t, exitDone, "1 of its bins are left out", "bin", "bins.nc", "nan.nc", "--allow-overlap", "-o", "both.nc")
	if got := binColumnsIn(t, "both.nc"); got["chlor_a_sum"][0] != want["chlor_a_sum"][0] ||
		got["nobs"][0] != want["nobs"][0] || got["nobs"][1] != 2*want["nobs"][1] {
		t.Errorf("the first bins have the sums %v of %v observations", got["chlor_a_sum"][:2], got["nobs"][:2])
	}
}

func TestGHRSSTScenesAreBinnedByLevelAndPixelTime(t *testing.T) {
	inCaseFolder(t, `
with netCDF4.Dataset("l2p.nc", "w") as d:
    d.setncatts(dict(Conventions="CF-1.6", platform="MetOpA", sensor="AVHRR", processing_level="L2P"))
    for name, size in dict(time=1, nj=20, ni=20).items():
        d.createDimension(name, size)
    def put(name, kind, dims, values, **attrs):
        v = d.createVariable(name, kind, dims, fill_value=-99)
        v[:] = values
        v.setncatts(attrs | (dict(coordinates="lon lat") if len(dims) == 3 else {}))
    put("lat", "f4", ("nj", "ni"), lat, units="degrees_north")
    put("lon", "f4", ("nj", "ni"), lon, units="degrees_east")
    put("time", "i4", ("time",), 86390, units="seconds since 2020-06-01", standard_name="time")
    image, column = ("time", "nj", "ni"), np.arange(20) + 0 * one
    level = np.choose(np.arange(20)[:, None] % 4, [5, 4, 2, 5]) * one
    put("sea_surface_temperature", "f4", image, 295 + level, units="kelvin")
    put("quality_level", "i1", image, level, flag_values=np.arange(6, dtype="i1"))
    put("sst_dtime", "i2", image, np.where(column < 5, 0, 20), units="seconds")
    put("wind_speed", "f4", image, -99 * one, units="m s-1")`)
	expect(t, exitDone, "wind_speed", "bin", "l2p.nc", "--day", "utc", "--rows", "2", "-o", "days")
	names := filesUnder(t, "days")
	if len(names) != 2 || !strings.Contains(names[1], "20200602") {
		t.Fatalf("the days are %q", names)
	}
	wantMean(t, binColumnsIn(t, filepath.Join("days", names[0])), "sea_surface_temperature", 300, 50)
	wantMean(t, binColumnsIn(t, filepath.Join("days", names[1])), "sea_surface_temperature", 300, 150)
}

func TestARealGHRSSTSceneAgreesWithNumPy(t *testing.T) {
	scene := testenv.Shared(t, "data/real/cf/SS_MODIS_A-JPL-L2P-v2014.0.nc")
	var want [3]float64 // pixels, their mean value, and their mean time
	text := testenv.Python(t, "netCDF4", `
import sys, netCDF4, numpy as np
d = netCDF4.Dataset(sys.argv[1])
sst, seconds = d["sea_surface_temperature"][0], d["sst_dtime"][0].astype("f8") + int(d["time"][0]) - 378691200
good = ~np.ma.getmaskarray(sst + seconds + d["lat"][:] + d["lon"][:])
print([int(good.sum()), float(sst[good].mean(dtype="f8")), float(seconds[good].mean())])`, scene)
	if err := json.Unmarshal([]byte(text), &want); err != nil {
		t.Fatal(err)
	}
	got := binnedBy(t, scene)
	var sum, seconds float64
	for i, weight := range got["weights"] {
		sum += got["sea_surface_temperature_sum"][i] / weight * got["nobs"][i]
		seconds += got["time_rec"][i]
	}
	if n := float64(got.observations()); n != want[0] || math.Abs(sum/n-want[1]) > 1e-4 ||
		math.Abs(seconds/n-want[2]) > 0.05 {
		t.Errorf("%v pixels have the mean %v and the mean time %v, want %v", n, sum/n, seconds/n, want)
	}
}

func TestSpectraInSwathsAndInNASAsBins(t *testing.T) {
	inCaseFolder(t, `
rrs = np.array([0.008, 0.006, 0.002], "f4")
level2("oci.nc", lat, lon, {"Rrs": (one[..., None] * rrs, dict(units="sr^-1"))}, platform="PACE", sensor="OCI")
with netCDF4.Dataset("l3b.nc", "w") as d:
    d.setncatts(dict(title="OCI Level-3 Binned Data", instrument="OCI", platform="PACE", units="Rrs:sr^-1",
        time_coverage_start="2024-05-01T01:00:00.000Z", time_coverage_end="2024-05-01T23:00:00.000Z"))
    d.createDimension("wavelength", 3)
    d.createVariable("wavelength", "f4", ("wavelength",))[:] = [442.1, 490, 555]
    g = d.createGroup("level-3_binned_data")
    def table(name, dims, shape, **columns):
        kind = np.dtype([(k, v.dtype) for k, v in columns.items()], align=True)
        records = np.zeros(shape, kind)
        for k, v in columns.items():
            records[k] = v
        g.createDimension(dims[0], shape[0])
        g.createVariable(name, g.createCompoundType(kind, name + "Type"), dims)[:] = records
    u, h, f = np.uint32, np.int16, np.float32
    table("BinList", ("binListDim",), (2,), bin_num=u([5, 9]), nobs=h(4), nscenes=h(1), weights=f(2), time_rec=f(0))
    table("Rrs", ("binDataDim", "wavelength"), (2, 3), sum=2 * rrs, sum_squared=2 * rrs**2)
    table("BinIndex", ("binIndexDim",), (180,), start_num=u(0), begin=u(0), extent=u(0), max=u(0))`)
	wantMean(t, binnedBy(t, "oci.nc", "--param", "Rrs"), "Rrs_555", 0.002, 400)
	wantMean(t, binnedBy(t, "l3b.nc", "--param", "Rrs"), "Rrs_490", 0.006, 8)
	succeed(t, "convert", "l3b.nc", "--verify", "-o", "converted.nc")
	wantMean(t, binColumnsIn(t, "converted.nc"), "Rrs_442", 0.008, 8)
}
