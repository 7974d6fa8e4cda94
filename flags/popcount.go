package flags

import (
	"math/bits"
	"slices"
	"unsafe"
)

type word interface{ uint16 | uint32 }

// countBits returns how many words have each bit.
func countBits[W word](words []W) (perBit [32]int64) {
	// Words are read several at a time, as aligned 64-bit integers. In either
	// byte order, bit i of such an integer is bit i%width of some word.
	size := int(unsafe.Sizeof(W(0)))
	head := min(int(-uintptr(unsafe.Pointer(unsafe.SliceData(words)))%8)/size, len(words))
	blocks := (len(words) - head) * size / int(unsafe.Sizeof(block{}))
	tail := head + blocks*int(unsafe.Sizeof(block{}))/size

	var columns [64]int64
	if blocks > 0 {
		countColumns(&columns, unsafe.Slice((*block)(unsafe.Pointer(&words[head])), blocks))
	}
	for _, rest := range [...][]W{words[:head], words[tail:]} {
		for _, w := range rest {
			addBits(&columns, uint64(w), 1)
		}
	}
	for i, n := range &columns {
		perBit[i&(8*size-1)] += n
	}
	return perBit
}

type block [16]uint64

// countColumns is the positional population count of Harley and Seal. It keeps
// 64 binary counters side by side, a digit of each in ones, twos, fours and
// eights, so that only one integer in 16 has to be taken apart.
func countColumns(columns *[64]int64, blocks []block) {
	const lowBits = 0x0101010101010101
	var ones, twos, fours, eights uint64
	for batch := range slices.Chunk(blocks, 255) { // as many as a byte can count
		var sixteens [8]uint64 // byte j of sixteens[i] counts for bit 8j+i
		for i := range batch {
			b := &batch[i]
			var twosA, twosB, foursA, foursB, eightsA, eightsB, carry uint64
			twosA, ones = carrySave(ones, b[0], b[1])
			twosB, ones = carrySave(ones, b[2], b[3])
			foursA, twos = carrySave(twos, twosA, twosB)
			twosA, ones = carrySave(ones, b[4], b[5])
			twosB, ones = carrySave(ones, b[6], b[7])
			foursB, twos = carrySave(twos, twosA, twosB)
			eightsA, fours = carrySave(fours, foursA, foursB)
			twosA, ones = carrySave(ones, b[8], b[9])
			twosB, ones = carrySave(ones, b[10], b[11])
			foursA, twos = carrySave(twos, twosA, twosB)
			twosA, ones = carrySave(ones, b[12], b[13])
			twosB, ones = carrySave(ones, b[14], b[15])
			foursB, twos = carrySave(twos, twosA, twosB)
			eightsB, fours = carrySave(fours, foursA, foursB)
			carry, eights = carrySave(eights, eightsA, eightsB)
			for bit := range sixteens {
				sixteens[bit] += carry & lowBits
				carry >>= 1
			}
		}
		for bit := range columns {
			columns[bit] += 16 * int64(uint8(sixteens[bit%8]>>(bit&^7)))
		}
	}
	for digit, x := range [...]uint64{ones, twos, fours, eights} {
		addBits(columns, x, 1<<digit)
	}
}

// carrySave adds three bits in each of 64 columns.
func carrySave(a, b, c uint64) (carry, sum uint64) {
	either := b ^ c
	return b&c | a&either, a ^ either
}

func addBits(columns *[64]int64, x uint64, weight int64) {
	for ; x != 0; x &= x - 1 {
		columns[bits.TrailingZeros64(x)] += weight
	}
}
