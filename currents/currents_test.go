package currents

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// sharedImage reads a pair's chlorophyll without its grid.
func sharedImage(t *testing.T, name string) *image {
	t.Helper()
	data := must(os.ReadFile(testenv.Shared(t, "data/currents/"+name+".nc")))
	v := must(netcdf.NewReader(strings.NewReader(string(data)), int64(len(data)))).Find("chlor_a")
	rows, cols := v.Shape()[0], v.Shape()[1]
	values := make([]float32, v.Len())
	if err := dataset.Read(values, v, product.Window{Lines: rows, Pixels: cols}.Slab()); err != nil {
		t.Fatal(err)
	}
	for i, x := range values {
		values[i] = float32(math.Log10(float64(x))) // the fill value is negative
	}
	return newImage(values, rows, cols)
}

func TestPeaksEqualScikitImages(t *testing.T) {
	for _, name := range []string{"southeast", "southwest", "eddy", "unrelated"} {
		m := matcher{
			Options:   Options{}.withDefaults(),
			first:     sharedImage(t, name+"-1"),
			second:    sharedImage(t, name+"-2"),
			reachAt:   func(point) point { return point{8, 8} },
			agreement: 1.14,
		}
		if err := m.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		table := string(must(os.ReadFile(testenv.Shared(t, "data/currents/"+name+".tsv"))))
		rows := strings.Split(strings.TrimSpace(table), "\n")[1:]
		if c := m.counts(); c.Templates-c.Cloudy-c.BeyondSearch != len(rows) {
			t.Errorf("%s: %+v, want %d peaks", name, c, len(rows))
		}
		for _, row := range rows {
			var want [9]float64 // row0 col0 peak_drow peak_dcol r drow dcol reciprocal kept
			for i := range want {
				want[i] = must(strconv.ParseFloat(strings.Split(row, "\t")[i], 64))
			}
			got := m.matches[int(want[0])/m.Step*m.lattice.col+int(want[1])/m.Step]
			strong := want[4] >= m.MinCorrelation
			if got.lag != (point{int(want[2]), int(want[3])}) || !(math.Abs(got.r-want[4]) <= 1e-5) ||
				!(math.Hypot(got.rows-want[5], got.cols-want[6]) <= 0.001) ||
				strong && got.reciprocal != (want[7] == 1) || got.kept != (want[8] == 1) {
				t.Errorf("%s: got %+v, want %v", name, got, want)
			}
		}
	}
}

var firstTime = time.Date(1997, 4, 10, 1, 0, 0, 0, time.UTC)

const interval = 11400 * time.Second

// sea is a synthetic tracer on the globe: waves of 5 to 25 km, carried by a uniform flow.
type sea struct {
	waves [][4]float64 // a wave vector and a phase
	u, v  float64
}

func newSea(seed uint64, u, v float64) sea {
	r := rand.New(rand.NewPCG(seed, 1))
	s := sea{u: u, v: v}
	for range 24 {
		k := 2 * math.Pi / (5000 + 20000*r.Float64()) / math.Sqrt(3)
		s.waves = append(s.waves, [4]float64{k * r.NormFloat64(), k * r.NormFloat64(), k * r.NormFloat64(), 7 * r.Float64()})
	}
	return s
}

func (s sea) at(lat, lon float64, when time.Time) float32 {
	back := math.Atan2(-s.u, -s.v) * 180 / math.Pi
	lat, lon = mapproj.Destination(lat, lon, back, math.Hypot(s.u, s.v)*when.Sub(firstTime).Seconds())
	p := mapproj.WGS84.EarthFixed(lat, lon, 0)
	sum := 0.0
	for _, w := range s.waves {
		sum += math.Sin(w[0]*p[0] + w[1]*p[1] + w[2]*p[2] + w[3])
	}
	return float32(math.Pow(10, sum/20))
}

func fieldOf(name string, rows, cols int, values []float32) *product.Field {
	dims := []dataset.Dim{{Name: "y", Len: rows}, {Name: "x", Len: cols}}
	return product.NewField(product.Describe(name, "", ""), dataset.Compute(name, dims,
		func(dst []float32, slab dataset.Slab) error {
			w := product.WindowOf(slab)
			for line := range w.Lines {
				copy(dst[line*w.Pixels:][:w.Pixels], values[(w.Line+line)*cols+w.Pixel:])
			}
			return nil
		}))
}

