package batch

import "context"

// Each calls work for 0 up to n, starting them in order and that many at once,
// and hands the results to done in order, one at a time. Once the context ends
// it starts nothing more, hands nothing on, and returns the context's error.
func Each[T any](ctx context.Context, n, jobs int, work func(i int) T, done func(T)) error {
	for _, result := range Ordered(ctx, n, jobs, n, work) {
		done(result)
	}
	return ctx.Err()
}
