package main

import (
	"encoding/csv"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

// numbersByHeading reads a table's columns. A cell that is no number is NaN.
func numbersByHeading(t *testing.T, text string, separator rune) map[string][]float64 {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for i, cell := range row {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				x = math.NaN()
			}
			columns[rows[0][i]] = append(columns[rows[0][i]], x)
		}
	}
	return columns
}

func sharedPass(t *testing.T, name string) string {
	return testenv.Shared(t, "data/currents/"+name+".nc")
}

func TestCurrentsRecoverTheImposedFlow(t *testing.T) {
	const script = `
import sys, numpy as np, xarray as xr
flow, image = xr.open_dataset(sys.argv[1]), xr.open_dataset(sys.argv[2])
truth = np.genfromtxt(sys.argv[3], names=True)
lat, lon = (np.interp(truth[corner] + 10.5, np.arange(axis.size), axis)
            for corner, axis in (("row0", image.lat), ("col0", image.lon)))
distance = np.hypot(flow.lat.values[:, None] - lat, flow.lon.values[:, None] - lon)
nearest = truth[distance.argmin(axis=1)]
miss = np.hypot(flow.u - nearest["true_u"], flow.v - nearest["true_v"]).values / 0.088
assert distance.min(axis=1).max() < 1e-5 and str(flow.time.values[0]).startswith("1981-11-14T12:07:00")
assert flow.attrs["license"] == "CC0-1.0"
print("vectors,rms,worst,speed")
print(len(miss), np.sqrt(np.mean(miss**2)), miss.max(), np.median(flow.speed), sep=",")`
	for name, want := range map[string]struct{ vectors, rms, speed float64 }{
		"southeast": {110, 0.3, 0.482},
		"southwest": {75, 0.3, 0.175},
		"eddy":      {200, 0.6, math.NaN()},
	} {
		out, first := filepath.Join(t.TempDir(), "flow.nc"), sharedPass(t, name+"-1")
		succeed(t, "currents", sharedPass(t, name+"-2"), first, "-o", out, "--attribute", "license=CC0-1.0")
		truth := testenv.Shared(t, "data/currents/"+name+".tsv")
		got := numbersByHeading(t, testenv.Python(t, "xarray netCDF4", script, out, first, truth), ',')
		t.Log(name, got)
		if got["vectors"][0] < want.vectors || !(got["rms"][0] <= want.rms) || got["worst"][0] >= 2 ||
			math.Abs(got["speed"][0]-want.speed) > 0.015 {
			t.Errorf("%s: %v, want %+v", name, got, want)
		}
	}
}

func TestCurrentsKeepNothingOfUnrelatedScenes(t *testing.T) {
	out := filepath.Join(t.TempDir(), "flow.csv")
	expect(t, exitDone, "no vector passes",
		"currents", sharedPass(t, "unrelated-1"), sharedPass(t, "unrelated-2"), "-o", out)
	if got := string(contentsOf(t, out)); got != "lat,lon,u,v,correlation,speed,direction,start,end\n" {
		t.Errorf("it wrote %q", got)
	}
}

func TestCurrentsInEveryFormat(t *testing.T) {
	dir := t.TempDir()
	both := []string{"currents", sharedPass(t, "eddy-1"), sharedPass(t, "eddy-2")}
	for _, name := range []string{"flow.csv", "flow.geojson", "flow.parquet", "flow.png", "flow.svg"} {
		succeed(t, append(both, "-o", filepath.Join(dir, name))...)
	}
	rows := len(numbersByHeading(t, string(contentsOf(t, filepath.Join(dir, "flow.csv"))), ',')["u"])
	layer := testenv.Run(t, "ogrinfo", "-so", "-al", filepath.Join(dir, "flow.geojson"))
	if !strings.Contains(layer, "Feature Count: "+strconv.Itoa(rows)) || !strings.Contains(layer, "direction: Real") {
		t.Errorf("the table has %d rows, and GDAL finds\n%s", rows, layer)
	}
}

func TestCurrentsPairAFolderAndResume(t *testing.T) {
	in, out := t.TempDir(), filepath.Join(t.TempDir(), "flows")
	for name, source := range map[string]string{"a.nc": "eddy-1", "b.nc": "eddy-2", "copy.nc": "eddy-2"} {
		putFile(t, filepath.Join(in, name), contentsOf(t, sharedPass(t, source)))
	}
	for _, step := range []struct {
		more []string
		want report.Status
	}{{[]string{"--dry-run"}, report.Planned}, {nil, report.Written}, {nil, report.UpToDate}} {
		got := expect(t, exitDone, "copy.nc: it has the time and place of",
			slices.Concat([]string{"currents", in, "-o", out, "--json"}, step.more)...)
		pairs := jsonLines[report.Pair](t, got.stdout)
		if len(pairs) != 1 || pairs[0].Status != step.want ||
			filepath.Base(pairs[0].Output) != "19811114T103200_19811114T134200.currents.chlor_a.nc" {
			t.Errorf("%v: %s", step.want, got.stdout)
		}
	}
}

func TestCurrentsSayWhyThereIsNoPair(t *testing.T) {
	out, scene := filepath.Join(t.TempDir(), "flow.csv"), testenv.Sample("L2OC2G")
	twin := putFile(t, filepath.Join(t.TempDir(), "twin"), contentsOf(t, scene))
	expect(t, exitFailed, "two or more", "currents", scene, "-o", out)
	expect(t, exitFailed, "the same time", "currents", scene, twin, "-o", out)
	expect(t, exitFailed, "one has", "currents", scene, testenv.Sample("L2STG"), "-o", out)
	expect(t, exitUsage, "--template must be", "currents", scene, twin, "-o", out, "--template", "2")
	expect(t, exitUsage, "not .tif", "currents", scene, twin, "-o", "flow.tif")
	first, second := sharedPass(t, "eddy-1"), sharedPass(t, "eddy-2")
	expect(t, exitFailed, "do not overlap", "currents", first, scene, "-o", out)
	expect(t, exitFailed, "--max-interval is 1 h", "currents", first, second, "-o", out, "--max-interval", "1h")
	expect(t, exitFailed, "all cloud", "currents", first, second, "-o", out, "--calc", "void=chlor_a/0", "--param", "void")
}