func mapOf(grid mapproj.Grid, when time.Time, values []float32) *product.Map {
	return &product.Map{
		Info:   product.Info{Level: product.Level3Mapped, Start: when, End: when, Synthetic: true},
		Grid:   grid,
		Fields: []*product.Field{fieldOf("chlor_a", grid.Rows, grid.Cols, values)},
	}
}

func (s sea) onto(grid mapproj.Grid, when time.Time) *product.Map {
	locator := must(grid.Locator())
	values := make([]float32, grid.Rows*grid.Cols)
	for i := range values {
		lat, lon := locator.Centre(i/grid.Cols, i%grid.Cols)
		values[i] = s.at(lat, lon, when)
	}
	return mapOf(grid, when, values)
}

// swath scans 1 km pixels from a place on a heading, a line every pace.
func (s sea) swath(lat, lon, heading float64, start time.Time, pace time.Duration) *product.Swath {
	const side = 110
	w := &product.Swath{Lines: side, Pixels: side}
	w.Info = product.Info{Level: product.Level2, Start: start, End: start.Add((side - 1) * pace), Synthetic: true}
	var lats, lons, values []float32
	for line := range side {
		w.Times = append(w.Times, start.Add(time.Duration(line)*pace))
		midLat, midLon := mapproj.Destination(lat, lon, heading, 1000*float64(line-side/2))
		for pixel := range side {
			y, x := mapproj.Destination(midLat, midLon, heading+90, 1000*float64(pixel-side/2))
			lats, lons = append(lats, float32(y)), append(lons, float32(x))
			values = append(values, s.at(y, x, w.Times[line]))
		}
	}
	w.Fields = []*product.Field{fieldOf("chlor_a", side, side, values)}
	w.Positions = product.StoredPositions(fieldOf("lat", side, side, lats), fieldOf("lon", side, side, lons))
	return w
}

func gridOf(spec resample.GridSpec, box product.Bounds) mapproj.Grid {
	spec.Bounds, spec.Resolution = &box, resample.Resolution{Metres: 1000}
	grid, _, err := spec.Fit(resample.Globe(2160))
	return must(grid, err)
}

var (
	cadizBox = product.Bounds{South: 36, North: 36.8, West: -8, East: -7}
	cadiz    = gridOf(resample.GridSpec{}, cadizBox)
)

