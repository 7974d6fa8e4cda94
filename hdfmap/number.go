package hdfmap

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/codec/lanes"
)

// numberType is the code of a number type, DFNT_ in the specification.
type numberType uint16

const (
	ntUchar   numberType = 3
	ntChar    numberType = 4
	ntFloat32 numberType = 5
	ntFloat64 numberType = 6
	ntInt8    numberType = 20
	ntUint8   numberType = 21
	ntInt16   numberType = 22
	ntUint16  numberType = 23
	ntInt32   numberType = 24
	ntUint32  numberType = 25

	// ntNative does not say which machine wrote the numbers. Like the reference
	// library on today's machines, we take them as little-endian.
	ntNative numberType = 0x1000
	ntLittle numberType = 0x4000
)

// The byte orders that an NT element states.
const (
	orderNone   = 0
	orderBig    = 1
	orderLittle = 4
)

var elementTypes = [...]dataset.Type{
	ntUchar: dataset.Uint8, ntChar: dataset.Char, ntFloat32: dataset.Float32, ntFloat64: dataset.Float64,
	ntInt8: dataset.Int8, ntUint8: dataset.Uint8, ntInt16: dataset.Int16, ntUint16: dataset.Uint16,
	ntInt32: dataset.Int32, ntUint32: dataset.Uint32,
}

func (nt numberType) base() numberType { return nt &^ (ntNative | ntLittle) }

func (nt numberType) littleEndian() bool { return nt != nt.base() }

// elementType returns the model's type, which is not valid if nt is unknown.
func (nt numberType) elementType() dataset.Type {
	if int(nt.base()) >= len(elementTypes) {
		return 0
	}
	return elementTypes[nt.base()]
}

func (nt numberType) size() int { return nt.elementType().Size() }

// readNumberType decodes an NT element.
func (l *loader) readNumberType(key id) (numberType, error) {
	c := l.load(key)
	b := c.bytes(4)
	if c.err != nil {
		return 0, c.err
	}
	switch nt, order := numberType(b[1]), b[3]; {
	case nt.size() == 0:
		return 0, damaged(c.offset, "number type %d is unknown", nt)
	case order == orderLittle:
		return nt | ntLittle, nil
	case order == orderBig || order == orderNone || nt.size() == 1:
		return nt, nil
	default:
		return 0, &UnsupportedError{
			c.offset,
			fmt.Sprintf("the machine-specific number format %d (VAX, Cray or the like)", order),
		}
	}
}

var hostIsLittle = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// reorder converts numbers in place between the file's byte order and the machine's.
func (nt numberType) reorder(b []byte) {
	if nt.littleEndian() == hostIsLittle {
		return
	}
	switch nt.size() {
	case 2:
		lanes.Swap16(b)
	case 4:
		swap32(b)
	case 8:
		for ; len(b) >= 8; b = b[8:] {
			binary.LittleEndian.PutUint64(b, binary.BigEndian.Uint64(b))
		}
	}
}

func swap32(b []byte) {
	swap := func(b []byte) {
		binary.LittleEndian.PutUint64(b, bits.RotateLeft64(binary.BigEndian.Uint64(b), 32))
	}
	for ; len(b) >= 32; b = b[32:] {
		swap(b[0:8])
		swap(b[8:16])
		swap(b[16:24])
		swap(b[24:32])
	}
	for ; len(b) >= 4; b = b[4:] {
		binary.LittleEndian.PutUint32(b, binary.BigEndian.Uint32(b))
	}
}

// decode returns a copy of the whole numbers that b holds as the file stores them.
func (nt numberType) decode(b []byte) dataset.Array {
	a := dataset.MakeArray(nt.elementType(), len(b)/nt.size())
	copy(a.Bytes(), b)
	nt.reorder(a.Bytes())
	return a
}

// fillValue returns what the reference library reads where an SDS was never written.
func fillValue(nt numberType, attrs dataset.Attrs) dataset.Array {
	const defaultFloat = 9.9692099683868690e+36
	t := nt.elementType()
	if fill, _ := attrs.Get(attrFill); fill.Len() > 0 {
		return fill.Slice(0, 1).As(t)
	}
	// Unsigned types have the bits of the signed type's value.
	switch nt.base() {
	case ntInt8, ntUint8:
		return dataset.ArrayOf[int8](-127).As(t)
	case ntInt16, ntUint16:
		return dataset.ArrayOf[int16](-32767).As(t)
	case ntInt32, ntUint32:
		return dataset.ArrayOf[int32](-2147483647).As(t)
	case ntFloat32, ntFloat64:
		return dataset.ArrayOf(defaultFloat).As(t)
	default:
		return dataset.MakeArray(t, 1)
	}
}

// repeat fills p with copies of a pattern, starting that far into it.
func repeat(p, pattern []byte, phase int) {
	n := copy(p, pattern[phase:])
	n += copy(p[n:], pattern[:phase])
	for n < len(p) {
		n += copy(p[n:], p[:n])
	}
}
