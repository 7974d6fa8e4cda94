// Package limits states how large an input may claim to be. Every limit is far
// above what a real product needs, and every reader refuses past it at once.
package limits

import (
	"errors"
	"fmt"
)

const (
	// ArrayBytes bounds one array, decompressed.
	ArrayBytes = 16 << 30
	// LoadedBytes bounds what must be in memory in one piece: a chunk, an
	// attribute, a table of tie points.
	LoadedBytes = 256 << 20
	// UnpackedBytes bounds the contents of a gzip, bzip2 or .Z file.
	UnpackedBytes = 4 << 30
	// Objects bounds the arrays, tables, groups and attributes of one file together.
	Objects = 200_000
	// Depth bounds the nesting of groups, of storage layers and of expressions.
	Depth = 64
	// Side bounds the lines, and the pixels, of a swath or a map: a line is held whole.
	Side = 250_000
	// Rank bounds the dimensions of an array.
	Rank = 32
)

// Expanded bounds what a file of that size stands for: all its arrays together,
// or the contents of a wrapper. Deflate, on any data, cannot reach half the ratio.
func Expanded(size int64) int64 {
	const always, ratio = 512 << 20, 2500
	return always + ratio*min(size, 1<<40)
}

// ErrLimit is the kind of every [*Error].
var ErrLimit = errors.New("past a limit")

// Error is the refusal of an input that is past a limit.
type Error struct {
	What  string // such as "an array of shape [9 9]"
	Limit int64
	Unit  string // such as "bytes"
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s is past the limit of %d %s", e.What, e.Limit, e.Unit)
}

func (e *Error) Unwrap() error { return ErrLimit }

// Product returns the bytes in an array of that shape and element size, or an
// [*Error] if a length is negative or they are more than limit. It cannot overflow.
func Product(limit int64, size int, shape []int) (int64, error) {
	total, empty := int64(max(size, 1)), false
	for _, n := range shape {
		if n < 0 || int64(n) > limit/total {
			return 0, &Error{fmt.Sprintf("an array of shape %v", shape), limit, "bytes"}
		}
		total *= int64(max(n, 1))
		empty = empty || n == 0
	}
	if empty {
		return 0, nil
	}
	return total, nil
}
