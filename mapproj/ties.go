package mapproj

import (
	"fmt"
	"math"
	"slices"
)

// TiePoints are the known positions of a swath, on a lattice of its lines and pixels.
//
// A tie point is invalid if its latitude is not within ±90 or its longitude
// within ±360, which covers NaN and fills such as -999, or if it is a 0°N 0°E
// that does not continue its row, as a missing frame leaves.
type TiePoints struct {
	// Lines and Pixels place the tie rows and tie columns. They ascend, and may be fractional.
	Lines, Pixels []float64
	// Lat and Lon hold len(Lines) rows of len(Pixels) values.
	Lat, Lon []float32
	// Breaks lists the tie rows, by index, that begin a new stretch of the swath:
	// after a change of tilt or a gap in time.
	Breaks []int
}

// maxIndex bounds line and pixel numbers, so that they convert to int everywhere.
const maxIndex = 1 << 30

func (t TiePoints) validate() error {
	if err := validateAxis("line", t.Lines); err != nil {
		return err
	}
	if err := validateAxis("pixel", t.Pixels); err != nil {
		return err
	}
	if n := len(t.Lines) * len(t.Pixels); len(t.Lat) != n || len(t.Lon) != n {
		return fmt.Errorf("%d latitudes and %d longitudes do not fill %d rows of %d", len(t.Lat), len(t.Lon), len(t.Lines), len(t.Pixels))
	}
	for _, row := range t.Breaks {
		if row < 0 || row >= len(t.Lines) {
			return fmt.Errorf("a break at row %d is outside the %d rows", row, len(t.Lines))
		}
	}
	return nil
}

func validateAxis(what string, at []float64) error {
	if len(at) == 0 {
		return fmt.Errorf("no %ss are listed", what)
	}
	const minStep = 1e-3 // any closer, and slopes are rounding error
	for i, v := range at {
		if !(math.Abs(v) <= maxIndex) {
			return fmt.Errorf("%g is not a %s number", v, what)
		}
		if i > 0 && v < at[i-1]+minStep {
			return fmt.Errorf("%s numbers must ascend, but %g follows %g", what, v, at[i-1])
		}
	}
	return nil
}

// cleanRow copies a tie row to lat and lon, with NaN for what is invalid.
func (t TiePoints) cleanRow(lat, lon []float32, row int) {
	copy(lat, t.Lat[row*len(t.Pixels):])
	copy(lon, t.Lon[row*len(t.Pixels):])
	zeros, zero := 0, 0
	for i := range lat {
		switch {
		case !(lat[i] >= -90 && lat[i] <= 90 && lon[i] >= -360 && lon[i] <= 360):
			lat[i], lon[i] = float32(nan), float32(nan)
		case lat[i] == 0 && lon[i] == 0:
			zeros, zero = zeros+1, i
		default:
			lon[i] = float32(wrap(float64(lon[i])))
		}
	}
	if zeros == 0 || zeros == 1 && continuesRow(lat, lon, zero) {
		return
	}
	for i := range lat {
		if lat[i] == 0 && lon[i] == 0 {
			lat[i], lon[i] = float32(nan), float32(nan)
		}
	}
}

// continuesRow reports whether a tie point is about as near its neighbours as
// the others are to theirs.
func continuesRow(lat, lon []float32, at int) bool {
	own, others := math.Inf(1), 0.0
	for i := 1; i < len(lat); i++ {
		step := Distance(float64(lat[i-1]), float64(lon[i-1]), float64(lat[i]), float64(lon[i]))
		switch {
		case math.IsNaN(step):
		case i == at || i-1 == at:
			own = min(own, step)
		default:
			others = max(others, step)
		}
	}
	return own <= 3*others || len(lat) == 2 && finite(own)
}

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
	return &rowFitter{t, newSplineSolver(t.Pixels), make([]float32, n), make([]float32, n), make([]horizon, n), make([]knot, n)}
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
		c1, c2, c3 = greater(c1, c.c1.dot(c.c1)), greater(c2, c.c2.dot(c.c2)), greater(c3, c.c3.dot(c.c3))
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

// widestStep returns the greatest distance between neighbours of an ascending list.
func widestStep(at []float64) float64 {
	widest := 0.0
	for i := 1; i < len(at); i++ {
		widest = max(widest, at[i]-at[i-1])
	}
	return widest
}

// coversEvery reports whether at lists exactly 0, 1, ... n-1.
func coversEvery(at []float64, n int) bool {
	for i, v := range at {
		if v != float64(i) {
			return false
		}
	}
	return len(at) == n
}
