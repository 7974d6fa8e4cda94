package netcdf

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/hdf5"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func openFile(t testing.TB, path string) *dataset.Group {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	info, err := file.Stat()
	if err != nil {
		t.Fatal(err)
	}
	root, err := NewReader(file, info.Size())
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return root
}

// runScript runs a Python script of testdata.
func runScript(t testing.TB, modules, name string, args ...string) {
	t.Helper()
	script, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	testenv.Python(t, modules, string(script), args...)
}

// dumped is a group, table, variable or attribute as testdata/dump.py describes it.
type dumped struct {
	Name, Class                      string
	Type                             dataset.Type
	Dims                             []dataset.Dim
	Offset, Size                     int // of its values in the file beside the description
	Attrs, Variables, Tables, Groups []dumped
}

func (d dumped) values(all []byte) dataset.Array {
	return numbers(d.Type, all[d.Offset:][:d.Size], false)
}

func (d dumped) group(all []byte) *dataset.Group {
	g := &dataset.Group{Name: d.Name}
	for _, a := range d.Attrs {
		g.Attrs = append(g.Attrs, dataset.Attr{Name: a.Name, Value: a.values(all)})
	}
	for _, v := range d.Variables {
		variable := dataset.FromArray(v.Name, v.Dims, v.values(all))
		variable.Attrs = v.group(all).Attrs
		g.Variables = append(g.Variables, variable)
	}
	for _, t := range d.Tables {
		contents := t.group(all)
		g.Tables = append(
			g.Tables, &dataset.Table{Name: t.Name, Class: t.Class, Attrs: contents.Attrs, Columns: contents.Variables},
		)
	}
	for _, child := range d.Groups {
		g.Groups = append(g.Groups, child.group(all))
	}
	return g
}

// outline lists every name in order, which Compare leaves out of account.
func outline(root *dataset.Group) (names []string) {
	add := func(name string, attrs dataset.Attrs) {
		names = append(names, name)
		for _, a := range attrs {
			names = append(names, ":"+a.Name)
		}
	}
	for g := range root.All() {
		add(g.Name, g.Attrs)
		for _, t := range g.Tables {
			add(t.Name, t.Attrs)
		}
	}
	for _, v := range everyVariable(root) {
		add(v.Name, v.Attrs)
	}
	return names
}

// everyVariable returns the variables and the columns of a dataset.
func everyVariable(root *dataset.Group) (all []*dataset.Variable) {
	for g := range root.All() {
		all = append(all, g.Variables...)
		for _, t := range g.Tables {
			all = append(all, t.Columns...)
		}
	}
	return all
}

// checkAgainstC compares all that we read from files with what the C library does.
func checkAgainstC(t *testing.T, pattern string) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	dir := t.TempDir()
	runScript(t, "netCDF4", "dump.py", append([]string{dir}, paths...)...)
	for i, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var description dumped
			stem := filepath.Join(dir, fmt.Sprint(i))
			if err := json.Unmarshal(readFile(t, stem+".json"), &description); err != nil {
				t.Fatal(err)
			}
			want, got := description.group(readFile(t, stem+".bin")), openFile(t, path)
			if err := dataset.Compare(want, got); err != nil {
				t.Fatal(err)
			}
			if w, g := outline(want), outline(got); !slices.Equal(w, g) {
				t.Errorf("the order is\n%s, not\n%s", strings.Join(g, " "), strings.Join(w, " "))
			}
			for _, v := range everyVariable(got) {
				checkSlabs(t, v)
			}
		})
	}
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestReadNASAFiles(t *testing.T) {
	t.Parallel()
	for _, dir := range []string{"data/real/nasa-netcdf", "data/nasa-reference"} {
		checkAgainstC(t, filepath.Join(testenv.Shared(t, dir), "*.nc"))
	}
}

