package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func realNetCDF(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testenv.Shared(t, "data/real/nasa-netcdf"), pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	return paths
}

// binColumnsBy runs a script that leaves arrays in a dictionary named columns.
func binColumnsBy(t *testing.T, modules, script string, args ...string) (columns binColumns) {
	t.Helper()
	const last = "print(json.dumps({k: v.tolist() for k, v in columns.items()}))"
	text := testenv.Python(t, modules, "import json, sys, netCDF4\n"+script+"\n"+last, args...)
	if err := json.Unmarshal([]byte(text), &columns); err != nil {
		t.Fatal(err)
	}
	return columns
}

// nasaLayoutColumns reads bins in NASA's layout with the netCDF library.
func nasaLayoutColumns(t *testing.T, path string) binColumns {
	t.Helper()
	return binColumnsBy(t, "netCDF4", `
g = netCDF4.Dataset(sys.argv[1])["level-3_binned_data"]
columns = {k: g["BinList"][:][k] for k in g["BinList"].dtype.names}
for name, v in g.variables.items():
    if name == "qual_l3":
        columns[name] = v[:]
    elif "sum" in v.dtype.names:
        columns |= {name + "_" + k: v[:][k] for k in ("sum", "sum_squared")}`, path)
}

// nasaResult returns one of the results of NASA's programs, which leave time_rec 0.
func nasaResult(t *testing.T, name string) binColumns {
	t.Helper()
	return nasaLayoutColumns(t, testenv.Shared(t, "data/"+name)).without("time_rec")
}

// modisBinnedBy bins the three real scenes.
func modisBinnedBy(t *testing.T, args ...string) binColumns {
	t.Helper()
	return binnedBy(t, append(realNetCDF(t, "*.L2_LAC_OC.x.nc"), args...)...)
}

func TestBinEqualsL2bin(t *testing.T) {
	got := modisBinnedBy(t, "--param", "chlor_a")
	wantBins(t, got, nasaResult(t, "nasa-options/published-mask.nc"), 1e-6)
	for name, rows := range map[string]string{
		"nasa-reference/modis-l2bin.nc": "2160",
		"nasa-options/area0-res4.nc":    "4320",
		"nasa-options/area0-res1.nc":    "17280",
	} {
		got := modisBinnedBy(t, "--param", "chlor_a", "--mask", "l2bin", "--rows", rows)
		wantBins(t, got, nasaResult(t, name), 1e-6)
	}
}

func TestCompositeEqualsL3bin(t *testing.T) {
	want := nasaLayoutColumns(t, testenv.Shared(t, "data/nasa-reference/par-l3bin.nc"))
	wantBins(t, binnedBy(t, realNetCDF(t, "*.PAR.x.nc")...), want, 1e-6)
}

func gradedScenes(t *testing.T) (first, second string) {
	t.Helper()
	return testenv.Shared(t, "data/nasa-options/AQUA_MODIS.20240409T130000.L2.SST.nc"),
		testenv.Shared(t, "data/nasa-options/AQUA_MODIS.20240410T130000.L2.SST.nc")
}

