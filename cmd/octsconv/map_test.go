package main

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// slopeRows is the SEAGrid of the test bins, which are a degree high.
const slopeRows = 180

// slope is a field that no mirror, turn or shift leaves as it was.
func slope(lat, lon float64, day int) float32 {
	return float32(1 + (lat+90)/20 + (lon+180)/100 + float64(day))
}

// slopeAt returns the field as the bin at a position has it.
func slopeAt(lat, lon float64, day int) float32 {
	grid, _ := binning.NewGrid(slopeRows)
	bin, _ := grid.Bin(lat, lon)
	lat, lon = grid.Centre(bin)
	return slope(lat, lon, day)
}

var wholeWorld = product.Bounds{South: -90, North: 90, West: -180, East: 180}

func syntheticInfo(level product.Level, day int) product.Info {
	start := time.Date(1997, 4, day, 0, 0, 0, 0, time.UTC)
	return product.Info{
		Platform:  "ADEOS",
		Sensor:    "OCTS",
		Level:     level,
		Suite:     "OC",
		Synthetic: true,
		Start:     start,
		End:       start.Add(time.Hour),
	}
}

// putSlopeBins writes a day of April 1997 whose bins within a box hold the slope.
func putSlopeBins(t *testing.T, dir string, day int, box product.Bounds) string {
	t.Helper()
	grid, _ := binning.NewGrid(slopeRows)
	var numbers []uint32
	var sums, squares []float32
	for bin := uint32(1); int(bin) <= grid.Bins(); bin++ {
		if lat, lon := grid.Centre(bin); lat > box.South && lat < box.North && lon > box.West && lon < box.East {
			x := slope(lat, lon, day)
			numbers, sums, squares = append(numbers, bin), append(sums, 2*x), append(squares, 2*(x*x+0.75))
		}
	}
	dims := []dataset.Dim{{Name: "bin", Len: len(numbers)}}
	all := func(n int16) *dataset.Variable { return dataset.New("", dims, slices.Repeat([]int16{n}, len(numbers))) }
	b := &product.Bins{
		Info: syntheticInfo(product.Level3Binned, day), Grid: grid, Sums: binning.Linear,
		Number: dataset.New("", dims, numbers), NObs: all(4), NScenes: all(1), Weights: all(2).As(dataset.Float32),
	}
	b.Period = binning.PeriodOf(binning.Day, b.Start, time.Sunday)
	for _, name := range []string{"CZCS_pigment", "chlor_a"} {
		b.Fields = append(b.Fields, &product.BinField{
			Parameter:  product.Describe(name, "", ""),
			Sum:        dataset.New("", dims, sums),
			SumSquared: dataset.New("", dims, squares),
		})
	}
	return putProduct(t, dir, b)
}

func putProduct(t *testing.T, dir string, p product.Product) string {
	t.Helper()
	path := filepath.Join(dir, product.FileName(p)+".nc")
	if err := convert.Write(t.Context(), path, convert.WriteOptions{}, p); err != nil {
		t.Fatal(err)
	}
	return path
}

// mapsIn returns the maps of a file, which stays open for the test.
func mapsIn(t *testing.T, path string) []*product.Map {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	var maps []*product.Map
	for _, p := range f.Products {
		maps = append(maps, p.(*product.Map))
	}
	return maps
}

func mapValue(t *testing.T, m *product.Map, name string, lat, lon float64) float32 {
	t.Helper()
	row, col := m.Grid.Cell(lat, lon)
	value := make([]float32, 1)
	cell := product.Window{Line: int(math.Round(row)), Pixel: int(math.Round(col)), Lines: 1, Pixels: 1}
	if err := m.Field(name).Read(value, cell); err != nil {
		t.Fatal(err)
	}
	return value[0]
}

