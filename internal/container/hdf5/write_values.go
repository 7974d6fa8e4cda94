package hdf5

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// outDefaultWorkers keeps the memory small on a large machine. So many compress
// faster than one file takes the result.
const outDefaultWorkers = 8

// valueWriter hands the pieces of all datasets to workers, and gives the
// results their places in the same order, whichever is ready first.
type valueWriter struct {
	w        io.WriterAt
	progress func(done, total int64)
	// idle holds the jobs that are not in use. Their number bounds both the
	// memory and how far the workers can run ahead of a slow piece.
	idle chan *valueJob

	mu              sync.Mutex
	stores          []*outStore // that may have pieces left to claim
	piece           int         // the next of stores[0]
	claimed, placed int
	ready           map[int]*valueJob // by turn: encoded, but behind one that is not
	end             int64
	done, total     int64
}

// valueJob is a piece on its way to the file.
type valueJob struct {
	turn   int
	store  *outStore
	piece  int
	stored []byte
	held   int // bytes of values
}

// release gives the job's buffer to the next file, and lets go of this one.
func (job *valueJob) release() {
	*job = valueJob{stored: job.stored}
	outJobPool.Put(job)
}

// writeValues writes every piece from address start on, notes where each lies,
// and returns where the last ends.
func writeValues(
	ctx context.Context, w io.WriterAt, start int64, stores []*outStore, opts WriteOptions,
) (int64, error) {
	v := &valueWriter{w: w, progress: opts.Progress, stores: stores, ready: map[int]*valueJob{}, end: start}
	pieces := 0
	for _, s := range stores {
		if len(s.pieces) > 0 {
			pieces += len(s.pieces)
			v.total += s.bytes
		}
	}
	workers := opts.Workers
	if workers <= 0 {
		workers = min(runtime.GOMAXPROCS(0), outDefaultWorkers)
	}
	workers = max(min(workers, pieces), 1)
	v.idle = make(chan *valueJob, 2*workers-1)
	for range cap(v.idle) {
		job := outJobPool.Get().(*valueJob)
		defer job.release()
		v.idle <- job
	}
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return v.work(ctx) })
	}
	err := group.Wait()
	return v.end, err
}

func (v *valueWriter) work(ctx context.Context) error {
	encoder := outEncoderPool.Get().(*pieceEncoder)
	defer outEncoderPool.Put(encoder)
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case job := <-v.idle:
			if !v.claim(job) {
				v.idle <- job
				return nil
			}
			var err error
			job.stored, job.held, err = encoder.encode(job.stored[:0], job.store, job.piece)
			if err != nil {
				return err
			}
			if err := v.finish(job); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// claim gives the job the next piece, if there is one.
func (v *valueWriter) claim(job *valueJob) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	for len(v.stores) > 0 && v.piece == len(v.stores[0].pieces) {
		v.stores, v.piece = v.stores[1:], 0
	}
	if len(v.stores) == 0 {
		return false
	}
	job.turn, job.store, job.piece = v.claimed, v.stores[0], v.piece
	v.claimed++
	v.piece++
	return true
}

// finish takes an encoded job, and writes every job whose turn has come.
func (v *valueWriter) finish(job *valueJob) error {
	v.mu.Lock()
	v.ready[job.turn] = job
	v.mu.Unlock()
	for {
		job, address := v.place()
		if job == nil {
			return nil
		}
		if _, err := v.w.WriteAt(job.stored, address); err != nil {
			return fmt.Errorf("writing values: %w", err)
		}
		v.idle <- job
	}
}

// place returns the job whose turn it is with its address, or nil if it is not ready.
func (v *valueWriter) place() (*valueJob, int64) {
	v.mu.Lock()
	defer v.mu.Unlock()
	job, address := v.ready[v.placed], v.end
	if job == nil {
		return nil, 0
	}
	delete(v.ready, v.placed)
	job.store.pieces[job.piece] = outExtent{uint64(address), len(job.stored)}
	v.placed++
	v.end += int64(len(job.stored))
	v.done += int64(job.held)
	if v.progress != nil {
		v.progress(v.done, v.total)
	}
	return job, address
}
