package hdf5

import (
	"math/bits"

	"github.com/octsconv/octsconv/dataset"
)

// outDatatype starts a datatype message, which the class's properties end.
func outDatatype(version, class byte, classBits, size int) outBuffer {
	return outFields().u32(classBits<<8 | int(version<<4|class)).u32(size)
}

// outElementType encodes a little-endian number, or a string of one byte.
func outElementType(t dataset.Type) outBuffer {
	size := t.Size()
	switch {
	case t == dataset.Char:
		return outStringType(1)
	case t.IsFloat():
		const impliedLeadingOne = 2 << 4
		sign, exponent := 8*size-1, 8
		if t == dataset.Float64 {
			exponent = 11
		}
		mantissa := byte(sign - exponent)
		return outDatatype(1, classFloat, sign<<8|impliedLeadingOne, size).u16(0).u16(8*size).
			u8(mantissa, byte(exponent), 0, mantissa).u32(1<<(exponent-1) - 1)
	case t == t.Unsigned():
		return outDatatype(1, classFixedPoint, 0, size).u16(0).u16(8 * size)
	default:
		const signed = 1 << 3
		return outDatatype(1, classFixedPoint, signed, size).u16(0).u16(8 * size)
	}
}

// outStringType encodes an ASCII string of fixed size. As in netCDF, the bytes
// are whatever the text has, and need no NUL at their end.
func outStringType(size int) outBuffer { return outDatatype(1, classString, 0, size) }

// outReferenceType encodes the address of an object.
func outReferenceType() outBuffer { return outDatatype(1, classReference, 0, 8) }

// outCompoundType starts a compound type, which that many members end.
func outCompoundType(members, size int) outBuffer {
	return outDatatype(3, classCompound, members, size)
}

// member appends a member of a compound type of that size.
func (b outBuffer) member(name string, offset, size int, datatype outBuffer) outBuffer {
	width := (bits.Len(uint(size)) + 7) / 8
	return b.text(name).u8(0).bytes(outBuffer(nil).length(offset)[:width]).bytes(datatype)
}

func (c *CompoundSpec) datatype() outBuffer {
	b := outCompoundType(len(c.Members), c.Size)
	for _, m := range c.Members {
		b = b.member(m.Name, m.Offset, c.Size, m.datatype())
	}
	return b
}

// Size returns the bytes that the member takes.
func (m MemberSpec) Size() int { return m.Type.Size() * dataset.Slab{Count: m.Shape}.Len() }

func (m MemberSpec) datatype() outBuffer {
	if len(m.Shape) == 0 {
		return outElementType(m.Type)
	}
	b := outDatatype(3, classArray, 0, m.Size()).u8(byte(len(m.Shape)))
	for _, n := range m.Shape {
		b = b.u32(n)
	}
	return b.bytes(outElementType(m.Type))
}

// outDataspace encodes a dataspace, which is scalar without dimensions.
func outDataspace(dims ...dataset.Dim) outBuffer {
	const version, hasMaxima = 2, 1
	if len(dims) == 0 {
		return outFields(version, 0, 0, spaceScalar)
	}
	b := outFields(version, byte(len(dims)), hasMaxima, spaceSimple)
	for _, d := range dims {
		b = b.length(d.Len)
	}
	for _, d := range dims {
		if d.Unlimited {
			b = b.u64(unlimitedSize)
		} else {
			b = b.length(d.Len)
		}
	}
	return b
}

// outNullDataspace encodes a dataspace without elements.
func outNullDataspace() outBuffer { return outFields(2, 0, 0, spaceNull) }
