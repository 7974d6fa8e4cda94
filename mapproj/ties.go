package mapproj

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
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
		return fmt.Errorf(
			"%d latitudes and %d longitudes do not fill %d rows of %d", len(t.Lat), len(t.Lon), len(t.Lines), len(t.Pixels),
		)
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
			lon[i] = float32(globe.Wrap(float64(lon[i])))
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
