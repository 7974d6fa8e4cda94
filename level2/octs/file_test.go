package octs_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2/octs"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// pass returns a synthetic LAC scene without bands, southwards from 49 N over the Pacific and tilted from the sun.
func pass(scans int) *product.Swath {
	const degreesPerLine, middle = 0.006, 170.0
	start := time.Date(1997, time.April, 9, 23, 20, 0, 0, time.UTC)
	s := &product.Swath{Lines: 10 * scans, Pixels: 2222}
	s.Info = product.Info{
		Platform: "ADEOS", Sensor: "OCTS", Level: product.Level1B, Coverage: "LAC", Layout: product.LayoutNASDA,
		Orbit: 3362, Start: start, End: start.Add(time.Duration(scans-1) * nasda.ScanPeriod), Synthetic: true,
	}
	s.Positions = func(lat, lon []float32, w product.Window) error {
		for i := range lat[:min(len(lat), w.Len())] {
			lat[i] = float32(49 - degreesPerLine*float64(w.Line+i/w.Pixels))
		}
		for i := range lon[:min(len(lon), w.Len())] {
			lon[i] = float32(middle + 0.008*float64(w.Pixel+i%w.Pixels-1111))
		}
		return nil
	}
	var orbit []float64
	for scan := range scans {
		s.Times = append(s.Times, slices.Repeat([]time.Time{start.Add(time.Duration(scan) * nasda.ScanPeriod)}, 10)...)
		at := mapproj.WGS84.EarthFixed(46.4-10*degreesPerLine*float64(scan), middle, 800e3)
		orbit = append(orbit, at[0]/1000, at[1]/1000, at[2]/1000)
	}
	dims := []dataset.Dim{{Name: "rec", Len: scans}, {Name: "vec", Len: 3}}
	vectors := dataset.New("orb_vec", dims, orbit).As(dataset.Float32)
	s.Source = &dataset.Group{
		Variables: []*dataset.Variable{scene.Zeros[int32]("msec", dims[:1])},
		Groups:    []*dataset.Group{{Name: "Navigation", Variables: []*dataset.Variable{vectors}}},
	}
	scene.SetAngles(s, 10)
	return s
}

