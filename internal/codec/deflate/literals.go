package deflate

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// literalSet marks the bytes of a block that must be coded themselves. Each gap
// between them is a run: at least minRun repeats of the byte before it.
type literalSet struct {
	words []uint64 // bit i%64 of words[i/64] stands for byte i
	count int
}

// find marks the literals of a block, which is not empty.
func (s *literalSet) find(block []byte) {
	n := (len(block) + 63) / 64
	words := slices.Grow(s.words[:0], n+1)[:n+1]
	whole := max(len(block)/64, 1) // the words from 1 up to here have 65 bytes to compare
	words[0], words[n] = repeatsFrom(block, 0), 0
	if whole > 1 {
		markRepeats(words[1:whole], block[63:])
	}
	words[whole] = repeatsFrom(block, 64*whole)

	// Keep the repeats that come in threes, and mark the rest.
	count, previous := 0, uint64(0)
	for i, next := range words[1:] {
		w := words[i]
		threes := w & (w>>1 | next<<63) & (w>>2 | next<<62)
		w = ^(threes | threes<<1 | threes<<2 | previous>>63 | previous>>62)
		words[i], previous = w, threes
		count += bits.OnesCount64(w)
	}
	beyond := 64*n - len(block)
	words[n-1] &= ^uint64(0) >> beyond
	s.words, s.count = words[:n], count-beyond
}

// repeatsFrom marks which of up to 64 bytes from start equal the byte before.
func repeatsFrom(block []byte, start int) (word uint64) {
	for i := max(start, 1); i < min(start+64, len(block)); i++ {
		if block[i] == block[i-1] {
			word |= 1 << (i - start)
		}
	}
	return word
}

// markRepeatsPortable sets bit i of words to whether src[i+1] equals src[i].
func markRepeatsPortable(words []uint64, src []byte) {
	const low7, gather = 0x7f7f7f7f7f7f7f7f, 0x0002040810204081
	for w := range words {
		var word uint64
		part := (*[65]byte)(src[64*w:])
		for i := 0; i < 64; i += 8 {
			x := binary.LittleEndian.Uint64(part[i:]) ^ binary.LittleEndian.Uint64(part[i+1:])
			zeros := ^((x&low7 + low7) | x | low7) // the top bit of each zero byte
			word = word>>8 | zeros*gather&(0xff<<56)
		}
		words[w] = word
	}
}

// endBefore returns the position after the last literal in the words before that one.
func (s *literalSet) endBefore(word int) int {
	for word--; word >= 0; word-- {
		if w := s.words[word]; w != 0 {
			return 64*word + bits.Len64(w)
		}
	}
	return 0
}

// between returns the number of literals from position i up to j, which is greater.
func (s *literalSet) between(i, j int) int {
	first, last := i/64, (j-1)/64
	n := -bits.OnesCount64(s.words[first]&(1<<(i%64)-1)) - bits.OnesCount64(s.words[last]>>((j-1)%64)>>1)
	for _, w := range s.words[first : last+1] {
		n += bits.OnesCount64(w)
	}
	return n
}

// after returns the position of the first literal from i on, or one beyond the block.
func (s *literalSet) after(i int) int {
	for ; i/64 < len(s.words); i = i&^63 + 64 {
		if w := s.words[i/64] >> (i % 64); w != 0 {
			return i + bits.TrailingZeros64(w)
		}
	}
	return i
}
