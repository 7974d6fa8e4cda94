package netcdf

import (
	"crypto/sha256"
	_ "embed"
	"fmt"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

//go:embed testdata/describe_written.py
var describeWritten string

// synthetic returns a variable of small random numbers that depend on its name.
func synthetic(name string, t dataset.Type, dims ...dataset.Dim) *dataset.Variable {
	rng := rand.New(rand.NewChaCha8(sha256.Sum256([]byte(name))))
	values := make([]int16, (&dataset.Variable{Dims: dims}).Len())
	for i := range values {
		values[i] = int16(i/100%1000 + rng.IntN(5) - 50)
	}
	return dataset.FromArray(name, dims, dataset.ArrayOf(values...).As(t))
}

func attributed(v *dataset.Variable, attrs ...dataset.Attr) *dataset.Variable {
	v.Attrs = attrs
	return v
}

func fixedDim(name string, n int) dataset.Dim { return dataset.Dim{Name: name, Len: n} }

func recordDim(name string, n int) dataset.Dim {
	return dataset.Dim{Name: name, Len: n, Unlimited: true}
}

// numberedAttrs returns attributes whose order is not that of their names.
func numberedAttrs(n int) dataset.Attrs {
	attrs := make(dataset.Attrs, n)
	for i := range attrs {
		attrs[i] = dataset.NumberAttr(fmt.Sprint("a", n-i), int32(i))
	}
	return attrs
}

// everyFeature returns a dataset with a little of all that Write maps.
func everyFeature() *dataset.Group {
	time, y, x, text := recordDim("time", 3), fixedDim("y", 37), fixedDim("x", 101), fixedDim("text", 5)
	root := &dataset.Group{
		Attrs: dataset.Attrs{
			dataset.TextAttr("title", "synthetic"),
			dataset.TextAttr("empty", ""),
			dataset.TextAttr("bytes", "a\x00\xff\n\x00"),
			dataset.NumberAttr[float32]("none"),
			dataset.TextAttr("température (°C)", "海"),
			dataset.TextAttr(strings.Repeat("n", MaxNameLen), "longest name"),
		},
		Variables: []*dataset.Variable{
			attributed(synthetic("field", dataset.Int16, time, y, x), dataset.NumberAttr[int16]("_FillValue", -999)),
			attributed(synthetic("x", dataset.Float64, x), dataset.TextAttr("units", "m")),
			synthetic("time", dataset.Int32, time),
			synthetic("y", dataset.Float32, x),       // not the coordinate of its namesake
			synthetic("text", dataset.Char, text, x), // a coordinate of two dimensions
			synthetic("square", dataset.Uint8, x, x),
			synthetic("nothing", dataset.Int8, recordDim("unstarted", 0), x),
			synthetic("late_records", dataset.Uint16, y, time),
			synthetic("chunks", dataset.Float32, fixedDim("layer", 2), fixedDim("line", 701), fixedDim("pixel", 400)),
			attributed(synthetic("海", dataset.Char, y), dataset.TextAttr("_FillValue", "?")),
			attributed(
				synthetic("verbose", dataset.Int8, x),
				append(numberedAttrs(40), dataset.TextAttr("long", strings.Repeat("0123456789", 7000)))...),
			attributed(synthetic(strings.Repeat("v", MaxNameLen), dataset.Int8), numberedAttrs(300)...),
		},
	}
	types := &dataset.Group{Name: "types", Attrs: numberedAttrs(8)}
	for t := dataset.Int8; t <= dataset.Char; t++ {
		value, _ := dataset.ReadAll[uint8](synthetic("attribute", t, text))
		attr := dataset.Attr{Name: "of_" + t.String(), Value: dataset.ArrayOf(value...).As(t)}
		types.Variables = append(
			types.Variables, attributed(synthetic("scalar_"+t.String(), t), attr), synthetic("grid_"+t.String(), t, y, x),
		)
	}
	shared := fixedDim("shared", 4)
	root.Groups = []*dataset.Group{types, binnedLayout(70_001), {Name: "outer", Groups: []*dataset.Group{
		{
			Name: "left",
			Variables: []*dataset.Variable{
				synthetic("shared", dataset.Int32, shared),
				synthetic("own", dataset.Int32, fixedDim("own", 2)),
			},
		},
		{
			Name:      "right",
			Variables: []*dataset.Variable{synthetic("v", dataset.Int32, shared, fixedDim("own", 6), fixedDim("y", 2))},
		},
		{Name: "bare"},
	}}, {Name: "padded", Tables: []*dataset.Table{{Name: "record", Class: "recordType", Columns: []*dataset.Variable{
		synthetic("tag", dataset.Int8, y),
		synthetic("matrix", dataset.Float64, y, fixedDim("row", 6), fixedDim("column", 7)),
		synthetic("label", dataset.Char, y, text),
		synthetic("count", dataset.Uint16, y),
	}}, {Name: "few", Class: "fewType", Columns: []*dataset.Variable{
		synthetic("a", dataset.Uint8, fixedDim("few", 3)), synthetic("b", dataset.Int64, fixedDim("few", 3)),
	}}}}}
	return root
}

// binnedLayout returns synthetic tables in the layout of NASA's binned products.
func binnedLayout(bins int) *dataset.Group {
	list, data := recordDim("binListDim", bins), recordDim("binDataDim", bins)
	sums := func(name string) *dataset.Table {
		return &dataset.Table{
			Name:  name,
			Class: "binDataType",
			Attrs: dataset.Attrs{dataset.TextAttr("long_name", name)},
			Columns: []*dataset.Variable{
				synthetic("sum", dataset.Float32, data),
				synthetic("sum_squared", dataset.Float32, data),
			},
		}
	}
	return &dataset.Group{Name: "level-3_binned_data", Tables: []*dataset.Table{
		{Name: "BinList", Class: "binListType", Columns: []*dataset.Variable{
			synthetic("bin_num", dataset.Uint32, list),
			synthetic("nobs", dataset.Int16, list),
			synthetic("nscenes", dataset.Int16, list),
			synthetic("weights", dataset.Float32, list),
			synthetic("time_rec", dataset.Float32, list),
		}},
		sums("chlor_a"), sums("Kd_490"),
	}}
}

// writeTemp writes a dataset to a new file and returns its path.
func writeTemp(t testing.TB, root *dataset.Group, opts WriteOptions) string {
	t.Helper()
	f, err := os.Create(filepath.Join(t.TempDir(), "written.nc"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if err := Write(t.Context(), f, root, opts); err != nil {
		t.Fatal(err)
	}
	return f.Name()
}

// checkPythonReads checks every name, shape, attribute and value that
// netCDF4-python and h5py find in each file, and their order.
func checkPythonReads(t *testing.T, want *dataset.Group, files ...string) {
	t.Helper()
	d := expectedDescription{t: t}
	for range files {
		d.group("/", want)
	}
	got := testenv.Python(t, "netCDF4 h5py", describeWritten, files...)
	if diff := cmp.Diff(d.lines, strings.Split(strings.TrimSpace(got), "\n")); diff != "" {
		t.Errorf("Python reads (-want +got):\n%s", diff)
	}
}

// expectedDescription is what describe_written.py should print.
type expectedDescription struct {
	t     *testing.T
	lines []string
}

func (d *expectedDescription) group(name string, g *dataset.Group) {
	d.lines = append(d.lines, "group "+name)
	d.attrs(g.Attrs)
	for _, v := range g.Variables {
		d.heading(v.Name, v.Dims)
		d.values("values", v)
		d.attrs(v.Attrs)
	}
	for _, table := range g.Tables {
		d.heading(table.Name, table.Columns[0].Dims[:1])
		for _, column := range table.Columns {
			d.values("member "+table.Class+"."+column.Name, column)
		}
		d.attrs(table.Attrs)
	}
	for _, child := range g.Groups {
		d.group(path.Join(name, child.Name), child)
	}
}

func (d *expectedDescription) heading(name string, dims []dataset.Dim) {
	line := "variable " + name
	for _, dim := range dims {
		line += fmt.Sprintf(" %s=%d", dim.Name, dim.Len)
		if dim.Unlimited || dim.Len == 0 {
			line += "+"
		}
	}
	d.lines = append(d.lines, line)
}

func (d *expectedDescription) values(label string, v *dataset.Variable) {
	values := dataset.MakeArray(v.Type, v.Len())
	if err := v.ReadSlab(values, v.Whole()); err != nil {
		d.t.Fatal(err)
	}
	d.array(label, values)
}

func (d *expectedDescription) attrs(attrs dataset.Attrs) {
	for _, a := range attrs {
		d.array("attribute "+a.Name, a.Value)
	}
}

func (d *expectedDescription) array(label string, a dataset.Array) {
	sum := sha256.Sum256(a.Bytes())
	d.lines = append(d.lines, fmt.Sprintf("%s %v %x", label, a.Type(), sum[:8]))
}