// save writes a scene in NASDA's layout with its bands, from the first number.
func save(t testing.TB, s *product.Swath, first int, radiances [][]float32) string {
	t.Helper()
	for i, values := range radiances {
		v := dataset.New(fmt.Sprintf("l1b_b%d_data", first+i), nasda.ImageDims(s.Whole()), values)
		values[0] = 0 // missing
		s.Fields = append(s.Fields, product.NewField(product.Parameter{Name: v.Name}, v))
	}
	f := must(os.Create(filepath.Join(t.TempDir(), "level1b")))
	defer f.Close()
	root := must(level1.BuildNASDA(s, product.BuildOptions{}))
	if err := hdfmap.Write(t.Context(), f, root, hdfmap.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	return f.Name()
}

func clearScene(t testing.TB, scans int) string {
	s := pass(scans)
	read := func(f *product.Field) []float32 { return must(dataset.ReadAll[float32](f.Values())) }
	sun, view := read(s.Angles.SolarZenith), read(s.Angles.SensorZenith)
	sunAzimuth, viewAzimuth := read(s.Angles.SolarAzimuth), read(s.Angles.SensorAzimuth)
	simulate, noise := octs.Simulator(), rand.New(rand.NewPCG(1, 2))
	radiances := slices.Collect(slices.Chunk(make([]float32, 8*len(sun)), len(sun)))
	for i := range sun {
		load := 0.008 + 0.003*math.Sin(float64(i%s.Pixels+i/s.Pixels)/90)
		for b, x := range simulate(float64(sun[i]), float64(view[i]), float64(viewAzimuth[i]-sunAzimuth[i]), load) {
			radiances[b][i] = float32(x * (1 + 0.001*noise.NormFloat64()))
		}
	}
	return save(t, s, 1, radiances)
}

func thermalScene(t testing.TB, scans int) string {
	s := pass(scans)
	s.Source.Groups = append(s.Source.Groups, &dataset.Group{Name: "Calibration", Variables: octs.ThermalTable()})
	var radiances [][]float32
	for i, kelvin := range []float64{296, 293, 295, 294} {
		radiances = append(radiances, slices.Repeat([]float32{float32(octs.Glow(9+i, kelvin))}, s.Whole().Len()))
	}
	return save(t, s, 9, radiances)
}

func TestFromLevel1BToMaps(t *testing.T) {
	program := testenv.Program(t)
	run := func(args ...string) string { return testenv.Run(t, program, args...) }
	visible, thermal := clearScene(t, 2), thermalScene(t, 2)
	converted := t.TempDir()
	run("convert", visible, thermal, "-o", converted)
	for _, c := range []struct {
		inputs []string
		format string
		want   map[string]string // a parameter of each suite
	}{
		{[]string{visible, thermal}, "netcdf", map[string]string{"OC": "chlor_a", "SST": "SST"}},
		{[]string{converted}, "netcdf", map[string]string{"OC": "Rrs_443", "SST": "BT_10800"}},
		{[]string{visible, thermal}, "hdf4", map[string]string{"OC1": "nLw_443", "OC2": "chlor_a", "SST": "SST"}},
	} {
		out := t.TempDir()
		run(append([]string{"derive", "-o", out, "--gases", "none", "--format", c.format}, c.inputs...)...)
		run("validate", out)
		for suite, name := range c.want {
			level2 := must(filepath.Glob(filepath.Join(out, "*.L2."+suite+".*")))[0]
			if said := run("info", level2); !strings.Contains(said, "experimental") {
				t.Errorf("info says\n%s", said)
			}
			bins, grid := filepath.Join(t.TempDir(), "bins.nc"), filepath.Join(t.TempDir(), "map.nc")
			run("bin", level2, "-o", bins)
			run("map", level2, "-o", grid, "--param", name, "--size", "200x10")
			checkValues(t, bins, name)
			checkValues(t, grid, name)
		}
	}
}

// checkValues holds a parameter near to what was simulated.
func checkValues(t *testing.T, path, name string) {
	t.Helper()
	limits := map[string][2]float32{
		"Rrs_443": {0.0066, 0.0088}, "nLw_443": {1.25, 1.67}, "chlor_a": {0.08, 0.2},
		"SST": {301.1, 301.6}, "BT_10800": {294.9, 295.1},
	}[name]
	f := must(convert.Open(t.Context(), path))
	defer f.Close()
	values := must(dataset.ReadAll[float32](f.Products[0].About().Source.Find(name)))
	values = slices.DeleteFunc(values, func(x float32) bool { return !(x > 0) })
	if len(values) < 100 || slices.Min(values) < limits[0] || slices.Max(values) > limits[1] {
		t.Errorf("%s has %d values of %s, which are not all within %g", filepath.Base(path), len(values), name, limits)
	}
}

func benchmarkDerive(b *testing.B, input string, scans int) {
	out := job.Output{Path: filepath.Join(b.TempDir(), "level2.nc"), WriteOptions: convert.WriteOptions{Overwrite: true}}
	for b.Loop() {
		must(job.Runner{}.Derive(b.Context(), job.Inputs{Paths: []string{input}}, out, job.DeriveOptions{}))
	}
	b.ReportMetric(float64(b.N*scans*10*2222)/b.Elapsed().Seconds()/1e6, "Mpixel/s")
}

// BenchmarkDeriveLAC goes from NASDA's HDF4 to netCDF, for a full scene in which every pixel is clear sea.
func BenchmarkDeriveLAC(b *testing.B) {
	const scans = 500
	benchmarkDerive(b, clearScene(b, scans), scans)
}

func BenchmarkDeriveSST(b *testing.B) {
	const scans = 500
	benchmarkDerive(b, thermalScene(b, scans), scans)
}
