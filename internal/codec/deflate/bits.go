package deflate

import (
	"encoding/binary"
	"math"
)

// The first three bits of a block: whether it is the last, and its type.
const (
	storedBlock    = 0b000
	dynamicBlock   = 0b100
	lastFixedBlock = 0b011
)

// bitWriter packs bits into bytes, lowest first. A copy of it marks a place to return to.
type bitWriter struct {
	buf     []byte // the whole bytes; must have room for what is written, and 8 bytes more
	pending uint64
	count   uint // of the pending bits, fewer than 8
}

// len returns the number of bits written.
func (w *bitWriter) len() int { return 8*len(w.buf) + int(w.count) }

// write adds the n bits of value, at most 56.
func (w *bitWriter) write(value uint64, n uint) {
	w.pending |= value << (w.count & 63)
	w.count += n
	end := len(w.buf)
	binary.LittleEndian.PutUint64(w.buf[end:end+8], w.pending)
	w.buf = w.buf[:end+int(w.count>>3)]
	w.pending >>= w.count & 56
	w.count &= 7
}

func (w *bitWriter) writeCode(c code) { w.write(c.bits(), c.len()) }

func (w *bitWriter) align() { w.write(0, -w.count&7) }

// writeStored adds data as it is, in at least one block, and ends on a whole byte.
func (w *bitWriter) writeStored(data []byte) {
	for more := true; more; more = len(data) > 0 {
		n := uint16(min(len(data), math.MaxUint16))
		w.write(storedBlock, 3)
		w.align()
		w.write(uint64(n)|uint64(^n)<<16, 32)
		w.buf, data = append(w.buf, data[:n]...), data[n:]
	}
}

// finish adds a last block that holds only its end, which is 7 zeros in the fixed code.
func (w *bitWriter) finish() {
	w.write(lastFixedBlock, 3+7)
	w.align()
}
