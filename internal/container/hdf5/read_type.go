package hdf5

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// StoredKind sorts datatypes by how their elements are decoded.
type StoredKind int

// The kinds of a [StoredType].
const (
	StoredOther     StoredKind = iota // nothing here decodes it
	StoredNumber                      // also an enumeration, which has Labels
	StoredText                        // a string of Size bytes
	StoredString                      // a string of any length; see [Reader.VarLen]
	StoredSequence                    // any number of Base; see [Reader.VarLen]
	StoredReference                   // see [Reader.Reference]
	StoredCompound
	StoredArray
)

// StoredType is the datatype of a dataset or an attribute.
type StoredType struct {
	Kind        StoredKind
	Size        int    // of an element, at least 1
	Description string // such as "an opaque type"

	Number    dataset.Type
	BigEndian bool
	Labels    []string // of an enumeration
	Values    []byte   // the element that each label stands for

	Members []StoredMember // of a compound
	Shape   []int          // of an array
	Base    *StoredType    // of an array or a sequence
}

// StoredMember is a field of a compound type. It lies inside the element.
type StoredMember struct {
	Name   string
	Offset int
	Type   *StoredType
}

// Equal reports whether both types lay out the same values alike.
func (t *StoredType) Equal(u *StoredType) bool {
	if t == u || t == nil || u == nil {
		return t == u
	}
	return t.Kind == u.Kind && t.Size == u.Size && t.Number == u.Number && t.BigEndian == u.BigEndian &&
		slices.Equal(t.Labels, u.Labels) && slices.Equal(t.Values, u.Values) &&
		slices.Equal(t.Shape, u.Shape) && t.Base.Equal(u.Base) &&
		slices.EqualFunc(t.Members, u.Members, func(a, b StoredMember) bool {
			return a.Name == b.Name && a.Offset == b.Offset && a.Type.Equal(b.Type)
		})
}

// storedType returns the type of a dataset or a committed type. Every user of
// a committed type gets the same pointer.
func (h *parsedHeader) storedType() (*StoredType, error) {
	if h.datatype == nil {
		m, _ := h.first(msgDatatype)
		c := h.r.cursor("datatype", h.at, m.body)
		t := c.maybeSharedType(m.flags&msgFlagShared != 0)
		if c.err != nil {
			return nil, c.err
		}
		h.datatype = t
	}
	return h.datatype, nil
}

func (c *cursor) maybeSharedType(shared bool) *StoredType {
	if shared {
		if committed := c.follow(msgDatatype); committed != nil {
			t, err := committed.storedType()
			c.fail(err)
			return t
		}
	}
	return c.datatype(0)
}

func (c *cursor) datatype(depth int) *StoredType {
	const varLenString, objectReference, classComplex = 1, 0, 11
	first, flags := c.u8(), int(c.uint(3))
	class, version := first&0x0f, first>>4
	t := &StoredType{Size: c.u32()}
	if depth > limits.Depth {
		c.fail(&limits.Error{What: "the nesting of a datatype", Limit: limits.Depth, Unit: "levels"})
	}
	if !c.ok(c.r.count()) || t.Size == 0 || version == 0 {
		c.failf("has no size or no version")
		return t
	}
	switch class {
	case classFixedPoint, classBitField:
		c.integerType(t, flags)
	case classFloat:
		c.floatType(t, flags)
	case classString:
		t.Kind, t.Description = StoredText, "a string type"
	case classCompound:
		c.compoundType(t, version, flags&0xffff, depth)
	case classEnum:
		c.enumType(t, version, flags&0xffff, depth)
	case classArray:
		c.arrayType(t, version, depth)
	case classVarLen:
		t.Kind, t.Description = StoredSequence, "a variable-length (vlen) type"
		t.Base = c.datatype(depth + 1)
		if flags&0x0f == varLenString {
			t.Kind, t.Description = StoredString, "a string type"
		}
		if t.Size != 8+c.r.offsetSize {
			c.failf("has variable-length elements of %d bytes", t.Size)
		}
	case classReference:
		t.Description = "a reference type"
		if flags&0x0f == objectReference && t.Size >= c.r.offsetSize {
			t.Kind = StoredReference
		}
	case classOpaque:
		t.Description = "an opaque type"
		c.skip(flags & 0xff)
	case classTime:
		t.Description = "a time type"
		c.skip(2)
	case classComplex:
		t.Description, t.Base = "a complex type", c.datatype(depth+1)
	default:
		c.failf("has the unknown class %d", class)
	}
	return t
}

