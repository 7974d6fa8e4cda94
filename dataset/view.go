package dataset

import (
	"maps"
	"slices"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Clone returns a variable with the same values whose description can be
// changed without changing v.
func (v *Variable) Clone() *Variable {
	c := *v
	c.Dims, c.Attrs, c.Hints = slices.Clone(v.Dims), slices.Clone(v.Attrs), maps.Clone(v.Hints)
	return &c
}

// As returns a view of v with its values converted to type t.
func (v *Variable) As(t Type) *Variable {
	c := v.Clone()
	c.Type, c.Source = t, v
	return c
}

// Index returns a view of position i along an axis, without that dimension.
func (v *Variable) Index(axis, i int) *Variable {
	c := v.Clone()
	c.Dims = slices.Delete(c.Dims, axis, axis+1)
	c.Source = SourceFunc(func(dst Array, s Slab) error {
		return v.ReadSlab(
			dst, Slab{slices.Insert(slices.Clone(s.Start), axis, i), slices.Insert(slices.Clone(s.Count), axis, 1)},
		)
	})
	return c
}

// Stack returns a view that lays variables of one shape along a new first
// dimension of that name. It has the name, type and attributes of the first.
func Stack(dim string, first *Variable, others ...*Variable) *Variable {
	layers := append([]*Variable{first}, others...)
	c := first.Clone()
	c.Dims = slices.Insert(c.Dims, 0, Dim{Name: dim, Len: len(layers)})
	c.Source = SourceFunc(func(dst Array, s Slab) error {
		inner := Slab{s.Start[1:], s.Count[1:]}
		for i, layer := range layers[s.Start[0]:][:s.Count[0]] {
			if err := layer.ReadSlab(dst.Slice(i*inner.Len(), dst.Len()), inner); err != nil {
				return err
			}
		}
		return nil
	})
	return c
}

// Roll returns a view whose last dimension begins at position first and wraps
// round. A negative position counts from the end.
func (v *Variable) Roll(first int) *Variable {
	c, last := v.Clone(), len(v.Dims)-1
	if last < 0 || first == 0 {
		return c
	}
	width, size := v.Dims[last].Len, v.Type.Size()
	c.Source = SourceFunc(func(dst Array, s Slab) error {
		from, count := ((s.Start[last]+first)%width+width)%width, s.Count[last]
		part := Slab{slices.Clone(s.Start), slices.Clone(s.Count)}
		if from+count <= width {
			part.Start[last] = from
			return v.ReadSlab(dst, part)
		}
		part.Start[last], part.Count[last] = 0, width
		rows := scratch.Get[byte](part.Len() * size)
		defer rows.Release()
		if err := v.ReadSlab(Array{v.Type, rows.Values}, part); err != nil {
			return err
		}
		for i := range part.Len() / width {
			out, row := dst.data[i*count*size:][:count*size], rows.Values[i*width*size:][:width*size]
			copy(out[copy(out, row[from*size:]):], row)
		}
		return nil
	})
	return c
}
