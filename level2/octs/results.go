package octs

import (
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// Store holds the results of a scene, which are worked out together and read one
// parameter at a time. A temporary file will do; it is used from several goroutines
// at once, and for as long as the results are read. A nil Store stands for memory.
type Store interface {
	io.ReaderAt
	io.WriterAt
}

// mostInMemory admits the reflectances of 50 million pixels.
const mostInMemory = 1 << 30

// memory is a Store for reads and writes that lie within it.
type memory []byte

func (m memory) ReadAt(p []byte, at int64) (int, error) { return copy(p, m[at:]), nil }

func (m memory) WriteAt(p []byte, at int64) (int, error) { return copy(m[at:], p), nil }

// noCount stands for no value.
const noCount = -32767

// packing is how a parameter is stored in 16 bits: value = slope count + intercept.
type packing struct {
	product.Parameter
	slope, intercept float64
	perSlope         float64
}

func newPacking(p product.Parameter, slope, intercept float64) packing {
	return packing{p, slope, intercept, 1 / slope}
}

// count returns noCount for a value that does not fit.
func (p *packing) count(value float64) int16 {
	above := (value-p.intercept)*p.perSlope + (0.5 - noCount) // positive, so that its conversion rounds down
	if !(above >= 1 && above < math.MaxInt16-noCount+1) {
		return noCount
	}
	return int16(int32(above) + noCount)
}

func (p *packing) value(count int16) float64 { return p.slope*float64(count) + p.intercept }

// results are a scene's images in a Store: the flag words, and then each parameter's counts.
type results struct {
	store    Store
	scene    product.Window
	set      flags.Set
	packings []packing

	mu      sync.Mutex
	counter *flags.Counter
}

const wordBytes, countBytes = 4, 2

func newResults(store Store, scene product.Window, set flags.Set, packings []packing) (*results, error) {
	if store == nil {
		size, err := limits.Product(mostInMemory, wordBytes+countBytes*len(packings), []int{scene.Lines, scene.Pixels})
		if err != nil {
			return nil, fmt.Errorf("the results need a Store: %w", err)
		}
		store = make(memory, size)
	}
	return &results{store: store, scene: scene, set: set, packings: packings, counter: flags.NewCounter(set)}, nil
}

// start returns where the counts of a parameter begin in the store.
func (r *results) start(parameter int) int64 {
	return int64(r.scene.Lines) * int64(r.scene.Pixels) * int64(wordBytes+countBytes*parameter)
}

// retrieval fills the flag words and each parameter's counts, for a window of whole lines.
type retrieval func(words []uint32, counts [][]int16, w product.Window) error

// fill runs a retrieval over the scene, in parallel strips of about so many pixels.
func (r *results) fill(ctx context.Context, stripLen int, retrieve retrieval) error {
	const mostWorkers = 8 // bounds the memory on a large machine
	group, stopped := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostWorkers))
	for w := range r.scene.Strips(stripLen) {
		if stopped.Err() != nil {
			break
		}
		group.Go(func() error { return r.fillStrip(w, retrieve) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (r *results) fillStrip(w product.Window, retrieve retrieval) error {
	words, buffer := scratch.Get[uint32](w.Len()), scratch.Get[int16](len(r.packings)*w.Len())
	defer words.Release()
	defer buffer.Release()
	counts := layersOf(buffer.Values, len(r.packings))
	if err := retrieve(words.Values, counts, w); err != nil {
		return err
	}
	r.mu.Lock()
	r.counter.Add(words.Values)
	r.mu.Unlock()
	first := int64(w.Line) * int64(w.Pixels)
	_, err := r.store.WriteAt(dataset.ArrayOf(words.Values...).Bytes(), first*wordBytes)
	for i := 0; i < len(counts) && err == nil; i++ {
		_, err = r.store.WriteAt(dataset.ArrayOf(counts[i]...).Bytes(), r.start(i)+first*countBytes)
	}
	if err != nil {
		return fmt.Errorf("keeping the results: %w", err)
	}
	return nil
}

func (r *results) image(name string, t dataset.Type, start int64) *dataset.Variable {
	v := &dataset.Variable{
		Name: name,
		Type: t,
		Dims: []dataset.Dim{{Name: "line", Len: r.scene.Lines}, {Name: "pixel", Len: r.scene.Pixels}},
	}
	shape := v.Shape()
	v.Source = dataset.SourceFunc(func(dst dataset.Array, slab dataset.Slab) error {
		rest := dst.Bytes()
		for offset, n := range slab.Runs(shape) {
			if _, err := r.store.ReadAt(rest[:n*t.Size()], start+int64(offset)*int64(t.Size())); err != nil {
				return err
			}
			rest = rest[n*t.Size():]
		}
		return nil
	})
	return v
}

func (r *results) fields() []*product.Field {
	fields := make([]*product.Field, len(r.packings))
	for i, p := range r.packings {
		fields[i] = &product.Field{
			Parameter: p.Parameter,
			Stored:    r.image(p.Name, dataset.Int16, r.start(i)),
			Encoding:  product.Encoding{Slope: p.slope, Intercept: p.intercept, Fill: noCount, HasFill: true},
		}
	}
	return fields
}

// flagField returns the flags as words of a type.
func (r *results) flagField(t dataset.Type) *product.FlagField {
	const name = "l2_flags"
	return &product.FlagField{
		Name:        name,
		Set:         r.set,
		Stored:      r.image(name, dataset.Uint32, 0).As(t),
		Percentages: r.counter.Percentages(),
	}
}

// warnIfEmpty says why no pixel has a value, if none has.
func (r *results) warnIfEmpty(info *product.Info, withValues int64) {
	if withValues > 0 {
		return
	}
	text := "no pixel has a value; the flags are"
	for i, percent := range r.counter.Percentages() {
		if percent > 0 {
			text += fmt.Sprintf(" %s (%.3g%%)", r.set.Flags[i].Name, percent)
		}
	}
	info.Warn(text)
}

// markExperimental tells of what was checked in the title, the attributes, the
// warnings, and the assumptions, which pass to whatever is made of the product.
func markExperimental(info *product.Info, what, checked string) {
	status := "experimental: " + what + " " + checked
	info.Title = "OCTS Level-2 Data (experimental)"
	info.Attrs.SetText("processing_status", status)
	info.Warn(status)
	info.Assume("The product is " + status + ".")
}