func TestQualityLevelsEqualNASAs(t *testing.T) {
	first, second := gradedScenes(t)
	wantBins(t, binnedBy(t, first), nasaResult(t, "nasa-options/sst-day1.nc"), 1e-6)
	wantBins(t, binnedBy(t, first, "--quality", "0"), nasaResult(t, "nasa-options/sst-day1-max0.nc"), 1e-6)

	both := nasaResult(t, "nasa-options/sst-l3bin.nc")
	wantBins(t, binnedBy(t, second, first), both, 1e-6)
	day := func(name string) string { return testenv.Shared(t, "data/nasa-options/"+name) }
	wantBins(t, binnedBy(t, day("sst-day2.nc"), day("sst-day1.nc")), both, 1e-6)
	wantBins(t, binnedBy(t, day("sst-day2.nc"), first), both, 1e-6)
	for _, format := range []string{"netcdf", "nasa"} {
		shards := t.TempDir()
		for _, shard := range []string{"2/2", "1/2"} {
			succeed(t, "bin", first, second, "--period", "month", "--shard", shard, "--format", format, "-o", shards)
		}
		wantBins(t, binnedBy(t, shards), both, 1e-6)
	}

	out := filepath.Join(t.TempDir(), "bins.nc")
	succeed(t, "bin", first, second, "--format", "nasa", "-o", out)
	wantBins(t, nasaLayoutColumns(t, out), both, 1e-6)
	converted := filepath.Join(t.TempDir(), "converted.nc")
	succeed(t, "convert", day("sst-l3bin.nc"), "--verify", "-o", converted)
	wantBins(t, binColumnsIn(t, converted), both, 0)

	strict := filepath.Join(t.TempDir(), "strict.nc")
	expect(t, exitDone, "24 of its bins are left out", "bin", day("sst-day1.nc"), "--quality", "0", "-o", strict)
	wantBins(t, binColumnsIn(t, strict), nasaResult(t, "nasa-options/sst-day1-max0.nc"), 0)
	expect(t, exitFailed, "qual_sst holds levels", "bin", first, "--param", "sst,qual_sst", "-o", t.TempDir())
}

func TestExtremeCompositesEqualNASAs(t *testing.T) {
	for _, extreme := range []string{"max", "min"} {
		got := modisBinnedBy(t, "--param", "Kd_490", "--mask", "l2bin", "--keep", extreme+":chlor_a")
		wantBins(t, got, nasaResult(t, "nasa-options/l2bin-"+extreme+".nc"), 1e-6)
		got = binnedBy(t, append(realNetCDF(t, "*.PAR.x.nc"), "--keep", extreme+":PAR")...)
		wantBins(t, got, nasaResult(t, "nasa-options/l3bin-"+extreme+".nc"), 1e-6)
	}
	maxima := testenv.Shared(t, "data/nasa-options/l2bin-max.nc")
	expect(t, exitDone, "--keep max:chlor_a carries that rule on", "bin", maxima, "--period", "all", "-o", t.TempDir())
}

func TestAreaWeightingAgreesWithL2bin(t *testing.T) {
	for name, rows := range map[string]string{"area2-res1.nc": "17280", "area2-res4.nc": "4320"} {
		want := nasaResult(t, "nasa-options/"+name)
		got := modisBinnedBy(t, "--param", "chlor_a", "--mask", "l2bin", "--rows", rows, "--area-weighting")
		var differences []float64
		for i, bin := range got["bin_num"] {
			weights := got["weights"][i]
			mean := got["chlor_a_sum"][i] / weights
			if got["chlor_a_sum_squared"][i]/weights < mean*mean*(1-1e-12) || weights < 1 {
				t.Fatalf("%s: bin %v has a negative variance", name, bin)
			}
			if j, found := slices.BinarySearch(want["bin_num"], bin); found {
				differences = append(differences, math.Abs(mean/(want["chlor_a_sum"][j]/want["weights"][j])-1))
			}
		}
		slices.Sort(differences)
		median := differences[len(differences)/2]
		t.Logf("%s: %d bins, %d of NASA's %d; the means differ by %.2f%% in the median",
			name, len(got["bin_num"]), len(differences), len(want["bin_num"]), 100*median)
		if median > 0.01 || len(differences)*100 < len(want["bin_num"])*95 {
			t.Errorf("%s: the bins or their means differ too much", name)
		}
	}
}

// Four short scenes stand for the day, of which one crosses the date line.
const shortDayScript = `
sys.path.insert(0, sys.argv[1])
import glob, numpy, baseline, nasa, nasda, orbit
out, first = sys.argv[2], nasda.first_orbit("1997-04-10")
across = next(n for n in range(first, first + 99) if numpy.ptp(orbit.Scene(n, 170, 2, 2, 400).lon) > 350)
scenes = (first, 140, -20), (first, 181, 20), (first + 1, 200, 20), (across, 170, 0)
for i, (n, arg_lat, tilt) in enumerate(scenes):
    s, rng = orbit.Scene(n, arg_lat, 40, 2, 400, tilt), numpy.random.default_rng(i)
    observed = nasda.observe(s, rng)
    nasda.level2(f"{out}/nasda/{i}/L2OC2G", s, rng, "OC2", observed)
    nasa.level2(f"{out}/nasa/{i}.nc", s, observed)
baseline.bin_files(out + "/baseline.nc", *glob.glob(out + "/nasa/*"))
variables = netCDF4.Dataset(out + "/baseline.nc").variables
columns = {k.replace("_sq", "_squared"): v[:] for k, v in variables.items() if k != "flags_set"}`

