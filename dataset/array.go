package dataset

import (
	"bytes"
	"strings"
	"unsafe"
)

// Array is a run of elements of one type. Like a slice it is a view: copies
// share the elements.
type Array struct {
	typ  Type
	data []byte
}

// MakeArray returns n zero elements of type t.
func MakeArray(t Type, n int) Array {
	size := n * t.Size()
	aligned := make([]uint64, (size+7)/8)
	return Array{t, ArrayOf(aligned...).data[:size]}
}

// ArrayOf returns an array that shares the values' memory.
func ArrayOf[T Number](values ...T) Array {
	t := TypeOf[T]()
	return Array{t, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*t.Size())}
}

// ArrayOver returns an array of type t that shares b, which must be aligned for t.
func ArrayOver(t Type, b []byte) Array { return Array{t, b} }

// TextOf returns the bytes of s as an array of Char.
func TextOf(s string) Array { return Array{Char, []byte(s)} }

// Type returns the type of the elements.
func (a Array) Type() Type { return a.typ }

// Len returns the number of elements.
func (a Array) Len() int {
	if len(a.data) == 0 {
		return 0
	}
	return len(a.data) / a.typ.Size()
}

// Bytes returns the elements' memory, in the machine's byte order.
func (a Array) Bytes() []byte { return a.data }

// Slice returns a view of the elements from i up to j.
func (a Array) Slice(i, j int) Array {
	size := a.typ.Size()
	return Array{a.typ, a.data[i*size : j*size]}
}

// Equal reports whether both arrays have the same type and the same bits.
func (a Array) Equal(b Array) bool { return a.typ == b.typ && bytes.Equal(a.data, b.data) }

// Text returns the bytes as a string, without the NULs that end it.
func (a Array) Text() string { return strings.TrimRight(string(a.data), "\x00") }

// As returns the elements converted to type t: a itself if it has that type.
func (a Array) As(t Type) Array {
	if t == a.typ {
		return a
	}
	converted := MakeArray(t, a.Len())
	Copy(converted, a)
	return converted
}

// Values returns the elements as T: a view if they have that type, otherwise a
// converted copy.
func Values[T Number](a Array) []T { return view[T](a.As(TypeOf[T]())) }

func view[T Number](a Array) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(a.data))), a.Len())
}

// Copy copies src to dst, which must be at least as long, converting each
// element as Go converts numbers.
func Copy(dst, src Array) {
	if dst.typ == src.typ {
		copy(dst.data, src.data)
		return
	}
	switch dst.typ {
	case Int8:
		copyTo(view[int8](dst), src)
	case Uint8, Char:
		copyTo(view[uint8](dst), src)
	case Int16:
		copyTo(view[int16](dst), src)
	case Uint16:
		copyTo(view[uint16](dst), src)
	case Int32:
		copyTo(view[int32](dst), src)
	case Uint32:
		copyTo(view[uint32](dst), src)
	case Int64:
		copyTo(view[int64](dst), src)
	case Uint64:
		copyTo(view[uint64](dst), src)
	case Float32:
		copyTo(view[float32](dst), src)
	case Float64:
		copyTo(view[float64](dst), src)
	}
}

func copyTo[T Number](dst []T, src Array) {
	switch src.typ {
	case Int8:
		convert(dst, view[int8](src))
	case Uint8, Char:
		convert(dst, view[uint8](src))
	case Int16:
		convert(dst, view[int16](src))
	case Uint16:
		convert(dst, view[uint16](src))
	case Int32:
		convert(dst, view[int32](src))
	case Uint32:
		convert(dst, view[uint32](src))
	case Int64:
		convert(dst, view[int64](src))
	case Uint64:
		convert(dst, view[uint64](src))
	case Float32:
		convert(dst, view[float32](src))
	case Float64:
		convert(dst, view[float64](src))
	}
}

func convert[T, S Number](dst []T, src []S) {
	dst = dst[:len(src)]
	for i, x := range src {
		dst[i] = T(x)
	}
}
