package batch

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"
)

// Ordered yields each i from 0 up to n with the result of work(i), in order. The
// work is started in that order, on that many goroutines, and at most ahead
// results are under way or waiting besides the one in hand. Once the context ends
// it starts and yields nothing more. It returns when no work is running.
func Ordered[T any](ctx context.Context, n, jobs, ahead int, work func(i int) T) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		var workers sync.WaitGroup
		defer workers.Wait()
		ctx, stop := context.WithCancel(ctx)
		defer stop()

		results := make([]chan T, max(1, min(ahead, n))) // result i passes through results[i%len(results)]
		for k := range results {
			results[k] = make(chan T, 1)
		}
		started := make(chan struct{}, len(results)) // an entry for each result that is not yet taken
		var next atomic.Int64
		for range min(max(jobs, 1), n) {
			workers.Go(func() {
				for {
					select {
					case started <- struct{}{}:
					case <-ctx.Done():
					}
					if ctx.Err() != nil {
						return
					}
					i := int(next.Add(1)) - 1
					if i >= n {
						return
					}
					results[i%len(results)] <- work(i)
				}
			})
		}
		for i := range n {
			select {
			case <-ctx.Done():
				return
			case result := <-results[i%len(results)]:
				<-started
				if ctx.Err() != nil || !yield(i, result) {
					return
				}
			}
		}
	}
}
