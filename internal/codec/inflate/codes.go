package inflate

import (
	"math/bits"
	"sync"
)

// An entry of a table says what the next bits of the stream stand for.
//
//	bits 0-5    how many bits to drop: the code and its extra bits
//	bits 8-11   how many of those are the code; for a link, how many index its table
//	bits 12-15  flags
//	bits 16-31  a literal, the least length or distance, or where a linked table begins
type entry uint32

const (
	isLiteral entry = 1 << 15
	isLink    entry = 1 << 14 // to a second table, for a code too long for the first
	isEnd     entry = 1 << 13
	isInvalid entry = 1 << 12
)

func (e entry) size() uint     { return uint(e & 63) }
func (e entry) codeSize() uint { return uint(e >> 8 & 15) }

// value returns the length or distance whose code begins the bits.
func (e entry) value(bits uint64) int { return int(e>>16) + int(bits&(1<<e.size()-1)>>e.codeSize()) }

// linked returns the index to which a link leads, given the bits after its own.
func (e entry) linked(bits uint64) uint64 { return uint64(e>>16) + bits&(1<<e.codeSize()-1) }

const (
	longestCode                   = 15
	literalSymbols, literalBits   = 288, 11 // with the end of the block and the lengths
	distanceSymbols, distanceBits = 32, 8
	lengthSymbols, lengthCodeBits = 19, 7 // of the code in which a block gives its codes
	endOfBlock, longestMatch      = 256, 258
	usedLiterals, usedDistances   = 286, 30
)

// codes has the tables of a block. Each is a power of two long, so that a mask
// stands in for a bounds check, and has room for the worst case of linked
// tables: 2,342 and 402 entries.
type codes struct {
	literals  [4096]entry
	distances [512]entry
}

// meanings has the entry of each symbol, but for the length of its code.
var meanings = func() (m struct {
	literals  [literalSymbols]entry
	distances [distanceSymbols]entry
}) {
	for i := range entry(endOfBlock) {
		m.literals[i] = isLiteral | i<<16
	}
	ranges := func(entries []entry, least entry, perStep int) {
		for i := range entries {
			extra := entry(max(i/perStep-1, 0))
			entries[i], least = least<<16|extra, least+1<<extra
		}
	}
	ranges(m.literals[endOfBlock+1:usedLiterals], 3, 4)
	ranges(m.distances[:usedDistances], 1, 2)
	m.literals[endOfBlock], m.literals[usedLiterals-1] = isEnd, longestMatch<<16
	m.literals[usedLiterals], m.literals[usedLiterals+1] = isInvalid, isInvalid
	m.distances[usedDistances], m.distances[usedDistances+1] = isInvalid, isInvalid
	return m
}()

var fixedCodes = sync.OnceValue(func() *codes {
	var lengths [literalSymbols + distanceSymbols]uint8
	from := 0
	for _, run := range [][2]int{{144, 8}, {256, 9}, {280, 7}, {literalSymbols, 8}, {len(lengths), 5}} {
		for ; from < run[0]; from++ {
			lengths[from] = uint8(run[1])
		}
	}
	c := new(codes)
	c.build(lengths[:literalSymbols], lengths[literalSymbols:])
	return c
})

func (c *codes) build(literals, distances []uint8) bool {
	return buildTable(c.literals[:], literalBits, literals, meanings.literals[:]) &&
		buildTable(c.distances[:], distanceBits, distances, meanings.distances[:])
}

