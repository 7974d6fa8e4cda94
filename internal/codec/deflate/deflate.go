// Package deflate writes zlib streams (RFC 1950 and 1951) of numerical data,
// several times faster than a general compressor and about as small.
//
// A general compressor spends its time looking for repeated strings, which
// measurements seldom have. Once their bytes are shuffled into planes, the low
// planes are noise and the high ones are runs of a few values. So each block of
// a plane is sampled, and then stored as it is, or coded as runs and literals
// in a Huffman code, or, where strings do repeat, given to a general compressor.
// Any inflater reads the result.
package deflate

import (
	"encoding/binary"
	"slices"
)

const (
	// maxBlock bounds the bytes that share one choice of method and one code.
	maxBlock = 256 << 10
	// minPlane is the length below which a plane does not repay a code of its own.
	minPlane = 256
	// minSaving is the part of a block, as a divisor, that coding must save. A
	// stored block is read many times faster than a coded one.
	minSaving = 10
	// minWideSaving takes its place where a plane is an eighth of the data, or less.
	minWideSaving = 5
)

// Encoder holds the working memory of a compressor. The zero value is ready;
// one goroutine may use it at a time. What it writes depends only on its input.
type Encoder struct {
	out     bitWriter
	runs    runCoder
	matcher matcher
}

// Append appends src to dst as one zlib stream. src consists of that many
// planes of equal length, as package shuffle makes them; other data has 1.
// Append may overwrite the spare capacity of dst.
func (e *Encoder) Append(dst, src []byte, planes int) []byte {
	// Room for the worst case, in which a sample misjudges the last block.
	dst = slices.Grow(dst, len(src)+len(src)/32+min(len(src), maxBlock)+1024)
	e.out = bitWriter{buf: append(dst, 0x78, 0x01)} // deflate with a window of 32 KiB, at the fastest level

	planeLen := len(src) / max(planes, 1)
	if planeLen < minPlane {
		planeLen = max(len(src), 1)
	}
	saving := minSaving
	if planes >= 8 {
		saving = minWideSaving
	}
	for plane := range slices.Chunk(src, planeLen) {
		blocks := (len(plane) + maxBlock - 1) / maxBlock
		for block := range slices.Chunk(plane, (len(plane)+blocks-1)/blocks) {
			e.writeBlock(block, len(block)/saving)
		}
	}
	e.out.finish()
	dst, e.out = e.out.buf, bitWriter{}
	return binary.BigEndian.AppendUint32(dst, Adler32(src))
}

// writeBlock writes a block by the method that its sample favours, or by the
// next if that one saves too little. Coding must save that many bytes.
func (e *Encoder) writeBlock(block []byte, saving int) {
	start, worthwhile := e.out, 8*(len(block)-saving)
	within := func(bits int) bool {
		if e.out.len()-start.len() < bits {
			return true
		}
		e.out = start
		return false
	}
	runBits := e.runs.plan(block)
	if matchingPays(block, &e.runs.literals, runBits, runBits >= worthwhile) {
		e.matcher.write(&e.out, block)
		if within(min(runBits, worthwhile)) {
			return
		}
	}
	if runBits < worthwhile {
		e.runs.write(&e.out, block)
		if within(8 * len(block)) {
			return
		}
	}
	e.out.writeStored(block)
}
