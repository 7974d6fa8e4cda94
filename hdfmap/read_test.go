package hdfmap

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/octsconv/octsconv/dataset"
)

// The fixtures are synthetic, and written by the reference library: see testdata/make_features.py.
var fixtures = []string{"testdata/features.hdf", "testdata/old.hdf"}

func featuresPath(t *testing.T) string {
	path, err := filepath.Abs(fixtures[0])
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFixturesReadAsByTheLibrary(t *testing.T) {
	lines := json.NewDecoder(bytes.NewReader(readFile(t, "testdata/features.json")))
	for _, path := range fixtures {
		var want description
		if err := lines.Decode(&want); err != nil {
			t.Fatal(err)
		}
		if diff := diffDescriptions(want, describeTree(t, open(t, path).Root)); diff != "" {
			t.Errorf("%s (-library +ours)\n%s", path, diff)
		}
	}
}

func TestFixturesSurviveRewriting(t *testing.T) {
	for _, path := range fixtures {
		copied := rewrite(t, path, 6)
		original := open(t, path).Root
		setHint(&original.Hints, hintFile, `""`) // an old SDS is written as a new one
		if diff := diffDescriptions(describeTree(t, original), describeTree(t, open(t, copied).Root)); diff != "" {
			t.Errorf("%s (-original +copy)\n%s", path, diff)
		}
		if again := rewrite(t, copied, 6); !bytes.Equal(readFile(t, copied), readFile(t, again)) {
			t.Errorf("%s: a second rewriting gives other bytes", path)
		}
	}
}

// allVariables returns the variables and the columns of a tree.
func allVariables(root *dataset.Group) (all []*dataset.Variable) {
	for g := range root.All() {
		all = append(all, g.Variables...)
		for _, table := range g.Tables {
			all = append(all, table.Columns...)
		}
	}
	return all
}

// checkSlabs compares random slabs, read from several goroutines, with the whole.
func checkSlabs(t *testing.T, v, whole *dataset.Variable) {
	var wg sync.WaitGroup
	for seed := range uint64(4) {
		wg.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range 10 {
				s := v.Whole()
				for axis, n := range s.Count {
					if n > 0 && random.IntN(3) > 0 {
						s.Start[axis] = random.IntN(n)
						s.Count[axis] = 1 + random.IntN(n-s.Start[axis])
					}
				}
				got, want := dataset.MakeArray(v.Type, s.Len()), dataset.MakeArray(v.Type, s.Len())
				if err := errors.Join(v.ReadSlab(got, s), whole.ReadSlab(want, s)); err != nil || !got.Equal(want) {
					t.Errorf("%s: slab %v is not that part of the whole (error: %v)", v.Name, s, err)
					return
				}
			}
		})
	}
	wg.Wait()
}

func checkAllSlabs(t *testing.T, paths []string) {
	for _, path := range paths {
		fresh := allVariables(open(t, path).Root) // with nothing cached
		for i, v := range allVariables(open(t, path).Root) {
			whole := dataset.MakeArray(v.Type, v.Len())
			if err := v.ReadSlab(whole, v.Whole()); err == nil {
				checkSlabs(t, fresh[i], dataset.FromArray(v.Name, v.Dims, whole))
			} else if !errors.Is(err, errors.ErrUnsupported) {
				t.Error(err)
			}
		}
	}
}

func TestSlabsOfFixtures(t *testing.T) { checkAllSlabs(t, fixtures) }

func TestSlabsOfSamples(t *testing.T) { checkAllSlabs(t, samples(t, "hdf4-format", "real/other-hdf4")) }

// memoryFile is a file in memory that counts the bytes read from it.
type memoryFile struct {
	data []byte
	read atomic.Int64
}

func (f *memoryFile) WriteAt(p []byte, offset int64) (int, error) {
	f.data = append(f.data, make([]byte, max(0, int(offset)+len(p)-len(f.data)))...)
	return copy(f.data[offset:], p), nil
}

func (f *memoryFile) ReadAt(p []byte, offset int64) (int, error) {
	f.read.Add(int64(len(p)))
	if n := copy(p, f.data[min(int(offset), len(f.data)):]); n < len(p) {
		return n, io.EOF
	}
	return len(p), nil
}

