package convert_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func productsIn(t *testing.T, path string) []product.Product {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f.Products
}

// checkTruth compares every value of a step with the function of position that testdata/cf_files.py writes.
func checkTruth(t *testing.T, p product.Product, step int) {
	t.Helper()
	var field *product.Field
	var w product.Window
	var positions product.Positions
	switch p := p.(type) {
	case *product.Map:
		field, w = p.Fields[0], p.Whole()
		positions = func(lat, lon []float32, w product.Window) error {
			p.Grid.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
			return nil
		}
	case *product.Swath:
		field, w, positions = p.Fields[0], p.Whole(), p.Positions
	default:
		t.Fatalf("it is a %T: %q", p, p.About().Warnings)
	}
	inner := product.Window{Line: w.Lines / 2, Pixel: 1, Lines: (w.Lines + 1) / 2, Pixels: w.Pixels - 1}
	for _, w := range []product.Window{w, inner} {
		values, lat, lon := make([]float32, w.Len()), make([]float32, w.Len()), make([]float32, w.Len())
		if err := field.Read(values, w); err != nil {
			t.Fatal(err)
		}
		if err := positions(lat, lon, w); err != nil {
			t.Fatal(err)
		}
		for i, got := range values {
			sin, cos := math.Sincos(float64(lon[i]) * math.Pi / 180)
			if want := float64(lat[i]) + 50*sin + 20*cos + 200*float64(step); !(math.Abs(float64(got)-want) < 0.006) {
				t.Fatalf("step %d has %g at %g, %g; want %g", step, got, lat[i], lon[i], want)
			}
		}
	}
}

func outline(products []product.Product) string {
	last := products[len(products)-1]
	when := last.About().Period.String()
	if last.About().Period.Start.IsZero() {
		when = last.About().Start.Format(time.DateTime)
	}
	text := fmt.Sprint(len(products), " ", product.Names(last.Parameters()), " ", when)
	if m, ok := last.(*product.Map); ok {
		return fmt.Sprintf("%s %v %.5g..%.5g", text, m.Grid.Kind, m.Bounds().West, m.Bounds().East)
	}
	return text + " swath"
}

