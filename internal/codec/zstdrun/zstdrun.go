// Package zstdrun writes Zstandard frames (RFC 8878) of numerical arrays. It looks
// only for runs of equal elements, which is what such arrays repeat, and so is
// several times as fast as a general compressor. Any decoder reads the frames.
package zstdrun

import (
	"encoding/binary"
	"math/bits"

	"github.com/cespare/xxhash/v2"
)

// Encoder holds the buffers of one goroutine. The zero Encoder is ready.
type Encoder struct {
	literals  []byte
	sequences []sequence
	coder     literalCoder
}

// sequence is some literal bytes, and then some that repeat the element before them.
type sequence struct{ literals, repeated uint32 }

const blockLen = 128 << 10

// Append appends the frame of an array of under 4 GiB, whose elements have 1, 2, 4
// or 8 bytes. With entropy set, it also codes the other bytes by their frequency,
// which shrinks counts and rounded sums by much, and float32 by little.
func (e *Encoder) Append(dst, array []byte, size int, entropy bool) []byte {
	const magic, singleSegmentWithChecksum = 0xFD2FB528, 2<<6 | 1<<5 | 1<<2
	dst = binary.LittleEndian.AppendUint32(dst, magic)
	dst = append(dst, singleSegmentWithChecksum)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(array)))
	for start := 0; start == 0 || start < len(array); start += blockLen {
		end := min(start+blockLen, len(array))
		dst = e.appendBlock(dst, array[start:end], size, entropy, end == len(array))
	}
	return binary.LittleEndian.AppendUint32(dst, uint32(xxhash.Sum64(array)))
}

func (e *Encoder) appendBlock(dst, block []byte, size int, entropy, isLast bool) []byte {
	const raw, compressed, headerLen = 0, 2, 3
	at := len(dst)
	dst = append(dst, 0, 0, 0)
	kind := raw
	literals := e.findRuns(block, size, entropy)
	if entropy || len(e.sequences) > 0 {
		kind = compressed
		dst = e.appendSequences(e.coder.append(dst, literals, entropy), size)
	}
	if kind == raw || len(dst)-at-headerLen >= len(block) {
		kind = raw
		dst = append(dst[:at+headerLen], block...)
	}
	header := (len(dst)-at-headerLen)<<3 | kind<<1
	if isLast {
		header |= 1
	}
	dst[at], dst[at+1], dst[at+2] = byte(header), byte(header>>8), byte(header>>16)
	return dst
}

// findRuns sets the block's sequences, and returns its literals.
func (e *Encoder) findRuns(block []byte, size int, entropy bool) []byte {
	e.sequences, e.literals = e.sequences[:0], e.literals[:0]
	nextRun := nextShortRun
	if entropy {
		nextRun = nextLongRun // as a short one takes few bits as literals too
	}
	taken := 0
	for at := nextRun(block, size, size); at >= 0; at = nextRun(block, taken, size) {
		end := endOfRun(block, at, size)
		e.literals = append(e.literals, block[taken:at]...)
		e.sequences = append(e.sequences, sequence{uint32(at - taken), uint32(end - at)})
		taken = end
	}
	if taken == 0 {
		return block
	}
	e.literals = append(e.literals, block[taken:]...)
	return e.literals
}

// differences returns the bits in which 8 bytes differ from those one element before them.
func differences(block []byte, at, size int) uint64 {
	return binary.LittleEndian.Uint64(block[at:]) ^ binary.LittleEndian.Uint64(block[at-size:])
}

// nextShortRun returns where 8 bytes, or one element of 4, next repeat the element before them; or -1.
func nextShortRun(block []byte, from, size int) int {
	for at := from; at+8 <= len(block); at += stepAfter(at-from, 8) {
		switch d := differences(block, at, size); {
		case d == 0, size == 4 && uint32(d) == 0:
			return startOfRun(block, from, at, size)
		case size == 4 && d>>32 == 0:
			return at + 4
		}
	}
	return -1
}

// nextLongRun is [nextShortRun] for runs of 16 bytes.
func nextLongRun(block []byte, from, size int) int {
	for at := from; at+16 <= len(block); at += stepAfter(at-from, 16) {
		if differences(block, at, size)|differences(block, at+8, size) == 0 {
			return startOfRun(block, from, at, size)
		}
	}
	return -1
}

// stepAfter returns how far a search moves on when it has found nothing in that many bytes.
// It hurries over noise, and may then miss a short run.
func stepAfter(searched, leastStep int) int {
	const bytesPerStep, longestStep = 512, 128
	return min(leastStep*(1+searched/bytesPerStep), longestStep)
}

// startOfRun goes back in words from a place within a run, but not before from.
func startOfRun(block []byte, from, at, size int) int {
	for at-8 >= from && differences(block, at-8, size) == 0 {
		at -= 8
	}
	return at
}

// endOfRun returns the end of the last whole element of a run of at least 4 bytes.
func endOfRun(block []byte, start, size int) int {
	at := start
	for ; at+8 <= len(block); at += 8 {
		if d := differences(block, at, size); d != 0 {
			return at + (bits.TrailingZeros64(d)/8)&^(size-1)
		}
	}
	return max(at, start+4)
}
