package hdf5

import "encoding/binary"

// outBuffer builds the fields of a block of metadata. Like append, its methods
// return the longer buffer. Addresses and lengths take 8 bytes.
type outBuffer []byte

func (b outBuffer) u8(values ...byte) outBuffer { return append(b, values...) }
func (b outBuffer) u16(v int) outBuffer         { return binary.LittleEndian.AppendUint16(b, uint16(v)) }
func (b outBuffer) u32(v int) outBuffer         { return binary.LittleEndian.AppendUint32(b, uint32(v)) }
func (b outBuffer) length(v int) outBuffer      { return b.u64(uint64(v)) }
func (b outBuffer) u64(v uint64) outBuffer      { return binary.LittleEndian.AppendUint64(b, v) }
func (b outBuffer) text(s string) outBuffer     { return append(b, s...) }
func (b outBuffer) bytes(p []byte) outBuffer    { return append(b, p...) }

// padTo appends zeros until the buffer has n bytes.
func (b outBuffer) padTo(n int) outBuffer { return append(b, make([]byte, n-len(b))...) }

// sealed appends the checksum of the whole buffer.
func (b outBuffer) sealed() outBuffer { return binary.LittleEndian.AppendUint32(b, checksum(b)) }

// outBlock starts a block with its signature.
func outBlock(signature string) outBuffer { return outFields().text(signature) }

// outFields starts a structure with its first bytes, as a rule a version and flags.
func outFields(first ...byte) outBuffer {
	const usualSize = 48 // growing from less is most of the cost of a small structure
	return append(make(outBuffer, 0, usualSize), first...)
}
