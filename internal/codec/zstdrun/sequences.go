package zstdrun

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Both of the format's predefined tables of lengths have 1<<stateBits states.
const stateBits, states = 6, 1 << 6

// lengthCode codes lengths by one of the predefined tables (RFC 8878, section 3.1.1.3.2).
type lengthCode struct {
	bases     []uint32 // the least length of each symbol
	extraBits []uint8
	short     [128]uint8 // the symbol of each short length
	// steps[symbol][next] is the state from which a decoder reads that symbol and goes to the state next.
	steps [][states]step
}

type step struct{ state, base, bits uint8 }

var (
	literalLengths = newLengthCode(0,
		slices.Concat(make([]uint8, 16), []uint8{1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}),
		slices.Concat([]int{4, 3}, times(11, 2), times(3, 1), times(9, 2), []int{3, 2}, times(5, 1), times(4, rare)))
	matchLengths = newLengthCode(3,
		slices.Concat(make([]uint8, 32), []uint8{1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}),
		slices.Concat([]int{1, 4, 3}, times(6, 2), times(37, 1), times(7, rare)))
)

// rare is the share of a symbol that is less likely than one state stands for.
const rare = -1

func times(n, share int) []int { return slices.Repeat([]int{share}, n) }

// newLengthCode builds the decoder's table from each symbol's share of the states, and inverts it.
func newLengthCode(least uint32, extraBits []uint8, shares []int) *lengthCode {
	c := &lengthCode{extraBits: extraBits, steps: make([][states]step, len(shares))}
	for symbol, n := range extraBits {
		c.bases = append(c.bases, least)
		for length := least; length < min(least+1<<n, uint32(len(c.short))); length++ {
			c.short[length] = uint8(symbol)
		}
		least += 1 << n
	}
	var symbols [states]int
	common := states
	for symbol, share := range shares {
		if share == rare {
			common--
			symbols[common] = symbol
		}
	}
	at := 0
	for symbol, share := range shares {
		for range share {
			symbols[at] = symbol
			const stride = states/2 + states/8 + 3
			at = (at + stride) % states
			for at >= common {
				at = (at + stride) % states
			}
		}
	}
	seen := make([]int, len(shares))
	for state, symbol := range symbols {
		count := max(shares[symbol], 1) + seen[symbol]
		seen[symbol]++
		n := stateBits + 1 - bits.Len(uint(count))
		base := count<<n - states
		for next := base; next < base+1<<n; next++ {
			c.steps[symbol][next] = step{uint8(state), uint8(base), uint8(n)}
		}
	}
	return c
}

func (c *lengthCode) symbol(length uint32) int {
	if length < uint32(len(c.short)) {
		return int(c.short[length])
	}
	symbol := int(c.short[len(c.short)-1])
	for symbol+1 < len(c.bases) && c.bases[symbol+1] <= length {
		symbol++
	}
	return symbol
}

// bitWriter fills bytes from their lowest bit.
type bitWriter struct {
	dst     []byte
	pending uint64
	n       uint8
}

// add takes at most 56 bits between two calls of flush.
func (w *bitWriter) add(value uint32, n uint8) {
	w.pending |= uint64(value) << (w.n & 63)
	w.n += n
}

func (w *bitWriter) flush() {
	whole := w.n / 8
	w.dst = binary.LittleEndian.AppendUint64(w.dst, w.pending)[:len(w.dst)+int(whole)]
	w.pending >>= 8 * whole
	w.n %= 8
}

// appendSequences writes them last first, since a decoder reads the bits backwards.
func (e *Encoder) appendSequences(dst []byte, size int) []byte {
	n := len(e.sequences)
	switch {
	case n == 0:
		return append(dst, 0)
	case n < 128:
		dst = append(dst, byte(n))
	default: // a block has under 0x7F00, as two runs have a literal between them
		dst = append(dst, byte(n>>8+128), byte(n))
	}
	// Every match is one element back. The format adds 3, as 1 to 3 stand for recent offsets.
	const oneOffsetSymbol = 1 << 4
	offsetBits := uint8(bits.Len(uint(size+3)) - 1)
	offset := uint32(size+3) - 1<<offsetBits
	w := bitWriter{dst: append(dst, oneOffsetSymbol, offsetBits)}
	var literalState, matchState uint8
	for i, s := range slices.Backward(e.sequences) {
		literalSymbol, matchSymbol := literalLengths.symbol(s.literals), matchLengths.symbol(s.repeated)
		literal, match := literalLengths.steps[literalSymbol][literalState], matchLengths.steps[matchSymbol][matchState]
		if i < n-1 {
			w.add(uint32(matchState-match.base), match.bits)
			w.add(uint32(literalState-literal.base), literal.bits)
		}
		literalState, matchState = literal.state, match.state
		w.add(s.literals-literalLengths.bases[literalSymbol], literalLengths.extraBits[literalSymbol])
		w.add(s.repeated-matchLengths.bases[matchSymbol], matchLengths.extraBits[matchSymbol])
		w.add(offset, offsetBits)
		w.flush()
	}
	w.add(uint32(matchState), stateBits)
	w.add(uint32(literalState), stateBits)
	w.add(1, 8) // marks the end, and pushes out the last byte
	w.flush()
	return w.dst
}
