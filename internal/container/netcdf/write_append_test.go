package netcdf

import (
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// editValues replaces the values of a variable with what change makes of them, and
// lets the first dimension follow.
func editValues(t *testing.T, v *dataset.Variable, change func([]float64) []float64) {
	t.Helper()
	values, err := dataset.ReadAll[float64](v)
	if err != nil {
		t.Fatal(err)
	}
	values = change(values)
	v.Dims = slices.Clone(v.Dims)
	v.Dims[0].Len = len(values) / dataset.Slab{Count: v.Shape()[1:]}.Len()
	v.Source = dataset.FromArray(v.Name, v.Dims, dataset.ArrayOf(values...).As(v.Type)).Source
}

func TestWrittenFileTakesChanges(t *testing.T) {
	root := everyFeature()
	root.Variables = slices.DeleteFunc(root.Variables, func(v *dataset.Variable) bool { return v.Name == "late_records" })
	file := writeTemp(t, root, WriteOptions{})
	testenv.Python(t, "netCDF4", `import netCDF4, numpy as np, sys
with netCDF4.Dataset(sys.argv[1], "a") as d:
    d["verbose"].delncattr("a7")
    d["verbose"].delncattr("long")
    for target in d, d["verbose"], d["square"], d["types"], d["level-3_binned_data/BinList"]:
        for i in range(50):
            target.setncattr(f"a{150 - i}", np.int32(i))
        target.longer = "z" * 80000
    d["x"].units = "kilometres"
    d["chunks"][1, 700, 399] = 0.5
    d["x"][0] = 0.25
    d["time"][3:5] = [7, 8]
    d["field"][4] = 9
    d["nothing"][0] = 1
    sums = d["level-3_binned_data/chlor_a"]
    more = np.ones(70000, sums.dtype)
    for name in "chlor_a", "Kd_490":
        d["level-3_binned_data"][name][70001:140001] = more
    d.createDimension("new", 2)
    d.createVariable("added", "f4", ("new", "x"), zlib=True)[:] = 2
    d["outer/bare"].createVariable("added", "u1", ("shared",))[:] = 3
    d.renameVariable("square", "renamed")
    d.createGroup("group")`, file)

	verbose, bins := root.Variable("verbose"), root.Group("level-3_binned_data")
	verbose.Attrs = verbose.Attrs.Without("a7", "long")
	for _, attrs := range []*dataset.Attrs{
		&root.Attrs, &verbose.Attrs, &root.Variable("square").Attrs, &root.Group("types").Attrs, &bins.Tables[0].Attrs,
	} {
		attrs.Set(numberedAttrs(150)[:50]...)
		attrs.SetText("longer", strings.Repeat("z", 80000))
	}
	root.Variable("x").Attrs.SetText("units", "kilometres")
	repeat := func(x float64, n int) []float64 { return slices.Repeat([]float64{x}, n) }
	editValues(t, root.Variable("chunks"), func(v []float64) []float64 { return append(v[:len(v)-1], 0.5) })
	editValues(t, root.Variable("x"), func(v []float64) []float64 { return append([]float64{0.25}, v[1:]...) })
	editValues(t, root.Variable("time"), func(v []float64) []float64 { return append(v, 7, 8) })
	editValues(
		t,
		root.Variable("field"),
		func(v []float64) []float64 { return slices.Concat(v, repeat(-999, 37*101), repeat(9, 37*101)) },
	)
	editValues(t, root.Variable("nothing"), func([]float64) []float64 { return repeat(1, 101) })
	for _, column := range slices.Concat(bins.Tables[1].Columns, bins.Tables[2].Columns) {
		editValues(t, column, func(v []float64) []float64 { return append(v, repeat(1, 70000)...) })
	}
	root.Variables = append(
		root.Variables,
		dataset.New("added", []dataset.Dim{fixedDim("new", 2), fixedDim("x", 101)}, repeat(2, 202)).As(dataset.Float32),
	)
	root.Group("outer").Group("bare").Variables = []*dataset.Variable{
		dataset.New("added", []dataset.Dim{fixedDim("shared", 4)}, []uint8{3, 3, 3, 3}),
	}
	root.Variable("square").Name = "renamed"
	root.Groups = append(root.Groups, &dataset.Group{Name: "group"})
	checkPythonReads(t, root, file)
}

func TestWrittenFileTakesNCO(t *testing.T) {
	root, _ := plainGrid()
	file := writeTemp(t, root, WriteOptions{})
	extra := synthetic("extra", dataset.Float32, root.Variable("lon").Dims[0], fixedDim("band", 3))
	testenv.Run(t, "ncatted", "-h", "-a", "title,global,c,c,changed", "-a", "units,lat,o,c,degree_N", file)
	testenv.Run(
		t, "ncks", "-h", "-A", "-v", "extra",
		writeTemp(t, &dataset.Group{Variables: []*dataset.Variable{extra}}, WriteOptions{}), file,
	)

	root.Attrs.SetText("title", "changed")
	root.Variable("lat").Attrs.SetText("units", "degree_N")
	root.Variables = append(root.Variables, extra)
	checkPythonReads(t, root, file)
}

// A record that is skipped must read as fill even inside a chunk that Write
// made, and an index of several levels must take new chunks.
func TestWrittenIndexGrows(t *testing.T) {
	const chunks, chunkLen = 64*2 + 1, 1 << 16
	n := chunks*chunkLen - 100
	v := dataset.Compute("v", []dataset.Dim{recordDim("record", n)}, func(dst []int64, s dataset.Slab) error {
		for i := range dst {
			dst[i] = int64(s.Start[0]+i) / 1000
		}
		return nil
	})
	short := dataset.New("short", []dataset.Dim{recordDim("few", 1)}, []int64{5})
	fill := dataset.NumberAttr[int64]("_FillValue", -2)
	file := writeTemp(
		t, &dataset.Group{Variables: []*dataset.Variable{attributed(v, fill), attributed(short, fill)}}, WriteOptions{},
	)
	got := testenv.Python(t, "netCDF4", `import netCDF4, numpy as np, sys
with netCDF4.Dataset(sys.argv[1], "a") as d:
    n = len(d["v"])
    d["v"][n + 200000] = 1
    d["short"][3] = 6
with netCDF4.Dataset(sys.argv[1]) as d:
    d.set_auto_mask(False)
    v = d["v"][:]
    print(n, (v[:n] == np.arange(n) // 1000).all(), set(v[n:-1].tolist()), v[-1], d["short"][:].tolist())`, file)
	if want := "8454044 True {-2} 1 [5, -2, -2, 6]\n"; got != want {
		t.Errorf("Python reads %q, want %q", got, want)
	}
}
