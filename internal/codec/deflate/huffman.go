package deflate

import (
	"math/bits"
	"slices"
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
	const symbolBits = 9
	var memory [symbolCount]uint64
	leaves := memory[:0] // count and symbol, the rarest first
	for symbol, count := range counts {
		if count > 0 {
			leaves = append(leaves, uint64(count)<<symbolBits|uint64(symbol))
		}
	}
	slices.Sort(leaves)
	var weights [symbolCount]uint32
	for i, leaf := range leaves {
		weights[i] = uint32(leaf >> symbolBits)
	}
	ofLength := countLengths(weights[:len(leaves)], limit)

	clear(codes)
	var next [maxCodeLen + 1]uint16
	for n := limit; n > 0; n-- {
		for _, leaf := range leaves[:ofLength[n]] {
			codes[leaf&(1<<symbolBits-1)] = makeCode(0, uint(n))
		}
		leaves = leaves[ofLength[n]:]
	}
	for n := 1; n < limit; n++ {
		next[n+1] = (next[n] + uint16(ofLength[n])) << 1
	}
	for symbol, c := range codes {
		if n := c.len(); n > 0 {
			codes[symbol] = makeCode(uint64(bits.Reverse16(next[n])>>(16-n)), n)
			next[n]++
		}
	}
}

// countLengths returns how many codes of each length, up to limit, a complete
// prefix code for the ascending weights has.
func countLengths(weights []uint32, limit int) (ofLength [maxCodeLen + 1]int) {
	// Huffman's merging needs no heap: the merged nodes arise in ascending order too.
	n := len(weights)
	var merged [symbolCount]uint32
	var leafParent, nodeParent, depth [symbolCount]uint16
	leaf, node := 0, 0
	for parent := range n - 1 {
		for range 2 {
			if leaf < n && (node == parent || weights[leaf] <= merged[node]) {
				merged[parent] += weights[leaf]
				leafParent[leaf] = uint16(parent)
				leaf++
			} else {
				merged[parent] += merged[node]
				nodeParent[node] = uint16(parent)
				node++
			}
		}
	}
	for i := n - 3; i >= 0; i-- {
		depth[i] = depth[nodeParent[i]] + 1
	}

	// Cutting codes down to the limit overdraws the code space, counted here in
	// longest codes. Each step repays one, by pairing a longest code with a shorter.
	overdrawn := -(1 << limit)
	for _, parent := range leafParent[:n] {
		length := min(int(depth[parent])+1, limit)
		ofLength[length]++
		overdrawn += 1 << (limit - length)
	}
	for range overdrawn {
		shorter := limit - 1
		for ofLength[shorter] == 0 {
			shorter--
		}
		ofLength[shorter]--
		ofLength[shorter+1] += 2
		ofLength[limit]--
	}
	return ofLength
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
