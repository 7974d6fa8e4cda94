// Package tally counts the flags of a scene as it streams them.
package tally

import (
	"context"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/scratch"
	"github.com/octsconv/octsconv/product"
)

// stripLen pixels stay in the processor's cache between reading and counting.
const stripLen = 1 << 16

// Flags counts the pixels in a window that have each flag, and those that each matcher matches.
func Flags(ctx context.Context, f *product.FlagField, w product.Window, matchers ...flags.Matcher) (*flags.Counter, []int64, error) {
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
