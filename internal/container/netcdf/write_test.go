package netcdf

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/octsconv/octsconv/dataset"
)

type writerAtFunc func(p []byte, offset int64) error

func (f writerAtFunc) WriteAt(p []byte, offset int64) (int, error) { return len(p), f(p, offset) }

func groupHolding(variables ...*dataset.Variable) *dataset.Group {
	return &dataset.Group{Variables: variables}
}

// watchedChunks returns a dataset of n chunks of zeros, which calls read for each.
func watchedChunks(n int, read func(chunk int) error) *dataset.Group {
	return groupHolding(
		dataset.Compute(
			"v",
			[]dataset.Dim{fixedDim("chunk", n), fixedDim("x", 300_000)},
			func(dst []uint8, s dataset.Slab) error {
				clear(dst)
				return read(s.Start[0])
			},
		),
	)
}

// The digest is the same on every architecture. It changes only with the
// writer, or with the compressor.
func TestWriteGivesTheSameBytes(t *testing.T) {
	root := everyFeature()
	var wg sync.WaitGroup // files that are written at once share working memory
	for _, workers := range []int{0, 1, 2, 3, 7, 64} {
		wg.Go(func() {
			t.Run(fmt.Sprint(workers), func(t *testing.T) {
				data, err := os.ReadFile(writeTemp(t, root, WriteOptions{Workers: workers}))
				if got, want := fmt.Sprintf("%.8x", sha256.Sum256(data)), "f86dda5b3c3fcdc2"; err != nil || got != want {
					t.Errorf("the digest is %s, want %s (%v)", got, want, err)
				}
			})
		})
	}
	wg.Wait()
}

func TestWriteBoundsItsWorkers(t *testing.T) {
	for _, workers := range []int{1, 3} {
		synctest.Test(t, func(t *testing.T) {
			var reading atomic.Int64
			proceed, result := make(chan struct{}), make(chan error)
			root := watchedChunks(20, func(int) error {
				reading.Add(1)
				<-proceed
				return nil
			})
			go func() { result <- Write(t.Context(), new(measuringWriter), root, WriteOptions{Workers: workers}) }()
			synctest.Wait()
			if n := reading.Load(); n != int64(workers) {
				t.Errorf("%d workers read %d chunks at once", workers, n)
			}
			close(proceed)
			if err := <-result; err != nil {
				t.Error(err)
			}
		})
	}
}

func TestWriteDoesNotRunFarAheadOfASlowChunk(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const workers = 3
		var read atomic.Int64
		root := watchedChunks(50, func(chunk int) error {
			read.Add(1)
			if chunk == 0 {
				synctest.Wait()
				if n := read.Load(); n > 2*workers {
					t.Errorf("%d chunks are in memory", n)
				}
			}
			return nil
		})
		err := Write(t.Context(), new(measuringWriter), root, WriteOptions{Workers: workers})
		if err != nil || read.Load() != 50 {
			t.Errorf("%d chunks were read (%v)", read.Load(), err)
		}
	})
}

func TestWriteReportsProgress(t *testing.T) {
	var calls, last int64
	opts := WriteOptions{Workers: 4, Progress: func(done, total int64) {
		runtime.Gosched()
		calls++
		if done != calls*300_000 || total != 9*300_000 {
			t.Errorf("call %d reports %d of %d", calls, done, total)
		}
		last = done
	}}
	err := Write(t.Context(), new(measuringWriter), watchedChunks(9, func(int) error { return nil }), opts)
	if err != nil || last != 9*300_000 {
		t.Errorf("progress ends at %d (%v)", last, err)
	}
}

func TestWriteStopsSoonAndLeavesNoSignature(t *testing.T) {
	failure := errors.New("failure")
	for cause, want := range map[string]error{"cancellation": context.Canceled, "source": failure, "target": failure} {
		t.Run(cause, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var read atomic.Int64
			root := watchedChunks(10_000, func(chunk int) error {
				read.Add(1)
				switch {
				case chunk == 5 && cause == "cancellation":
					cancel()
				case chunk == 5 && cause == "source":
					return failure
				}
				return nil
			})
			err := Write(ctx, writerAtFunc(func(_ []byte, offset int64) error {
				if offset == 0 {
					t.Error("the signature was written")
				}
				if cause == "target" {
					return failure
				}
				return nil
			}), root, WriteOptions{Workers: 3})
			if !errors.Is(err, want) || read.Load() > 20 {
				t.Errorf("Write reads %d chunks and returns %v, want %v", read.Load(), err, want)
			}
		})
	}
}

func TestWriteRefusesBeforeWriting(t *testing.T) {
	x := fixedDim("x", 2)
	named := func(name string, dims ...dataset.Dim) *dataset.Variable {
		return synthetic(name, dataset.Int8, dims...)
	}
	tableOf := func(columns ...*dataset.Variable) *dataset.Group {
		return &dataset.Group{Tables: []*dataset.Table{{Name: "t", Class: "c", Columns: columns}}}
	}
	huge := fixedDim("huge", 1<<40)
	for want, root := range map[string]*dataset.Group{
		"cannot be empty":                groupHolding(named("")),
		"longer than 255":                groupHolding(named(strings.Repeat("n", 256))),
		"normal form C":                  groupHolding(named("e\u0301")),
		"cannot begin with '-'":          groupHolding(named("v", fixedDim("-x", 1))),
		"slash":                          {Groups: []*dataset.Group{{Name: "a/b"}}},
		"end in a space":                 {Attrs: dataset.Attrs{dataset.TextAttr("a ", "")}},
		"reserves that name":             {Attrs: dataset.Attrs{dataset.TextAttr("CLASS", "")}},
		"65535 that HDF5 can keep":       {Attrs: numberedAttrs(70_000)},
		"another variable has that name": groupHolding(named("v"), named("v")),
		"it is both":                     groupHolding(named("a", x), named("b", fixedDim("x", 3))),
		"must be one int8":               groupHolding(attributed(named("v"), dataset.NumberAttr[int16]("_FillValue", 1))),
		"has no type":                    groupHolding(&dataset.Variable{Name: "v"}),
		"has the length -1":              groupHolding(shaped(fixedDim("x", -1))),
		"past the limit":                 groupHolding(shaped(huge, fixedDim("many", 1<<20))),
		"at least one column":            tableOf(),
		"its records run along":          tableOf(named("a", x), named("b", fixedDim("y", 2))),
		"cannot have attributes":         tableOf(attributed(named("a", x), dataset.TextAttr("units", "m"))),
	} {
		err := Write(
			t.Context(), writerAtFunc(func([]byte, int64) error { return errors.New("something was written") }), root,
			WriteOptions{},
		)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Write returns %v, want %q", err, want)
		}
	}
}

// shaped returns a variable that has dimensions and no values.
func shaped(dims ...dataset.Dim) *dataset.Variable {
	return &dataset.Variable{Name: "v", Type: dataset.Int8, Dims: dims}
}