func inMemory(t testing.TB, root *dataset.Group, opts WriteOptions) *memoryFile {
	t.Helper()
	f := &memoryFile{}
	if err := Write(t.Context(), f, root, opts); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f *memoryFile) tree(t testing.TB) *dataset.Group {
	t.Helper()
	file, err := NewReader(f, int64(len(f.data)), "")
	if err != nil {
		t.Fatal(err)
	}
	return file.Root
}

func holding(variables ...*dataset.Variable) *dataset.Group {
	return &dataset.Group{Variables: variables}
}

// ramp returns a variable that holds a slow function of each element's position.
func ramp(name string, dims ...dataset.Dim) *dataset.Variable {
	shape := (&dataset.Variable{Dims: dims}).Shape()
	return dataset.Compute(name, dims, func(dst []uint16, s dataset.Slab) error {
		for offset, n := range s.Runs(shape) {
			for i := range n {
				dst[i] = uint16((offset + i) / 61)
			}
			dst = dst[n:]
		}
		return nil
	})
}

func TestLargeCompressedArrayIsNotDecodedOverAndOver(t *testing.T) {
	const bands, lines, pixels = 2, 2600, 4096 // more than the cache holds
	want := ramp(
		"v", dataset.Dim{Name: "band", Len: bands}, dataset.Dim{Name: "line", Len: lines},
		dataset.Dim{Name: "pixel", Len: pixels},
	)
	f := inMemory(t, holding(want), WriteOptions{Deflate: 1})
	for name, position := range map[string]func(i int) (band, line int){
		"in order":      func(i int) (int, int) { return i / lines, i % lines },
		"band by band":  func(i int) (int, int) { return i % bands, i / bands },
		"last to first": func(i int) (int, int) { return bands - 1 - i/lines, lines - 1 - i%lines },
	} {
		v := f.tree(t).Variables[0]
		f.read.Store(0)
		got := make([]uint16, pixels)
		for i := range bands * lines {
			band, line := position(i)
			err := dataset.Read(got, v, dataset.Slab{Start: []int{band, line, 0}, Count: []int{1, 1, pixels}})
			if end := (band*lines + line + 1) * pixels; err != nil || got[pixels-1] != uint16((end-1)/61) {
				t.Fatalf("%s: band %d, line %d is wrong (error: %v)", name, band, line, err)
			}
		}
		if read := f.read.Load(); read > 2*int64(len(f.data)) {
			t.Errorf("%s: read %d bytes of a file of %d", name, read, len(f.data))
		}
		if held := v.Source.(*array).data.content.(*compressed).cache.bytes; held > cacheSize {
			t.Errorf("%s: holds %d bytes", name, held)
		}
	}
}

func TestWideAndLongSlabs(t *testing.T) {
	grid := ramp("grid", dataset.Dim{Name: "y", Len: 90}, dataset.Dim{Name: "x", Len: 3001})
	records := dataset.Dim{Name: "records", Len: 150_001}
	columns := []*dataset.Variable{
		ramp("one", records),
		ramp("three", records, dataset.Dim{Name: "n", Len: 3}).As(dataset.Float32),
	}
	got := inMemory(
		t, &dataset.Group{Variables: []*dataset.Variable{grid}, Tables: []*dataset.Table{{Name: "t", Columns: columns}}},
		WriteOptions{},
	).tree(t)
	for i, want := range append([]*dataset.Variable{grid}, columns...) {
		checkSlabs(t, allVariables(got)[i], want)
	}
}

func TestUnsupportedCodecNamesObjectAndCodec(t *testing.T) {
	for coder, name := range map[byte]string{coderJPEG: "JPEG", coderIMCOMP: "IMCOMP"} {
		f := inMemory(t, holding(ramp("ramp", dataset.Dim{Name: "x", Len: 9})), WriteOptions{Deflate: 1})
		header := elementOf(t, f, tagSD)
		f.data[header.offset+13] = coder
		_, err := dataset.ReadAll[uint16](f.tree(t).Variables[0])
		unsupported, ok := errors.AsType[*UnsupportedError](err)
		if !ok || unsupported.Offset != header.offset || !strings.Contains(err.Error(), `"ramp": `+name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// elementOf returns where the first element with a tag lies.
func elementOf(t *testing.T, f *memoryFile, kind tag) descriptor {
	t.Helper()
	s := &store{file: f, size: int64(len(f.data))}
	if err := s.readDirectory(f); err != nil {
		t.Fatal(err)
	}
	return s.elements[id{kind, s.refs[kind][0]}]
}