func TestCFFilesOfOtherPrograms(t *testing.T) {
	script, err := os.ReadFile(filepath.Join("testdata", "cf_files.py"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	testenv.Python(t, "xarray netCDF4 pyproj", string(script), dir)
	path := func(name string) string { return filepath.Join(dir, name+".nc") }

	const months = "3 [v] month 1997-03-01 to 1997-03-31 eqc "
	for name, want := range map[string]string{
		"rising": months + "95..135", "falling": months + "95..135", "transposed": months + "95..135",
		"one-row": months + "95..135", "depth": months + "95..135", "renamed": months + "95..135",
		"packed": months + "95..135", "cyclic": months + "-180..180", "float32-world": months + "-180..180",
		"date-line": months + "155..-165", "halves": months + "-25..15", "uneven": months + "4.5..10.5",
		"days":                  "3 [v] day 1997-04-12 eqc",
		"eight-days":            "3 [v] 8day 1997-01-17 to 1997-01-24 eqc",
		"hours":                 "3 [v] 1997-04-10 12:00:00 eqc",
		"selected":              "1 [v] month 1997-01-01 to 1997-01-31 eqc",
		"bounded":               "3 [v] all 1997-01-11 to 1997-01-15 eqc",
		"spectrum":              "3 [v_442 v_555] month",
		"polar-km":              "1 [v] 0001-01-01 00:00:00 ps",
		"utm":                   "1 [v] 0001-01-01 00:00:00 ",
		"azimuthal":             "1 [v] 0001-01-01 00:00:00 laea",
		"albers-with-positions": "1 [v] 0001-01-01 00:00:00 swath",
		"lines":                 "1 [v] 1997-04-10 03:00:00 swath",
		"l2p":                   "1 [v quality_level] 1997-04-10 03:00:00 swath",
	} {
		t.Run(name, func(t *testing.T) {
			check := func(products []product.Product) {
				t.Helper()
				if got := outline(products); !strings.HasPrefix(strings.Replace(got, " quality_grade", "", 1), want) {
					t.Errorf("it is %s, want %s", got, want)
				}
				for step, p := range products {
					checkTruth(t, p, step)
				}
			}
			products := productsIn(t, path(name))
			check(products)
			whole := path(name + "-whole")
			if err := convert.Write(t.Context(), whole, convert.WriteOptions{Verify: true}, products...); err != nil {
				t.Fatal(err)
			}
			copied := productsIn(t, whole)
			check(copied)
			checkVariablesStay(t, products[0].About().Source, copied[0].About().Source)

			// Once they are changed, the products are written in our own layout.
			products[0] = changed(products[0])
			if err := convert.Write(t.Context(), path(name+"-ours"), convert.WriteOptions{}, products...); err != nil {
				t.Fatal(err)
			}
			check(productsIn(t, path(name+"-ours")))
		})
	}

	for name, reason := range map[string]string{
		"albers": "albers_conical_equal_area", "contradictory": "disagree by", "shuffled": "neither rises nor falls",
		"past-the-pole": "past the pole", "radians": "not degrees",
	} {
		c, ok := productsIn(t, path(name))[0].(*product.Container)
		if !ok || !strings.Contains(fmt.Sprint(c.Warnings), reason) {
			t.Errorf("%s is not a container for the reason %q: %+v", name, reason, c)
		}
	}

	if got := productsIn(t, path("stale-range"))[0].About().Warnings; !strings.Contains(fmt.Sprint(got), "valid range") {
		t.Errorf("a valid range that hides the values gives the warnings %q", got)
	}

	for _, name := range []string{"l2p", "l2p-ours"} {
		s := productsIn(t, path(name))[0].(*product.Swath)
		offsets := make([]float32, s.Whole().Len())
		if err := s.TimeOffset.Read(offsets, s.Whole()); err != nil {
			t.Fatal(err)
		}
		if at := s.Times[2].Add(time.Duration(offsets[2*5+3]) * time.Second); at.Format(time.TimeOnly) != "03:00:23" {
			t.Errorf("%s: pixel 3 of line 2 was seen at %v", name, at)
		}
		// Levels 3 to 5 are kept, less pixels 2 and 3, which are land.
		if got := keptPixels(t, s, "default"); got != "..... ..... ..... xx..x xx..x xx..x" {
			t.Errorf("%s: the default mask keeps %s", name, got)
		}
	}
	s := productsIn(t, path("two-words"))[0].(*product.Swath)
	if got := keptPixels(t, s, "thick_cloud | edge | microwave"); got != "x.x.. x.x.. ..... x.x.. x.x.. x.x.." {
		t.Errorf("flags of two variables keep %s", got)
	}
}

func changed(p product.Product) product.Product {
	if m, ok := p.(*product.Map); ok {
		return new(*m)
	}
	return new(*p.(*product.Swath))
}

func checkVariablesStay(t *testing.T, want, got *dataset.Group) {
	t.Helper()
	for _, v := range want.Variables {
		one := func(v *dataset.Variable) *dataset.Group { return &dataset.Group{Variables: []*dataset.Variable{v}} }
		if got.Variable(v.Name) == nil {
			t.Errorf("%s is gone", v.Name)
		} else if err := dataset.Compare(one(v), one(got.Variable(v.Name))); err != nil {
			t.Error(err)
		}
	}
	for _, g := range want.Groups {
		checkVariablesStay(t, g, got.Group(g.Name))
	}
}

// keptPixels draws the lines of the first field under a mask, with x for a value.
func keptPixels(t *testing.T, s *product.Swath, text string) string {
	t.Helper()
	mask, err := flags.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Masked(s.Fields[0], mask)
	if err != nil {
		t.Fatal(err)
	}
	values, err := dataset.ReadAll[float64](f.Values())
	if err != nil {
		t.Fatal(err)
	}
	lines := make([]string, s.Lines)
	for i, x := range values {
		lines[i/s.Pixels] += map[bool]string{true: ".", false: "x"}[math.IsNaN(x)]
	}
	return strings.Join(lines, " ")
}

func TestRealCFFilesAgreeWithNetCDF4(t *testing.T) {
	const script = `
import netCDF4, numpy as np, sys
d = netCDF4.Dataset(sys.argv[1])
v, lat, lon = d[sys.argv[2]][-1], d[sys.argv[3]][:], d[sys.argv[4]][:]
if lat.ndim == 1:
    lon, lat = np.meshgrid(lon, lat)
valid = np.argwhere(~np.ma.getmaskarray(np.ma.masked_invalid(v)))
at = tuple(valid[len(valid) // 2])
print(len(valid), v[at], lat[at], lon[at], *at)`
	for _, args := range [][]string{
		{"oc-cci-monthly.nc", "chlor_a", "latitude", "longitude"},
		{"modis-sst-thredds.nc", "l3m_data", "Number_of_Lines", "Number_of_Columns"},
		{"SS_MODIS_A-JPL-L2P-v2014.0.nc", "sea_surface_temperature", "lat", "lon"},
	} {
		args[0] = testenv.Shared(t, "data/real/cf/"+args[0])
		var count, row, col int
		var want, lat, lon float64
		reference := testenv.Python(t, "netCDF4", script, args...)
		if _, err := fmt.Sscan(reference, &count, &want, &lat, &lon, &row, &col); err != nil {
			t.Fatal(err)
		}
		products := productsIn(t, args[0])
		var field *product.Field
		switch p := products[len(products)-1].(type) {
		case *product.Map:
			r, c := p.Grid.Cell(lat, lon)
			if math.Hypot(r-math.Round(r), c-math.Round(c)) > 0.001 {
				t.Errorf("%s: a centre is at row %g, column %g", args[0], r, c)
			}
			field, row, col = p.Fields[0], int(math.Round(r)), int(math.Round(c))
		case *product.Swath:
			field = p.Fields[0]
		}
		values, err := dataset.ReadAll[float64](field.Values())
		if err != nil {
			t.Fatal(err)
		}
		for _, x := range values {
			if !math.IsNaN(x) {
				count--
			}
		}
		if got := values[row*field.Stored.Dims[1].Len+col]; count != 0 || !(math.Abs(got/want-1) < 1e-6) {
			t.Errorf("%s: %g, want %g; %d values are missing", args[0], got, want, count)
		}
	}
}
