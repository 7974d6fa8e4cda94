package zarr

import (
	"slices"
	"strconv"

	"github.com/octsconv/octsconv/dataset"
)

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func product(shape []int) int { return dataset.Slab{Count: shape}.Len() }

// divide returns how many blocks of a shape lie along each axis of an array.
func divide(shape, block []int) []int {
	across := make([]int, len(shape))
	for axis, n := range shape {
		across[axis] = ceilDiv(n, block[axis])
	}
	return across
}

// position returns the coordinates of the nth element of a grid, in row-major order.
func position(n int, grid []int) []int {
	at := make([]int, len(grid))
	for axis, length := range slices.Backward(grid) {
		at[axis] = n % length
		n /= length
	}
	return at
}

// chunkKey returns the name of a chunk's file, in the default encoding.
func chunkKey(at []int, separator string) string {
	key := "c"
	for _, i := range at {
		key += separator + strconv.Itoa(i)
	}
	return key
}

// block is the bytes of a part of an array, and where that part lies.
type block struct {
	dataset.Slab
	bytes []byte
}

// overlap returns the part of an array that two slabs share.
func overlap(a, b dataset.Slab) dataset.Slab {
	shared := dataset.Slab{Start: make([]int, len(a.Start)), Count: make([]int, len(a.Start))}
	for axis := range a.Start {
		shared.Start[axis] = max(a.Start[axis], b.Start[axis])
		end := min(a.Start[axis]+a.Count[axis], b.Start[axis]+b.Count[axis])
		shared.Count[axis] = max(end-shared.Start[axis], 0)
	}
	return shared
}

// eachRow visits the rows that two blocks share, as bytes of each. An element has size bytes.
func eachRow(a, b block, size int, visit func(inA, inB []byte)) {
	shared := overlap(a.Slab, b.Slab)
	var walk func(axis, inA, inB int)
	walk = func(axis, inA, inB int) {
		if axis == len(shared.Count) { // a scalar
			visit(a.bytes[:size], b.bytes[:size])
			return
		}
		inA = inA*a.Count[axis] + shared.Start[axis] - a.Start[axis]
		inB = inB*b.Count[axis] + shared.Start[axis] - b.Start[axis]
		if n := shared.Count[axis] * size; axis == len(shared.Count)-1 {
			visit(a.bytes[inA*size:][:n], b.bytes[inB*size:][:n])
			return
		}
		for i := range shared.Count[axis] {
			walk(axis+1, inA+i, inB+i)
		}
	}
	if shared.Len() > 0 {
		walk(0, 0, 0)
	}
}

func copyShared(dst, src block, size int) {
	eachRow(dst, src, size, func(to, from []byte) { copy(to, from) })
}

// repeat fills dst with copies of an element.
func repeat(dst, element []byte) {
	for n := copy(dst, element); n < len(dst); n *= 2 {
		copy(dst[n:], dst[:n])
	}
}
