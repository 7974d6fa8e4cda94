package hdf5

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/dataset"
)

// openRamp returns an array of n elements, each the number of its thousand.
func openRamp(t *testing.T, n int) (*Reader, *StoredData) {
	t.Helper()
	ramp := dataset.Compute("ramp", []dataset.Dim{{Name: "n", Len: n}}, func(dst []int64, s dataset.Slab) error {
		for i := range dst {
			dst[i] = int64(s.Start[0]+i) / 1000
		}
		return nil
	})
	file, err := os.Create(filepath.Join(t.TempDir(), "ramp.h5"))
	must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	spec := &DatasetSpec{Type: ramp.Type, Dims: ramp.Dims, Values: []*dataset.Variable{ramp}}
	must(t, Write(t.Context(), file, &GroupSpec{Links: []LinkSpec{{Name: ramp.Name, Object: spec}}}, WriteOptions{}))
	info, err := file.Stat()
	must(t, err)
	r, err := NewReader(file, info.Size(), ReadOptions{})
	must(t, err)
	root, err := r.Root()
	must(t, err)
	node, err := r.Follow(root, root.Links[0])
	must(t, err)
	return r, node.Data
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestCacheIsBounded(t *testing.T) {
	const n, strip = 2 * idleChunkBytes / 8, 1000
	r, data := openRamp(t, n)
	values := make([]int64, strip)
	// mostCached reads a strip at every step, and returns the peak of the cache.
	mostCached := func(step int) (most int) {
		for start := 0; start+strip <= n; start += step {
			must(t, data.Read(dataset.ArrayOf(values...).Bytes(), dataset.Span(start, strip), Part{Size: 8}))
			if want := int64(start / strip); values[0] != want || values[strip-1] != want {
				t.Fatalf("the strip at %d runs from %d to %d", start, values[0], values[strip-1])
			}
			most = max(most, len(r.chunks.chunks)*data.chunked.chunkBytes)
		}
		return most
	}
	inUse := 2 * data.chunked.chunkBytes
	if most := mostCached(strip); most > inUse {
		t.Errorf("streaming kept %d bytes", most)
	}
	if most := mostCached(7 * strip); most < idleChunkBytes/2 || most > idleChunkBytes+inUse {
		t.Errorf("sampling kept %d bytes", most)
	}
}
