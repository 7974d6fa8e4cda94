package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

const (
	crcstName   = "NIMBUS7_CZCS.19820709T165308.L2.OC.nc"
	orbit24Name = "STS2_OCE.19811114T013300"
	orbit29Name = "STS2_OCE.19811114T090000"
)

func oceFiles() []tapetest.File {
	return []tapetest.File{
		tapetest.OCEDocumentation(tapetest.Orbit24, tapetest.Orbit29),
		tapetest.Orbit24.Data(12),
		tapetest.Orbit29.Data(8),
	}
}

// tapeArchive returns a folder with a CRCST tape that lacks its second scan, and a gzipped OCE tape.
func tapeArchive(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	putFile(
		t, filepath.Join(dir, "a"), tapetest.TAP(tapetest.CRCSTHeader(), slices.Delete(tapetest.CRCSTData(6), 10, 18)),
	)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(tapetest.TAP(oceFiles()...))
	err = errors.Join(err, w.Close())
	if err != nil {
		t.Fatal(err)
	}
	putFile(t, filepath.Join(dir, "b"), packed.Bytes())
	return dir
}

func expectFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	if got := filesUnder(t, dir); !slices.Equal(got, want) {
		t.Fatalf("got the files %q, want %q", got, want)
	}
}

func TestTapesThroughInfoAndConvert(t *testing.T) {
	in, out := tapeArchive(t), t.TempDir()
	said := succeed(t, "info", in).stdout
	for _, want := range []string{"CRCST", "pigment", "LANDCLOUD", "STS-2", "radiance_787", "tens of kilometres"} {
		if !strings.Contains(said, want) {
			t.Errorf("info does not say %q:\n%s", want, said)
		}
	}
	expect(t, exitDone, "flagged MISSING: 2", "convert", in, "-o", out, "--verify", "--angles")
	expectFiles(t, out, crcstName, orbit24Name+".L1B.nc", orbit29Name+".L1B.nc")
	expect(t, exitUsage, "give a directory", "convert", filepath.Join(in, "b"), "-o", filepath.Join(out, "one.nc"))

	got := testenv.Python(t, "xarray netCDF4", `
import sys, numpy as np, xarray as xr
c, o = xr.open_dataset(sys.argv[1]), xr.open_dataset(sys.argv[2])
print(*["%.4f" % c[name][0, 9] for name in ("Lss_443", "pigment", "temperature")],
      bool(c.pigment[1].isnull().all() & c.Lss_443[1].isnull().all()))
print("%.3f %.3f" % (c.lat[0, 983], c.lon[0, 983]), np.datetime_as_string(c.time[[1, 2]], "ms"), c.epsilon_443)
print("%.2f %.2f %.2f" % (o.radiance_486[0, -1], o.lat[0, 111], o.lon[0, 111]), "tens of kilometres" in o.lat.comment)
print(xr.open_dataset(sys.argv[1], group="trailing_documentation").tilt,
      xr.open_dataset(sys.argv[2], group="segment_documentation").heading)`,
		filepath.Join(out, crcstName), filepath.Join(out, orbit24Name+".L1B.nc"))
	const want = "0.6235 0.4619 19.2500 True\n-29.994 -0.505 ['NaT' '1982-07-09T16:53:08.250'] 1.125\n3.92 31.85 " +
		"122.15 True\n-12.0 87\n"
	if got != want {
		t.Errorf("xarray reads\n%swant\n%s", got, want)
	}
}

func TestTapeFilesHeldApart(t *testing.T) {
	in, out := t.TempDir(), t.TempDir()
	var paths []string
	for i, file := range append(oceFiles(), tapetest.CRCSTHeader(), tapetest.CRCSTData(2)) {
		paths = append(paths, filepath.Join(in, "file"+string(rune('1'+i))))
		if i > 0 {
			putFile(t, paths[i], tapetest.Plain(file))
		}
	}
	got := expect(t, exitFailed, "put that file in the same folder", "convert", paths[1], "-o", out)
	if strings.Contains(got.stderr, "text mode") {
		t.Error(got.stderr)
	}
	putFile(t, paths[0], tapetest.Plain(oceFiles()[0]))
	expect(t, exitFailed, "header file", "convert", paths[0], "-o", out)
	succeed(t, append([]string{"convert", "-o", out}, paths...)...)
	expectFiles(t, out, crcstName, orbit24Name+".L1B.nc", orbit29Name+".L1B.nc")
}

