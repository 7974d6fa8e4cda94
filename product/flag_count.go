package product

import (
	"cmp"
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

// Count counts the pixels in a window that match.
func (m *PixelMask) Count(ctx context.Context, w Window) (int64, error) {
	buffer := scratch.Get[bool](max(stripLen, w.Pixels))
	defer buffer.Release()
	var count int64
	for strip := range w.Strips(stripLen) {
		matches := buffer.Values[:strip.Len()]
		if err := cmp.Or(ctx.Err(), m.Read(matches, nil, strip)); err != nil {
			return 0, err
		}
		for _, match := range matches {
			if match {
				count++
			}
		}
	}
	return count, nil
}
