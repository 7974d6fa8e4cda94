package product

import (
	"context"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// stripLen pixels stay in the processor's cache between reading and counting.
const stripLen = 1 << 16

// Count counts the pixels in a window that have each flag, and those that each matcher matches.
func (f *FlagField) Count(ctx context.Context, w Window, matchers ...flags.Matcher) (*flags.Counter, []int64, error) {
	counter, matches := flags.NewCounter(f.Set), make([]int64, len(matchers))
	buffer := scratch.Get[uint32](max(stripLen, w.Pixels))
	defer buffer.Release()
	for strip := range w.Strips(stripLen) {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		words := buffer.Values[:strip.Len()]
		if err := f.Read(words, strip); err != nil {
			return nil, nil, err
		}
		counter.Add(words)
		for i, m := range matchers {
			matches[i] += int64(m.Count(words))
		}
	}
	return counter, matches, nil
}