func pictureIn(t *testing.T, path string) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(contentsOf(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestMapChoosesItsGrid(t *testing.T) {
	dir := t.TempDir()
	bins := putSlopeBins(t, dir, 1, product.Bounds{South: 30, North: 40, West: 130, East: 150})
	conic, out := filepath.Join(dir, "conic.nc"), filepath.Join(dir, "out.nc")
	succeed(t, "map", bins, "-o", conic, "--proj", "lcc", "--parallels", "30,60", "--size", "50x40")
	for _, c := range []struct {
		in, options, kind string
		cols, rows        int
	}{
		{bins, "", "eqc", 360, 180},
		{bins, "--proj eqc", "eqc", 22, 10},
		{bins, "--proj eqc --size 72x36", "eqc", 72, 36},
		{bins, "--bounds 120,20,160,50 --resolution 36km", "eqc", 120, 90},
		{conic, "", "lcc", 50, 40},
		{conic, "--size 25x20", "lcc", 25, 20},
		{conic, "--proj ps --size 30x30", "ps", 30, 30},
	} {
		args := []string{"map", c.in, "-o", out, "--overwrite", "--param", "chlor_a"}
		succeed(t, append(args, strings.Fields(c.options)...)...)
		m := mapsIn(t, out)[0]
		if g := m.Grid; g.Kind.String() != c.kind || g.Cols != c.cols || g.Rows != c.rows || len(m.Fields) != 1 ||
			!m.Synthetic {
			t.Errorf("%s: %d fields on %+v", c.options, len(m.Fields), g)
		}
		if got, want := mapValue(t, m, "chlor_a", 35.2, 141), slope(35.2, 141, 1); !(math.Abs(float64(got-want)) < 0.2) {
			t.Errorf("%s: got %v, want about %v", c.options, got, want)
		}
	}
}

func TestMapStatistics(t *testing.T) {
	dir := t.TempDir()
	bins := putSlopeBins(t, dir, 1, wholeWorld)
	for stat, c := range map[string]struct {
		name string
		want float32
	}{
		"mean":    {"chlor_a", slopeAt(0.5, 0.5, 1)},
		"stdev":   {"chlor_a_stdev", 1},
		"nobs":    {"nobs", 4},
		"nscenes": {"nscenes", 1},
	} {
		for _, method := range []string{"nearest", "mean"} {
			out := filepath.Join(dir, stat+method+".nc")
			succeed(t, "map", bins, "-o", out, "--stat", stat, "--resample", method)
			if got := mapValue(t, mapsIn(t, out)[0], c.name, 0.5, 0.5); !(math.Abs(float64(got-c.want)) < 1e-4) {
				t.Errorf("%s by %s is %v, want %v", stat, method, got, c.want)
			}
		}
	}
}

func TestMapSeriesSharesAGridAroundAllItsData(t *testing.T) {
	dir, out := t.TempDir(), filepath.Join(t.TempDir(), "series.nc")
	later := putSlopeBins(t, dir, 2, product.Bounds{South: 50, North: 60, West: -180, East: -170})
	earlier := putSlopeBins(t, dir, 1, product.Bounds{South: 30, North: 40, West: 160, East: 170})
	succeed(t, "map", later, earlier, "-o", out, "--proj", "mercator", "--resolution", "20km")
	maps := mapsIn(t, out)
	if len(maps) != 2 || mapValue(t, maps[0], "chlor_a", 35.5, 165.2) != slopeAt(35.5, 165.2, 1) ||
		mapValue(t, maps[1], "chlor_a", 55.5, -175.5) != slopeAt(55.5, -175.5, 2) ||
		!math.IsNaN(float64(mapValue(t, maps[1], "chlor_a", 35.5, 165.2))) {
		t.Errorf("the %d maps do not hold their days' data", len(maps))
	}
}

func TestMapNamesAndResumesItsOutputs(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	putSlopeBins(t, dir, 1, product.Bounds{South: 30, North: 40, West: 130, East: 150})
	putSlopeBins(t, dir, 2, product.Bounds{South: -40, North: -30, West: 0, East: 10})
	options := "--format png --bare --proj lcc --bounds 120,20,160,50 --size 40x30 --range 1,20"
	args := append([]string{"map", dir, "-o", out}, strings.Fields(options)...)
	if got := succeed(t, args...); !strings.Contains(got.stdout, "1 written, 1 skipped") {
		t.Errorf("a day outside the region is not skipped: %s", got.stdout)
	}
	want := []string{
		"ADEOS_OCTS.19970401.L3m.DAY.OC.CZCS_pigment.lcc.png",
		"ADEOS_OCTS.19970401.L3m.DAY.OC.chlor_a.lcc.png",
	}
	if got := filesUnder(t, out); !slices.Equal(got, want) ||
		pictureIn(t, filepath.Join(out, want[0])).Bounds().Size() != image.Pt(40, 30) {
		t.Errorf("got %q", got)
	}
	for _, c := range [][2]string{
		{"", "1 up to date"}, {"--bounds 121,20,160,50", "1 written"}, {"--range 2,20", "1 written"},
	} {
		if got := succeed(t, slices.Concat(args, strings.Fields(c[0]))...); !strings.Contains(got.stdout, c[1]) {
			t.Errorf("again with %q: %s", c[0], got.stdout)
		}
	}
}

func TestMapRefusesBeforeAnyWork(t *testing.T) {
	bins, out := putSlopeBins(t, t.TempDir(), 1, product.Bounds{South: 70, North: 90, West: 0, East: 20}), t.TempDir()
	for _, c := range []struct {
		code               int
		options, complaint string
	}{
		{exitUsage, "--proj mercator --bounds 0,60,20,90", "cannot reach a pole"},
		{exitFailed, "--proj mercator", "cannot reach a pole"},
		{exitUsage, "--bounds 0,80,20,80", "region is empty"},
		{exitFailed, "--bounds 100,0,120,20", "region is empty"},
		{exitUsage, "--size 20000x20000", "past the limit"},
		{exitUsage, "--size 268435456x1", "past the limit"},
		{exitUsage, "--size 1x268435456", "past the limit"},
		{exitUsage, "--proj utm --bounds 0,0,120,20 --size 9x9", "UTM zone"},
		{exitUsage, "--rgb --param chlor_a", "its own bands"},
		{exitFailed, "--rgb", "no bands for true colour"},
		{exitFailed, "--resolution 10m", "past the limit"},
		{exitUsage, "--size 10x10 --resolution 9km", "size"},
		{exitUsage, "--resolution 9", "its unit"},
		{exitUsage, "--size 0x5", "columns and rows"},
		{exitUsage, "--bounds 1,2,3", "west,south,east,north"},
		{exitUsage, "--bounds 1,2,3,nan", "not a number"},
		{exitUsage, "--parallels 30", "needs --proj"},
		{exitUsage, "--bare", "are for PNG"},
		{exitUsage, "--format png --palette jet", "viridis"},
		{exitFailed, "--param chl", "chlor_a"},
		{exitFailed, "--mask LAND1", "only a swath"},
	} {
		expect(t, c.code, c.complaint, append([]string{"map", bins, "-o", out}, strings.Fields(c.options)...)...)
	}
	expect(t, exitFailed, `"octsconv map" makes one`, "convert", bins, "-o", filepath.Join(out, "bins.tif"))
	if left := filesUnder(t, out); len(left) > 0 {
		t.Errorf("%q were written", left)
	}
}

func TestQuickLooks(t *testing.T) {
	dir := t.TempDir()
	values := dataset.New("", []dataset.Dim{{Name: "line", Len: 2}, {Name: "pixel", Len: 3}}, []float32{1, 2, 3, 4, 5, 6})
	s := &product.Swath{
		Info:   syntheticInfo(product.Level1B, 1),
		Lines:  2,
		Pixels: 3,
		Fields: []*product.Field{product.NewField(product.Describe("Lt_443", "", ""), values)},
	}
	s.Times = []time.Time{s.Start, s.End}
	unplaced, out := putProduct(t, dir, s), filepath.Join(dir, "look.png")
	expect(t, exitFailed, "no positions", "map", unplaced, "-o", out)
	for _, c := range []struct {
		in, options, note string
		width             int
	}{
		{unplaced, "--width 600", "", 600},
		{unplaced, "--bare", "", 3},
		{putSlopeBins(t, dir, 1, wholeWorld), "--width 600", "the picture shows chlor_a", 600},
	} {
		args := []string{"convert", c.in, "-o", out, "--overwrite"}
		expect(t, exitDone, c.note, append(args, strings.Fields(c.options)...)...)
		if got := pictureIn(t, out).Bounds().Dx(); got != c.width {
			t.Errorf("%s %s is %d pixels wide", c.in, c.options, got)
		}
	}
}
