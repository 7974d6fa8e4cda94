package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// extractedRow holds the cells of a row by their columns' names.
type extractedRow map[string]string

// number returns NaN for an empty cell.
func (r extractedRow) number(name string) float64 {
	x, err := strconv.ParseFloat(r[name], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func extractedRows(t testing.TB, text string) []extractedRow {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 {
		t.Fatalf("not a table: %v\n%.500s", err, text)
	}
	rows := make([]extractedRow, len(records)-1)
	for i := range rows {
		rows[i] = extractedRow{}
		for j, name := range records[0] {
			rows[i][name] = records[i+1][j]
		}
	}
	return rows
}

// truthOf returns the points or bins of a .truth.json file, each with a position.
func truthOf(t *testing.T, path string) []extractedRow {
	var truth struct{ Points, Bins []map[string]json.RawMessage }
	grid, _ := binning.NewGrid(binning.DefaultRows)
	if err := json.Unmarshal(contentsOf(t, path), &truth); err != nil {
		t.Fatal(err)
	}
	var rows []extractedRow
	for _, point := range slices.Concat(truth.Points, truth.Bins) {
		row := extractedRow{}
		for name, value := range point {
			row[nameOfTruth(path, name)] = strings.Trim(string(value), `"`)
		}
		if strings.Contains(filepath.Base(path), "L3BM") {
			// The file starts at 20 W, and the map that it is read into at the date line.
			row["pixel"] = strconv.Itoa(int((row.number("lon") + 180) / 360 * 4096))
		}
		if row["bin_num"] != "" {
			lat, lon := grid.Centre(uint32(row.number("bin_num")))
			row["lat"], row["lon"] = fmt.Sprint(lat), fmt.Sprint(lon)
		}
		rows = append(rows, row)
	}
	return rows
}

// nameOfTruth turns a plane of the Level-1A array into its band; thermal ones start at 9.
func nameOfTruth(path, name string) string {
	var plane int
	if _, err := fmt.Sscanf(name, "l1a_data[%d]", &plane); err != nil {
		return name
	}
	if strings.Contains(filepath.Base(path), "L1ATI") {
		plane += 8
	}
	return fmt.Sprintf("l1a_b%d_data", plane+1)
}

func sameValue(got, want float64) bool {
	return math.IsNaN(got) && math.IsNaN(want) || math.Abs(got-want) <= 1e-5*math.Abs(want)+1e-6
}

func TestExtractFindsEveryTruth(t *testing.T) {
	root, tested := testenv.Shared(t, "data/octs"), 0
	for _, name := range filesUnder(t, root) {
		if input, ok := strings.CutSuffix(name, ".truth.json"); ok {
			tested++
			t.Run(input, func(t *testing.T) {
				checkExtraction(t, filepath.Join(root, input), truthOf(t, filepath.Join(root, name)))
			})
		}
	}
	if tested == 0 {
		t.Error("no .truth.json was found")
	}
}

func checkExtraction(t *testing.T, input string, truth []extractedRow) {
	list := "lat,lon\n"
	for _, want := range truth {
		list += want["lat"] + "," + want["lon"] + "\n"
	}
	path := putFile(t, filepath.Join(t.TempDir(), "points.csv"), []byte(list))
	rows := extractedRows(t, succeed(t, "extract", input, "--points", path).stdout)
	if len(rows) != len(truth) || len(truth) == 0 {
		t.Fatalf("got %d rows for %d points", len(rows), len(truth))
	}
	notParameters := strings.Fields(
		"lat lon line pixel time solar_zenith sensor_zenith flag_word bin_num nobs nscenes weights",
	)
	for i, want := range truth {
		got := rows[i]
		if got["product_line"] != want["line"] || got["product_pixel"] != want["pixel"] ||
			got["product_bin"] != want["bin_num"] ||
			!(got.number("distance_km") < 0.15) {
			t.Fatalf("got %v, want %v", got, want)
		}
		if when, err := time.Parse(time.RFC3339, want["time"]); err == nil {
			// The truth has the time of the scan, which lasts 0.905 s.
			if at, _ := time.Parse(time.RFC3339, got["product_time"]); at.Sub(when).Abs() > time.Second {
				t.Fatalf("got the time %s, want %s", got["product_time"], want["time"])
			}
		}
		for name := range want {
			if _, ok := got[name]; !slices.Contains(notParameters, name) &&
				(!ok || !sameValue(got.number(name), want.number(name))) {
				t.Fatalf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}

func TestExtractReportsWhatIsOutside(t *testing.T) {
	// The first point is at the date line, and the second at the pole, but each is beside its scene.
	list := putFile(t, filepath.Join(t.TempDir(), "points.csv"), []byte("lat,lon\n-45,180\n90,0\n"))
	args := []string{"extract", "--points", list}
	for _, input := range []string{"level2/date-line", "level2/polar", "level3/binned-linear", "level3/map-ps-south"} {
		args = append(args, testenv.Shared(t, "data/octs/"+input))
	}
	if rows := extractedRows(
		t, expect(t, exitDone, "2 of 2 points are outside every product, or in empty bins", args...).stdout,
	); len(rows) > 0 {
		t.Errorf("got %v", rows)
	}
}

func TestConvertBinsToCSV(t *testing.T) {
	for input, parameter := range map[string]string{"binned-linear/L3BOCD": "chlor_a", "binned-log/L3BSTD": "SST"} {
		path, out := testenv.Shared(t, "data/octs/level3/"+input), filepath.Join(t.TempDir(), "bins.csv")
		succeed(t, "convert", path, "-o", out)
		bins := map[string]extractedRow{}
		for _, row := range extractedRows(t, string(contentsOf(t, out))) {
			bins[row["bin_num"]] = row
		}
		for _, want := range truthOf(t, path+".truth.json") {
			for _, name := range []string{"lat", "lon", "nobs", "nscenes", "weights", parameter} {
				if got := bins[want["bin_num"]]; !sameValue(got.number(name), want.number(name)) {
					t.Fatalf("%s: %s: got %v, want %v", input, name, got, want)
				}
			}
		}
	}
	expect(
		t, exitFailed, "use extract", "convert", testenv.Shared(t, "data/octs/level2/plain/L2STG"), "-o",
		t.TempDir(), "--format", "csv",
	)
}

// nearestInNumPy scatters points over a scene's box, and gives each its nearest pixel
// and that pixel's masked window.
const nearestInNumPy = `
import sys, warnings, netCDF4, numpy as np
from scipy.spatial import cKDTree
warnings.simplefilter("ignore")
f = netCDF4.Dataset(sys.argv[1])
lat, lon = (f["navigation_data/" + n][:].astype(float).filled(np.nan) for n in ("latitude", "longitude"))
chl, words = f["geophysical_data/chlor_a"][:].astype(float).filled(np.nan), f["geophysical_data/l2_flags"]
chl[words[:] & words.flag_masks[words.flag_meanings.split().index("STRAYLIGHT")] != 0] = np.nan
unit = lambda y, x: np.stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)], -1)
rng = np.random.default_rng(1)
y, x = (rng.uniform(np.nanmin(a), np.nanmax(a), 1000) for a in (lat, lon))
tree = cKDTree(np.nan_to_num(unit(np.radians(lat), np.radians(lon)).reshape(-1, 3)))
chord, index = tree.query(unit(np.radians(y), np.radians(x)))
print("lat,lon,km,line,pixel,inside,median,stdev,valid")
for k, (i, j) in enumerate(zip(*np.unravel_index(index, lat.shape))):
    w = chl[max(i - 1, 0):i + 2, max(j - 1, 0):j + 2]
    inside = 10 <= i < lat.shape[0] - 10 and 2 <= j < lat.shape[1] - 2
    print(y[k], x[k], chord[k] * 6371.0088, i, j, inside,
          np.nanmedian(w), np.nanstd(w, ddof=1), np.isfinite(w).sum(), sep=",")
`

func TestExtractFromRealScenesAgreesWithNumPy(t *testing.T) {
	for _, name := range []string{"A2007143183000", "A2007146203500"} {
		scene := testenv.Shared(t, "data/real/nasa-netcdf/"+name+".L2_LAC_OC.x.nc")
		list := putFile(
			t, filepath.Join(t.TempDir(), "points.csv"), []byte(testenv.Python(t, "netCDF4 scipy", nearestInNumPy, scene)),
		)
		matched := 0
		got := succeed(t, "extract", scene, "--points", list, "--window", "3", "--mask", "STRAYLIGHT", "--keep-unmatched")
		for _, r := range extractedRows(t, got.stdout) {
			if r["source"] == "" {
				if r["inside"] == "True" {
					t.Errorf("%s: no match for %v", name, r)
				}
				continue
			}
			matched++
			if r["line"] != r["product_line"] || r["pixel"] != r["product_pixel"] || r.number("km") > 3 ||
				math.Abs(r.number("km")-r.number("distance_km")) > 0.001 ||
				r["valid"] != r["chlor_a_valid"] ||
				!sameValue(r.number("chlor_a_median"), r.number("median")) ||
				!sameValue(r.number("chlor_a_stdev"), r.number("stdev")) {
				t.Errorf("%s: got %v", name, r)
			}
		}
		if matched < 100 || matched > 950 {
			t.Errorf("%s: %d of 1000 points match, so too few are inside or outside", name, matched)
		}
	}
}

// BenchmarkExtractDay takes 1,000 points, spread over the globe, from the folder of
// scenes that OCTSCONV_DAY names.
func BenchmarkExtractDay(b *testing.B) {
	day := os.Getenv("OCTSCONV_DAY")
	if day == "" {
		b.Skip("needs OCTSCONV_DAY, a folder with a day of Level-2 scenes")
	}
	rng, list := rand.New(rand.NewPCG(1, 2)), []byte("lat,lon\n")
	for range 1000 {
		list = fmt.Appendf(list, "%.4f,%.4f\n", math.Asin(2*rng.Float64()-1)*180/math.Pi, 360*rng.Float64()-180)
	}
	points := putFile(b, filepath.Join(b.TempDir(), "points.csv"), list)
	var got outcome
	for b.Loop() {
		got = succeed(b, "extract", day, "--points", points, "--window", "3", "--mask", "default")
	}
	b.ReportMetric(float64(strings.Count(got.stdout, "\n")-1), "rows")
}
