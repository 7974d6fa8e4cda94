package deflate

import "encoding/binary"

const (
	adlerModulus = 65521
	// adlerStep is the bytes that a kernel takes in one turn.
	adlerStep = 64
	// adlerSpan is the most bytes that a kernel takes in one call, so that its sums cannot overflow.
	adlerSpan = 256 * adlerStep
)

// Adler32 returns the checksum that ends a zlib stream of data. It equals
// [hash/adler32.Checksum], and is several times faster.
func Adler32(data []byte) uint32 {
	a, b := uint64(1), uint64(0)
	for len(data) >= adlerStep {
		n := min(len(data), adlerSpan) &^ (adlerStep - 1)
		sum, weighted := adlerSums(data[:n])
		a, b = (a+sum)%adlerModulus, (b+a*uint64(n)+weighted)%adlerModulus
		data = data[n:]
	}
	for _, x := range data {
		a += uint64(x)
		b += a
	}
	return uint32(b%adlerModulus<<16 | a%adlerModulus)
}

// adlerSumsPortable returns the sum of the bytes, and their sum with weights
// that fall from len(data) to 1. It adds the even and the odd bytes of a word
// in four lanes of 16 bits each.
func adlerSumsPortable(data []byte) (sum, weighted uint64) {
	const lanes, ones = 0x00ff00ff00ff00ff, 0x0001000100010001
	// A product gathers the weighted sum of the lanes in the top one.
	const evenWeights, oddWeights = 8<<48 | 6<<32 | 4<<16 | 2, 7<<48 | 5<<32 | 3<<16 | 1
	for ; len(data) >= adlerStep; data = data[adlerStep:] {
		var even, odd, before uint64
		for i := 0; i < adlerStep; i += 8 {
			word := binary.LittleEndian.Uint64(data[i:])
			before += even + odd
			even += word & lanes
			odd += word >> 8 & lanes
		}
		weighted += adlerStep*sum + 8*(before*ones>>48) + even*evenWeights>>48 + odd*oddWeights>>48
		sum += (even + odd) * ones >> 48
	}
	return sum, weighted
}
