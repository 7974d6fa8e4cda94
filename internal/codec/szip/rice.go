package szip

import (
	"errors"
	"math"
	"math/bits"
)

var errCorrupt = errors.New("the szip code holds a number that cannot be")

// decoder reads the blocks of one scanline after another. A scanline is the
// standard's reference sample interval.
type decoder struct {
	bitReader
	sampleBits int
	optionBits int // of the number that says how a block is coded
	blockLen   int
	predicted  bool
	line       []uint32 // whole blocks
}

func newDecoder(src []byte, sampleBits int, p Params) *decoder {
	blocks := (p.PixelsPerScanline + p.PixelsPerBlock - 1) / p.PixelsPerBlock
	return &decoder{
		bitReader:  bitReader{rest: src},
		sampleBits: sampleBits,
		optionBits: max(3, bits.Len(uint(sampleBits-1))),
		blockLen:   p.PixelsPerBlock,
		predicted:  p.Options&NearestNeighbour != 0,
		line:       make([]uint32, blocks*p.PixelsPerBlock),
	}
}

// scanline returns the first n samples of the next scanline, of which only the last may be short.
func (d *decoder) scanline(n int) ([]uint32, error) {
	for at := 0; at < n; {
		count, err := d.blocks(at)
		switch {
		case d.exhausted:
			return nil, ErrShort
		case err != nil:
			return nil, err
		}
		at += count * d.blockLen
	}
	samples, highest := d.line[:n], uint32(1<<d.sampleBits-1)
	var all uint32
	for _, x := range samples {
		all |= x
	}
	if all > highest {
		return nil, errCorrupt
	}
	if d.predicted {
		undoPrediction(samples, highest)
	}
	return samples, nil
}

// blocks decodes the block that begins at a sample, or a run of blocks of zeros, and returns how many it did.
func (d *decoder) blocks(at int) (int, error) {
	block := d.line[at:][:d.blockLen]
	option := int(d.read(d.optionBits))
	if option == 1<<d.optionBits-1 { // no compression
		for i := range block {
			block[i] = d.read(d.sampleBits)
		}
		return 1, nil
	}
	secondExtension := option == 0 && d.read(1) == 1
	references := 0
	if at == 0 && d.predicted {
		block[0] = d.read(d.sampleBits)
		references = 1
	}
	switch {
	case secondExtension:
		d.pairs(block, references)
		return 1, nil
	case option == 0:
		return d.zeros(at, references)
	}
	// Each sample is split: all the high parts come first, in unary, then the low bits.
	low := option - 1
	for i := references; i < len(block); i++ {
		high := d.unary()
		if high > math.MaxUint32>>low {
			return 0, errCorrupt
		}
		block[i] = high << low
	}
	for i := references; i < len(block) && low > 0; i++ {
		block[i] |= d.read(low)
	}
	return 1, nil
}

// pairs decodes samples a and b from (a+b)(a+b+1)/2 + b. A reference sample takes the place of the first a.
func (d *decoder) pairs(block []uint32, references int) {
	for i := 0; i < len(block); i += 2 {
		b, sum := d.unary(), uint32(0)
		for b > sum {
			sum++
			b -= sum
		}
		if i >= references {
			block[i] = sum - b
		}
		block[i+1] = b
	}
}

// zeros decodes a run of blocks of zeros.
func (d *decoder) zeros(at, references int) (int, error) {
	const restOfSegment, segmentBlocks = 5, 64
	done, all := at/d.blockLen, len(d.line)/d.blockLen
	count := int(min(d.unary(), math.MaxInt32-1)) + 1
	switch {
	case count == restOfSegment:
		count = min(all-done, segmentBlocks-done%segmentBlocks)
	case count > restOfSegment:
		count--
	}
	if count > all-done {
		return 0, errCorrupt
	}
	clear(d.line[at+references : at+count*d.blockLen])
	return count, nil
}

// undoPrediction turns mapped differences into samples. Within the room that there is
// on both sides of the last sample, 0, 1, 2, 3... stand for 0, -1, 1, -2...; beyond
// it, a number is the distance from the nearer end of the range.
func undoPrediction(samples []uint32, highest uint32) {
	last := samples[0]
	for i, mapped := range samples[1:] {
		switch room := min(last, highest-last); {
		case mapped <= 2*room:
			last += mapped>>1 ^ -(mapped & 1)
		case room == last:
			last = mapped
		default:
			last = highest - mapped
		}
		samples[i+1] = last
	}
}

// bitReader reads bits, the highest of each byte first. Past the end it sets exhausted and gives zeros.
type bitReader struct {
	rest      []byte
	window    uint64 // the next bits, from the top; the others are 0
	held      int
	exhausted bool
}

func (r *bitReader) fill() {
	for r.held <= 56 && len(r.rest) > 0 {
		r.window |= uint64(r.rest[0]) << (56 - r.held)
		r.held += 8
		r.rest = r.rest[1:]
	}
}

// read returns the next n bits, at most 32.
func (r *bitReader) read(n int) uint32 {
	if r.held < n {
		r.fill()
		if r.held < n {
			r.exhausted = true
			return 0
		}
	}
	x := uint32(r.window >> (64 - n))
	r.window <<= n
	r.held -= n
	return x
}

// unary returns the number of zeros before the next one.
func (r *bitReader) unary() uint32 {
	zeros := 0
	for r.window == 0 {
		zeros += r.held
		r.held = 0
		r.fill()
		if r.held == 0 {
			r.exhausted = true
			return 0
		}
	}
	n := bits.LeadingZeros64(r.window)
	r.window <<= n + 1
	r.held -= n + 1
	return uint32(zeros + n)
}
