package netcdf

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestWriteEveryFeature(t *testing.T) {
	root := everyFeature()
	file := writeTemp(t, root, WriteOptions{})
	checkPythonReads(t, root, file)

	header := strings.Join(strings.Fields(testenv.Run(t, "ncdump", "-hs", file)), " ")
	for _, want := range []string{
		`:_Format = "netCDF-4" ;`,
		"dimensions: time = UNLIMITED ; // (3 currently) y = 37 ; x = 101 ;",
		"group: outer { dimensions: shared = 4 ;",
		"group: left { dimensions: own = 2 ;",
		"group: right { dimensions: own = 6 ; y = 2 ;",
		"ubyte square(x, x) ;",
		`x:_Storage = "contiguous" ;`,
		`chunks:_ChunkSizes = 1, 234, 400 ; chunks:_Shuffle = "true" ; chunks:_DeflateLevel = 1 ;`,
		"compound recordType { byte tag ; double matrix(6, 7) ; char label(5) ; ushort count ; };",
	} {
		if !strings.Contains(header, want) {
			t.Errorf("ncdump does not show %q", want)
		}
	}
}

func TestWriteManyVariables(t *testing.T) {
	// More users than the header of a scale has room to list.
	const n = 2100
	root, x := &dataset.Group{}, fixedDim("x", 2)
	for i := range n {
		root.Variables = append(
			root.Variables, dataset.New(fmt.Sprint("v", n-i), []dataset.Dim{x, x}, []int32{int32(i), 1, 2, 3}),
		)
	}
	file := writeTemp(t, root, WriteOptions{})
	testenv.Python(t, "netCDF4", `import netCDF4, sys
with netCDF4.Dataset(sys.argv[1], "a") as d:
    d.createVariable("v0", "i4", ("x", "x"))[:] = [[len(d.variables), 1], [2, 3]]`, file)
	got := regexp.MustCompile(`v(\d+) =\s+(\d+), 1,\s+2, 3 ;`).FindAllStringSubmatch(testenv.Run(t, "ncdump", file), -1)
	if len(got) != n+1 {
		t.Fatalf("ncdump shows %d variables, want %d", len(got), n+1)
	}
	for i, match := range got {
		if want := []string{fmt.Sprint(n - i), fmt.Sprint(i)}; !slices.Equal(match[1:], want) {
			t.Fatalf("variable %d has the number and value %v, want %v", i, match[1:], want)
		}
	}
}

func TestWriteEmptyShapes(t *testing.T) {
	none, x := fixedDim("none", 0), fixedDim("x", 3)
	for _, root := range []*dataset.Group{{}, {Groups: []*dataset.Group{binnedLayout(0)}}, {Variables: []*dataset.Variable{
		synthetic("none", dataset.Float32, none), synthetic("no_rows", dataset.Int16, none, x),
		synthetic("no_text", dataset.Char, x, none),
		synthetic("empty_records", dataset.Int8, recordDim("record", 0), none),
	}}} {
		file := writeTemp(t, root, WriteOptions{})
		checkPythonReads(t, root, file)
		testenv.Run(t, "ncdump", file)
		testenv.Run(t, "h5dump", file)
	}
}

func TestWriteNASABinnedLayout(t *testing.T) {
	declarations := func(file string) []string {
		_, group, _ := strings.Cut(testenv.Run(t, "ncdump", "-h", file), "group: level-3_binned_data")
		return regexp.MustCompile(
			`compound bin(List|Data)Type [^}]*}|bin(List|Data)Dim = .*|\w+ (BinList|chlor_a)\(.*`,
		).FindAllString(group, -1)
	}
	want := declarations(testenv.Shared(t, "data/nasa-reference/modis-l2bin.nc"))
	got := declarations(writeTemp(t, &dataset.Group{Groups: []*dataset.Group{binnedLayout(661)}}, WriteOptions{}))
	if diff := cmp.Diff(want, got); diff != "" || len(want) != 6 {
		t.Errorf("%d declarations (-NASA +ours):\n%s", len(want), diff)
	}
}

// plainGrid returns a map of two chunks in which every byte value occurs.
func plainGrid() (root *dataset.Group, grid []byte) {
	lat, lon := fixedDim("lat", 601), fixedDim("lon", 1000)
	axis := func(d dataset.Dim, units string, first, step float64) *dataset.Variable {
		values := make([]float64, d.Len)
		for i := range values {
			values[i] = first + step*float64(i)
		}
		return attributed(dataset.New(d.Name, []dataset.Dim{d}, values), dataset.TextAttr("units", units))
	}
	grid, _ = dataset.ReadAll[uint8](synthetic("grid", dataset.Uint8, lat, lon))
	return &dataset.Group{Variables: []*dataset.Variable{
		axis(lat, "degrees_north", 60, -0.125),
		axis(lon, "degrees_east", 0, 0.125),
		dataset.New("grid", []dataset.Dim{lat, lon}, grid),
	}}, grid
}

