// Package nasdatest helps to test the building of products in NASDA's layout.
package nasdatest

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/validate"
)

// The size of a [Scene].
const (
	Lines  = 20
	Pixels = 50
)

// Image returns an array of a scene's size.
func Image[T dataset.Number](at func(line, pixel int) T) *dataset.Variable {
	values := make([]T, Lines*Pixels)
	for i := range values {
		values[i] = at(i/Pixels, i%Pixels)
	}
	return dataset.New("", nasda.ImageDims(product.Window{Lines: Lines, Pixels: Pixels}), values)
}

// Field returns a field of a scene, in the usual units of its name.
func Field(name string, at func(line, pixel int) float32) *product.Field {
	return product.NewField(product.Describe(name, "", ""), Image(at))
}

// Scene returns a synthetic scene across the date line and across midnight.
// Its first pixel is at 10 N, 179.5 E, and its last at 9.761 N, 179.558 W.
func Scene(level product.Level, coverage string, fields ...*product.Field) *product.Swath {
	lat := Field("lat", func(line, pixel int) float32 { return float32(10 - 0.01*float64(line) - 0.001*float64(pixel)) })
	lon := Field(
		"lon",
		func(line, pixel int) float32 { return float32(179.5 - 0.002*float64(line) + 0.02*float64(pixel)) },
	)
	s := &product.Swath{
		Info:  product.Info{Sensor: "OCTS", Level: level, Coverage: coverage, Synthetic: true},
		Lines: Lines, Pixels: Pixels, Fields: fields, Positions: product.StoredPositions(lat, lon),
	}
	start, linesPerScan := time.Date(1997, 4, 10, 23, 59, 59, 500e6, time.UTC), 10
	if coverage == "GAC" {
		linesPerScan = 2
	}
	for line := range Lines {
		s.Times = append(s.Times, start.Add(time.Duration(line/linesPerScan)*nasda.ScanPeriod))
	}
	return s
}

// Open returns the product in a file, which stays open for the test.
func Open[P product.Product](t *testing.T, path string) P {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	p, ok := f.Products[0].(P)
	if !ok {
		t.Fatalf("%s holds a %T", path, f.Products[0])
	}
	return p
}

// Write builds a product from its typed fields alone, checks it with [Check],
// and returns its path and the warnings.
func Write(t *testing.T, p product.Product) (path, warnings string) {
	t.Helper()
	p.About().Source, path = nil, filepath.Join(t.TempDir(), "built.hdf")
	opts := convert.WriteOptions{Verify: true, Warn: func(text string) { warnings += text + "\n" }}
	if err := convert.Write(t.Context(), path, opts, p); err != nil {
		t.Fatal(err)
	}
	Check(t, path)
	return path, warnings
}

// Check has a product validated, and opened by hdp and by GDAL.
func Check(t *testing.T, path string) {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	report, err := validate.File(t.Context(), f, validate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, check := range report {
		if check.Status == validate.Failed {
			t.Errorf("%s fails %s: %q", filepath.Base(path), check.Name, check.Faults)
		}
	}
	root := f.Products[0].About().Source
	t.Run("hdp", func(t *testing.T) {
		listing := testenv.Run(t, "hdp", "dumpvg", "-h", path)
		for _, g := range root.Groups {
			if !strings.Contains(listing, "name = "+g.Name+"; class = "+g.Class+";") {
				t.Errorf("hdp does not list the Vgroup %q", g.Name)
			}
		}
	})
	t.Run("gdalinfo", func(t *testing.T) {
		if info := testenv.Run(t, "gdalinfo", path); !strings.Contains(info, "Title="+root.Attrs.Text("Title")) {
			t.Errorf("GDAL does not find the title:\n%.2000s", info)
		}
	})
}

// Python runs a script in which f is the first of the files as pyhdf opens it, g
// the last, and a and b their attributes. It must print want.
func Python(t *testing.T, script, want string, paths ...string) {
	t.Helper()
	const prelude = `
import os, sys, numpy as np, pyhdf.VS
from pyhdf.SD import SD
from pyhdf.HDF import HDF
f, g = SD(sys.argv[1]), SD(sys.argv[-1])
a, b = ({k: v.rstrip("\0") if isinstance(v, str) else v for k, v in x.attributes().items()} for x in (f, g))
def table(name, path=sys.argv[1]):
    os.chdir(os.path.dirname(path))
    v = HDF(path).vstart().attach(name)
    return dict(zip(v.inquire()[2], np.array(v[:]).T))
`
	if got := strings.TrimSpace(testenv.Python(t, "pyhdf", prelude+script, paths...)); got != want {
		t.Errorf("pyhdf reads\n%s\nwant\n%s", got, want)
	}
}

// SameScene compares a built scene with the one that the reference library
// wrote: the arrays of the data, and every attribute that can be derived.
func SameScene(t *testing.T, built, original string) {
	t.Helper()
	Python(t, `
for name in b:
    if name.split()[0] in ("Upper", "Lower", "Flag", "Saturated", "Non-Saturated") or name.startswith("Scene Center L"):
        assert np.allclose(a[name], b[name], rtol=0, atol=.002), (name, a[name], b[name])
for name in ("Product Name,Title,Data Type,Data Sub-type,Start Time,End Time,Start Year,Start Day,Start Millisec,"
             "End Year,End Day,End Millisec,Orbit Number,"
             "Pixels per Scan Line,Number of Scan Lines,Lines per Scan,Missing Frames").split(","):
    assert a[name] == b[name], (name, a[name], b[name])
data = [n for n in g.datasets() if n in ("l1a_data", "l2_flags") or "slope" in g.select(n).attributes()]
for name in data + ["msec"]:
    x, y = f.select(name), g.select(name)
    assert x[:].dtype == y[:].dtype and np.array_equal(x[:], y[:]), name
    for k in "slope", "intercept", "units":
        assert x.attributes().get(k) == y.attributes().get(k), (name, x.attributes(), y.attributes())
print(len(data) > 0, sorted(set(b) - set(a)))`, "True []", built, original)
}

// NaN is no data.
var NaN = float32(math.NaN())

// Refuses checks that an error gives the reason.
func Refuses(t *testing.T, err error, reason string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), reason) {
		t.Errorf("got %v, want an error with %q", err, reason)
	}
}
