package deflate

import (
	"math/bits"

	"github.com/octsconv/octsconv/internal/codec/huffman"
)

// The alphabet of literals and lengths.
const (
	endOfBlock  = 256
	symbolCount = 286
	// maxCodeLen is one less than the format allows, so that four codes fit one write.
	maxCodeLen = 14
)

// code is a string of up to 24 bits, ready to write, above a byte with their number.
type code uint32

func makeCode(value uint64, n uint) code { return code(value<<8) | code(n) }

func (c code) bits() uint64 { return uint64(c >> 8) }
func (c code) len() uint    { return uint(uint8(c)) }

// followedBy returns the code with the n bits of value after it.
func (c code) followedBy(value int, n uint) code {
	return makeCode(c.bits()|uint64(value)<<c.len(), c.len()+n)
}

// buildCodes fills codes with the canonical Huffman code, no longer than limit,
// of the symbols that have a count. There must be two of them at least.
func buildCodes(codes []code, counts []uint32, limit int) {
	var memory [symbolCount]uint8
	lengths := memory[:len(codes)]
	huffman.Lengths(lengths, counts, limit)
	var ofLength, next [maxCodeLen + 1]uint16
	for _, n := range lengths {
		ofLength[n]++
	}
	for n := 1; n < limit; n++ {
		next[n+1] = (next[n] + ofLength[n]) << 1
	}
	clear(codes)
	for symbol, n := range lengths {
		if n > 0 {
			codes[symbol] = makeCode(uint64(bits.Reverse16(next[n])>>(16-n)), uint(n))
			next[n]++
		}
	}
}

// writeHeader begins a dynamic block that has those codes for literals and
// lengths, and in which the bit 0 stands for a distance of 1.
func (w *bitWriter) writeHeader(codes *[symbolCount]code) {
	// A second distance makes that code complete, as some inflaters insist.
	const distances = 2
	lengths := [symbolCount + distances]uint8{symbolCount: 1, 1}
	for symbol, c := range codes {
		lengths[symbol] = uint8(c.len())
	}

	// The lengths are themselves coded, with three more symbols for repeats.
	const repeatLast, fewZeros, manyZeros, lengthSymbols, maxLengthCodeLen = 16, 17, 18, 19, 7
	type item struct{ symbol, extra, extraBits uint8 }
	var memory [len(lengths)]item
	var counts [lengthSymbols]uint32
	items := memory[:0]
	for i := 0; i < len(lengths); {
		length, same := lengths[i], 1
		for i+same < len(lengths) && same < 138 && lengths[i+same] == length {
			same++
		}
		it := item{symbol: length}
		switch {
		case length == 0 && same >= 11:
			it = item{manyZeros, uint8(same - 11), 7}
		case length == 0 && same >= 3:
			it = item{fewZeros, uint8(same - 3), 3}
		case same >= 3 && i > 0 && lengths[i-1] == length:
			same = min(same, 6)
			it = item{repeatLast, uint8(same - 3), 2}
		default:
			same = 1
		}
		items = append(items, it)
		counts[it.symbol]++
		i += same
	}
	var lengthCodes [lengthSymbols]code
	buildCodes(lengthCodes[:], counts[:], maxLengthCodeLen)

	w.write(dynamicBlock, 3)
	w.write(symbolCount-257, 5)
	w.write(distances-1, 5)
	w.write(lengthSymbols-4, 4)
	for _, symbol := range [lengthSymbols]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15} {
		w.write(uint64(lengthCodes[symbol].len()), 3)
	}
	for _, it := range items {
		w.writeCode(lengthCodes[it.symbol].followedBy(int(it.extra), uint(it.extraBits)))
	}
}
