package zstdrun

import (
	"encoding/binary"
	"slices"

	"github.com/klauspost/compress/fse"

	"github.com/octsconv/octsconv/internal/codec/huffman"
)

// maxCodeLen is the format's bound on the Huffman code of a literal.
const maxCodeLen = 11

// literalCoder writes the literals of a block (RFC 8878, sections 3.1.1.3.1 and 4.2).
// Its code comes from a sample, so that the literals are gone through only once.
type literalCoder struct {
	lengths [256]uint8
	codes   [256]uint64 // a code in the highest bits, and its length in the lowest
	weights fse.Scratch
}

// append writes the literals: coded if entropy is set and that gains something, and otherwise as they are.
func (c *literalCoder) append(dst, literals []byte, entropy bool) []byte {
	const rawOf20Bits, fewestToCode = 3 << 2, 256
	if entropy && len(literals) >= fewestToCode && c.plan(literals) {
		if coded, ok := c.appendCoded(dst, literals); ok {
			return coded
		}
	}
	header := rawOf20Bits | len(literals)<<4
	return append(append(dst, byte(header), byte(header>>8), byte(header>>16)), literals...)
}

// plan makes a code for every byte, and reports whether it promises to save a sixteenth.
func (c *literalCoder) plan(literals []byte) bool {
	const stretch, stretches = 64, 64
	var counts [256]uint32
	step := max(len(literals)/stretches, stretch)
	seen := 0
	for at := 0; at+stretch <= len(literals); at += step {
		for _, b := range literals[at:][:stretch] {
			counts[b]++
		}
		seen += stretch
	}
	floored := counts
	for b, count := range counts {
		floored[b] = max(count, 1) // what the sample missed needs a code too
	}
	huffman.Lengths(c.lengths[:], floored[:], maxCodeLen)

	var ofLength, next [maxCodeLen + 1]uint64
	bits := 0
	for b, n := range c.lengths {
		ofLength[n]++
		bits += int(counts[b]) * int(n)
	}
	for n := maxCodeLen; n > 1; n-- { // the longest codes have the lowest values
		next[n-1] = (next[n] + ofLength[n]) >> 1
	}
	for b, n := range c.lengths {
		c.codes[b] = next[n]<<(64-n) | uint64(n)
		next[n]++
	}
	return bits < 8*seen-8*seen/16
}

// appendCoded writes the planned code and four streams in it. It fails if that gains nothing.
func (c *literalCoder) appendCoded(dst, literals []byte) (coded []byte, ok bool) {
	const huffmanOf18Bits, headerLen, streams = 3<<2 | 2, 5, 4
	description, ok := c.describe()
	if !ok {
		return nil, false
	}
	start := len(dst)
	dst = append(dst, make([]byte, headerLen)...)
	dst = append(append(dst, byte(len(description))), description...)
	jumps := len(dst)
	dst = append(dst, make([]byte, 2*(streams-1))...)
	quarter := (len(literals) + streams - 1) / streams
	for i := range streams {
		before := len(dst)
		dst = c.appendStream(dst, literals[i*quarter:min((i+1)*quarter, len(literals))])
		if i < streams-1 {
			binary.LittleEndian.PutUint16(dst[jumps+2*i:], uint16(len(dst)-before))
		}
	}
	size := len(dst) - start - headerLen
	header := huffmanOf18Bits | uint64(len(literals))<<4 | uint64(size)<<22
	binary.LittleEndian.PutUint32(dst[start:], uint32(header))
	dst[start+4] = byte(header >> 32)
	return dst, size < len(literals)
}

// describe returns the code as the format's weights, compressed. The last byte's weight is implied.
func (c *literalCoder) describe() (description []byte, ok bool) {
	const tableLog, longestDescription = 6, 127
	longest := slices.Max(c.lengths[:])
	var weights [255]byte
	for b := range weights {
		weights[b] = longest + 1 - c.lengths[b]
	}
	c.weights.TableLog = tableLog
	description, err := fse.Compress(weights[:], &c.weights)
	return description, err == nil && len(description) <= longestDescription
}

// appendStream writes the literals last first, since a decoder reads the bits backwards.
func (c *literalCoder) appendStream(dst, literals []byte) []byte {
	odd := len(literals) % groupLen
	w := bitWriter{dst: slices.Grow(dst, len(literals)*maxCodeLen/8+16)}
	writeGroups(&w, &c.codes, literals[odd:])
	for _, b := range slices.Backward(literals[:odd]) {
		w.add(uint32(c.codes[b]>>(64-c.lengths[b])), c.lengths[b])
	}
	w.add(1, 8) // marks the end, and pushes out the last byte
	w.flush()
	return w.dst
}

// groupLen codes and 7 pending bits fit a word, and leave its lowest byte to the lengths.
const groupLen = 4

// writeGroupsPortable begins a stream with the codes of whole groups of literals, last first.
// The writer must have room for them, and 8 bytes more.
func writeGroupsPortable(w *bitWriter, codes *[256]uint64, literals []byte) {
	dst, end := w.dst[:cap(w.dst)], len(w.dst)
	var pending, count uint64 // the highest count bits of pending are yet to be written
	for ; len(literals) >= groupLen; literals = literals[:len(literals)-groupLen] {
		group := (*[groupLen]byte)(literals[len(literals)-groupLen:])
		c0, c1, c2, c3 := codes[group[0]], codes[group[1]], codes[group[2]], codes[group[3]]
		joined := ((c3>>(c2&63)|c2)>>(c1&63)|c1)>>(c0&63) | c0
		length := (c0 + c1 + c2 + c3) & 63
		pending = pending>>length | joined
		count += length
		binary.LittleEndian.PutUint64(dst[end:end+8], pending>>(-count&63))
		end += int(count >> 3)
		count &= 7
	}
	*w = bitWriter{dst: dst[:end], pending: pending >> (64 - count), n: uint8(count)}
}