func TestWriteToolsReadEveryValue(t *testing.T) {
	root, want := plainGrid()
	file := writeTemp(t, root, WriteOptions{})
	for tool, args := range map[string]func(out string) []string{
		"h5dump":         func(out string) []string { return []string{"-d", "grid", "-b", "LE", "-o", out, file} },
		"ncks":           func(out string) []string { return []string{"-C", "-v", "grid", "-b", out, file, out + ".nc"} },
		"gdal_translate": func(out string) []string { return []string{"-of", "ENVI", file, out} },
	} {
		t.Run(tool, func(t *testing.T) {
			out := filepath.Join(t.TempDir(), "values")
			testenv.Run(t, tool, args(out)...)
			if got, err := os.ReadFile(out); err != nil || !slices.Equal(got, want) {
				t.Errorf("the values differ (%v)", err)
			}
		})
	}
	t.Run("gdalinfo", func(t *testing.T) {
		if info := testenv.Run(t, "gdalinfo", "-mm", file); !strings.Contains(info, "Min/Max=0.000,255.000") ||
			strings.Contains(info, "NoData") {
			t.Errorf("not every byte value counts:\n%s", info)
		}
	})
	t.Run("cdo", func(t *testing.T) {
		if info := testenv.Run(t, "cdo", "-s", "sinfo", file); !strings.Contains(info, "lonlat") {
			t.Errorf("the grid is not known:\n%s", info)
		}
		if got := strings.Fields(testenv.Run(t, "cdo", "-s", "outputf,%g", file)); !slices.EqualFunc(
			got,
			want,
			func(s string, b byte) bool { return s == fmt.Sprint(b) },
		) {
			t.Error("the values differ")
		}
	})
	t.Run("xarray", func(t *testing.T) {
		got := testenv.Python(t, "xarray netCDF4", `import netCDF4, numpy, sys, xarray
assert not numpy.ma.is_masked(netCDF4.Dataset(sys.argv[1])["grid"][:])
grid = xarray.open_dataset(sys.argv[1], engine="netcdf4").grid
assert list(grid.indexes) == ["lat", "lon"]
sys.stdout.buffer.write(grid.values.tobytes())`, file)
		if got != string(want) {
			t.Error("the values differ")
		}
	})
}

// TestWritePast4GiB needs 5 GiB of temporary space.
func TestWritePast4GiB(t *testing.T) {
	if os.Getenv("OCTSCONV_LARGE") == "" {
		t.Skip("set OCTSCONV_LARGE=1 to write a file of more than 4 GiB")
	}
	const rows, columns = 9000, 1 << 16
	noise := func(i int) uint64 {
		x := uint64(i) * 0x9e3779b97f4a7c15
		return (x ^ x>>29) * 0xbf58476d1ce4e5b9
	}
	big := dataset.Compute(
		"big",
		[]dataset.Dim{fixedDim("row", rows), fixedDim("column", columns)},
		func(dst []uint64, s dataset.Slab) error {
			for i := range dst {
				dst[i] = noise(s.Start[0]*columns + s.Start[1] + i)
			}
			return nil
		},
	)
	file := writeTemp(
		t, &dataset.Group{Variables: []*dataset.Variable{big, dataset.New("after", nil, []int32{42})}}, WriteOptions{},
	)
	if info, err := os.Stat(file); err != nil || info.Size() <= 4<<30 {
		t.Fatalf("the file is not past 4 GiB (%v)", err)
	}
	testenv.Python(t, "netCDF4", `import netCDF4, numpy as np, sys
with netCDF4.Dataset(sys.argv[1], "a") as d:
    rows, columns = d["big"].shape
    for row in range(0, rows, 10):
        x = np.arange(row * columns, (row + 10) * columns, dtype="u8") * np.uint64(0x9e3779b97f4a7c15)
        want = (x ^ x >> np.uint64(29)) * np.uint64(0xbf58476d1ce4e5b9)
        assert (d["big"][row:row + 10].data.ravel() == want).all(), row
    d.createVariable("added", "i4")[...] = 43`, file)
	if out := testenv.Run(t, "ncdump", "-v", "after,added", file); !strings.Contains(out, "after = 42") ||
		!strings.Contains(out, "added = 43") {
		t.Errorf("ncdump shows\n%s", out)
	}
	last := fmt.Sprint(noise(rows*columns - 1))
	out := testenv.Run(t, "h5dump", "-d", "big", "-s", fmt.Sprintf("%d,%d", rows-1, columns-1), "-c", "1,1", file)
	if !strings.Contains(out, last) {
		t.Errorf("h5dump does not show %s:\n%s", last, out)
	}
}

// h5netcdf reads netCDF's bookkeeping without the C library, and is what xarray uses for a file object.
func TestWriteOpensInH5netcdf(t *testing.T) {
	const script = `import h5netcdf, netCDF4, numpy as np, sys
def compare(ours, theirs):
    assert {k: v.size for k, v in ours.dimensions.items()} == {k: len(v) for k, v in theirs.dimensions.items()}
    for name, v in theirs.variables.items():
        v.set_auto_maskandscale(False)
        assert ours[name].dimensions == v.dimensions, name
        if v.dtype.kind in "iuf":
            np.testing.assert_array_equal(ours[name][...], v[...], name)
    return len(theirs.variables) + sum(compare(ours[name], group) for name, group in theirs.groups.items())
with open(sys.argv[1], "rb") as f, h5netcdf.File(f) as ours, netCDF4.Dataset(sys.argv[1]) as theirs:
    assert compare(ours, theirs) > 10`
	file := writeTemp(t, everyFeature(), WriteOptions{})
	testenv.Python(t, "h5netcdf netCDF4", script, file)
	testenv.CondaPython(t, "h5netcdf", `import h5netcdf, sys
with h5netcdf.File(sys.argv[1]) as f:
    assert f["chunks"][...].shape == tuple(f.dimensions[d].size for d in f["chunks"].dimensions)`, file)
}
