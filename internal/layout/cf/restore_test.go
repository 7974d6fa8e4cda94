package cf_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/datasettest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/product"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line can still set another
	os.Exit(m.Run())
}

// Verify writes the file, restores the source from it, and compares.
func survives(t *testing.T, source *dataset.Group) error {
	c := &product.Container{Info: product.Info{Format: product.FormatHDF4, Source: source}}
	return convert.Write(t.Context(), filepath.Join(t.TempDir(), "out.nc"), convert.WriteOptions{Verify: true}, c)
}

func TestAnyDatasetIsRestored(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		if err := survives(t, datasettest.Dataset(datasettest.HDF4).Draw(r, "dataset")); err != nil {
			r.Fatal(err)
		}
	})
}

func TestAwkwardNamesAndTextAreRestored(t *testing.T) {
	awkward := []string{
		"a/b",
		"a_b",
		"a b",
		" x ",
		"\xe9t\xe9",
		"été",
		"octsconv",
		"manifest_length",
		"NAME",
		"_NCProperties",
		"title",
		"original_title",
		"original_name",
		"units",
		"_FillValue",
		"1",
		strings.Repeat("n", 300),
		strings.Repeat("n", 301),
		"\x1b[2J",
	}
	root := &dataset.Group{}
	var attrs dataset.Attrs
	for i, name := range awkward {
		attrs = append(attrs, dataset.TextAttr(name, name+"\x00\x00"[:i%3]))
	}
	for i, name := range awkward {
		scale := dataset.New(name, []dataset.Dim{{Name: name, Len: 2}}, []int16{1, int16(i)})
		other := dataset.New(name, []dataset.Dim{{Name: awkward[(i+1)%len(awkward)], Len: 3}}, []float32{1, 2, float32(i)})
		scale.Attrs = attrs
		root.Variables = append(root.Variables, scale)
		root.Groups = append(
			root.Groups,
			&dataset.Group{Name: name, Class: name, Attrs: attrs, Variables: []*dataset.Variable{other},
				Tables: []*dataset.Table{{Name: name, Attrs: attrs, Columns: []*dataset.Variable{other.Clone()}}}},
		)
	}
	root.Attrs = attrs
	if err := survives(t, root); err != nil {
		t.Fatal(err)
	}
}

func describe(t *testing.T, p product.Product) *dataset.Group {
	t.Helper()
	root, err := cf.Describe([]product.Product{p}, cf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func describeSample(t *testing.T, name string) *dataset.Group {
	t.Helper()
	f, err := convert.Open(t.Context(), testenv.Sample(name))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return describe(t, f.Products[0])
}

func TestHDF4CalibrationIsRewrittenForCF(t *testing.T) {
	v := dataset.New("t", nil, []int16{110})
	v.Attrs = dataset.Attrs{dataset.NumberAttr("scale_factor", 0.5), dataset.NumberAttr("add_offset", 10.0)}
	root := describe(
		t,
		&product.Container{
			Info: product.Info{Format: product.FormatHDF4, Source: &dataset.Group{Variables: []*dataset.Variable{v}}},
		},
	)
	attrs := root.Variable("t").Attrs
	if scale, offset := attrs.Floats("scale_factor")[0], attrs.Floats("add_offset")[0]; 110*scale+offset != 50 ||
		attrs.Floats("original_add_offset")[0] != 10 {
		t.Errorf("0.5 * (110 - 10) became %g * 110 + %g", scale, offset)
	}
}

func TestUnitsMeanWhatTheSourceMeant(t *testing.T) {
	root := describeSample(t, "L2STG")
	for name, want := range map[string][2]string{
		"inst_temp": {"degC", "degrees"},
		"sc_att":    {"degrees", ""},
		"mirror_e":  {"arc_second", "sec"},
		"AMUX_v":    {"V", "voltages"},
	} {
		if attrs := root.Find(name).Attrs; attrs.Text("units") != want[0] || attrs.Text("original_units") != want[1] {
			t.Errorf(
				"%s has the units %q, originally %q; want %q", name, attrs.Text("units"), attrs.Text("original_units"), want,
			)
		}
	}
}

// setAll gives every element of a variable one value.
func setAll(v *dataset.Variable, x float64) {
	v.Source = dataset.Compute("", v.Dims, func(dst []float64, _ dataset.Slab) error {
		for i := range dst {
			dst[i] = x
		}
		return nil
	})
}

func TestEditsArriveOrAreRefused(t *testing.T) {
	for _, c := range []struct {
		sample, array string
		edit          func(*dataset.Group)
		want          float64
		complaint     string
	}{
		{
			"L2STG",
			"SST",
			func(g *dataset.Group) { setAll(g.Variable("SST"), 700); setAll(g.Variable("l2_flags"), 0x4000) },
			0x4000 + 700,
			"",
		},
		{
			"L1BTIL",
			"l1b_b9_data",
			func(g *dataset.Group) { setAll(g.Variable("l1b_b9_data"), 5); setAll(g.Variable("l1b_b9_flags"), 4) },
			0x8005,
			"",
		},
		{"L3MOCCR", "map_chlor_a", func(g *dataset.Group) { setAll(g.Variable("chlor_a"), 10) }, 200, ""},
		{"L3MOCCR", "map_chlor_a", func(g *dataset.Group) { setAll(g.Variable("chlor_a"), -32767) }, 0, ""},
		{
			"L3MOCCR",
			"map_chlor_a",
			func(g *dataset.Group) { setAll(g.Variable("chlor_a"), 500) },
			0,
			"outside what the source's scaling",
		},
		{"L2STG", "SST", func(g *dataset.Group) { setAll(g.Variable("SST"), 1024) }, 0, "more than the source's words"},
		{"L2STG", "SST", func(g *dataset.Group) { setAll(g.Variable("l2_flags"), 1) }, 0, "no flag for"},
		{
			"L2STG",
			"SST",
			func(g *dataset.Group) { g.Variable("SST").Attrs.Set(dataset.NumberAttr("add_offset", -8.15)) },
			0,
			"add_offset were changed",
		},
		{"L2STG", "SST", func(g *dataset.Group) { g.Variable("SST").Type = dataset.Float32 }, 0, "type was changed"},
		{"L2STG", "SST", func(g *dataset.Group) { g.Variable("SST").Name = "sst" }, 0, "is missing"},
	} {
		root := describeSample(t, c.sample)
		c.edit(root)
		var got []float64
		source, err := cf.Restore(root)
		if err == nil {
			got, err = dataset.ReadAll[float64](source.Root.Find(c.array))
		}
		if c.complaint == "" && (err != nil || got[0] != c.want) ||
			c.complaint != "" && (err == nil || !strings.Contains(err.Error(), c.complaint)) {
			t.Errorf("%s: got %.1v, %v; want %v, %q", c.array, got[:min(len(got), 1)], err, c.want, c.complaint)
		}
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	root := describeSample(t, "L2STG")
	root.Attrs.Set(dataset.NumberAttr[int32]("octsconv_format_version", cf.FormatVersion+1))
	if _, err := cf.Read(root); err == nil || !strings.Contains(err.Error(), "install a newer one") {
		t.Errorf("got %v", err)
	}
}
