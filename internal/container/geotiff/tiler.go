package geotiff

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// tiler reads fields a row of tiles at a time, and fills a layout and a spool
// with the tiles of every level.
type tiler[T value] struct {
	*layout
	spool     *spool
	workers   int
	readField func(*product.Field, []T, product.Window) error

	compressing *errgroup.Group
	emptyTile   func() (extent, error)
}

// run reads every value once. It tells progress how many it has read.
func (t *tiler[T]) run(ctx context.Context, fields []*product.Field, progress func(values int)) error {
	t.compressing, ctx = errgroup.WithContext(ctx)
	t.compressing.SetLimit(t.workers)
	t.emptyTile = sync.OnceValues(func() (extent, error) {
		return t.compress(slices.Repeat([]T{T(math.NaN())}, tileSize*tileSize))
	})
	readErr := t.readAll(ctx, fields, progress)
	if err := t.compressing.Wait(); err != nil {
		return err
	}
	return readErr
}

func (t *tiler[T]) readAll(ctx context.Context, fields []*product.Field, progress func(values int)) error {
	full := &t.levels[0]
	buffer := make([]T, min(full.rows, tileSize)*full.cols)
	for band, f := range fields {
		overviews := t.overviews(band, f.Categorical)
		for w := range (product.Window{Lines: full.rows, Pixels: full.cols}).Strips(tileSize * full.cols) {
			if err := context.Cause(ctx); err != nil {
				return err
			}
			strip := buffer[:w.Len()]
			if err := t.read(strip, f, w); err != nil {
				return fmt.Errorf("band %q: %w", f.Name, err)
			}
			t.cut(full, band, w.Line/tileSize, strip)
			for row := 0; overviews != nil && row < w.Lines; row++ {
				overviews.addValues(w.Line+row, strip[row*w.Pixels:][:w.Pixels])
			}
			progress(w.Len())
		}
	}
	return nil
}

// readExactly reads words of flags, and any other field beside them.
func readExactly(f *product.Field, dst []float64, w product.Window) error {
	if f.HoldsWords() {
		return f.ReadWords(dst, w)
	}
	return dataset.Read(dst, f.Values(), w.Slab())
}

// read shares a window among the workers, since a field may be resampled as it is read.
func (t *tiler[T]) read(dst []T, f *product.Field, w product.Window) error {
	const fewestLines = 32 // in a thinner part, a chunked source would repeat too much work
	var reading errgroup.Group
	for part := range w.Strips(max((w.Lines+t.workers-1)/t.workers, fewestLines) * w.Pixels) {
		reading.Go(func() error { return t.readField(f, dst[(part.Line-w.Line)*w.Pixels:][:part.Len()], part) })
	}
	return reading.Wait()
}

// overviews returns the finest overview of a band, which leads to the others, or nil.
func (t *tiler[T]) overviews(band int, classes bool) (finest *overview[T]) {
	for i := len(t.levels) - 1; i > 0; i-- {
		l, finer := &t.levels[i], &t.levels[i-1]
		finest = &overview[T]{
			level: l, across: halving(finer.cols), down: halving(finer.rows), next: finest, classes: classes,
			finished: func(tileRow int, strip []T) { t.cut(l, band, tileRow, strip) },
			strip:    make([]T, min(l.rows, tileSize)*l.cols), totals: make([]total, l.cols),
		}
	}
	return finest
}

// cut copies the tiles out of a strip, and has them compressed.
func (t *tiler[T]) cut(l *level, band, tileRow int, strip []T) {
	for left := 0; left < l.cols; left += tileSize {
		tile := scratch.Get[T](tileSize * tileSize)
		width, rows := min(tileSize, l.cols-left), len(strip)/l.cols
		if width < tileSize || rows < tileSize {
			for i := range tile.Values {
				tile.Values[i] = T(math.NaN())
			}
		}
		for row := range rows {
			copy(tile.Values[row*tileSize:], strip[row*l.cols+left:][:width])
		}
		place := l.tile(band, tileRow, left/tileSize)
		t.compressing.Go(func() (err error) {
			defer tile.Release()
			if slices.ContainsFunc(tile.Values, func(v T) bool { return !math.IsNaN(float64(v)) }) {
				*place, err = t.compress(tile.Values)
			} else {
				*place, err = t.emptyTile()
			}
			return err
		})
	}
}

// compressor is the working memory for one tile.
type compressor struct {
	raw    [8 * tileSize * tileSize]byte
	packed bytes.Buffer
	zlib   *zlib.Writer
}

var compressors = sync.Pool{New: func() any {
	w, _ := zlib.NewWriterLevel(nil, 1) // only an unknown level fails
	return &compressor{zlib: w}
}}

// compress deflates a tile into the spool.
func (t *tiler[T]) compress(tile []T) (extent, error) {
	c := compressors.Get().(*compressor)
	defer compressors.Put(c)
	size := t.samples.bytes
	for i, v := range tile {
		t.samples.put(c.raw[size*i:], float64(v))
	}
	c.packed.Reset()
	c.zlib.Reset(&c.packed)
	if _, err := c.zlib.Write(c.raw[:size*len(tile)]); err != nil {
		return extent{}, err
	}
	if err := c.zlib.Close(); err != nil {
		return extent{}, err
	}
	return t.spool.put(c.packed.Bytes())
}