var storedIntegers = map[int]dataset.Type{1: dataset.Int8, 2: dataset.Int16, 4: dataset.Int32, 8: dataset.Int64}

func (c *cursor) integerType(t *StoredType, flags int) {
	const bigEndian, signed = 1 << 0, 1 << 3
	offset, precision := c.u16(), c.u16()
	number, ok := storedIntegers[t.Size]
	if !ok || offset != 0 || precision != 8*t.Size {
		t.Description = fmt.Sprintf("an integer type of %d bits in %d bytes", precision, t.Size)
		return
	}
	if flags&signed == 0 {
		number = number.Unsigned()
	}
	t.Kind, t.Description = StoredNumber, "an integer type"
	t.Number = number
	t.BigEndian = flags&bigEndian != 0
}

// storedFloats has the two IEEE types by their size, flags (without byte order
// and padding), bit offset, precision, the place and size of the exponent and
// of the mantissa, and bias.
var storedFloats = map[[9]int]dataset.Type{
	{4, 31<<8 | 0x20, 0, 32, 23, 8, 0, 23, 127}:   dataset.Float32,
	{8, 63<<8 | 0x20, 0, 64, 52, 11, 0, 52, 1023}: dataset.Float64,
}

func (c *cursor) floatType(t *StoredType, flags int) {
	const bigEndian, orderAndPadding = 1, 0x0f
	format := [9]int{t.Size, flags &^ orderAndPadding, c.u16(), c.u16(), c.u8(), c.u8(), c.u8(), c.u8(), c.u32()}
	number, ok := storedFloats[format]
	if !ok {
		t.Description = fmt.Sprintf("a floating-point type of %d bytes that is not IEEE single or double", t.Size)
		return
	}
	t.Kind, t.Description = StoredNumber, "a floating-point type"
	t.Number = number
	t.BigEndian = flags&bigEndian != 0
}

// memberName decodes the name of a field or a label.
func (c *cursor) memberName(version int) string {
	if version < 3 {
		return c.name(8)
	}
	return c.name(1)
}

func (c *cursor) compoundType(t *StoredType, version, n, depth int) {
	t.Kind, t.Description = StoredCompound, "a compound type"
	offsetSize := 4
	if version >= 3 {
		offsetSize = bytesToHold(uint64(t.Size))
	}
	if n == 0 {
		c.failf("has no members")
	}
	for i := 0; i < n && c.err == nil; i++ {
		m := StoredMember{Name: c.memberName(version), Offset: int(c.uint(offsetSize))}
		var shape []int
		if version == 1 { // before there were array types
			rank := c.u8()
			c.skip(11)
			shape = []int{c.u32(), c.u32(), c.u32(), c.u32()}[:min(rank, 4)]
		}
		m.Type = c.datatype(depth + 1)
		if len(shape) > 0 {
			m.Type = c.arrayOf(m.Type, shape)
		}
		if m.Offset+m.Type.Size > t.Size {
			c.failf("has the member %q outside its element", m.Name)
		}
		t.Members = append(t.Members, m)
	}
}

func (c *cursor) enumType(t *StoredType, version, n, depth int) {
	base := c.datatype(depth + 1)
	if base.Size != t.Size {
		c.failf("is an enumeration of another size than its base")
	}
	*t = *base
	t.Labels = nil
	for i := 0; i < n && c.err == nil; i++ {
		t.Labels = append(t.Labels, c.memberName(version))
	}
	t.Values = c.take(n * t.Size)
}

func (c *cursor) arrayType(t *StoredType, version, depth int) {
	shape := make([]int, c.u8())
	if version < 3 {
		c.skip(3)
	}
	for axis := range shape {
		shape[axis] = c.u32()
	}
	if version < 3 {
		c.skip(4 * len(shape)) // a permutation that was never used
	}
	array := c.arrayOf(c.datatype(depth+1), shape)
	if array.Size != t.Size {
		c.failf("is an array of another size than its elements")
	}
	*t = *array
}

func (c *cursor) arrayOf(base *StoredType, shape []int) *StoredType {
	size, err := limits.Product(limits.LoadedBytes, base.Size, shape)
	c.fail(err)
	if size == 0 {
		c.failf("is an empty array")
	}
	return &StoredType{Kind: StoredArray, Size: int(size), Description: "an array type", Shape: shape, Base: base}
}
