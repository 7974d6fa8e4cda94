package hdfmap

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestSzip(t *testing.T) {
	root := open(t, testenv.Shared(t, "data/hdf4-format/hdfgroup-mfhdf/sds_szipped.dat")).Root
	got, err := dataset.ReadAll[int32](root.Variables[0])
	// The first and the last rows that the HDF Group's test program wrote.
	first, last := []int32{100, 100, 200, 200, 300, 0, 0, 0, 0, 0}, []int32{500, 500, 600, 600, 300}
	if err != nil || len(got) != 80 || !slices.Equal(got[:10], first) || !slices.Equal(got[75:], last) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestJPEGIsNearTheLibrarys(t *testing.T) {
	const script = `
import ctypes as C, sys
from pyhdf import _hdfext
df = C.CDLL(_hdfext.__file__)
gr = df.GRstart(df.Hopen(sys.argv[1].encode(), 1, 0))
ri = df.GRselect(gr, df.GRnametoindex(gr, sys.argv[2].encode()))
n, size, other = C.c_int(), (C.c_int * 2)(), (C.c_int * 3)()
df.GRgetiminfo(ri, C.create_string_buffer(300), C.byref(n), other, other, size, other)
pixels = C.create_string_buffer(n.value * size[0] * size[1])
assert df.GRreadimage(ri, (C.c_int * 2)(), None, size, pixels) == 0
sys.stdout.buffer.write(pixels.raw)
`
	for file, rasters := range map[string][]int{
		"hdfgroup-lib/jpeg.dat":     {0, 1, 2},
		"hdfgroup-lib/greyjpeg.dat": {0, 2},
	} {
		path := testenv.Shared(t, "data/hdf4-format/"+file)
		for _, i := range rasters {
			want := testenv.Python(t, "pyhdf", script, path, unnamedRaster(i))
			got, err := dataset.ReadAll[uint8](open(t, path).Root.Find(unnamedRaster(i)))
			if err != nil || len(got) != len(want) {
				t.Fatalf("%s, raster %d: %d bytes of %d, %v", file, i, len(got), len(want), err)
			}
			worst := 0
			for j := range got {
				worst = max(worst, int(got[j])-int(want[j]), int(want[j])-int(got[j]))
			}
			if worst > 3 {
				t.Errorf("%s, raster %d: a byte is off by %d", filepath.Base(file), i, worst)
			}
		}
	}
}

func FuzzSzipAndJPEG(f *testing.F) {
	for _, file := range []string{"hdfgroup-mfhdf/sds_szipped.dat", "hdfgroup-lib/jpeg.dat", "hdfgroup-lib/greyjpeg.dat"} {
		f.Add(readFile(f, testenv.Shared(f, "data/hdf4-format/"+file)))
	}
	f.Fuzz(func(t *testing.T, data []byte) { _ = readAnything(t, data) })
}