func TestDeriveFromATapeAndFromItsNetCDF(t *testing.T) {
	in, converted := tapeArchive(t), t.TempDir()
	succeed(t, "convert", in, "-o", converted)
	for _, from := range []string{in, converted} {
		out := t.TempDir()
		succeed(t, "derive", from, "-o", out)
		expectFiles(t, out, orbit24Name+".L2.OC.nc", orbit29Name+".L2.OC.nc")
		said := succeed(t, "info", out).stdout
		if !strings.Contains(said, "chlor_a") || !strings.Contains(said, "tens of kilometres") {
			t.Errorf("info says\n%s", said)
		}
	}
	expect(t, exitFailed, "not CZCS L2", "derive", filepath.Join(in, "a"), "-o", t.TempDir())
	expect(t, exitDone, "are for the CZCS", "derive", filepath.Join(in, "b"), "-o", t.TempDir(), "--algorithm", "2")
}

func TestDeriveRealCZCS(t *testing.T) {
	scene, out := testenv.Shared(t, "data/real/nasa-hdf4/tiny_CZCS"), t.TempDir()
	expect(t, exitFailed, "give the epsilons with --epsilon", "derive", scene, "-o", out)
	expect(t, exitFailed, "pick another pixel", "derive", scene, "-o", out, "--algorithm", "1", "--clear-water", "3,3")
	expectFiles(t, out)
	for _, c := range []struct {
		epsilons string
		upToDate bool
	}{{"1.2,1.1,1.05", false}, {"1,1,1", false}, {"1, 1, 1", true}} {
		said := succeed(t, "derive", scene, "-o", out, "--epsilon", c.epsilons).stdout
		if strings.Contains(said, "up to date") != c.upToDate {
			t.Errorf("--epsilon %s: %s", c.epsilons, said)
		}
	}
	bins := filepath.Join(t.TempDir(), "bins.nc")
	succeed(t, "validate", out)
	succeed(t, "bin", out, "-o", bins)
	if pigment := filledValues(t, bins, "pigment"); slices.Max(pigment) > 0.6 {
		t.Errorf("the bins have the pigment %g", pigment)
	}
	header := testenv.Run(t, "ncdump", "-h", filepath.Join(out, "NIMBUS7_CZCS.19810101T215550.L2.OC.nc"))
	for _, want := range []string{
		"float pigment(line, pixel)", "float K_490(", "float La_670(", ":epsilon_443 = 1. ;",
		`:epsilon_method = "given"`,
	} {
		if !strings.Contains(header, want) {
			t.Errorf("the output lacks %s", want)
		}
	}
}

func TestDeriveWrongUsage(t *testing.T) {
	for complaint, options := range map[string]string{
		"1, 2, 3 and 4":           "--algorithm 5",
		"only r2022, r2018":       "--coefficients v6",
		"--ozone takes 50 to":     "--ozone 0.3",
		"8 numbers":               "--gains 1,1",
		"--gases takes all":       "--gases ozone",
		"3 numbers":               "--epsilon 1,1",
		"above 0":                 "--epsilon 1,0,1",
		"2 whole numbers":         "--algorithm 1 --clear-water 3,-1",
		"LINE,PIXEL go together":  "--algorithm 1",
		"--algorithm 1 and":       "--clear-water 3,3",
		"none of the others can ": "--algorithm 1 --clear-water 3,3 --epsilon 1,1,1",
	} {
		expect(t, exitUsage, complaint, append([]string{"derive", "x", "-o", t.TempDir()}, strings.Fields(options)...)...)
	}
}

// filledValues returns the values of a parameter in a file of bins or a map, but for those that are no data.
func filledValues(t *testing.T, path, name string) []float32 {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	values, err := dataset.ReadAll[float32](f.Products[0].About().Source.Find(name))
	values = slices.DeleteFunc(values, func(x float32) bool { return !(x > 0) })
	if err != nil || len(values) == 0 {
		t.Fatalf("%s has no %s: %v", path, name, err)
	}
	return values
}

