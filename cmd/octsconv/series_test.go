package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// worldMap describes a synthetic map of the globe.
type worldMap struct {
	rows                int
	period              binning.Period
	sensor, name, units string
	value               func(lat, lon float64) float64
}

func periodAt(kind binning.PeriodKind, year, month, day int) binning.Period {
	return binning.PeriodOf(kind, time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC), 0)
}

func (w worldMap) write(t testing.TB, path string) {
	t.Helper()
	step := 180 / float64(w.rows)
	grid := mapproj.Grid{Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84}, Cols: 2 * w.rows, Rows: w.rows}
	grid.X0, grid.Y0 = step/2-180, 90-step/2
	grid.DX, grid.DY = step, step
	values := make([]float32, grid.Rows*grid.Cols)
	for i := range values {
		lon, lat := grid.XY(float64(i/grid.Cols), float64(i%grid.Cols))
		values[i] = float32(w.value(lat, lon))
	}
	stored := dataset.New(w.name, []dataset.Dim{{Name: "lat", Len: grid.Rows}, {Name: "lon", Len: grid.Cols}}, values)
	m := &product.Map{
		Info:   product.Info{Sensor: w.sensor, Level: product.Level3Mapped, Period: w.period, Synthetic: true},
		Grid:   grid,
		Fields: []*product.Field{product.NewField(product.Describe(w.name, "", w.units), stored)},
	}
	m.Start, m.End = w.period.Start, w.period.End
	if err := convert.Write(t.Context(), path, convert.WriteOptions{}, m); err != nil {
		t.Fatal(err)
	}
}

// patchy returns a field that rises to the north and east, with noise, and no data in that part of its cells.
func patchy(seed uint64, missing float64) func(lat, lon float64) float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	return func(lat, lon float64) float64 {
		if rng.Float64() < missing {
			return math.NaN()
		}
		return math.Pow(10, lat/90+lon/400+0.2*rng.NormFloat64()-0.5)
	}
}

func numbersIn(t testing.TB, text string) []float64 {
	t.Helper()
	var numbers []float64
	for field := range strings.FieldsSeq(text) {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		numbers = append(numbers, x)
	}
	return numbers
}

func closeTo(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)
}

func TestSeriesAgreesWithCDO(t *testing.T) {
	testenv.Tool(t, "cdo")
	t.Chdir(t.TempDir())
	for day := 1; day <= 3; day++ {
		m := worldMap{180, periodAt(binning.Day, 1997, 4, day), "OCTS", "chlor_a", "", patchy(uint64(day), 0.3)}
		m.write(t, fmt.Sprintf("days/%d.nc", 9-day))
	}
	succeed(t, "convert", "days", "-o", "all.nc")
	// CF input as another program writes it: from 0 to 360, south first, and with uneven Gaussian latitudes.
	testenv.Run(t, "cdo", "-s", "-f", "nc4", "invertlat", "-remapnn,n48", "-selname,chlor_a", "all.nc", "gauss.nc")
	for _, c := range []struct{ input, file, bounds, box string }{
		{"days", "all.nc", "-180,-90,180,90", "-180,180,-90,90"},
		{"days", "all.nc", "170,-20,-165.5,30.5", "170,194.5,-20,30.5"}, // two edges lie on centres
		{"all.nc", "all.nc", "-180,75,180,90", "-180,180,75,90"},
		{"gauss.nc", "gauss.nc", "-20,-90,31,-50", "-20,31,-90,-50"},
	} {
		rows := extractedRows(t, succeed(t, "series", c.input, "--param", "chlor_a", "--bounds="+c.bounds).stdout)
		for column, operator := range map[string]string{"chlor_a_mean": "-fldmean", "chlor_a_stdev": "-fldstd"} {
			want := numbersIn(t, testenv.Run(t, "cdo", "-s", "outputf,%.9g", operator, "-sellonlatbox,"+c.box, c.file))
			if len(rows) != 3 || len(want) != 3 {
				t.Fatalf("%v: got %v, want %v", c, rows, want)
			}
			for i, r := range rows {
				// CDO's cells have great circles for edges, and so slightly other areas.
				if !closeTo(r.number(column), want[i], 2e-4) {
					t.Errorf("%v: %s is %s, want %v", c, column, r[column], want[i])
				}
			}
		}
	}
}

const twoSeas = `{"type": "FeatureCollection", "features": [
	{"type": "Feature", "properties": {"name": "wedge"}, "geometry": {"type": "Polygon",
		"coordinates": [[[160, 0], [200, 0], [160, 40.3], [160, 0]]]}},
	{"type": "Feature", "properties": {"name": "speck"}, "geometry": {"type": "Polygon",
		"coordinates": [[[0, 0], [0.1, 0], [0, 0.1], [0, 0]]]}}]}`

