package resample

import (
	"math"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func box(west, south, east, north float64) *product.Bounds {
	return &product.Bounds{South: south, North: north, West: west, East: east}
}

func column[T dataset.Number](name string, values []T) *dataset.Variable {
	return dataset.New(name, []dataset.Dim{{Name: "bin", Len: len(values)}}, values)
}

// numberedBins returns the bins that keep picks, each with its own number as its mean.
func numberedBins(rows int, keep func(bin uint32) bool) *product.Bins {
	grid := must(binning.NewGrid(rows))
	var numbers []uint32
	var sums, twos []float32
	for bin := uint32(1); int(bin) <= grid.Bins(); bin++ {
		if keep(bin) {
			numbers, sums, twos = append(numbers, bin), append(sums, 2*float32(bin)), append(twos, 2)
		}
	}
	return &product.Bins{
		Grid:    grid,
		Sums:    binning.Linear,
		Number:  column("bin_num", numbers),
		NObs:    column("nobs", twos),
		NScenes: column("nscenes", twos),
		Weights: column("weights", twos),
		Fields: []*product.BinField{
			{Parameter: product.Parameter{Name: "n"}, Sum: column("sum", sums), SumSquared: column("sum_squared", sums)},
		},
	}
}

func everyBin(uint32) bool { return true }

// scene is a swath along a great circle, whose pixels hold their own index.
type scene struct {
	lat, lon, heading float64 // at the middle of line 0
	lines, pixels     int
	step              float64 // between pixels, in degrees
	// along gives the distance of a line from the first, in steps; NaN if it has no positions.
	along func(line int) float64
}

// frame returns the directions of the scene's origin, its track and its lines.
func (s scene) frame() (origin, track, side vector) {
	origin = unit(s.lat, s.lon)
	sin, cos := math.Sincos(s.heading * radPerDeg)
	track = unit(s.lat+90, s.lon).times(cos).plus(unit(0, s.lon+90).times(sin))
	return origin, track, track.cross(origin)
}

// place returns where a position lies in the scene, in steps along it and pixels across it.
func (s scene) place(lat, lon float64) (along, across float64) {
	origin, track, side := s.frame()
	v := unit(lat, lon)
	along = math.Atan2(v.dot(track), v.dot(origin)) / radPerDeg / s.step
	across = math.Asin(v.dot(side))/radPerDeg/s.step + float64(s.pixels-1)/2
	return along, across
}

func (s scene) distance(line int) float64 {
	if s.along == nil {
		return float64(line)
	}
	return s.along(line)
}

func (s scene) swath() *product.Swath {
	origin, track, side := s.frame()
	n := s.lines * s.pixels
	lats, lons, indices := make([]float32, n), make([]float32, n), make([]float32, n)
	for i := range n {
		sinA, cosA := math.Sincos(s.distance(i/s.pixels) * s.step * radPerDeg)
		sinB, cosB := math.Sincos((float64(i%s.pixels) - float64(s.pixels-1)/2) * s.step * radPerDeg)
		lat, lon := origin.times(cosA * cosB).plus(track.times(sinA * cosB)).plus(side.times(sinB)).position()
		lats[i], lons[i], indices[i] = float32(lat), float32(lon), float32(i)
	}
	field := func(name string, values []float32) *product.Field {
		dims := []dataset.Dim{{Name: "line", Len: s.lines}, {Name: "pixel", Len: s.pixels}}
		return product.NewField(product.Parameter{Name: name}, dataset.New(name, dims, values))
	}
	return &product.Swath{
		Lines:  s.lines,
		Pixels: s.pixels,
		Times:  make([]time.Time, s.lines),
		Fields: []*product.Field{
			field("index", indices),
		},
		Positions: product.StoredPositions(field("lat", lats), field("lon", lons)),
	}
}

func fit(t testing.TB, spec GridSpec, p product.Product) mapproj.Grid {
	t.Helper()
	grid, _, err := spec.Fit(must(Survey(p)))
	if err != nil {
		t.Fatal(err)
	}
	return grid
}

// eachCell maps the product and visits the cells of its first field.
func eachCell(
	t *testing.T, p product.Product, grid mapproj.Grid, opts Options, visit func(lat, lon float64, value float32),
) {
	t.Helper()
	m, err := Onto(p, grid, opts)
	if err != nil {
		t.Fatal(err)
	}
	locator := must(grid.Locator())
	// Windows that begin at odd places, as a writer's tiles do.
	for _, part := range []product.Window{
		{Lines: grid.Rows, Pixels: grid.Cols / 3},
		{Pixel: grid.Cols / 3, Lines: grid.Rows, Pixels: grid.Cols - grid.Cols/3},
	} {
		for w := range part.Strips(5000) {
			values := make([]float32, w.Len())
			if err := m.Fields[0].Read(values, w); err != nil {
				t.Fatal(err)
			}
			for i, value := range values {
				lat, lon := locator.Centre(w.Line+i/w.Pixels, w.Pixel+i%w.Pixels)
				visit(lat, lon, value)
			}
		}
	}
}

// regions covers each projection in both hemispheres, the date line and the poles.
var regions = map[string]GridSpec{
	"globe":          {Bounds: box(-180, -90, 180, 90), Cols: 333, Rows: 170},
	"pacific":        {Bounds: box(-20, -90, 340, 90), Cols: 333, Rows: 170},
	"eqc date line":  {Bounds: box(170, -20, -165, 5), Cols: 150, Rows: 140},
	"mercator":       {Kind: mapproj.Mercator, Bounds: box(160, 30, -150, 70), Cols: 150, Rows: 140},
	"lcc north":      {Kind: mapproj.LambertConic, Bounds: box(120, 20, 150, 50), Cols: 150, Rows: 140},
	"lcc south":      {Kind: mapproj.LambertConic, Bounds: box(165, -55, -170, -30), Cols: 150, Rows: 140},
	"ps north":       {Kind: mapproj.PolarStereographic, Bounds: box(-180, 70, 180, 90), Cols: 151, Rows: 141},
	"ps south":       {Kind: mapproj.PolarStereographic, Bounds: box(-180, -90, 180, -60), Cols: 150, Rows: 140},
	"utm":            {Kind: mapproj.TransverseMercator, Bounds: box(170, -48, -178, -34), Cols: 150, Rows: 140},
	"laea":           {Kind: mapproj.LambertAzimuthal, Bounds: box(150, 30, -160, 70), Cols: 150, Rows: 140},
	"cea":            {Kind: mapproj.CylindricalEqualArea, Bounds: box(150, 30, -160, 70), Cols: 150, Rows: 140},
	"mollweide":      {Kind: mapproj.Mollweide, Bounds: box(150, -20, -160, 30), Cols: 150, Rows: 140},
	"ps off a coast": {Kind: mapproj.PolarStereographic, Bounds: box(160, -78, -150, -65), Cols: 150, Rows: 140},
}
