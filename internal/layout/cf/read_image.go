package cf

import (
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// arrangement says how a file's arrays lie on a map or a swath.
type arrangement struct {
	rowDim, colDim dataset.Dim
	shape          [2]int
	// rows and cols hold the file's index of each row and column; nil where those are equal.
	rows, cols []int
}

// asStored returns the arrangement of arrays that are neither reversed nor turned.
func asStored(rows, cols dataset.Dim) arrangement {
	return arrangement{rowDim: rows, colDim: cols, shape: [2]int{rows.Len, cols.Len}}
}

// image returns a view of v as rows by columns. Along its other dimensions
// it is at the given indexes, or else at 0.
func (a arrangement) image(v *dataset.Variable, at map[dataset.Dim]int) *dataset.Variable {
	view := &imageView{arrangement: a, v: v, start: make([]int, len(v.Dims))}
	for i, d := range v.Dims {
		view.start[i] = at[d]
	}
	view.rowAxis = slices.Index(v.Dims, a.rowDim)
	view.colAxis = slices.Index(v.Dims, a.colDim)
	dims := []dataset.Dim{{Name: a.rowDim.Name, Len: a.shape[0]}, {Name: a.colDim.Name, Len: a.shape[1]}}
	return &dataset.Variable{Name: v.Name, Type: v.Type, Dims: dims, Attrs: v.Attrs, Source: view}
}

// coordinate returns the field of a variable that has a value for each pixel.
func (a arrangement) coordinate(v *dataset.Variable) (*product.Field, error) {
	f, err := scene.CFField(v.Name, v)
	if err != nil {
		return nil, err
	}
	f.Stored = a.image(f.Stored, nil)
	return f, nil
}

type imageView struct {
	arrangement
	v                *dataset.Variable
	start            []int
	rowAxis, colAxis int
}

// ReadSlab reads the least block of the file that holds the slab, and picks the slab from it.
func (m *imageView) ReadSlab(dst dataset.Array, s dataset.Slab) error {
	block := dataset.Slab{Start: slices.Clone(m.start), Count: slices.Repeat([]int{1}, len(m.start))}
	if m.rows == nil && m.cols == nil && m.rowAxis < m.colAxis {
		block.Start[m.rowAxis], block.Count[m.rowAxis] = s.Start[0], s.Count[0]
		block.Start[m.colAxis], block.Count[m.colAxis] = s.Start[1], s.Count[1]
		return m.v.ReadSlab(dst, block)
	}
	rows := offsets(m.rows, s.Start[0], s.Count[0], &block, m.rowAxis)
	cols := offsets(m.cols, s.Start[1], s.Count[1], &block, m.colAxis)
	outer, stride := rows, block.Count[m.colAxis]
	if m.colAxis < m.rowAxis {
		outer, stride = cols, block.Count[m.rowAxis]
	}
	for i := range outer {
		outer[i] *= stride
	}
	size := m.v.Type.Size()
	buffer := scratch.Get[byte](block.Len() * size)
	defer buffer.Release()
	if err := m.v.ReadSlab(dataset.ArrayOver(m.v.Type, buffer.Values), block); err != nil {
		return err
	}
	switch size {
	case 1:
		pick[uint8](dst.Bytes(), buffer.Values, rows, cols)
	case 2:
		pick[uint16](dst.Bytes(), buffer.Values, rows, cols)
	case 4:
		pick[uint32](dst.Bytes(), buffer.Values, rows, cols)
	default:
		pick[uint64](dst.Bytes(), buffer.Values, rows, cols)
	}
	return nil
}

// offsets sets one axis of the block to span n rows or columns from the first
// given, and returns where in the block each of them is.
func offsets(stored []int, first, n int, block *dataset.Slab, axis int) []int {
	at := make([]int, n)
	for i := range at {
		at[i] = first + i
		if stored != nil {
			at[i] = stored[first+i]
		}
	}
	low, high := slices.Min(at), slices.Max(at)
	block.Start[axis], block.Count[axis] = low, high-low+1
	for i := range at {
		at[i] -= low
	}
	return at
}

// pick sets element (r, c) of dst to element rows[r] + cols[c] of src.
func pick[T uint8 | uint16 | uint32 | uint64](dst, src []byte, rows, cols []int) {
	t := dataset.TypeOf[T]()
	to := dataset.Values[T](dataset.ArrayOver(t, dst))
	from := dataset.Values[T](dataset.ArrayOver(t, src))
	for r, row := range rows {
		line := to[r*len(cols):][:len(cols)]
		for c, col := range cols {
			line[c] = from[row+col]
		}
	}
}
