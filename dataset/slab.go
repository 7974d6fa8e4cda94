package dataset

import (
	"fmt"
	"iter"
	"slices"
)

// Slab is a rectangular part of a variable: Count elements from Start along
// each dimension. A scalar's slab is empty and holds one element.
type Slab struct {
	Start, Count []int
}

// Span returns the slab of n elements from start of a variable of one dimension.
func Span(start, n int) Slab { return Slab{[]int{start}, []int{n}} }

// Len returns the number of elements in the slab.
func (s Slab) Len() int {
	n := 1
	for _, count := range s.Count {
		n *= count
	}
	return n
}

// Runs yields the offset and length, in elements, of each stretch of the slab
// that is contiguous in an array of that shape, in order.
func (s Slab) Runs(shape []int) iter.Seq2[int, int] {
	return func(yield func(offset, n int) bool) {
		if s.Len() == 0 {
			return
		}
		inner, n := len(shape), 1
		for inner > 0 {
			inner--
			n *= s.Count[inner]
			if s.Count[inner] != shape[inner] {
				break
			}
		}
		at := slices.Clone(s.Start)
		for {
			offset := 0
			for axis, i := range at {
				offset = offset*shape[axis] + i
			}
			if !yield(offset, n) || !s.advance(at[:inner]) {
				return
			}
		}
	}
}

// advance moves the leading indices on like an odometer, until they wrap.
func (s Slab) advance(at []int) bool {
	for axis := len(at) - 1; axis >= 0; axis-- {
		at[axis]++
		if at[axis] < s.Start[axis]+s.Count[axis] {
			return true
		}
		at[axis] = s.Start[axis]
	}
	return false
}

func (s Slab) check(dims []Dim) error {
	if len(s.Start) != len(dims) || len(s.Count) != len(dims) {
		return fmt.Errorf("a slab of %d dimensions does not fit %d", len(s.Start), len(dims))
	}
	for axis, d := range dims {
		if start, count := s.Start[axis], s.Count[axis]; start < 0 || count < 0 || count > d.Len-start {
			return fmt.Errorf("%d elements from %d lie outside dimension %q of length %d", count, start, d.Name, d.Len)
		}
	}
	return nil
}

// Whole returns the slab that covers the variable.
func (v *Variable) Whole() Slab { return Slab{make([]int, len(v.Dims)), v.Shape()} }

// Slabs yields contiguous slabs of at most maxLen elements that together cover
// the variable, in order.
func (v *Variable) Slabs(maxLen int) iter.Seq[Slab] {
	return func(yield func(Slab) bool) {
		whole := v.Whole()
		if whole.Len() == 0 {
			return
		}
		split, inner := len(v.Dims)-1, 1
		for split >= 0 && inner*whole.Count[split] <= maxLen {
			inner *= whole.Count[split]
			split--
		}
		if split < 0 {
			yield(whole)
			return
		}
		step, at := max(1, maxLen/inner), make([]int, split)
		for more := true; more; more = whole.advance(at) {
			for i := 0; i < whole.Count[split]; i += step {
				s := v.Whole()
				for axis, index := range at {
					s.Start[axis], s.Count[axis] = index, 1
				}
				s.Start[split], s.Count[split] = i, min(step, whole.Count[split]-i)
				if !yield(s) {
					return
				}
			}
		}
	}
}
