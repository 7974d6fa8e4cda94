// Package lanes applies one small operation to every element of an array, with
// vector instructions where there are any. Each operation is a pass over all
// the data that a conversion reads or writes.
package lanes

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// Swap16 exchanges the two bytes of each 16-bit word.
func Swap16(b []byte) { swap16(b[swap16Vectors(b):]) }

func swap16(b []byte) {
	const low = 0x00ff00ff00ff00ff
	for ; len(b) >= 8; b = b[8:] {
		w := binary.LittleEndian.Uint64(b)
		binary.LittleEndian.PutUint64(b, w&low<<8|w>>8&low)
	}
	for ; len(b) >= 2; b = b[2:] {
		b[0], b[1] = b[1], b[0]
	}
}

// And clears the bits of b that are not in the pattern, which repeats.
func And(b []byte, pattern [8]byte) { and(b[andVectors(b, pattern):], pattern) }

func and(b []byte, pattern [8]byte) {
	mask := binary.LittleEndian.Uint64(pattern[:])
	for ; len(b) >= 8; b = b[8:] {
		binary.LittleEndian.PutUint64(b, binary.LittleEndian.Uint64(b)&mask)
	}
	for i := range b {
		b[i] &= pattern[i]
	}
}

// Extract sets dst[i] to the byte src[i] & keep >> shift. shift is below 16.
func Extract(dst []uint8, src []uint16, keep uint16, shift int) {
	dst, keep = dst[:len(src)], keep&(0xff<<shift)
	done := extractVectors(dst, src, keep, shift)
	extract(dst[done:], src[done:], keep, shift)
}

func extract(dst []uint8, src []uint16, keep uint16, shift int) {
	mask, down := uint64(keep)*0x0001_0001_0001_0001, uint(shift)&15
	for ; len(src) >= 4 && len(dst) >= 4; src, dst = src[4:], dst[4:] {
		four := (uint64(src[0]) | uint64(src[1])<<16 | uint64(src[2])<<32 | uint64(src[3])<<48) & mask >> down
		four = (four | four>>8) & 0x0000_FFFF_0000_FFFF
		binary.LittleEndian.PutUint32(dst, uint32(four|four>>16))
	}
	for i, word := range src {
		dst[i] = uint8(word & keep >> down)
	}
}

// ReplaceNaN puts fill in place of each NaN.
func ReplaceNaN(values []float32, fill float32) {
	replaceNaN(values[replaceNaNVectors(values, fill):], fill)
}

func replaceNaN(values []float32, fill float32) {
	// Integers, so that the compiler chooses without a branch: gaps are not predictable.
	const sign, infinity = 1 << 31, 0x7F800000
	fillBits := math.Float32bits(fill)
	bits := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
	for i, word := range bits {
		if word&^sign > infinity {
			word = fillBits
		}
		bits[i] = word
	}
}

// Exceeds reports whether any value is beyond ±limit. NaN is not.
func Exceeds(values []float32, limit float32) bool {
	done, found := exceedsVectors(values, limit)
	return found || exceeds(values[done:], limit)
}

func exceeds(values []float32, limit float32) bool {
	for _, x := range values {
		if x < -limit || x > limit {
			return true
		}
	}
	return false
}

// HasZero reports whether any value is 0.
func HasZero(values []float32) bool {
	done, found := hasZeroVectors(values)
	return found || slices.Contains(values[done:], 0)
}

// Screen sets dst to src, with NaN for each value that is fill, below low or above high. They may be one slice.
func Screen(dst, src []float32, fill, low, high float32) {
	dst = dst[:len(src)]
	nan := float32(math.NaN())
	for i := screenVectors(dst, src, &[...]float32{fill, low, high, nan}); i < len(src); i++ {
		x := src[i]
		if x == fill || x < low || x > high {
			x = nan
		}
		dst[i] = x
	}
}

// HasBits sets dst[i] to whether words[i] has any bit of the mask, or if negated none.
func HasBits(dst []bool, words []uint32, mask uint32, negated bool) {
	dst = dst[:len(words)]
	for i := hasBitsVectors(dst, words, mask, negated); i < len(words); i++ {
		dst[i] = (words[i]&mask != 0) != negated
	}
}

// Scaling is how 16-bit words become values. The assembly knows its layout.
type Scaling struct {
	Slope, Intercept float64
	// A count that is Fill, below Low or above High is NaN.
	Fill, Low, High float64
	Keep            uint16 // the bits of a word that are its count
}

// Scale sets dst to the values of the words.
func Scale[T int16 | uint16](dst []float32, words []T, s Scaling) {
	dst = dst[:len(words)]
	nan := float32(math.NaN())
	for i := scaleVectors(dst, words, &s); i < len(words); i++ {
		count := float64(words[i] & T(s.Keep))
		dst[i] = float32(float64(s.Slope*count) + s.Intercept) // not fused, so that all processors agree
		if count == s.Fill || count < s.Low || count > s.High {
			dst[i] = nan
		}
	}
}
