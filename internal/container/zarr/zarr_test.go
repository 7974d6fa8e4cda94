package zarr

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

type memoryFile struct{ *fstest.MapFile }

func (f memoryFile) Write(p []byte) (int, error) {
	f.Data = append(f.Data, p...)
	return len(p), nil
}

func (memoryFile) Close() error { return nil }

func into(files fstest.MapFS) Create {
	return func(name string) (io.WriteCloser, error) {
		files[name] = &fstest.MapFile{}
		return memoryFile{files[name]}, nil
	}
}

func written(t testing.TB, root *dataset.Group, workers int) fstest.MapFS {
	t.Helper()
	files := fstest.MapFS{}
	if err := Write(t.Context(), into(files), root, workers); err != nil {
		t.Fatal(err)
	}
	return files
}

// counting returns a variable whose values count up, but for a stretch of -1 from its start.
func counting[T dataset.Number](name string, gap int, dims ...dataset.Dim) *dataset.Variable {
	values := make([]T, (&dataset.Variable{Dims: dims}).Len())
	for i := range values {
		number := int64(i)
		if i < gap {
			number = -1
		}
		values[i] = T(number)
	}
	v := dataset.New(name, dims, values)
	if gap > 0 {
		v.Attrs.Set(dataset.NumberAttr("_FillValue", values[0]))
	}
	return v
}

func small() *dataset.Group {
	x := dataset.Dim{Name: "x", Len: 3}
	text := dataset.FromArray("label", []dataset.Dim{x, {Name: "length", Len: 2}}, dataset.TextOf("abc\x00de"))
	return &dataset.Group{
		Attrs: dataset.Attrs{
			dataset.TextAttr("title", "a \"quoted\" <title> in µ\n"), dataset.TextAttr("digits", "12"),
			dataset.NumberAttr[float32]("scale", 0.1), dataset.NumberAttr("range", 1.0, math.Inf(1)),
			dataset.NumberAttr[uint64]("large", math.MaxUint64), dataset.NumberAttr[int8]("none"),
		},
		Variables: []*dataset.Variable{
			counting[float64]("x", 0, x), counting[int32]("scalar", 0), text,
			counting[uint8]("empty", 0, dataset.Dim{Name: "none"}, x),
		},
		Groups: []*dataset.Group{{Name: "g", Variables: []*dataset.Variable{counting[int16]("inner", 1, x)}}},
	}
}

func large() *dataset.Group {
	time := dataset.Dim{Name: "time", Len: 11, Unlimited: true}
	lat, lon := dataset.Dim{Name: "lat", Len: 301}, dataset.Dim{Name: "lon", Len: 515}
	root := small()
	root.Variables = append(root.Variables,
		counting[float32]("series", 7*301*515, time, lat, lon),
		counting[uint64]("image", 0, lat, lon),
		counting[int32]("list", 140_000, dataset.Dim{Name: "bin", Len: 400_001}),
	)
	return root
}

func TestAStoreReadsBackAndDoesNotDependOnWorkers(t *testing.T) {
	want := large()
	files := written(t, want, 1)
	same := func(a, b *fstest.MapFile) bool { return bytes.Equal(a.Data, b.Data) }
	if !maps.EqualFunc(files, written(t, want, 5), same) {
		t.Error("the number of workers changes the bytes")
	}
	got, err := Open(files, ".")
	if err != nil {
		t.Fatal(err)
	}
	if err := dataset.Compare(want, got); err != nil {
		t.Fatal(err)
	}
	if got.Variables[1].Name != "scalar" || len(files) > 20 || !IsOurs(files) {
		t.Errorf("the order is lost, or the store is not known for ours, or has too many files (%d)", len(files))
	}
	rng, series := rand.New(rand.NewPCG(1, 2)), want.Variable("series")
	for range 30 {
		s := series.Whole()
		for axis, n := range series.Shape() {
			s.Start[axis] = rng.IntN(n)
			s.Count[axis] = 1 + rng.IntN(n-s.Start[axis])
		}
		a, b := make([]float32, s.Len()), make([]float32, s.Len())
		err := errors.Join(dataset.Read(a, series, s), dataset.Read(b, got.Variable("series"), s))
		if err != nil || !slices.Equal(a, b) {
			t.Fatalf("the slab %v differs (%v)", s, err)
		}
	}
	files["notes.txt"] = &fstest.MapFile{}
	if IsOurs(files) {
		t.Error("a store with another's file in it is taken for ours")
	}
}

