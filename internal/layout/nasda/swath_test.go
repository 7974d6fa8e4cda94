package nasda_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

func sample(t *testing.T) *dataset.Group {
	t.Helper()
	f, err := hdfmap.Open(testenv.Sample("L2STG"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f.Root
}

func change(t *testing.T, root *dataset.Group, name string, edit func([]float64)) {
	t.Helper()
	v := root.Find(name)
	values, err := dataset.ReadAll[float64](v)
	if err != nil {
		t.Fatal(err)
	}
	edit(values)
	v.Source = dataset.New(name, v.Dims, values)
}

func latitudes(root *dataset.Group) ([]float32, error) {
	s, err := level2.Read(root, product.Options{})
	if err != nil {
		return nil, err
	}
	lat := make([]float32, s.Lines*s.Pixels)
	return lat, s.Positions(lat, nil, s.Whole())
}

// The jump is too small to show in the tie points alone.
func TestNoPositionIsInterpolatedAcrossATiltChangeOrAGap(t *testing.T) {
	const jump, scansBefore, pixels = -0.02, 4, 100
	smooth, err := latitudes(sample(t))
	if err != nil {
		t.Fatal(err)
	}
	for name, step := range map[string]float64{"tilt": 5, "msec": 905} {
		root := sample(t)
		for array, by := range map[string]float64{name: step, "lat": jump} {
			change(t, root, array, func(x []float64) {
				for i := len(x) / 8 * scansBefore; i < len(x); i++ {
					x[i] += by
				}
			})
		}
		got, err := latitudes(root)
		if at := (2*scansBefore-1)*pixels + 50; err != nil || math.Abs(float64(got[at]-smooth[at])) > 1e-3 {
			t.Errorf("after a step in %s, the line before it is at %v, want %v (%v)", name, got[at], smooth[at], err)
		}
	}
}

func TestASceneThatContradictsItselfIsRefused(t *testing.T) {
	for complaint, spoil := range map[string]func(*dataset.Group){
		"scans of 10 lines": func(g *dataset.Group) { g.Attrs.Set(dataset.NumberAttr[int32]("Lines per Scan", 10)) },
		"no valid time":     func(g *dataset.Group) { g.Attrs = g.Attrs.Without("Start Day", "Start Time") },
		"no usable slope":   func(g *dataset.Group) { g.Find("SST").Attrs.Set(dataset.NumberAttr[float32]("slope", 0)) },
		"Data Sub-type":     func(g *dataset.Group) { g.Attrs.SetText("Data Sub-type", "Sea Ice") },
		"names line 7":      func(g *dataset.Group) { change(t, g, "det", func(x []float64) { x[0] = 7 }) },
		"tie points":        func(g *dataset.Group) { change(t, g, "pxl", slices.Reverse[[]float64]) },
	} {
		root := sample(t)
		spoil(root)
		if _, err := latitudes(root); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("want %q, got %v", complaint, err)
		}
	}
}

func TestDoubtfulScansAreCounted(t *testing.T) {
	for array, c := range map[string]struct {
		edit func([]float64)
		want []string
	}{
		"miss_qual": {func(x []float64) { x[2], x[3] = 1, 4 }, []string{"2 of the 8 scans are marked"}},
		"tilt": {
			func(x []float64) { copy(x, []float64{0, 0, 5, 10, 15, 20, 20, 20}) },
			[]string{"3 scans have positions only"},
		},
		"msec": {func(x []float64) { copy(x, slices.Repeat(x[:1], 8)) }, nil},
	} {
		root := sample(t)
		change(t, root, array, c.edit)
		s, err := level2.Read(root, product.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(s.Warnings, c.want, strings.HasPrefix) {
			t.Errorf("%s: the warnings are %q, want %q", array, s.Warnings, c.want)
		}
		if array == "miss_qual" {
			built, err := level2.BuildNASDA(s, product.BuildOptions{})
			if err != nil {
				t.Fatal(err)
			}
			if marks := nasda.MissingScans(built, 8); !slices.Equal(marks, []float64{0, 0, 1, 1, 0, 0, 0, 0}) {
				t.Errorf("a product built from it has the marks %v", marks)
			}
		}
	}
}

func TestCalibrationModesAreNotScenes(t *testing.T) {
	for _, mode := range []string{"SOL", "LAM", "ELE"} {
		f, err := hdfmap.Open(testenv.Sample("L1ATIL"))
		if err != nil {
			t.Fatal(err)
		}
		defer f.Close()
		f.Root.Attrs.SetText("Data Type", mode)
		if _, err := level1.Read(f.Root, product.Options{}); !errors.Is(err, product.ErrOtherLayout) {
			t.Errorf("%s: %v", mode, err)
		}
	}
}
