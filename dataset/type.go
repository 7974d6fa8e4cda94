package dataset

import (
	"fmt"
	"unsafe"
)

// Type is the type of a variable's or an attribute's elements.
type Type uint8

// The element types. Char is a byte of text.
const (
	Int8 Type = iota + 1
	Uint8
	Int16
	Uint16
	Int32
	Uint32
	Int64
	Uint64
	Float32
	Float64
	Char
)

// Number is the set of Go types that hold elements. A Char is held in a uint8.
type Number interface {
	int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64
}

var types = [...]struct {
	name string
	size int
}{
	Int8: {"int8", 1}, Uint8: {"uint8", 1}, Int16: {"int16", 2}, Uint16: {"uint16", 2},
	Int32: {"int32", 4}, Uint32: {"uint32", 4}, Int64: {"int64", 8}, Uint64: {"uint64", 8},
	Float32: {"float32", 4}, Float64: {"float64", 8}, Char: {"char", 1},
}

// TypeOf returns the element type that T holds.
func TypeOf[T Number]() Type {
	var zero T
	size := unsafe.Sizeof(zero)
	isFloat, isSigned := (zero+1)/2 != 0, zero-1 < 0
	switch {
	case isFloat && size == 4:
		return Float32
	case isFloat:
		return Float64
	case isSigned:
		return [...]Type{1: Int8, 2: Int16, 4: Int32, 8: Int64}[size]
	default:
		return [...]Type{1: Uint8, 2: Uint16, 4: Uint32, 8: Uint64}[size]
	}
}

// Valid reports whether t is one of the element types.
func (t Type) Valid() bool { return t >= Int8 && t <= Char }

// Size returns the bytes in one element, or 0 if t is not valid.
func (t Type) Size() int {
	if !t.Valid() {
		return 0
	}
	return types[t].size
}

// IsInteger reports whether t is a signed or unsigned integer type.
func (t Type) IsInteger() bool { return t >= Int8 && t <= Uint64 }

// IsFloat reports whether t is a floating-point type.
func (t Type) IsFloat() bool { return t == Float32 || t == Float64 }

// Unsigned returns the unsigned type as wide as a signed t, and any other t itself.
func (t Type) Unsigned() Type {
	switch t {
	case Int8, Int16, Int32, Int64:
		return t + 1
	default:
		return t
	}
}

func (t Type) String() string {
	if !t.Valid() {
		return fmt.Sprintf("type %d", uint8(t))
	}
	return types[t].name
}

// MarshalText returns the type's name.
func (t Type) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText sets t to the type of that name.
func (t *Type) UnmarshalText(name []byte) error {
	for candidate := Int8; candidate <= Char; candidate++ {
		if candidate.String() == string(name) {
			*t = candidate
			return nil
		}
	}
	return fmt.Errorf("unknown element type %q", name)
}
