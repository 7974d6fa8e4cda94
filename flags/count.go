package flags

import (
	"math/bits"
	"slices"
)

// Counter counts the pixels that have each flag of a set. It is not safe for
// concurrent use: give each goroutine its own, and merge them.
type Counter struct {
	masks  []uint32
	counts []int64
	total  int64
}

// NewCounter returns a Counter that has seen no pixel.
func NewCounter(s Set) *Counter {
	c := &Counter{masks: make([]uint32, len(s.Flags)), counts: make([]int64, len(s.Flags))}
	for i, f := range s.Flags {
		c.masks[i] = f.Mask
	}
	return c
}

// Add counts one pixel for each word. It is fastest with thousands at a time.
func (c *Counter) Add(words []uint32) { count(c, words) }

// Add16 is [Counter.Add] for 16-bit words.
func (c *Counter) Add16(words []uint16) { count(c, words) }

func count[W word](c *Counter, words []W) {
	c.total += int64(len(words))
	perBit := countBits(words)
	for i, mask := range c.masks {
		if bits.OnesCount32(mask) == 1 {
			c.counts[i] += perBit[bits.TrailingZeros32(mask)]
			continue
		}
		// The counts of several bits do not tell how many words have any of them.
		for _, w := range words {
			if uint32(w)&mask != 0 {
				c.counts[i]++
			}
		}
	}
}

// Total returns the number of pixels seen.
func (c *Counter) Total() int64 { return c.total }

// Counts returns, by flag number, how many pixels have the flag.
func (c *Counter) Counts() []int64 { return slices.Clone(c.counts) }

// Percentages returns, by flag number, 100 * count / total, or 0 if no pixel was seen.
func (c *Counter) Percentages() []float64 {
	percentages := make([]float64, len(c.counts))
	for i, n := range c.counts {
		percentages[i] = 100 * float64(n) / float64(max(c.total, 1))
	}
	return percentages
}
