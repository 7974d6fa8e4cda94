package scene

import (
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// dropFaultyTies takes the positions from the rows of tie points that cannot be
// right, before they bend the spline through their neighbours, and returns their lines.
func dropFaultyTies(ties mapproj.TiePoints, lineTimes []time.Time) (product.PositionFaults, error) {
	rows, columns := len(ties.Lines), len(ties.Pixels)
	if rows == 0 || columns == 0 || len(ties.Lat) != rows*columns || len(ties.Lon) != rows*columns {
		return product.PositionFaults{}, nil // the interpolator names the fault
	}
	lineOf := func(row int) int { return int(math.Round(ties.Lines[row])) }
	times := make([]time.Time, rows)
	for row := range times {
		if line := lineOf(row); line >= 0 && line < len(lineTimes) {
			times[row] = lineTimes[line]
		}
	}
	var faults product.PositionFaults
	// Each stretch is judged alone, as the file says that the swath jumps between them.
	starts := append([]int{0}, ties.Breaks...)
	for i, start := range starts {
		end := rows
		if i+1 < len(starts) {
			end = starts[i+1]
		}
		if start < 0 || end > rows || end <= start {
			continue
		}
		positions := func(lat, lon []float32, w product.Window) error {
			for n := range w.Len() {
				at := (start+w.Line+n/w.Pixels)*columns + w.Pixel + n%w.Pixels
				lat[n], lon[n] = ties.Lat[at], ties.Lon[at]
				if !(math.Abs(float64(lat[n])) <= 90 && math.Abs(float64(lon[n])) <= 360) {
					lat[n] = float32(math.NaN())
				}
			}
			return nil
		}
		stretch := product.Window{Lines: end - start, Pixels: columns}
		found, err := product.FindPositionFaults(positions, stretch, times[start:end])
		if err != nil {
			return faults, err
		}
		for _, row := range found.Lines() {
			if slices.Contains(found.Zero, row) {
				faults.Zero = append(faults.Zero, lineOf(start+row))
			} else {
				faults.Astray = append(faults.Astray, lineOf(start+row))
			}
			for at := range columns {
				ties.Lat[(start+row)*columns+at] = float32(math.NaN())
			}
		}
	}
	return faults, nil
}
