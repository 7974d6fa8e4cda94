package geotiff

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

func TestBytesDependOnTheMapAlone(t *testing.T) {
	g := globalGrid(1100, 600)
	want := encoded(t, syntheticMap(g, cloudy, numbered), Options{Workers: 1})
	otherNaNs := func(row, col int) float32 {
		if v := cloudy(row, col); !math.IsNaN(float64(v)) {
			return v
		}
		return math.Float32frombits(0xffc00000 | uint32(col))
	}
	for _, workers := range []int{2, 7} {
		if !bytes.Equal(encoded(t, syntheticMap(g, otherNaNs, numbered), Options{Workers: workers}), want) {
			t.Errorf("%d workers write other bytes than one", workers)
		}
	}

	tiles := &spool{dir: t.TempDir(), room: len(want) / 3}
	l, err := prepare(t.Context(), syntheticMap(g, cloudy, numbered), Options{Workers: 3}, tiles)
	if err != nil {
		t.Fatal(err)
	}
	var got bytes.Buffer
	err = l.write(t.Context(), &got, classic, tiles)
	tiles.discard()
	if err != nil || tiles.end == 0 || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("with %d bytes spooled to disk the file differs: %v", tiles.end, err)
	}
	if left, err := os.ReadDir(tiles.dir); len(left) > 0 || err != nil {
		t.Errorf("the spool leaves %v, %v", left, err)
	}
}

func TestEachValueIsReadOnce(t *testing.T) {
	var reads atomic.Int64
	counted := func(int, int) float32 { reads.Add(1); return 1 }
	var done, total int64
	opts := Options{Progress: func(d, all int64) { done, total = d, all }}
	encoded(t, syntheticMap(globalGrid(600, 300), counted, counted), opts)
	if want := int64(2 * 600 * 300); reads.Load() != want || done != 4*want || total != done {
		t.Errorf("read %d values and reported %d of %d bytes, want %d values", reads.Load(), done, total, want)
	}
}

func TestBigTIFFBeginsAtFourGiB(t *testing.T) {
	l := newLayout(tileSize, tileSize, 4, nil)
	head, end := l.headAt(classic, 0)
	tiles, room := l.levels[0].tiles, math.MaxUint32-int64(len(head))-end
	for i := range tiles {
		tiles[i].size = int((room + int64(i)) / 4)
	}
	if l.smallestVariant() != classic {
		t.Error("a file a byte short of 4 GiB is a BigTIFF")
	}
	tiles[0].size++
	if l.smallestVariant() != bigTIFF {
		t.Error("a file of 4 GiB is not a BigTIFF")
	}
}

func TestWriteRefuses(t *testing.T) {
	misfit := syntheticMap(globalGrid(8, 4), numbered)
	misfit.Grid = globalGrid(9, 4)
	for want, m := range map[string]*product.Map{
		"no parameters": syntheticMap(globalGrid(8, 4)),
		"has no cells":  syntheticMap(globalGrid(0, 4), numbered),
		"has the shape": misfit,
		"on a side":     syntheticMap(globalGrid(1<<20, 4), numbered),
		"too large":     syntheticMap(globalGrid(200_000, 200_000), numbered),
	} {
		var file bytes.Buffer
		if err := Write(t.Context(), &file, m, Options{}); err == nil || !strings.Contains(err.Error(), want) ||
			file.Len() > 0 {
			t.Errorf("wrote %d bytes with the error %v, want none and %q", file.Len(), err, want)
		}
	}
}

func TestFailuresAreReturned(t *testing.T) {
	m, failure := syntheticMap(globalGrid(600, 600), numbered), errors.New("it broke")
	check := func(what string, err, want error) {
		if !errors.Is(err, want) {
			t.Errorf("%s: got the error %v, want %v", what, err, want)
		}
	}
	r, w := io.Pipe()
	r.CloseWithError(failure)
	check("writing", Write(t.Context(), w, m, Options{}), failure)

	_, err := prepare(t.Context(), m, Options{}, &spool{dir: filepath.Join(t.TempDir(), "absent")})
	check("spooling", err, os.ErrNotExist)

	ctx, cancel := context.WithCancel(t.Context())
	strips := 0
	interrupt := Options{Progress: func(_, _ int64) {
		strips++
		cancel()
	}}
	check("cancelled", Write(ctx, io.Discard, m, interrupt), context.Canceled)
	if strips != 1 {
		t.Errorf("read %d strips, though cancelled after the first", strips)
	}

	fail := func([]float32, dataset.Slab) error { return failure }
	m.Fields[0].Stored = dataset.Compute("x", m.Fields[0].Stored.Dims, fail)
	check("reading", Write(t.Context(), io.Discard, m, Options{}), failure)
}

func BenchmarkWrite(b *testing.B) {
	g := globalGrid(4320, 2160)
	m := syntheticMap(g, cloudy)
	values, err := dataset.ReadAll[float32](m.Fields[0].Stored)
	if err != nil {
		b.Fatal(err)
	}
	m.Fields[0].Stored = dataset.Compute("x", m.Fields[0].Stored.Dims, func(dst []float32, s dataset.Slab) error {
		copy(dst, values[s.Start[0]*g.Cols:]) // strips span the map
		return nil
	})
	b.SetBytes(4 * int64(len(values)))
	b.ReportAllocs()
	for b.Loop() {
		if err := Write(b.Context(), io.Discard, m, Options{Workers: 1}); err != nil {
			b.Fatal(err)
		}
	}
}