// numPySeries prints the statistics of x with weights w, out of the area total.
const numPySeries = `
x, w = x[np.isfinite(x)], w[np.isfinite(x)]
mean, order = np.average(x, weights=w), np.argsort(x)
median = x[order][np.searchsorted(np.cumsum(w[order]), w.sum() / 2)]
print(mean, median, np.sqrt(np.average((x - mean) ** 2, weights=w)), np.exp(np.average(np.log(x), weights=w)),
      w.sum() / total, len(x))
`

func checkSeriesRow(t *testing.T, r extractedRow, printed string, tolerance float64) {
	t.Helper()
	want := numbersIn(t, printed)
	for i, column := range []string{"mean", "median", "stdev", "geomean", "coverage", "count"} {
		if !closeTo(r.number("chlor_a_"+column), want[i], tolerance) {
			t.Errorf("the %s is %s, want %v", column, r["chlor_a_"+column], want[i])
		}
	}
}

func TestSeriesOfPolygonsAgreesWithNumPy(t *testing.T) {
	t.Chdir(t.TempDir())
	worldMap{90, periodAt(binning.Month, 1997, 4, 1), "OCTS", "chlor_a", "", patchy(1, 0.3)}.write(t, "m.nc")
	putFile(t, "seas.geojson", []byte(twoSeas))
	got := expect(t, exitDone, `the region "speck" is empty`, "series", "m.nc", "--region", "seas.geojson")
	rows := extractedRows(t, got.stdout)
	if len(rows) != 2 || rows[0]["region"] != "wedge" || rows[0]["end"] != "1997-05-01T00:00:00.000Z" ||
		rows[1]["chlor_a_mean"] != "" || rows[1]["chlor_a_coverage"] != "0" {
		t.Fatalf("got %v", rows)
	}
	checkSeriesRow(t, rows[0], testenv.Python(t, "netCDF4", `
import netCDF4, numpy as np
d = netCDF4.Dataset("m.nc")
lon, lat = np.meshgrid(d["lon"][:] % 360, d["lat"][:])
inside = (lon > 160) & (lat > 0) & ((lon - 160) / 40 + lat / 40.3 < 1)
x, w = d["chlor_a"][:].filled(np.nan).squeeze()[inside].astype(float), np.cos(np.radians(lat[inside]))
total = w.sum()`+numPySeries), 1e-6)
}

func TestSeriesOfASceneItsBinsAndItsMaps(t *testing.T) {
	scene := testenv.Shared(t, "data/octs/level2/date-line/L2OC2G")
	t.Chdir(t.TempDir())
	succeed(t, "bin", scene, "--period", "all", "--param", "chlor_a", "-o", "bins.nc")
	succeed(t, "map", scene, "--param", "chlor_a", "--proj", "lcc", "--resolution", "2km", "-o", "cone.nc")
	one := func(input string) extractedRow {
		return extractedRows(t, succeed(t, "series", input, "--param", "chlor_a", "--bounds=178,8,-179,9").stdout)[0]
	}
	checkSeriesRow(t, one("bins.nc"), testenv.Python(t, "netCDF4", `
import netCDF4, numpy as np
d = netCDF4.Dataset("bins.nc")
lats = (np.arange(2160) + 0.5) / 12 - 90
counts = (4320 * np.cos(np.radians(lats)) + 0.5).astype(int)
lat, n = np.repeat(lats, counts), np.repeat(counts, counts)
lon = (np.arange(len(n)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) * 360 / n - 180
area = np.cos(np.radians(lat)) / n * ((lat > 8) & (lat < 9) & ((lon >= 178) | (lon <= -179)))
w, total = area[d["bin_num"][:] - 1], area.sum()
x, w = d["chlor_a"][:].filled(np.nan)[w > 0].astype(float), w[w > 0]`+numPySeries), 1e-6)
	// The map's cells tile the pixels, so the two weigh the same ground.
	ofScene, ofMap := one(scene), one("cone.nc")
	for _, column := range []string{"chlor_a_mean", "chlor_a_coverage"} {
		if !closeTo(ofScene.number(column), ofMap.number(column), 0.02) {
			t.Errorf("%s is %s in the scene, and %s in its map", column, ofScene[column], ofMap[column])
		}
	}
}

func TestSeriesWeighsPolarCellsByTheirAreas(t *testing.T) {
	t.Chdir(t.TempDir())
	latitude := func(lat, _ float64) float64 { return lat }
	worldMap{360, periodAt(binning.Day, 1997, 4, 1), "OCTS", "phi", "1", latitude}.write(t, "world.nc")
	succeed(t, "map", "world.nc", "--proj", "ps", "--bounds=-180,20,180,90", "--resolution", "50km", "-o", "polar.nc")
	r := extractedRows(t, succeed(t, "series", "polar.nc", "--bounds=-180,30,180,90").stdout)[0]
	// The mean of latitude over the cap is (π/2 - π/12 - cos 30°) / (1 - sin 30°) radians.
	want := (math.Pi/2 - math.Pi/12 - math.Sqrt(3)/2) * 2 * 180 / math.Pi
	if !closeTo(r.number("phi_mean"), want, 1e-3) || r["phi_coverage"] != "1" {
		t.Errorf("got %v, want a mean of %v", r, want)
	}
}