func TestTapesThroughValidateBinAndMap(t *testing.T) {
	// Pigment is 1 but for the land, and for a record that is marked bad.
	data := tapetest.CRCSTData(6)
	for scan := range 6 {
		pixels := data[2+8*scan+5][628:][:1968]
		for i := range pixels {
			pixels[i] = 136
			if i < 100 || scan == 2 {
				pixels[i] = 200
			}
		}
	}
	dir := t.TempDir()
	sound := putFile(t, filepath.Join(dir, "sound"), tapetest.TAP(tapetest.CRCSTHeader(), data))
	damaged := putFile(
		t, filepath.Join(dir, "damaged"), tapetest.Framing{Bad: data[23:24]}.Image(tapetest.CRCSTHeader(), data),
	)
	shuttle := putFile(
		t, filepath.Join(dir, "shuttle"),
		tapetest.TAP(tapetest.OCEDocumentation(tapetest.Orbit32B), tapetest.Orbit32B.Data(793)),
	)
	derived := filepath.Join(dir, "derived.nc")
	succeed(t, "derive", shuttle, "-o", derived)
	succeed(t, "validate", sound, shuttle, derived)
	chlorophyll := filledValues(t, derived, "chlor_a")
	for _, c := range []struct {
		in, name  string
		low, high float32
	}{{damaged, "pigment", 0.9999, 1.0001}, {derived, "chlor_a", slices.Min(chlorophyll), slices.Max(chlorophyll)}} {
		bins, grid := c.in+".bins.nc", c.in+".map.nc"
		succeed(t, "bin", c.in, "-o", bins, "--param", c.name)
		succeed(t, "map", c.in, "-o", grid, "--param", c.name, "--size", "200x100")
		for _, path := range []string{bins, grid} {
			if values := filledValues(t, path, c.name); slices.Min(values) < c.low || slices.Max(values) > c.high {
				t.Errorf("%s runs from %g to %g", path, slices.Min(values), slices.Max(values))
			}
			said := succeed(t, "info", path).stdout
			if strings.Count(said, "positions are approximate") != strings.Count(c.in, "derived") {
				t.Errorf("info says\n%s", said)
			}
		}
	}
}

func TestDeriveInWaterFromSwathsBinsAndMaps(t *testing.T) {
	scene := testenv.Shared(t, "data/octs/level2/plain/L2OC1G")
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	succeed(t, "bin", scene, "-o", in("bins.nc"))
	succeed(t, "map", in("bins.nc"), "-o", in("map.nc"), "--size", "100x50")
	var medians []float32
	warnings := map[string]string{scene: "no red band", in("bins.nc"): "bin means", in("map.nc"): "map cells"}
	for input, warning := range warnings {
		out := filepath.Join(t.TempDir(), "out.nc")
		expect(t, exitDone, warning, "derive", input, "-o", out)
		succeed(t, "validate", out)
		values := filledValues(t, out, "chl_ocx")
		slices.Sort(values)
		medians = append(medians, values[len(values)/2])
		if said := testenv.Run(t, "ncdump", "-h", out); !strings.Contains(said, `:coefficients = "r2022"`) {
			t.Errorf("the output does not record its coefficients:\n%s", said)
		}
	}
	if slices.Max(medians) > 1.2*slices.Min(medians) {
		t.Errorf("the swath, its bins and its map have the medians %g", medians)
	}
	succeed(t, "derive", scene, "-o", in("L2OC2G.hdf"), "--coefficients", "NASDA")
	succeed(t, "validate", in("L2OC2G.hdf"))
	expect(t, exitDone, "--ozone, --pressure", "derive", scene, "-o", t.TempDir(), "--wind", "0")
	expect(t, exitFailed, "no Rrs or nLw at 565 nm", "derive", testenv.Sample("L2OC2G"), "-o", t.TempDir())
}

func TestDeriveRealOCTS(t *testing.T) {
	scene := testenv.Shared(t, "data/real/nasa-hdf4/tiny_OCTS")
	for options, recorded := range map[string][]string{
		"":                         {":gains = 1.166, 1.0404,", ":ozone = 300. ;", ":wind = 5. ;", `:gases = "all"`},
		"--gains none --ozone 410": {":gains = 1., 1., 1.,", ":ozone = 410. ;", ":pressure = 1013.25 ;"},
	} {
		out := filepath.Join(t.TempDir(), "out.nc")
		expect(t, exitDone, "HILT (100%)", append([]string{"derive", scene, "-o", out}, strings.Fields(options)...)...)
		succeed(t, "validate", out)
		header := testenv.Run(t, "ncdump", "-h", out)
		for _, want := range append(recorded, `:processing_status = "experimental`, "Rrs_412(", "stored_percentages") {
			if !strings.Contains(header, want) {
				t.Errorf("with %q the output lacks %s", options, want)
			}
		}
	}
	nasda := t.TempDir()
	succeed(t, "derive", scene, "-o", nasda, "--format", "hdf4")
	expectFiles(t, nasda, "ADEOS_OCTS.19970416T160417.L2.OC1.hdf", "ADEOS_OCTS.19970416T160417.L2.OC2.hdf")
	succeed(t, "validate", nasda)
	expect(t, exitFailed, "table from radiance to temperature", "derive", testenv.Sample("L1BTIL"), "-o", t.TempDir())
}
