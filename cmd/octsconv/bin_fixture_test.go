package main

import (
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// seaPatch is a synthetic SST scene whose pixels are scattered over a square.
type seaPatch struct {
	start         time.Time
	lat, lon      float64 // of the middle
	side          float64 // in degrees
	lines, pixels int     // a line takes a second
}

const patchMean, patchDeviation = 300, 0.02 // kelvin

// put writes the scene into dir, and returns its path and its temperatures.
func (p seaPatch) put(t *testing.T, dir string) (string, []float32) {
	t.Helper()
	r := rand.New(rand.NewPCG(uint64(p.start.Unix()), 4))
	n := p.lines * p.pixels
	lat, lon, sst := make([]float32, n), make([]float32, n), make([]float32, n)
	for i := range n {
		lat[i], lon[i] = float32(p.lat+p.side*(r.Float64()-0.5)), float32(p.lon+p.side*(r.Float64()-0.5))
		sst[i] = float32(patchMean + patchDeviation*r.NormFloat64())
	}
	field := func(name, units string, values []float32) *product.Field {
		dims := []dataset.Dim{{Name: "line", Len: p.lines}, {Name: "pixel", Len: p.pixels}}
		return product.NewField(product.Describe(name, "", units), dataset.New(name, dims, values))
	}
	s := &product.Swath{
		Info:  product.Info{Platform: "ADEOS", Sensor: "OCTS", Level: product.Level2, Suite: "SST", Synthetic: true},
		Lines: p.lines, Pixels: p.pixels, Fields: []*product.Field{field("SST", "K", sst)},
		Positions: product.StoredPositions(field("lat", "", lat), field("lon", "", lon)),
	}
	for line := range p.lines {
		s.Times = append(s.Times, p.start.Add(time.Duration(line)*time.Second))
	}
	s.Start, s.End = s.Times[0], s.Times[p.lines-1]
	return putProduct(t, dir, s), sst
}

func aprilAt(day, hour int) time.Time { return time.Date(1997, 4, day, hour, 0, 0, 0, time.UTC) }

const archiveScenes, archivePixels = 14, 20 * 30

// patchArchive writes scenes of one patch across the date line, 17 hours apart
// from 26 April to 5 May 1997, and returns their folder and paths.
func patchArchive(t *testing.T) (dir string, paths []string) {
	t.Helper()
	dir = t.TempDir()
	for i := range archiveScenes {
		path, _ := seaPatch{aprilAt(26, 1+17*i), 10, 180, 1, 20, 30}.put(t, dir)
		paths = append(paths, path)
	}
	return dir, paths
}

// binColumns holds the columns of a binned product by name.
type binColumns map[string][]float64

func binColumnsIn(t *testing.T, path string) binColumns {
	t.Helper()
	b := productIn[*product.Bins](t, path)
	variables := map[string]*dataset.Variable{
		"bin_num":   b.Number,
		"nobs":      b.NObs,
		"nscenes":   b.NScenes,
		"weights":   b.Weights,
		"time_rec":  b.TimeRec,
		"flags_set": b.FlagsSet,
		"qual_l3":   b.Quality,
	}
	for _, f := range b.Fields {
		variables[f.Name+"_sum"], variables[f.Name+"_sum_squared"] = f.Sum, f.SumSquared
	}
	columns := binColumns{}
	for name, v := range variables {
		if v != nil {
			columns[name] = allOf[float64](t, v)
		}
	}
	return columns
}

// binnedBy runs bin into one file, and returns that.
func binnedBy(t *testing.T, args ...string) binColumns {
	t.Helper()
	out := filepath.Join(t.TempDir(), "bins.nc")
	succeed(t, append([]string{"bin", "-o", out}, args...)...)
	return binColumnsIn(t, out)
}

func (c binColumns) observations() (n int) {
	for _, nobs := range c["nobs"] {
		n += int(nobs)
	}
	return n
}

func (c binColumns) without(names ...string) binColumns {
	c = maps.Clone(c)
	maps.DeleteFunc(c, func(name string, _ []float64) bool { return slices.Contains(names, name) })
	return c
}

// wantBins requires each of want's columns: integers exactly, and the others
// within a relative tolerance.
func wantBins(t *testing.T, got, want binColumns, tolerance float64) {
	t.Helper()
	for name, values := range want {
		if len(values) == 0 || len(got[name]) != len(values) {
			t.Fatalf("%s has %d values, want %d and at least one", name, len(got[name]), len(values))
		}
		allowed := tolerance
		if slices.Contains([]string{"bin_num", "nobs", "nscenes", "flags_set", "qual_l3"}, name) {
			allowed = 0
		}
		for i, x := range values {
			if !(math.Abs(got[name][i]-x) <= allowed*math.Abs(x)) {
				t.Fatalf("%s[%d] is %v, want %v", name, i, got[name][i], x)
			}
		}
	}
}

// wantSameBins requires the same files in two folders, with the same bins.
func wantSameBins(t *testing.T, got, want string, tolerance float64) {
	t.Helper()
	names := filesUnder(t, want)
	wantFiles(t, got, names...)
	if len(names) == 0 {
		t.Fatal("there is no file to compare")
	}
	for _, name := range names {
		wantBins(t, binColumnsIn(t, filepath.Join(got, name)), binColumnsIn(t, filepath.Join(want, name)), tolerance)
	}
}

// wantSameBytes requires the same files in two folders, byte for byte.
func wantSameBytes(t *testing.T, got, want string) {
	t.Helper()
	names := filesUnder(t, want)
	wantFiles(t, got, names...)
	for _, name := range names {
		if !slices.Equal(contentsOf(t, filepath.Join(got, name)), contentsOf(t, filepath.Join(want, name))) {
			t.Errorf("%s differs", name)
		}
	}
}
