package dataset

import (
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Dim is a dimension. Variables share it by having equal ones.
type Dim struct {
	Name      string
	Len       int
	Unlimited bool
}

// Source supplies a variable's values.
type Source interface {
	// ReadSlab fills dst with the slab. It is called with a slab that is inside
	// the variable and not empty, and a dst of the variable's type and the
	// slab's length, from any number of goroutines at once.
	ReadSlab(dst Array, s Slab) error
}

// SourceFunc is a function that serves as a Source.
type SourceFunc func(dst Array, s Slab) error

// ReadSlab calls f.
func (f SourceFunc) ReadSlab(dst Array, s Slab) error { return f(dst, s) }

// Variable is a named array whose values are read on demand. One with a single
// dimension of its own name is that dimension's scale.
type Variable struct {
	Name   string
	Type   Type
	Dims   []Dim
	Attrs  Attrs
	Hints  Hints
	Source Source
}

// New returns a variable whose values are in memory.
func New[T Number](name string, dims []Dim, values []T) *Variable {
	return FromArray(name, dims, ArrayOf(values...))
}

// FromArray returns a variable whose values are those of a.
func FromArray(name string, dims []Dim, a Array) *Variable {
	v := &Variable{Name: name, Type: a.Type(), Dims: dims}
	shape, want, size := v.Shape(), v.Len(), a.Type().Size()
	v.Source = SourceFunc(func(dst Array, s Slab) error {
		if a.Len() != want {
			return fmt.Errorf("%d values do not fill the shape %v", a.Len(), shape)
		}
		rest := dst.data
		for offset, n := range s.Runs(shape) {
			rest = rest[copy(rest, a.data[offset*size:(offset+n)*size]):]
		}
		return nil
	})
	return v
}

// Compute returns a variable whose values fill works out, under the terms of [Source].
func Compute[T Number](name string, dims []Dim, fill func(dst []T, s Slab) error) *Variable {
	return &Variable{Name: name, Type: TypeOf[T](), Dims: dims, Source: SourceFunc(func(dst Array, s Slab) error {
		return fill(view[T](dst), s)
	})}
}

// Shape returns the lengths of the dimensions.
func (v *Variable) Shape() []int {
	shape := make([]int, len(v.Dims))
	for axis, d := range v.Dims {
		shape[axis] = d.Len
	}
	return shape
}

// Len returns the number of elements.
func (v *Variable) Len() int { return Slab{Count: v.Shape()}.Len() }

// ReadError is a failure to read a variable.
type ReadError struct {
	Variable string
	Err      error
}

func (e *ReadError) Error() string { return fmt.Sprintf("reading %q: %v", e.Variable, e.Err) }

func (e *ReadError) Unwrap() error { return e.Err }

// ReadSlab fills the start of dst with the slab, converted to dst's type as
// [Copy] converts. Its errors are a [*ReadError], which names the innermost
// variable that failed.
func (v *Variable) ReadSlab(dst Array, s Slab) error {
	err := v.readSlab(dst, s)
	if err == nil {
		return nil
	}
	if _, named := errors.AsType[*ReadError](err); named {
		return err
	}
	return &ReadError{v.Name, err}
}

func (v *Variable) readSlab(dst Array, s Slab) error {
	if err := s.check(v.Dims); err != nil {
		return err
	}
	n := s.Len()
	switch {
	case dst.Len() < n:
		return fmt.Errorf("a slab of %d elements does not fit a buffer of %d", n, dst.Len())
	case n == 0:
		return nil
	case v.Source == nil || !v.Type.Valid():
		return errors.New("the variable has no values")
	case dst.typ == v.Type || sameBits(dst.typ, v.Type):
		return v.Source.ReadSlab(Array{v.Type, dst.Slice(0, n).data}, s)
	}
	buffer := scratch.Get[byte](n * v.Type.Size())
	defer buffer.Release()
	stored := Array{v.Type, buffer.Values}
	if err := v.Source.ReadSlab(stored, s); err != nil {
		return err
	}
	Copy(dst, stored)
	return nil
}

// sameBits reports whether converting between the types changes no bit.
func sameBits(a, b Type) bool { return a.Size() == b.Size() && !a.IsFloat() && !b.IsFloat() }

// Read fills the start of dst with the slab, converted to T.
func Read[T Number](dst []T, v *Variable, s Slab) error { return v.ReadSlab(ArrayOf(dst...), s) }

// ReadAll returns every value, converted to T. It is for small variables, and
// refuses one that would take more than 256 MiB.
func ReadAll[T Number](v *Variable) ([]T, error) {
	if _, err := limits.Product(limits.LoadedBytes, TypeOf[T]().Size(), v.Shape()); err != nil {
		return nil, &ReadError{v.Name, err}
	}
	values := make([]T, v.Len())
	if err := Read(values, v, v.Whole()); err != nil {
		return nil, err
	}
	return values, nil
}
