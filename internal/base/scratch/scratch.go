// Package scratch lends short-lived buffers, so that streaming a large array
// makes no garbage.
package scratch

import (
	"math/bits"
	"sync"
	"unsafe"
)

// Element is a type without pointers, which any lent memory can hold.
type Element interface {
	~bool | ~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~float32 | ~float64
}

// Buffer is borrowed memory, aligned for every Element. Its values are not cleared.
type Buffer[T Element] struct {
	Values []T
	words  *[]uint64
}

// pools[i] holds buffers of 1<<i words.
var pools [64]sync.Pool

// Get borrows a buffer of n values.
func Get[T Element](n int) Buffer[T] {
	var zero T
	class := bits.Len(uint(max(n*int(unsafe.Sizeof(zero))-1, 0) / 8))
	words, ok := pools[class].Get().(*[]uint64)
	if !ok {
		words = new(make([]uint64, 1<<class))
	}
	return Buffer[T]{unsafe.Slice((*T)(unsafe.Pointer(&(*words)[0])), n), words}
}

// Release gives the buffer back. Its values must not be used afterwards.
func (b Buffer[T]) Release() { pools[bits.Len(uint(len(*b.words)-1))].Put(b.words) }
