package geotiff

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/product"
)

// Options adjust [Write]. Only Attrs changes what it writes.
type Options struct {
	// Attrs are further items of metadata. Each replaces the map's own of that name.
	Attrs dataset.Attrs
	// Workers is the number of goroutines that read and compress values; 0 means GOMAXPROCS.
	Workers int
	// TempDir is where compressed tiles beyond 32 MiB wait; empty means the system's folder.
	TempDir string
	// Progress, unless nil, is told from time to time how many bytes of values are
	// done, before compression. It is called by the goroutine that called Write.
	Progress func(done, total int64)
}

// Write writes a map as a cloud-optimised GeoTIFF with a float32 band of physical
// values for each field, and NaN for no data. A cell of an overview is the mean
// of the map's cells in it that have data. Past 4 GiB the file is a BigTIFF.
//
// Words of flags are uint32, or float64 beside other bands. True colour is three bytes, with 0 for no data.
// The overviews of a categorical field pick a cell, and do not average.
//
// A grid of latitude and longitude keeps its own longitudes, which across the
// date line run past 180.
//
// Each value is read once, and nothing is written until all have been. Memory
// is about 2 KiB a column and 2 MiB a worker, beside the waiting tiles. Equal
// maps give equal bytes.
func Write(ctx context.Context, w io.Writer, m *product.Map, opts Options) error {
	tiles := &spool{dir: opts.TempDir, room: spoolMemory}
	defer tiles.discard()
	l, err := prepare(ctx, m, opts, tiles)
	if err == nil {
		err = l.write(ctx, w, l.smallestVariant(), tiles)
	}
	if err != nil {
		return fmt.Errorf("writing GeoTIFF: %w", err)
	}
	return nil
}

// prepare lays out the file and puts its tiles in the spool.
func prepare(ctx context.Context, m *product.Map, opts Options, tiles *spool) (*layout, error) {
	if err := check(m); err != nil {
		return nil, err
	}
	g := m.Grid
	l := newLayout(g.Cols, g.Rows, len(m.Fields), append(georeference(g), metadata(m, opts.Attrs)))
	l.samples = samplesFor(m.Fields)
	workers := opts.Workers
	if workers < 1 {
		workers = runtime.GOMAXPROCS(0)
	}
	size := int64(l.samples.bytes)
	done, total := int64(0), size*int64(g.Cols)*int64(g.Rows)*int64(len(m.Fields))
	progress := func(values int) {
		done += size * int64(values)
		if opts.Progress != nil {
			opts.Progress(done, total)
		}
	}
	if l.samples == wordSamples || l.samples == float64Samples {
		t := tiler[float64]{layout: l, spool: tiles, workers: workers, readField: readExactly}
		return l, t.run(ctx, m.Fields, progress)
	}
	t := tiler[float32]{layout: l, spool: tiles, workers: workers, readField: (*product.Field).Read}
	return l, t.run(ctx, m.Fields, progress)
}

func check(m *product.Map) error {
	if err := m.Check(); err != nil {
		return err
	}
	switch bands := len(m.Fields); {
	case bands == 0:
		return errors.New("the map has no parameters")
	case bands > math.MaxUint16:
		return fmt.Errorf("the map has %d parameters, and a TIFF holds at most %d", bands, math.MaxUint16)
	}
	g := m.Grid
	if !g.Even() {
		return errors.New("the map's cells differ in size, which a GeoTIFF cannot state: map it onto a regular grid")
	}
	// A narrow map still fills whole tiles.
	if _, err := limits.Product(limits.ArrayBytes, 4, []int{g.Rows, max(g.Cols, tileSize)}); err != nil {
		return fmt.Errorf("the map is too large: %w", err)
	}
	return nil
}
