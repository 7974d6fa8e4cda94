package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

// convertAll converts folders of ../shared/data, and returns the records of the files that are products.
func convertAll(t *testing.T, code int, folders []string, options ...string) []report.Record {
	t.Helper()
	args := append([]string{"convert", "--json", "--verify", "-o", t.TempDir()}, options...)
	for _, folder := range folders {
		args = append(args, testenv.Shared(t, "data/"+folder))
	}
	records := jsonLines[report.Record](t, expect(t, code, "", args...).stdout)
	return slices.DeleteFunc(records, func(r report.Record) bool { return r.Status == report.Skipped })
}

// checkPairs runs a script of testdata on each input and its output.
func checkPairs(t *testing.T, script string, records []report.Record) string {
	t.Helper()
	var args []string
	for _, r := range records {
		args = append(args, r.Input, r.Outputs[0])
	}
	text := fmt.Sprintf("import os; os.chdir(%q)\n%s", t.TempDir(), contentsOf(t, filepath.Join("testdata", script)))
	return testenv.Python(t, "xarray netCDF4 pyhdf pyproj", text, args...)
}

func checkUnits(t *testing.T, units []string) {
	t.Helper()
	for _, unit := range units {
		// udunits2 exits 0 whatever it is given.
		out, _ := exec.CommandContext(t.Context(), testenv.Tool(t, "udunits2"), "-H", unit, "-W", "").CombinedOutput()
		if strings.Contains(string(out), "recognize") || len(out) == 0 {
			t.Errorf("udunits2 on %q: %s", unit, out)
		}
	}
}

func TestNASDAProductsMatchTheirTruth(t *testing.T) {
	t.Parallel()
	records := convertAll(t, exitDone, []string{"octs"}, "--angles")
	if checked := strings.Count(checkPairs(t, "check_truth.py", records), "\n"); checked != 26 {
		t.Errorf("checked %d products, want 26", checked)
	}
	units := map[string]bool{}
	for _, r := range records {
		out := r.Outputs[0]
		testenv.Run(t, "h5dump", "-H", out)
		header := testenv.Run(t, "ncdump", "-h", out)
		for _, found := range regexp.MustCompile(`:units = "(.*)"`).FindAllStringSubmatch(header, -1) {
			if !units[found[1]] {
				units[found[1]] = true
				checkUnits(t, found[1:])
			}
		}
		grids, _, _ := strings.Cut(testenv.Run(t, "cdo", "-s", "-w", "sinfo", out), "Vertical coordinates")
		if !regexp.MustCompile(`curvilinear|lonlat|unstructured`).MatchString(grids) || strings.Contains(grids, "generic") {
			t.Errorf("%s: CDO sees\n%s", r.Input, grids)
		}
	}
}

func TestGDALFindsAMapsValuesByPosition(t *testing.T) {
	t.Parallel()
	folders := []string{
		"octs/level3/binned-map", "octs/level3/map-lcc", "octs/level3/map-mercator", "octs/level3/map-ps-south",
	}
	for _, r := range convertAll(t, exitDone, folders) {
		var truth struct{ Points []map[string]*float64 }
		if err := json.Unmarshal(contentsOf(t, r.Input+".truth.json"), &truth); err != nil {
			t.Fatal(err)
		}
		name := map[bool]string{true: "SST", false: "chlor_a"}[strings.Contains(filepath.Base(r.Input), "ST")]
		points := slices.DeleteFunc(truth.Points, func(p map[string]*float64) bool { return p[name] == nil })
		for _, p := range points[:3] {
			report := testenv.Run(
				t, "gdallocationinfo", "-wgs84", fmt.Sprintf("NETCDF:%s:%s", r.Outputs[0], name), fmt.Sprint(*p["lon"]),
				fmt.Sprint(*p["lat"]),
			)
			words := strings.Fields(report) // the descaled value comes last
			if got, err := strconv.ParseFloat(words[len(words)-1], 64); err != nil || math.Abs(got / *p[name] - 1) > 1e-6 {
				t.Errorf("%s at %v, %v: want %v, GDAL says\n%s", r.Input, *p["lon"], *p["lat"], *p[name], report)
			}
		}
	}
}

func TestPublicHDF4FilesKeepEveryValue(t *testing.T) {
	t.Parallel()
	records := convertAll(t, exitFailed, []string{"real/nasa-hdf4", "real/other-hdf4", "hdf4-format"})
	refused := regexp.MustCompile(`reading ".+": IMCOMP compression is not supported`)
	converted := slices.DeleteFunc(
		slices.Clone(records),
		func(r report.Record) bool { return refused.MatchString(r.Error) },
	)
	if len(records)-len(converted) != 2 || len(converted) < 91 {
		t.Errorf(
			"%d of %d files are refused for their codec, want 2 of at least 93",
			len(records)-len(converted), len(records),
		)
	}
	for _, r := range converted {
		if r.Status != report.Written {
			t.Fatalf("%s: %s", r.Input, r.Error)
		}
	}
	lines := strings.Split(strings.TrimSpace(checkPairs(t, "check_values.py", converted)), "\n")
	if compared, _ := strconv.Atoi(lines[0]); compared < 319 {
		t.Errorf("only %d arrays were compared", compared)
	}
	checkUnits(t, lines[1:])
}

func TestNASAsNetCDFIsFlattened(t *testing.T) {
	t.Parallel()
	const script = `
import sys, netCDF4, numpy as np, xarray as xr
for source, output in zip(sys.argv[1::2], sys.argv[2::2]):
    theirs, ours = netCDF4.Dataset(source), xr.open_dataset(output)
    if "level-3_binned_data" in theirs.groups:
        g = theirs["level-3_binned_data"]
        bins = g["BinList"][:]
        assert all(np.array_equal(ours[n], bins[n]) for n in bins.dtype.names)
        pairs = [(ours[n], v[:]["sum"] / bins["weights"])
                 for n, v in g.variables.items() if n not in ("BinList", "BinIndex")]
    elif "geophysical_data" in theirs.groups:
        g = theirs["geophysical_data"]
        assert np.array_equal(ours.l2_flags, g["l2_flags"][:].data.view("u4"))
        pairs = [(ours.lat, theirs["navigation_data/latitude"][:]), (ours.lon, theirs["navigation_data/longitude"][:])]
        with netCDF4.Dataset(output) as masked:
            pairs += [(masked[n][:], v[:]) for n, v in g.variables.items() if n != "l2_flags"]
        lines = theirs["scan_line_attributes"]
        assert np.array_equal(ours.time.dt.dayofyear, lines["day"][:])
        assert np.array_equal(ours.time.dt.second, lines["msec"][:] // 1000 % 60)
    else:
        pairs = [(ours.chlor_a[0], theirs["chlor_a"][:].data),
                 (ours.lat, theirs["lat"][:]), (ours.lon, theirs["lon"][:])]
        pairs[0] = (pairs[0][0].fillna(-32767), pairs[0][1])
    for got, want in pairs:
        np.testing.assert_allclose(np.ma.filled(np.ma.asarray(got), np.nan), np.ma.filled(want, np.nan),
                                   rtol=2e-7, atol=2e-5 * (got.ndim == 1), err_msg=source)
    print(source)`
	var args []string
	for _, r := range convertAll(t, exitDone, []string{"real/nasa-netcdf", "nasa-reference"}) {
		args = append(args, r.Input, r.Outputs[0])
	}
	if checked := strings.Count(testenv.Python(t, "xarray netCDF4", script, args...), "\n"); checked != 12 {
		t.Errorf("checked %d files, want 12", checked)
	}
}
