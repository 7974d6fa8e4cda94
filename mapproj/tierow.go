package mapproj

import (
	"math"
	"slices"
)

// rowState says how much of a tie row can be used.
type rowState uint8

const (
	rowMissing rowState = iota
	rowPartial
	rowWhole
)

// tieRow sums up the spline across a row of tie points.
type tieRow struct {
	state rowState
	// gentle says that between tie points, cubics in degrees follow the spline.
	gentle bool
	// offAxis is the least distance of a tie point from the Earth's axis, and
	// stride the longest arc from one to its place in the next row.
	offAxis, stride float64
}

// rowFitter passes a spline across one tie row after another.
type rowFitter struct {
	TiePoints
	solver   *splineSolver
	lat, lon []float32
	horizons []horizon
	knots    []knot
}

func newRowFitter(t TiePoints) *rowFitter {
	n := len(t.Pixels)
	return &rowFitter{
		t,
		newSplineSolver(t.Pixels),
		make([]float32, n),
		make([]float32, n),
		make([]horizon, n),
		make([]knot, n),
	}
}

// fit fills ties and their unit vectors from a row.
func (f *rowFitter) fit(ties []tie, points []vector, index int) tieRow {
	f.cleanRow(f.lat, f.lon, index)
	row := tieRow{state: rowWhole, offAxis: 1}
	for i := range ties {
		h := &f.horizons[i]
		h.set(float64(f.lat[i]), float64(f.lon[i]))
		f.knots[i].point, points[i] = h.up, h.up
		if !h.up.valid() {
			row.state = rowPartial
		} else if h.north.z < row.offAxis {
			row.offAxis = h.north.z
		}
	}
	if row.state == rowWhole {
		f.solver.solve(f.knots)
		row.gentle = f.isGentle(row.offAxis)
	} else {
		row.state = solveAroundGaps(f.knots, f.Pixels)
	}
	for i := range ties {
		h, slope := &f.horizons[i], f.knots[i].slope.times(degPerRad)
		ties[i] = tie{f.lat[i], f.lon[i], float32(slope.dot(h.north)), float32(slope.dot(h.east) / h.north.z)}
	}
	return row
}

// isGentle bounds the error of every interval at once, by their largest coefficients.
func (f *rowFitter) isGentle(offAxis float64) bool {
	var c cubic
	var c1, c2, c3 float64
	for i, width := range f.solver.step {
		c.set(&f.knots[i], &f.knots[i+1], 0, width)
		c1 = greater(c1, c.c1.dot(c.c1))
		c2 = greater(c2, c.c2.dot(c.c2))
		c3 = greater(c3, c.c3.dot(c.c3))
	}
	return len(f.knots) > 1 && hermiteError(math.Sqrt(c1), math.Sqrt(c2), math.Sqrt(c3), offAxis) <= acrossTolerance
}

// greater is max, but faster, and a if b is NaN.
func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// solveAroundGaps passes one spline through the valid knots of a row. Fewer than
// four would be kilometres off between them, so then the row counts as missing.
func solveAroundGaps(row []knot, pixels []float64) rowState {
	valid := slices.DeleteFunc(slices.Clone(row), func(k knot) bool { return !k.point.valid() })
	if len(valid) < 4 {
		return rowMissing
	}
	at := make([]float64, 0, len(valid))
	for i, k := range row {
		if k.point.valid() {
			at = append(at, pixels[i])
		}
	}
	newSplineSolver(at).solve(valid)
	for i := range row {
		if row[i].point.valid() {
			row[i], valid = valid[0], valid[1:]
		}
	}
	return rowPartial
}