func TestAMissionIsAFewFilesOfTiles(t *testing.T) {
	dims := []dataset.Dim{{Name: "time", Len: 240}, {Name: "lat", Len: 2160}, {Name: "lon", Len: 4320}}
	l, err := newLayout("v", &dataset.Variable{Type: dataset.Float32, Dims: dims})
	if err != nil || !slices.Equal(l.chunk, []int{8, 128, 128}) || !slices.Equal(l.shard, []int{24, 2176, 4352}) {
		t.Errorf("chunks of %v in shards of %v (%v)", l.chunk, l.shard, err)
	}
}

func TestDamageToAStoreIsNamed(t *testing.T) {
	want := large()
	whole := written(t, want, 0)
	changed := func(name string, at int) *fstest.MapFile {
		data := bytes.Clone(whole[name].Data)
		data[(at+len(data))%len(data)] ^= 1
		return &fstest.MapFile{Data: data}
	}
	for _, c := range []struct {
		name string
		file *fstest.MapFile
		kind error
	}{
		{"series/c.0.0.0", nil, dataset.ErrTruncated},
		{"g/inner/zarr.json", nil, dataset.ErrTruncated},
		{"series/c.0.0.0", &fstest.MapFile{Data: []byte("short")}, dataset.ErrTruncated},
		{"series/c.0.0.0", changed("series/c.0.0.0", -30), dataset.ErrDamaged},
		{"image/c.0.0", changed("image/c.0.0", 3000), dataset.ErrDamaged},
		{"x/zarr.json", changed("x/zarr.json", 0), dataset.ErrDamaged},
		{
			"x/zarr.json", &fstest.MapFile{Data: bytes.ReplaceAll(whole["x/zarr.json"].Data, []byte("zstd"), []byte("blosc"))},
			dataset.ErrUnsupported,
		},
	} {
		files := maps.Clone(whole)
		files[c.name] = c.file
		if c.file == nil {
			delete(files, c.name)
		}
		got, err := Open(files, ".")
		if err == nil {
			err = dataset.Compare(want, got)
		}
		if !errors.Is(err, c.kind) {
			t.Errorf("%s: got %v, want %v", c.name, err, c.kind)
		}
	}
}

func TestWriteStopsAtAnError(t *testing.T) {
	root := large()
	root.Variable("image").Source = dataset.SourceFunc(func(dataset.Array, dataset.Slab) error { return os.ErrClosed })
	files := fstest.MapFS{}
	if err := Write(t.Context(), into(files), root, 2); !errors.Is(err, os.ErrClosed) || files[MetadataName] != nil {
		t.Errorf("a source that fails gives %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ended, into(files), large(), 2); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
	root = small()
	root.Variables[0].Name = ".."
	if err := Write(t.Context(), into(files), root, 2); err == nil {
		t.Error("a name leads out of the store")
	}
}

func TestZarrPythonReadsOursAndWeReadItsOwn(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "ours"), written(t, large(), 0)); err != nil {
		t.Fatal(err)
	}
	testenv.CondaPython(t, "zarr", `
import os, sys, warnings, numpy as np, zarr
from zarr.codecs import BytesCodec, GzipCodec
warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
ours = zarr.open_consolidated("ours")
for name, gap in ("series", 7 * 301 * 515), ("image", 0), ("list", 140000), ("g/inner", 1):
    want = np.arange(ours[name].size)
    want[:gap] = -1
    np.testing.assert_array_equal(ours[name][...].ravel(), want, name)
assert ours["label"][...].tolist() == [[b"a", b"b"], [b"c", b""], [b"d", b"e"]] and ours["scalar"][()] == 0
theirs = zarr.create_group("theirs", attributes={"nan": float("nan"), "names": ["a", "b"], "n": 3})
for name, options in {
    "plain": {}, "shards": {"shards": (4, 6)}, "first": {"shards": {"shape": (4, 6), "index_location": "start"}},
    "gzip": {"compressors": GzipCodec(), "serializer": BytesCodec(endian="big")},
    "keys": {"chunk_key_encoding": {"name": "v2"}},
}.items():
    a = theirs.create_array(name, shape=(5, 7), dtype="i2", chunks=(2, 3), fill_value=-1, **options)
    a[4] = np.arange(28, 35)`, dir)
	root, err := Open(os.DirFS(dir), "theirs")
	if err != nil {
		t.Fatal(err)
	}
	want, _ := dataset.ReadAll[int16](counting[int16]("", 28, dataset.Dim{Len: 35}))
	for _, v := range root.Variables {
		if got, err := dataset.ReadAll[int16](v); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s has %v (%v)", v.Name, got, err)
		}
	}
	nan, _ := root.Attrs.Float("nan")
	if !math.IsNaN(nan) || root.Attrs.Text("names") != "a\nb" || len(root.Variables) != 5 {
		t.Errorf("%d variables, and the attributes %v", len(root.Variables), root.Attrs)
	}
}

