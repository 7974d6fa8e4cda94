package netcdf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/octsconv/octsconv/dataset"
)

// fixtures has the files that testdata/fixtures.py wrote, and their number of
// variables and columns.
var fixtures = map[string]int{
	"cdf1":        3,
	"cdf2":        3,
	"cdf5":        3,
	"netcdf4":     7,
	"superblock0": 7,
	"superblock1": 7,
	"superblock3": 7,
	"shared":      7,
	"unusual":     12,
	"checksummed": 3,
}

func fixture(t testing.TB, name string) []byte {
	return readFile(t, filepath.Join("testdata", name+".nc"))
}

func openBytes(t testing.TB, file []byte) *dataset.Group {
	t.Helper()
	root, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestReadFixtures(t *testing.T) {
	texts := map[string]string{"words": "a\x00\x00bcd\x00\x00\x00", "text": "abc\x00"}
	unsupported := map[string]string{
		"lzf":       "the LZF filter",
		"ragged":    "a variable-length (vlen) type",
		"outside":   "external files",
		"half":      "not IEEE single or double",
		"opaque":    "an opaque type",
		"elsewhere": "a link to another file",
		"loop":      "leads nowhere",
		"circle":    "an enclosing group",
	}
	for name, count := range fixtures {
		t.Run(name, func(t *testing.T) {
			variables := everyVariable(openBytes(t, fixture(t, name)))
			if len(variables) != count || !Detect(fixture(t, name)[:8]) {
				t.Errorf("it has %d variables, not %d, or is not detected", len(variables), count)
			}
			for _, v := range variables {
				got, err := dataset.ReadAll[uint8](v)
				if cause, ok := unsupported[v.Name]; ok {
					if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), cause) ||
						!strings.Contains(err.Error(), v.Name) {
						t.Errorf("%s: got %v, want an error about %s", v.Name, err, cause)
					}
					continue
				}
				want := []byte(texts[v.Name])
				for i := len(want); i < max(v.Len(), 1); i++ {
					want = append(want, byte(i+1))
				}
				if err != nil || !bytes.Equal(got, want) {
					t.Errorf("%s: got %v, %v; want %v", v.Name, got, err, want)
				}
				checkSlabs(t, v)
			}
		})
	}
}

func TestReadNamesUnsupportedAttribute(t *testing.T) {
	v := openBytes(t, fixture(t, "unusual")).Variable("text")
	if want := `attribute "pair": a compound type is unsupported`; v.Hints[HintUnread] != want || len(v.Attrs) != 1 ||
		!v.Attrs.Has("kept") {
		t.Errorf("got the hints %q and the attributes %v", v.Hints, v.Attrs)
	}
}

func TestReadStreamedClassic(t *testing.T) {
	file := fixture(t, "cdf1")
	copy(file[classicMagicLen:], "\xff\xff\xff\xff") // the count of records is left to the reader
	if err := dataset.Compare(openBytes(t, fixture(t, "cdf1")), openBytes(t, file)); err != nil {
		t.Error(err)
	}
}

func TestDetectRefusesOthers(t *testing.T) {
	for _, header := range []string{"", "CDF", "CDF\x03", "\x89HDF\n\x1a\n\x00", "\x0e\x03\x13\x01", "<!DOCTYPE html>"} {
		if Detect([]byte(header)) {
			t.Errorf("%q is taken for netCDF", header)
		}
	}
}

// meteredFile counts the bytes that are read.
type meteredFile struct {
	io.ReaderAt
	bytes atomic.Int64
}

func (m *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	m.bytes.Add(int64(len(p)))
	return m.ReaderAt.ReadAt(p, offset)
}

// readStrips goes through variables side by side, a few rows of each at a time.
func readStrips(t testing.TB, variables []*dataset.Variable, slabLen int) {
	buffer := dataset.MakeArray(dataset.Float64, slabLen).Bytes()
	for s := range variables[0].Slabs(slabLen) {
		for _, v := range variables {
			if err := v.ReadSlab(dataset.ArrayOver(v.Type, buffer), s); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestReadIsLazyAndDecodesChunksOnce(t *testing.T) {
	grids := new(dataset.Group)
	for i := range 3 {
		grids.Variables = append(
			grids.Variables, synthetic(fmt.Sprint("v", i), dataset.Float32, fixedDim("y", 900), fixedDim("x", 500)),
		)
	}
	tests := map[string]struct {
		root *dataset.Group
		read func(variables []*dataset.Variable)
	}{
		"rows":    {grids, func(vs []*dataset.Variable) { readStrips(t, vs, 500) }},
		"records": {binnedLayout(200_000), func(vs []*dataset.Variable) { readStrips(t, vs, 999) }},
		"columns": {binnedLayout(200_000), func(vs []*dataset.Variable) {
			for column := range slices.Chunk(vs, 1) {
				readStrips(t, column, 200_000)
			}
		}},
	}
	for name, test := range tests {
		contents := readFile(t, writeTemp(t, test.root, WriteOptions{}))
		file, size := &meteredFile{ReaderAt: bytes.NewReader(contents)}, int64(len(contents))
		root, err := NewReader(file, size)
		if n := file.bytes.Swap(0); err != nil || n > 16<<10 {
			t.Fatalf("%s: opening read %d bytes: %v", name, n, err)
		}
		test.read(everyVariable(root))
		if file.bytes.Load() > size {
			t.Errorf("%s: %d bytes were read from a file of %d", name, file.bytes.Load(), size)
		}
	}
}

func TestAPointOfAnImageTakesFewBytesAndClosingEmptiesTheCache(t *testing.T) {
	image := synthetic("v", dataset.Float32, fixedDim("y", 2900), fixedDim("x", 400))
	contents := readFile(t, writeTemp(t, &dataset.Group{Variables: []*dataset.Variable{image}}, WriteOptions{}))
	file := &meteredFile{ReaderAt: bytes.NewReader(contents)}
	root, cache, err := Open(file, int64(len(contents)))
	if err != nil {
		t.Fatal(err)
	}
	bytesFor := func(line int) int64 {
		var got, want [1]float32
		file.bytes.Store(0)
		point := dataset.Slab{Start: []int{line, 7}, Count: []int{1, 1}}
		err := errors.Join(dataset.Read(got[:], root.Variables[0], point), dataset.Read(want[:], image, point))
		if err != nil || got != want {
			t.Fatalf("line %d has %v, want %v: %v", line, got, want, err)
		}
		return file.bytes.Load()
	}
	if n := bytesFor(100); n > int64(len(contents))/30 {
		t.Errorf("a point took %d bytes of %d", n, len(contents))
	}
	bytesFor(2000)
	if n := bytesFor(101); n > 0 {
		t.Errorf("a point in a cached chunk took %d bytes", n)
	}
	if err := cache.Close(); err != nil || bytesFor(102) == 0 || bytesFor(2001) == 0 {
		t.Errorf("closing left chunks in the cache, or %v", err)
	}
}