func TestSeriesJoinsSensorsAndSaysWhatIsAmiss(t *testing.T) {
	t.Chdir(t.TempDir())
	constant := func(x float64) func(_, _ float64) float64 { return func(_, _ float64) float64 { return x } }
	april := periodAt(binning.Month, 1997, 4, 1)
	worldMap{4, april, "OCTS", "SST", "kelvin", constant(290)}.write(t, "in/a.nc")
	worldMap{4, april, "OCTS", "K_490", "", constant(0.5)}.write(t, "in/b.nc")
	worldMap{6, periodAt(binning.Month, 2003, 4, 1), "MODIS", "sst", "degC", constant(20)}.write(t, "in/c.nc")
	worldMap{4, periodAt(binning.Day, 1997, 4, 9), "OCTS", "SST", "kelvin", constant(math.NaN())}.write(t, "in/d.nc")
	args := []string{"series", "in", "--param", "sst,Kd_490"}
	expect(t, exitDone, "overlap in time", args...)
	expect(t, exitDone, "in 1 of 3 steps, the region \"all\" is empty of SST", args...)
	rows := extractedRows(t, succeed(t, append(args, "--period", "month")...).stdout)
	if len(rows) != 2 || rows[0]["SST_mean"] != "290" || rows[0]["K_490_geomean"] != "0.5" ||
		rows[1]["SST_median"] != "293.15" || rows[1]["sensor"] != "MODIS" || rows[1]["K_490_coverage"] != "" {
		t.Errorf("got %v", rows)
	}
	expect(t, exitFailed, `no input has the parameter "par"`, "series", "in", "--param", "par")
	expect(t, exitUsage, ".parquet", "series", "in", "-o", "out.nc")
	succeed(t, append(args, "-o", "dry.csv", "--plot", "dry.png", "--dry-run")...)
	expect(t, exitDone, "--attribute is not used", append(args, "--attribute", "license=CC0")...)
	expect(t, exitUsage, "cannot be set", append(args, "-o", "out.parquet", "--attribute", "units=K")...)
	succeed(t, append(args, "-o", "out.parquet", "--plot", "out.svg", "--attribute", "license=CC0")...)
	if files := filesUnder(t, "."); len(files) != 6 || !strings.Contains(string(contentsOf(t, "out.svg")), "MODIS") {
		t.Errorf("got the files %q", files)
	}
	testenv.CondaPython(t, "pyarrow", `
import json, pyarrow.parquet as pq
t = pq.read_table("out.parquet")
assert t["SST_mean"].to_pylist()[:2] == [290, None] and t["start"][2].as_py().year == 2003
assert t.schema.metadata[b"license"] == b"CC0"
assert json.loads(t.schema.metadata[b"units"])["SST_stdev"] == "kelvin"`)
}

// BenchmarkSeries240Maps takes a box, and then the globe, from 240 daily maps at 9 km, of which
// a fifth has data; they are copies of four days. It runs the program and CDO, and reports the CPU time of each.
func BenchmarkSeries240Maps(b *testing.B) {
	const days, distinct = 240, 4
	program := testenv.Program(b)
	testenv.Tool(b, "cdo")
	b.Chdir(b.TempDir())
	var paths []string
	for day := range days {
		paths = append(paths, filepath.Join("maps", fmt.Sprintf("%03d.nc", day)))
		if day >= distinct {
			putFile(b, paths[day], contentsOf(b, paths[day%distinct]))
			continue
		}
		value := patchy(uint64(day), 0)
		worldMap{2160, periodAt(binning.Day, 1997, 1, 1+day), "OCTS", "chlor_a", "", func(lat, lon float64) float64 {
			if math.Sin(lon/3+float64(day))*math.Sin(lat/2) < 0.47 { // cloud, and the gaps between orbits
				return math.NaN()
			}
			return value(lat, lon)
		}}.write(b, paths[day])
	}
	for _, c := range []struct{ name, bounds, box string }{
		{"box", "130,20,160,50", "130,160,20,50"},
		{"globe", "-180,-90,180,90", "-180,180,-90,90"},
	} {
		b.Run(c.name+"/octsconv", func(b *testing.B) {
			benchmarkProgram(b, program, "series", "maps", "--param", "chlor_a", "--bounds="+c.bounds)
		})
		b.Run(c.name+"/cdo", func(b *testing.B) {
			chain := []string{"-s", "-O", "fldmean", "-sellonlatbox," + c.box, "-cat"}
			benchmarkProgram(b, "cdo", slices.Concat(chain, paths, []string{"means.nc"})...)
		})
	}
}

func benchmarkProgram(b *testing.B, program string, args ...string) {
	var cpu time.Duration
	for b.Loop() {
		cmd := exec.CommandContext(b.Context(), program, args...)
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%v: %.2000s", err, out)
		}
		cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s/op")
}