func TestBinEqualsThePythonBaseline(t *testing.T) {
	dir := t.TempDir()
	want := binColumnsBy(t, "netCDF4 pyhdf scipy pyproj", shortDayScript, testenv.Shared(t, "tools"), dir)
	wantBins(t, binnedBy(t, filepath.Join(dir, "nasa"), "--mask", "l2bin"), want, 1e-6)

	// NASDA's files have only tie points, so a pixel at the edge of a bin can cross it.
	got := binnedBy(t, filepath.Join(dir, "nasda"), "--param", "chlor_a,K_490")
	moved := want.observations()
	for i, bin := range got["bin_num"] {
		if j, found := slices.BinarySearch(want["bin_num"], bin); found {
			moved -= int(min(got["nobs"][i], want["nobs"][j]))
		}
	}
	if got.observations() != want.observations() || moved*100 >= want.observations() {
		t.Errorf("%d observations, want %d; %d are in another bin", got.observations(), want.observations(), moved)
	}
	both := binnedBy(t, filepath.Join(dir, "nasa"), filepath.Join(dir, "nasda"), "--param", "chlor_a")
	if both.observations() != want.observations() {
		t.Errorf("the scenes and their twins give %d observations, want %d", both.observations(), want.observations())
	}
}

func TestNASDABinsKeepTheirMeansInAComposite(t *testing.T) {
	for _, sums := range []string{"linear", "log"} {
		in, out := testenv.Shared(t, "data/octs/level3/binned-"+sums), t.TempDir()
		succeed(t, "bin", in, "-o", out, "--period", "month")
		for family, file := range map[string]string{"OC": "L3BOCD", "SST": "L3BSTD"} {
			var truth struct {
				Observations int `json:"total_nobs"`
				Bins         []map[string]float64
			}
			if err := json.Unmarshal(contentsOf(t, filepath.Join(in, file+".truth.json")), &truth); err != nil {
				t.Fatal(err)
			}
			path := filepath.Join(out, "ADEOS_OCTS.19970401_19970430.L3b.MO."+family+".nc")
			got, param := binColumnsIn(t, path), strings.Replace(family, "OC", "chlor_a", 1)
			means := allOf[float64](t, productIn[*product.Bins](t, path).Source.Variable(param))
			if got.observations() != truth.Observations {
				t.Errorf("%s has %d observations, want %d", path, got.observations(), truth.Observations)
			}
			for _, want := range truth.Bins {
				i, found := slices.BinarySearch(got["bin_num"], want["bin_num"])
				if !found || got["nscenes"][i] != want["nscenes"] || !(math.Abs(means[i]/want[param]-1) < 1e-5) {
					t.Fatalf("%s lacks the bin %v", path, want)
				}
			}
		}
	}
}

func TestNASAHDF4BinsAreInputs(t *testing.T) {
	in := testenv.Shared(t, "data/real/nasa-hdf4/S2010006.L3b_DAY_RRS.main")
	wantBins(t, binnedBy(t, in), binColumnsIn(t, in).without("time_rec"), 0)
}

func TestValidateExplainsTheStalePercentagesOfRealExtracts(t *testing.T) {
	got := expect(t, exitFailed, "", "validate", realNetCDF(t, "A2007143183000.*")[0])
	for _, want := range []string{"LAND: 69.3246% stored, 61.9839% counted", "likely cause: a regional extract that " +
		"kept the percentages"} {
		if !strings.Contains(got.stdout, want) {
			t.Errorf("the report lacks %q:\n%s", want, got.stdout)
		}
	}
}