func FuzzOpen(f *testing.F) {
	root := small()
	root.Variables = append(root.Variables, counting[uint64]("sharded", 69_990, dataset.Dim{Name: "n", Len: 70_000}))
	files := written(f, root, 1)
	for _, v := range []string{"x", "label", "sharded"} {
		for name, file := range files {
			if strings.HasPrefix(name, v+"/c") {
				f.Add(files[v+"/"+MetadataName].Data, file.Data)
			}
		}
	}
	f.Fuzz(func(t *testing.T, metadata, chunk []byte) {
		root, err := Open(fstest.MapFS{
			MetadataName:        {Data: []byte(`{"zarr_format":3,"node_type":"group"}`)},
			"v/" + MetadataName: {Data: metadata}, "v/c.0": {Data: chunk}, "v/c.0.0": {Data: chunk},
		}, ".")
		if err == nil && len(root.Variables) > 0 {
			for s := range root.Variables[0].Slabs(100) {
				err = dataset.Read(make([]float64, s.Len()), root.Variables[0], s)
				break
			}
		}
		kinds := []error{dataset.ErrDamaged, dataset.ErrTruncated, dataset.ErrUnsupported, dataset.ErrLimit}
		if err != nil && !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
			t.Errorf("an error of no kind: %v", err)
		}
	})
}

type discard struct{ bytes *int }

func (d discard) Write(p []byte) (int, error) {
	*d.bytes += len(p)
	return len(p), nil
}

func (d discard) WriteAt(p []byte, _ int64) (int, error) { return d.Write(p) }

func (discard) Close() error { return nil }

// BenchmarkWrite compares Zarr with netCDF on a synthetic map of which a third has noisy values.
func BenchmarkWrite(b *testing.B) {
	const rows, cols = 2160, 4320
	rng, values := rand.New(rand.NewPCG(1, 2)), make([]float32, rows*cols)
	for i := range values {
		values[i] = -32767
		if y, x := float64(i/cols), float64(i%cols); math.Sin(x/90)*math.Cos(y/60) > 0.2 {
			values[i] = float32(math.Exp(math.Sin(x/300+y/200) + rng.NormFloat64()/20))
		}
	}
	v := dataset.New("v", []dataset.Dim{{Name: "lat", Len: rows}, {Name: "lon", Len: cols}}, values)
	v.Attrs.Set(dataset.NumberAttr[float32]("_FillValue", -32767))
	root := &dataset.Group{Variables: []*dataset.Variable{v}}
	for name, write := range map[string]func(discard) error{
		"zarr": func(d discard) error {
			return Write(b.Context(), func(string) (io.WriteCloser, error) { return d, nil }, root, 1)
		},
		"netcdf": func(d discard) error { return netcdf.Write(b.Context(), d, root, netcdf.WriteOptions{Workers: 1}) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(4 * rows * cols)
			var stored int
			for b.Loop() {
				stored = 0
				if err := write(discard{&stored}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(stored), "stored-bytes")
		})
	}
}