// readCodes decodes the header of a dynamic block, and reports whether it is valid.
func (d *decoder) readCodes() bool {
	const repeatLast, fewZeros, manyZeros = 16, 17, 18
	literals, distances, given := d.take(5)+endOfBlock+1, d.take(5)+1, d.take(4)+4
	var sizes [lengthSymbols]uint8
	for _, symbol := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:given] {
		sizes[symbol] = uint8(d.take(3))
	}
	var table [1 << lengthCodeBits]entry
	if literals > usedLiterals || distances > usedDistances ||
		!buildTable(table[:], lengthCodeBits, sizes[:], meanings.literals[:]) {
		return false
	}
	var lengths [usedLiterals + usedDistances + 138]uint8 // with room for a last repeat that is too long
	n := 0
	for n < literals+distances {
		const mostBits = lengthCodeBits + 7
		if d.count < mostBits {
			d.refill()
		}
		e := table[d.bits%(1<<lengthCodeBits)]
		d.drop(e.size())
		switch length := uint8(e >> 16); {
		case e&isInvalid != 0, length == repeatLast && n == 0:
			return false
		case length < repeatLast:
			lengths[n] = length
			n++
		case length == repeatLast:
			last := lengths[n-1]
			*(*[6]uint8)(lengths[n:]) = [6]uint8{last, last, last, last, last, last}
			n += 3 + d.take(2)
			*(*[3]uint8)(lengths[n:]) = [3]uint8{}
		case length == fewZeros:
			n += 3 + d.take(3)
		case length == manyZeros:
			n += 11 + d.take(7)
		}
	}
	if n != literals+distances || lengths[endOfBlock] == 0 {
		return false
	}
	d.bundled = len(d.dst)-d.out >= minBundled && suitsBundles(lengths[:literals], lengths[literals:n])
	return d.codes.build(lengths[:literals], lengths[literals:n])
}

// buildTable fills a table, whose first part is indexed by width bits, with the
// canonical code of the given lengths. It reports whether they make one.
func buildTable(table []entry, width uint, lengths []uint8, meanings []entry) bool {
	var counts, next [longestCode + 1]int
	for _, n := range lengths {
		counts[n&longestCode]++
	}
	free, used := 1, 0
	for n := 1; n <= longestCode; n++ {
		next[n] = used
		used += counts[n]
		free = 2*free - counts[n]
	}
	// Only a code with no symbol, or with one of one bit, may leave codes free.
	if free != 0 && (used > 1 || used != counts[1]) {
		return false
	}
	var sorted [literalSymbols]uint16
	for symbol, n := range lengths {
		if n != 0 {
			sorted[next[n&longestCode]] = uint16(symbol)
			next[n&longestCode]++
		}
	}
	// The table doubles as the codes grow, which repeats the shorter ones.
	symbols, code := sorted[:used], uint16(0) // code is aligned to the left
	table[0] = isInvalid
	for n := uint(1); n <= width; n++ {
		copy(table[1<<(n-1):1<<n], table)
		for _, symbol := range symbols[:counts[n]] {
			table[bits.Reverse16(code)] = meanings[symbol] + entry(n<<8|n)
			code += 1 << (16 - n)
		}
		symbols = symbols[counts[n]:]
	}
	for end := 1 << width; len(symbols) > 0; {
		// The codes that share their first bits end with the longest.
		first, n := code, 0
		for ; n < len(symbols) && code>>(16-width) == first>>(16-width); n++ {
			code += 1 << (16 - lengths[symbols[n]])
		}
		linkedWidth := uint(lengths[symbols[n-1]]) - width
		table[bits.Reverse16(first)] = isLink | entry(end)<<16 | entry(linkedWidth<<8|width)
		fillLinked(table[end:][:1<<linkedWidth], width, symbols[:n], lengths, meanings)
		symbols, end = symbols[n:], end+1<<linkedWidth
	}
	return true
}

// fillLinked fills the table for symbols whose codes share their first width bits.
func fillLinked(table []entry, width uint, symbols []uint16, lengths []uint8, meanings []entry) {
	var code uint16
	for _, symbol := range symbols {
		n := uint(lengths[symbol]) - width
		for i := int(bits.Reverse16(code)); i < len(table); i += 1 << n {
			table[i] = meanings[symbol] + entry(n<<8|n)
		}
		code += 1 << (16 - n)
	}
}
