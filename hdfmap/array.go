package hdfmap

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// array is the source of an SDS, a raster or a palette: numbers in row-major order.
type array struct {
	data  element
	start int64
	nt    numberType
	shape []int
}

// newArray returns a variable over the numbers from start on in an element.
func newArray(name string, nt numberType, dims []dataset.Dim, data element, start int64) (*dataset.Variable, error) {
	v := &dataset.Variable{Name: name, Type: nt.elementType(), Dims: dims, Hints: typeHints(nt)}
	shape := v.Shape()
	size, err := limits.Product(limits.ArrayBytes, nt.size(), shape)
	if err != nil {
		return nil, err
	}
	if err := data.reaches(start + size); err != nil {
		data.content = unreadable{err}
	}
	v.Source = &array{data, start, nt, shape}
	return v, nil
}

// constant is the content of an array that was never written.
type constant []byte

func (c constant) read(p []byte, offset int64) error {
	repeat(p, c, int(offset%int64(len(c))))
	return nil
}

// filled returns an element that repeats the values without end.
func filled(nt numberType, values dataset.Array) element {
	pattern := append(constant(nil), values.Bytes()...)
	nt.reorder(pattern)
	return element{content: pattern, size: limits.ArrayBytes}
}

// blockSize is how much is read at once where bytes are then worked on, so that
// they are still in the processor's cache.
const blockSize = 256 << 10

func (a *array) ReadSlab(dst dataset.Array, s dataset.Slab) error {
	size, rest := a.nt.size(), dst.Bytes()
	if first, ok := contiguous(s, a.shape); ok {
		return a.readRun(rest, int64(first*size))
	}
	// Short runs that lie close together share one read.
	const shortRun = 1 << 10
	window := scratch.Get[byte](4 * shortRun)
	defer window.Release()
	from := 0
	to := 0
	end := (lastOffset(s, a.shape) + 1) * size
	for offset, n := range s.Runs(a.shape) {
		offset, n = offset*size, n*size
		if n > shortRun {
			if err := a.readRun(rest[:n], int64(offset)); err != nil {
				return err
			}
		} else {
			if offset+n > to {
				from, to = offset, min(offset+len(window.Values), end)
				if err := a.readRun(window.Values[:to-from], int64(from)); err != nil {
					return err
				}
			}
			copy(rest[:n], window.Values[offset-from:])
		}
		rest = rest[n:]
	}
	return nil
}

func (a *array) readRun(p []byte, offset int64) error {
	step := len(p)
	if _, plain := a.data.content.(extent); plain {
		step = blockSize
	}
	for len(p) > 0 {
		part := p[:min(len(p), step)]
		if err := a.data.read(part, a.start+offset); err != nil {
			return err
		}
		a.nt.reorder(part)
		p, offset = p[len(part):], offset+int64(len(part))
	}
	return nil
}

// contiguous returns the offset of a slab's first element, and whether the
// others follow it without a gap.
func contiguous(s dataset.Slab, shape []int) (first int, ok bool) {
	for axis, n := range shape {
		first = first*n + s.Start[axis]
	}
	return first, lastOffset(s, shape)-first+1 == s.Len()
}

// lastOffset returns the offset of a slab's last element.
func lastOffset(s dataset.Slab, shape []int) int {
	last := 0
	for axis, n := range shape {
		last = last*n + s.Start[axis] + s.Count[axis] - 1
	}
	return last
}
