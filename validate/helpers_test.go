package validate

import (
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

// The synthetic samples.
const (
	l1a       = "octs/level1/L1AVNG"
	l1b       = "octs/level1/L1BTIL"
	oc1       = "octs/level2/plain/L2OC1G"
	oc2       = "octs/level2/plain/L2OC2G"
	polar     = "octs/level2/polar/L2OC2G"
	vi        = "octs/level2/plain/L2VIG"
	bins      = "octs/level3/binned-linear/L3BOCD"
	sstBins   = "octs/level3/binned-linear/L3BSTD"
	binnedMap = "octs/level3/binned-map/L3BMOCCD"
	mercator  = "octs/level3/map-mercator/L3MOCCR"
)

// NASA's real files.
const (
	modis   = "real/nasa-hdf4/bowtiepixelgeocoding_test_product.L2_sub"
	extract = "real/nasa-netcdf/A2007146203500.L2_LAC_OC.x.nc"
)

var usual = Options{Tolerance: DefaultTolerance}

func sample(t testing.TB, name string) string { return testenv.Shared(t, "data/"+name) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t testing.TB, path string) *convert.File {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func validateFile(t *testing.T, path string) Report {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		return must(Refused(t.Context(), path, err, usual))
	}
	defer f.Close()
	return must(File(t.Context(), f, usual))
}

// edit alters a dataset in memory.
type edit func(*dataset.Group)

// altered returns a sample as its reader takes it after the edits, or as a
// container if the reader refuses it. An OC1 product gets the flags of the OC2.
func altered(t *testing.T, name string, edits ...edit) product.Product {
	t.Helper()
	root := open(t, sample(t, name)).Products[0].About().Source
	for _, e := range edits {
		e(root)
	}
	var none product.Options
	if s, err := scene.FirstLayout(root, none, level1.Read, level2.Read); err == nil {
		if level2.LacksFlags(s) {
			if err := level2.ShareFlags(s, altered(t, oc2).(*product.Swath)); err != nil {
				t.Fatal(err)
			}
		}
		return s
	}
	if b, err := level3.ReadBins(root, none); err == nil {
		return b
	}
	if m, err := level3.ReadMap(root, none); err == nil {
		return m
	}
	return &product.Container{Info: product.Info{Source: root}}
}

func find(root *dataset.Group, name string) *dataset.Variable {
	if table, field, ok := strings.Cut(name, "/"); ok {
		return column(root, table, field)
	}
	return root.Find(name)
}

func rewrite(v *dataset.Variable, change func([]float64)) {
	all := must(dataset.ReadAll[float64](v))
	change(all)
	v.Source = dataset.FromArray(v.Name, v.Dims, dataset.ArrayOf(all...).As(v.Type)).Source
}

// values changes an array, or "table/column".
func values(name string, change func([]float64)) edit {
	return func(root *dataset.Group) { rewrite(find(root, name), change) }
}

func set(name string, index int, x float64) edit {
	return values(name, func(all []float64) { all[index] = x })
}

func each(name string, change func(float64) float64) edit {
	return values(name, func(all []float64) {
		for i, x := range all {
			all[i] = change(x)
		}
	})
}

// toggle inverts bits of every word.
func toggle(name string, bits uint32) edit {
	return each(name, func(x float64) float64 { return float64(uint32(int64(x)) ^ bits) })
}

// numbers changes an attribute and keeps its type.
func numbers(name string, change func([]float64)) edit {
	return func(root *dataset.Group) {
		old, _ := root.Attrs.Get(name)
		all := root.Attrs.Floats(name)
		change(all)
		root.Attrs.Set(dataset.Attr{Name: name, Value: dataset.ArrayOf(all...).As(old.Type())})
	}
}

func shift(name string, by float64) edit { return numbers(name, func(x []float64) { x[0] += by }) }

func attr(a dataset.Attr) edit { return func(root *dataset.Group) { root.Attrs.Set(a) } }

func drop(name string) edit {
	return func(root *dataset.Group) {
		root.Attrs = root.Attrs.Without(name)
		for g := range root.All() {
			g.Variables = slices.DeleteFunc(g.Variables, func(v *dataset.Variable) bool { return v.Name == name })
		}
	}
}

func (r Report) named(name string) Result { return r[slices.Index(Names(), name)] }

func (r Report) failed() []string {
	var names []string
	for _, result := range r {
		if result.Status == Failed {
			names = append(names, result.Name)
		}
	}
	return names
}

// wantFailure asserts that a check failed with a fault or a cause that has the text.
func wantFailure(t *testing.T, r Report, check, text string) {
	t.Helper()
	result := r.named(check)
	said := strings.Join(result.Faults, "\n") + "\n" + result.Cause
	if result.Status != Failed || !strings.Contains(said, text) || r.Valid() {
		t.Errorf("got %+v, want a failure that says %q", result, text)
	}
}
