package mapproj

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"sort"
)

// Spacing places the rows or the columns of a [Grid] whose cells differ in size.
// The zero Spacing means equal cells. Spacings compare by value.
type Spacing struct {
	// knots holds, as float64, the distances from the first centre to edge 0, centre 0, edge 1, ... edge n.
	// It is a string so that grids stay comparable.
	knots string
}

// Axis lists the cells along one side of a grid, in the units of its projection.
type Axis struct {
	// Centres ascend along x and descend along y. Longitudes do not wrap: across the date line they run past 180.
	Centres []float64
	// Edges has one more value, in the same order. Without it, cells meet halfway between their centres.
	Edges []float64
}

// GridOf returns the north-up grid that has those columns and rows. An axis whose
// centres and edges are evenly spaced, to a hundredth of a cell, gets equal cells.
func GridOf(p Projection, x, y Axis) (Grid, error) {
	g := Grid{Projection: p, Cols: len(x.Centres), Rows: len(y.Centres)}
	var err error
	g.ColSpacing, g.DX, err = x.spacing(1)
	if err != nil {
		return Grid{}, fmt.Errorf("the x axis: %w", err)
	}
	g.RowSpacing, g.DY, err = y.spacing(-1)
	if err != nil {
		return Grid{}, fmt.Errorf("the y axis: %w", err)
	}
	g.X0, g.Y0 = x.Centres[0], y.Centres[0]
	return g, g.Validate()
}

// spacing returns the spacing and the mean cell size of an axis that runs in the direction 1 or -1.
func (a Axis) spacing(direction float64) (Spacing, float64, error) {
	n := len(a.Centres)
	switch {
	case a.Edges != nil && len(a.Edges) != n+1:
		return Spacing{}, 0, fmt.Errorf("%d cells cannot have %d edges", n, len(a.Edges))
	case n == 0, n == 1 && a.Edges == nil:
		return Spacing{}, 0, errors.New("it needs two centres, or one with its edges")
	}
	knots := make([]float64, 2*n+1)
	for i := range knots {
		knots[i] = direction * (a.knot(i) - a.Centres[0])
		// A centre may lie on its edge, as at a pole.
		if !finite(knots[i]) || i > 0 && knots[i] < knots[i-1] || i > 1 && knots[i] == knots[i-2] {
			return Spacing{}, 0, fmt.Errorf("cell %d is out of order or has no size", min(i/2, n-1))
		}
	}
	step := knots[2*n] - knots[0]
	if n > 1 {
		step = knots[2*n-1] / float64(n-1)
	}
	for i, knot := range knots {
		if math.Abs(knot-float64(i-1)/2*step) > step/100 {
			return spacingOf(knots), (knots[2*n] - knots[0]) / float64(n), nil
		}
	}
	return Spacing{}, step, nil
}

// knot returns edge i/2 for an even i, and centre i/2 for an odd one.
func (a Axis) knot(i int) float64 {
	c, cell := a.Centres, i/2
	switch {
	case i%2 == 1:
		return c[cell]
	case a.Edges != nil:
		return a.Edges[cell]
	case cell == 0:
		return c[0] - (c[1]-c[0])/2
	case cell == len(c):
		return c[cell-1] + (c[cell-1]-c[cell-2])/2
	}
	return (c[cell-1] + c[cell]) / 2
}

func spacingOf(knots []float64) Spacing {
	encoded := make([]byte, 0, 8*len(knots))
	for _, knot := range knots {
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(knot+0))
	}
	return Spacing{string(encoded)}
}

func (s Spacing) even() bool { return s.knots == "" }
func (s Spacing) cells() int { return len(s.knots) / 16 }

func (s Spacing) knot(i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64([]byte(s.knots[8*i : 8*i+8])))
}

// distance returns how far a fractional cell lies from the first centre. Beyond the ends, cells are of size step.
func (s Spacing) distance(cell, step float64) float64 {
	if s.even() {
		return cell * step
	}
	return s.unevenDistance(cell, step)
}

func (s Spacing) unevenDistance(cell, step float64) float64 {
	at, last := 2*cell+1, 2*s.cells()
	switch {
	case !(at > 0):
		return s.knot(0) + at/2*step
	case at >= float64(last):
		return s.knot(last) + (at-float64(last))/2*step
	}
	i := int(at)
	return s.knot(i) + (at-float64(i))*(s.knot(i+1)-s.knot(i))
}

// cell is the inverse of distance.
func (s Spacing) cell(distance, step float64) float64 {
	if s.even() {
		return distance / step
	}
	return s.unevenCell(distance, step)
}

func (s Spacing) unevenCell(distance, step float64) float64 {
	last := 2 * s.cells()
	switch {
	case !(distance >= s.knot(0)):
		return (distance-s.knot(0))/step - 0.5
	case distance == s.knot(last-1):
		return float64(s.cells() - 1) // even where the last centre lies on its edge
	case distance >= s.knot(last):
		return (distance-s.knot(last))/step + float64(s.cells()) - 0.5
	}
	i := sort.Search(last, func(i int) bool { return s.knot(i+1) > distance })
	return (float64(i-1) + (distance-s.knot(i))/(s.knot(i+1)-s.knot(i))) / 2
}

// cut returns the spacing and the mean size of n cells from the first given.
func (s Spacing) cut(first, n int, step float64) (Spacing, float64) {
	if s.even() {
		return s, step
	}
	knots := make([]float64, 2*n+1)
	origin := s.distance(float64(first), step)
	for i := range knots {
		knots[i] = s.distance(float64(first)+float64(i-1)/2, step) - origin
	}
	return spacingOf(knots), (knots[2*n] - knots[0]) / float64(n)
}

// Even reports whether all cells are DX by DY.
func (g Grid) Even() bool { return g.ColSpacing.even() && g.RowSpacing.even() }

// Cut returns the grid of a window of rows by cols cells.
func (g Grid) Cut(row, col, rows, cols int) Grid {
	g.X0, g.Y0 = g.XY(float64(row), float64(col))
	g.Rows, g.Cols = rows, cols
	if rows > 0 && cols > 0 {
		g.ColSpacing, g.DX = g.ColSpacing.cut(col, cols, g.DX)
		g.RowSpacing, g.DY = g.RowSpacing.cut(row, rows, g.DY)
	}
	return g
}
