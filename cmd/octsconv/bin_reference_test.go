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
	text := testenv.Python(
		t,
		modules,
		"import json, sys, netCDF4\n"+script+"\nprint(json.dumps({k: v.tolist() for k, v in columns.items()}))",
		args...)
	if err := json.Unmarshal([]byte(text), &columns); err != nil {
		t.Fatal(err)
	}
	return columns
}

// nasaBinColumns reads one of NASA's results with the netCDF library.
func nasaBinColumns(t *testing.T, name, param string) binColumns {
	t.Helper()
	return binColumnsBy(t, "netCDF4", `
g, param = netCDF4.Dataset(sys.argv[1])["level-3_binned_data"], sys.argv[2]
columns = {k: g["BinList"][:][k] for k in g["BinList"].dtype.names} | {param + "_" + k: g[param][:][k] for k in ("sum", "sum_squared")}`,
		testenv.Shared(t, "data/nasa-reference/"+name), param)
}

func TestBinEqualsL2bin(t *testing.T) {
	want := nasaBinColumns(t, "modis-l2bin.nc", "chlor_a").without("time_rec") // which that l2bin leaves 0
	wantBins(t, binnedBy(t, append(realNetCDF(t, "*.L2_LAC_OC.x.nc"), "--param", "chlor_a")...), want, 1e-6)
}

func TestCompositeEqualsL3bin(t *testing.T) {
	wantBins(t, binnedBy(t, realNetCDF(t, "*.PAR.x.nc")...), nasaBinColumns(t, "par-l3bin.nc", "par"), 1e-6)
}

// Four short scenes stand for the day, of which one crosses the date line.
const shortDayScript = `
sys.path.insert(0, sys.argv[1])
import glob, numpy, baseline, nasa, nasda, orbit
out, first = sys.argv[2], nasda.first_orbit("1997-04-10")
across = next(n for n in range(first, first + 99) if numpy.ptp(orbit.Scene(n, 170, 2, 2, 400).lon) > 350)
for i, (n, arg_lat, tilt) in enumerate(((first, 140, -20), (first, 181, 20), (first + 1, 200, 20), (across, 170, 0))):
    s, rng = orbit.Scene(n, arg_lat, 40, 2, 400, tilt), numpy.random.default_rng(i)
    observed = nasda.observe(s, rng)
    nasda.level2(f"{out}/nasda/{i}/L2OC2G", s, rng, "OC2", observed)
    nasa.level2(f"{out}/nasa/{i}.nc", s, observed)
baseline.bin_files(out + "/baseline.nc", *glob.glob(out + "/nasa/*"))
columns = {k.replace("_sq", "_squared"): v[:] for k, v in netCDF4.Dataset(out + "/baseline.nc").variables.items() if k != "flags_set"}`

func TestBinEqualsThePythonBaseline(t *testing.T) {
	dir := t.TempDir()
	want := binColumnsBy(t, "netCDF4 pyhdf scipy pyproj", shortDayScript, testenv.Shared(t, "tools"), dir)
	wantBins(t, binnedBy(t, filepath.Join(dir, "nasa")), want, 1e-6)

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
	if both := binnedBy(
		t, filepath.Join(dir, "nasa"), filepath.Join(dir, "nasda"), "--param",
		"chlor_a",
	); both.observations() != want.observations() {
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
