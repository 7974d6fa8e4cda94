package currents

import (
	"math"
	"slices"
)

// peak is where a template correlates best.
type peak struct {
	outcome    peakOutcome
	lag        point
	r          float64
	rows, cols float64 // the displacement, to a fraction of a pixel
}

type peakOutcome uint8

const (
	noCorrelation peakOutcome = iota // none at all, or none next to the greatest
	onRim                            // the greatest is at the end of the search, so a greater may lie beyond
	peakFound
)

// peakFinder follows a template's greatest coefficient, holding two rows of lags.
type peakFinder struct {
	previous, current []float32
	lag               point
	// r is the greatest so far, and the others are its neighbours.
	r, up, down, left, right float32
}

func newPeakFinder(across int) peakFinder {
	rows := slices.Repeat([]float32{float32(math.NaN())}, 2*across)
	return peakFinder{previous: rows[:across], current: rows[across:], r: float32(math.Inf(-1))}
}

// endRow takes in the current row of lags.
func (f *peakFinder) endRow(row int, reach point) {
	if f.lag.row == row-1 {
		f.down = f.current[f.lag.col+reach.col]
	}
	for i, r := range f.current {
		if r > f.r {
			f.r, f.lag = r, point{row, i - reach.col}
			f.up = f.previous[i]
			f.left = f.current[max(i-1, 0)]
			f.right = f.current[min(i+1, len(f.current)-1)]
		}
	}
	f.previous, f.current = f.current, f.previous
}

// peak fits a parabola through three coefficients on each axis: the peak lies
// (r- - r+) / (2 (r- - 2 r + r+)) from the greatest.
func (f *peakFinder) peak(reach point) peak {
	r := float64(f.r)
	if math.IsInf(r, 0) {
		return peak{}
	}
	if max(f.lag.row, -f.lag.row) == reach.row || max(f.lag.col, -f.lag.col) == reach.col {
		return peak{outcome: onRim, r: r}
	}
	offset := func(before, after float32) float64 {
		return float64(before-after) / (2 * (float64(before) - 2*r + float64(after)))
	}
	rows := float64(f.lag.row) + offset(f.up, f.down)
	cols := float64(f.lag.col) + offset(f.left, f.right)
	if math.IsNaN(rows + cols) {
		return peak{}
	}
	return peak{peakFound, f.lag, r, rows, cols}
}
