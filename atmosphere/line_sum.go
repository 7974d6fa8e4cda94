package atmosphere

import "math"

// cellNodes is the number of values in each cell of a [lineSum].
const cellNodes = 8

// lineSum adds up lines on an even grid of wavenumbers, in time that grows with
// the logarithm of a line's extent.
//
// The grid is halved again and again into a binary tree of cells. A leaf holds
// cellNodes grid points. Any other cell holds a polynomial, as its values at
// cellNodes Chebyshev nodes. A line is added to the largest cells over which it
// is smooth, and the polynomials are evaluated once, for all lines together.
// The result is within 1e-4 of the plain sum.
type lineSum struct {
	first, step float64 // of the grid
	// cells[1] is the root, and the halves of cells[i] are cells[2i] and cells[2i+1].
	cells [][cellNodes]float64
}

// newLineSum returns a sum over that many points, which must be cellNodes times a power of two.
func newLineSum(first, step float64, points int) *lineSum {
	return &lineSum{first, step, make([][cellNodes]float64, 2*points/cellNodes)}
}

// The places of a cell's values, from 0 at its lower edge to 1 at its upper.
// A grid point is the middle of its step.
var (
	innerNodes = nodes(func(i float64) float64 { return (1 - math.Cos((i+0.5)*math.Pi/cellNodes)) / 2 })
	leafNodes  = nodes(func(i float64) float64 { return (i + 0.5) / cellNodes })
)

func nodes(place func(i float64) float64) (all [cellNodes]float64) {
	for i := range all {
		all[i] = place(float64(i))
	}
	return all
}

// halving holds, for each half of a cell and each node there, the weights of the cell's own values.
type halving [2][cellNodes][cellNodes]float64

var (
	toInner = newHalving(innerNodes)
	toLeaf  = newHalving(leafNodes)
)

// newHalving evaluates Lagrange's polynomials at the halves' nodes.
func newHalving(to [cellNodes]float64) *halving {
	var h halving
	for half := range h {
		for i, node := range to {
			x := (float64(half) + node) / 2
			for j, own := range innerNodes {
				weight := 1.0
				for k, other := range innerNodes {
					if k != j {
						weight *= (x - other) / (own - other)
					}
				}
				h[half][i][j] = weight
			}
		}
	}
	return &h
}

func (t *lineSum) firstLeaf() int { return len(t.cells) / 2 }

func (t *lineSum) add(s *shape) {
	t.addTo(1, t.first-t.step/2, t.step*float64(t.firstLeaf()*cellNodes), s)
}

// addTo adds a line to the cell that spans size from low.
func (t *lineSum) addTo(cell int, low, size float64, s *shape) {
	high := low + size
	if high <= s.first || low >= s.last {
		return
	}
	whole := low >= s.first && high <= s.last
	switch {
	case cell >= t.firstLeaf():
		t.addToLeaf(cell, low, size, s, whole)
	case whole && s.isSmooth(low, high):
		s.add(&t.cells[cell], &innerNodes, low, size)
	default:
		t.addTo(2*cell, low, size/2, s)
		t.addTo(2*cell+1, low+size/2, size/2, s)
	}
}

func (t *lineSum) addToLeaf(cell int, low, size float64, s *shape, whole bool) {
	if whole {
		s.add(&t.cells[cell], &leafNodes, low, size)
		return
	}
	var depths [cellNodes]float64
	s.add(&depths, &leafNodes, low, size)
	for i, node := range leafNodes {
		if v := low + size*node; v >= s.first && v <= s.last {
			t.cells[cell][i] += depths[i]
		}
	}
}

// isSmooth reports whether a polynomial can stand for the line over an interval:
// the poles of Lorentz's shape are at least its length away, and it either is
// clear of the Gaussian core or resolves it.
func (s *shape) isSmooth(low, high float64) bool {
	size := high - low
	distance := 0.0
	if s.centre < low {
		distance = low - s.centre
	} else if s.centre > high {
		distance = s.centre - high
	}
	return distance*distance+s.lorentz*s.lorentz >= size*size &&
		(distance > 8*s.doppler || s.lorentz >= size || size < s.doppler/2)
}

// take sets dst to the sum at the first len(dst) grid points, and clears the sum.
func (t *lineSum) take(dst []float64) {
	for cell := 1; cell < t.firstLeaf(); cell++ {
		values := &t.cells[cell]
		if *values == [cellNodes]float64{} {
			continue
		}
		weights := toInner
		if 2*cell >= t.firstLeaf() {
			weights = toLeaf
		}
		for half := range weights {
			for i := range weights[half] {
				sum := 0.0
				for j, weight := range &weights[half][i] {
					sum += weight * values[j]
				}
				t.cells[2*cell+half][i] += sum
			}
		}
	}
	for i := range dst {
		dst[i] = t.cells[t.firstLeaf()+i/cellNodes][i%cellNodes]
	}
	clear(t.cells)
}