// checkSlabs compares random slabs, read from several goroutines, with the whole.
func checkSlabs(t *testing.T, v *dataset.Variable) {
	t.Helper()
	if v.Len() == 0 {
		return
	}
	values := dataset.MakeArray(v.Type, v.Len())
	if err := v.ReadSlab(values, v.Whole()); err != nil {
		t.Fatal(err)
	}
	whole := dataset.FromArray(v.Name, v.Dims, values)
	var readers sync.WaitGroup
	for seed := range uint64(3) {
		readers.Go(func() {
			rng := rand.New(rand.NewPCG(seed, uint64(v.Len())))
			for range min(v.Len(), 6) {
				s := v.Whole()
				for axis, d := range v.Dims {
					if rng.IntN(4) > 0 {
						s.Start[axis] = rng.IntN(d.Len)
						s.Count[axis] = 1 + rng.IntN(d.Len-s.Start[axis])
					}
				}
				if last := len(v.Dims) - 1; last > 0 && seed == 0 { // a column, which is read in its own way
					s.Count[last] = 1
				}
				want, got := dataset.MakeArray(v.Type, s.Len()), dataset.MakeArray(v.Type, s.Len())
				hdf5.Repeat(got.Bytes(), []byte{0xa5})
				if err := errors.Join(whole.ReadSlab(want, s), v.ReadSlab(got, s)); err != nil || !got.Equal(want) {
					t.Errorf("%s: slab %v differs from the whole, or %v", v.Name, s, err)
				}
			}
		})
	}
	readers.Wait()
}

func TestReadEveryKindOfStorage(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	runScript(t, "netCDF4 h5py", "varieties.py", dir)
	in := func(name string) string { return filepath.Join(dir, name+".nc") }
	testenv.Run(t, "nccopy", "-k", "nc4", "-d", "4", "-s", in("long_records"), in("nccopy_deflated"))
	testenv.Run(t, "nccopy", "-k", "cdf5", in("NETCDF4"), in("nccopy_cdf5"))
	testenv.Run(t, "h5repack", "--latest", in("storage"), in("repacked_latest"))
	checkAgainstC(t, in("*"))
}

func TestReadWhatWeWrite(t *testing.T) {
	want := everyFeature()
	got := openFile(t, writeTemp(t, want, WriteOptions{}))
	record := want.FindTable("record") // a file has no names for a member's own dimensions
	for _, column := range record.Columns {
		for axis := 1; axis < len(column.Dims); axis++ {
			column.Dims[axis].Name = fmt.Sprint(column.Name, "_", axis)
		}
	}
	if err := dataset.Compare(want, got); err != nil {
		t.Error(err)
	}
	if !slices.Equal(outline(want), outline(got)) {
		t.Errorf("the order is %q", outline(got))
	}
}

func TestReadWhatToolsMakeOfOurs(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name+".nc") }
	grid, _ := plainGrid()
	for name, root := range map[string]*dataset.Group{
		"python": everyFeature(), "bins": binnedLayout(5000), "grid": grid, "ncatted": grid,
	} {
		if err := os.Rename(writeTemp(t, root, WriteOptions{}), in(name)); err != nil {
			t.Fatal(err)
		}
	}
	testenv.Run(t, "ncatted", "-a", "title,global,c,c,changed", "-a", "units,lat,o,sng,degree_N", in("ncatted"))
	testenv.Run(t, "ncrename", "-v", "lon,longitude", in("ncatted"))
	testenv.Run(t, "ncks", "-d", "lat,1,2", in("grid"), in("ncks"))
	testenv.Run(t, "ncks", "-5", in("grid"), in("ncks_cdf5"))
	testenv.Run(t, "nccopy", "-d", "1", in("bins"), in("nccopy"))
	testenv.Python(t, "netCDF4 xarray", `import netCDF4, numpy as np, sys, xarray
xarray.load_dataset(sys.argv[2]).assign(label="text").to_netcdf(sys.argv[3])
with netCDF4.Dataset(sys.argv[1], "a") as d:
    for name in "empty", "bytes":
        d.delncattr(name)
    d["verbose"].delncattr("a7")
    for target in d, d["verbose"], d["square"]:
        target.setncatts({f"added{i}": np.int32(i) for i in range(50)} | {"longer": "z" * 80000})
    d["chunks"][1, 700, 399] = 0.5
    d["late_records"][:, 3:5] = 1
    d["field"][4] = 9
    sums = d["level-3_binned_data/chlor_a"]
    sums[70001:140001] = np.ones(70000, sums.dtype)
    d.createDimension("new", 2)
    d["outer/bare"].createVariable("added", "u1", ("new", "shared"), zlib=True)[:] = 3
    d.renameVariable("square", "renamed")`, in("python"), in("grid"), in("xarray"))
	checkAgainstC(t, in("*"))
}
