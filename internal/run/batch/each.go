package batch

import (
	"context"
	"sync"
	"sync/atomic"
)

// Each calls work for 0 up to n, starting them in order and that many at once,
// and hands the results to done in order, one at a time. Once the context ends
// it starts nothing more, hands nothing on, and returns the context's error.
func Each[T any](ctx context.Context, n, jobs int, work func(i int) T, done func(T)) error {
	var (
		next     atomic.Int64
		mu       sync.Mutex
		waiting  = map[int]T{}
		reported int
		workers  sync.WaitGroup
	)
	finish := func(i int, result T) {
		mu.Lock()
		defer mu.Unlock()
		waiting[i] = result
		for result, ok := waiting[reported]; ok && ctx.Err() == nil; result, ok = waiting[reported] {
			delete(waiting, reported)
			reported++
			done(result)
		}
	}
	for range min(jobs, n) {
		workers.Go(func() {
			for ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				finish(i, work(i))
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}