func TestVectorsAreTrueEastAndNorth(t *testing.T) {
	s, later := newSea(1, 0.34, -0.2), firstTime.Add(interval)
	// Grid north is 80 degrees from true north here.
	polar := gridOf(resample.GridSpec{Kind: mapproj.PolarStereographic, Lon0: new(100.0)},
		product.Bounds{South: 72, North: 72.8, West: 178.5, East: -178.5})
	cone := gridOf(resample.GridSpec{Kind: mapproj.LambertConic, Lon0: new(30.0)}, cadizBox)
	for name, pair := range map[string][2]product.Product{
		"degrees":            {s.onto(cadiz, firstTime), s.onto(cadiz, later)},
		"in the other order": {s.onto(cadiz, later), s.onto(cadiz, firstTime)},
		"polar":              {s.onto(polar, firstTime), s.onto(polar, later)},
		"unlike grids":       {s.onto(cone, firstTime), s.onto(cadiz, later)},
		// They run opposite ways, slowly, so that the interval varies by a sixth.
		"swaths across the date line": {
			s.swath(-40, 179.9, 10, firstTime, 20*time.Second), s.swath(-40.1, -179.9, 195, later, 20*time.Second),
		},
	} {
		flow, err := Track(t.Context(), pair[0], pair[1], Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		squares := 0.0
		for _, v := range flow.Vectors {
			squares += (v.U-s.u)*(v.U-s.u) + (v.V-s.v)*(v.V-s.v)
		}
		rms := math.Sqrt(squares/float64(len(flow.Vectors))) / flow.PixelSpeed()
		t.Logf("%s: %.2f pixel rms, %+v", name, rms, flow.Counts)
		if len(flow.Vectors) < 50 || rms > 0.2 {
			t.Errorf("%s: %d vectors, off by %.2f pixel rms", name, len(flow.Vectors), rms)
		}
	}
}

func TestPairsThatGiveNoFlowSayWhy(t *testing.T) {
	s, later := newSea(1, 0.3, 0), firstTime.Add(interval)
	first := s.onto(cadiz, firstTime)
	filled := func(x float64) *product.Map {
		return mapOf(cadiz, later, slices.Repeat([]float32{float32(x)}, cadiz.Rows*cadiz.Cols))
	}
	for second, want := range map[product.Product]error{
		s.onto(cadiz, firstTime):                ErrSameTime,
		s.onto(cadiz, time.Time{}):              ErrNoTime,
		s.swath(10, 100, 0, later, time.Second): ErrNoOverlap,
		filled(math.NaN()):                      ErrAllCloud,
		filled(0.3):                             ErrAllCloud,
	} {
		if _, err := Track(t.Context(), first, second, Options{}); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestAFlowPastTheSearchIsNotKept(t *testing.T) {
	s := newSea(2, 0.55, 0)
	first, second := s.onto(cadiz, firstTime), s.onto(cadiz, firstTime.Add(interval))
	flow := must(Track(t.Context(), first, second, Options{MaxSpeed: 0.3}))
	if len(flow.Vectors) > 0 || !strings.Contains(fmt.Sprint(flow.Warnings), "raise option MaxSpeed") {
		t.Errorf("%+v, %q", flow.Counts, flow.Warnings)
	}
}

func TestIntersection(t *testing.T) {
	for _, c := range [][6]float64{ // west and east of each, and of the result
		{0, 20, 10, 40, 10, 20},
		{10, 40, 0, 20, 10, 20},
		{170, -170, -175, -100, -175, -170},
		{-180, 180, 170, -170, 170, -170},
		{0, 100, 10, 20, 10, 20},
		{20, 40, 0, 30, 20, 30},
	} {
		got, ok := intersection(
			product.Bounds{North: 1, West: c[0], East: c[1]}, product.Bounds{North: 2, West: c[2], East: c[3]})
		if !ok || got != (product.Bounds{North: 1, West: c[4], East: c[5]}) {
			t.Errorf("%v gives %v", c, got)
		}
	}
}

// benchmarkPair returns noise that is smoothed, moved by 3 rows and 4 columns, and a tenth cloud.
func benchmarkPair(side int) (first, second *product.Map) {
	r := rand.New(rand.NewPCG(1, 1))
	values := make([]float32, (side+4)*side)
	for i := side; i < len(values); i++ {
		values[i] = 0.4*values[i-1] + 0.4*values[i-side] + 0.2*r.Float32()
	}
	for i := range values {
		if math.Sin(float64(i/side)/17)*math.Sin(float64(i%side)/23) > 0.7 {
			values[i] = float32(math.NaN())
		}
	}
	grid := mapproj.Grid{Projection: cadiz.Projection, Rows: side, Cols: side, DX: 0.009, DY: 0.009, Y0: 9}
	return mapOf(grid, firstTime, values), mapOf(grid, firstTime.Add(interval), values[3*side+4:])
}

func BenchmarkTrack(b *testing.B) {
	first, second := benchmarkPair(2000)
	var flow *Flow
	for b.Loop() {
		flow = must(Track(b.Context(), first, second, Options{}))
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*flow.Counts.Templates), "us/template")
	b.ReportMetric(float64(flow.Counts.Kept), "vectors")
}

// BenchmarkScikitImage times the masked correlation of templates of the same size and search, one way only.
func BenchmarkScikitImage(b *testing.B) {
	const script = `
import time, numpy as np
from skimage.registration._masked_phase_cross_correlation import cross_correlate_masked
image = np.random.default_rng(1).random((200, 200))
clear = image > 0.1
corners = [(r, c) for r in range(9, 160, 6) for c in range(9, 160, 6)]
start = time.perf_counter()
for r, c in corners:
    area, template = np.s_[r-9:r+31, c-9:c+31], np.s_[r:r+22, c:c+22]
    cross_correlate_masked(image[area], image[template], clear[area], clear[template],
                           axes=(0, 1), overlap_ratio=0.6).argmax()
print((time.perf_counter() - start) / len(corners) * 1e6)`
	var microseconds float64
	for b.Loop() {
		microseconds = must(strconv.ParseFloat(strings.TrimSpace(testenv.Python(b, "skimage", script)), 64))
	}
	b.ReportMetric(microseconds, "us/template")
}

func TestAddPairsEqualsItsPortableTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	pixels := make([]pixel, 200)
	for i := range pixels {
		if r.IntN(4) > 0 {
			pixels[i] = pixel{r.Int32N(2*fullScale) - fullScale, 1}
		}
	}
	got, want := make([]sums, 100), make([]sums, 100)
	for n := range 100 {
		addPairs(got[:n], pixels[n:], pixels[100-n:])
		addPairsPortable(want[:n], pixels[n:], pixels[100-n:])
	}
	if !slices.Equal(got, want) {
		t.Error("they differ")
	}
}
