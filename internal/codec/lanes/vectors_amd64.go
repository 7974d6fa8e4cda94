//go:build !purego

package lanes

import (
	"encoding/binary"
	"math"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// step is the elements that a kernel takes at a time. Its n is a positive multiple of it.
const step = 32

// inSteps returns how many of n elements the kernels can take.
func inSteps(n int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n - n%step
}

// Each of these does the first elements, and returns how many.

func swap16Vectors(b []byte) int {
	n := inSteps(len(b))
	if n > 0 {
		swap16AVX2(&b[0], n)
	}
	return n
}

func andVectors(b []byte, pattern [8]byte) int {
	n := inSteps(len(b))
	if n > 0 {
		andAVX2(&b[0], n, binary.LittleEndian.Uint64(pattern[:]))
	}
	return n
}

func extractVectors(dst []uint8, src []uint16, keep uint16, shift int) int {
	n := inSteps(len(src))
	if n > 0 {
		extractAVX2(&dst[0], &src[0], n, uint64(keep), uint64(shift))
	}
	return n
}

func replaceNaNVectors(values []float32, fill float32) int {
	n := inSteps(len(values))
	if n > 0 {
		replaceNaNAVX2(&values[0], n, fill)
	}
	return n
}

//go:noescape
func swap16AVX2(b *byte, n int)

//go:noescape
func andAVX2(b *byte, n int, mask uint64)

//go:noescape
func extractAVX2(dst *uint8, src *uint16, n int, keep, shift uint64)

//go:noescape
func replaceNaNAVX2(values *float32, n int, fill float32)

func exceedsVectors(values []float32, limit float32) (done int, found bool) {
	n := inSteps(len(values))
	return n, n > 0 && exceedsAVX2(&values[0], n, limit)
}

//go:noescape
func exceedsAVX2(values *float32, n int, limit float32) bool

func hasZeroVectors(values []float32) (done int, found bool) {
	n := inSteps(len(values))
	return n, n > 0 && hasZeroAVX2(&values[0], n)
}

//go:noescape
func hasZeroAVX2(values *float32, n int) bool

// The limits are the fill value, the lowest and the highest value, and NaN.
func screenVectors(dst, src []float32, limits *[4]float32) int {
	n := inSteps(len(src))
	if n > 0 {
		screenAVX2(&dst[0], &src[0], n, limits)
	}
	return n
}

//go:noescape
func screenAVX2(dst, src *float32, n int, limits *[4]float32)

func hasBitsVectors(dst []bool, words []uint32, mask uint32, negated bool) int {
	n := inSteps(len(words))
	if n > 0 {
		hasBitsAVX2(&dst[0], &words[0], n, mask, negated)
	}
	return n
}

//go:noescape
func hasBitsAVX2(dst *bool, words *uint32, n int, mask uint32, negated bool)

func scaleVectors[T int16 | uint16](dst []float32, words []T, s *Scaling) int {
	n := inSteps(len(words))
	if n > 0 {
		// A signed word is read as unsigned with its top bit flipped, which is that much greater.
		var offset uint32
		if ^T(0) < 0 {
			offset = 1 << 15
		}
		scaleAVX2(&dst[0], unsafe.Pointer(&words[0]), n, s, offset, math.NaN())
	}
	return n
}

//go:noescape
func scaleAVX2(dst *float32, words unsafe.Pointer, n int, s *Scaling, offset uint32, nan float64)
