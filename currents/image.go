package currents

import "math"

// point is a place or a displacement in an image. Rows run down.
type point struct{ row, col int }

func (p point) add(q point) point { return point{p.row + q.row, p.col + q.col} }

// pixel is a count, and a weight that is 1 if it has data. Both are 0 if not.
// Sums of whole numbers are exact, so differences of running sums lose nothing.
type pixel struct{ count, weight int32 }

// image is a tracer that is ready to be correlated.
type image struct {
	rows, cols int
	pixels     []pixel
	// clearBefore[r*(cols+1)+c] is the number of pixels with data above row r and left of column c.
	clearBefore []int32
}

// highPassReach is half the side of the box whose mean is taken from each pixel.
// Without that, a broad gradient correlates with any other.
const highPassReach = 7

// fullScale is the count of the greatest anomaly.
const fullScale = 1 << 22

// newImage takes from each value the mean of those around it, and rounds the rest
// to counts. NaN is no data. It overwrites the values.
func newImage(values []float32, rows, cols int) *image {
	im := &image{rows: rows, cols: cols, pixels: make([]pixel, len(values))}
	im.clearBefore = summedArea(rows, cols, func(i int) int32 {
		if math.IsNaN(float64(values[i])) {
			return 0
		}
		return 1
	})
	sums := summedArea(rows, cols, func(i int) float64 {
		if math.IsNaN(float64(values[i])) {
			return 0
		}
		return float64(values[i])
	})
	var greatest float32
	for row := range rows {
		for col := range cols {
			value := &values[row*cols+col]
			if math.IsNaN(float64(*value)) {
				continue
			}
			from := point{max(0, row-highPassReach), max(0, col-highPassReach)}
			to := point{min(rows, row+highPassReach+1), min(cols, col+highPassReach+1)}
			mean := boxSum(sums, cols, from, to) / float64(boxSum(im.clearBefore, cols, from, to))
			*value -= float32(mean)
			greatest = max(greatest, *value, -*value)
		}
	}
	// The floor keeps the rounding noise of an even field from being scaled up into a pattern.
	const leastAnomaly = 1e-3
	scale := fullScale / max(float64(greatest), leastAnomaly)
	for i, value := range values {
		if !math.IsNaN(float64(value)) {
			im.pixels[i] = pixel{int32(math.Round(float64(value) * scale)), 1}
		}
	}
	return im
}

// summedArea returns the table of sums above and left of each corner of a pixel.
func summedArea[T int32 | float64](rows, cols int, value func(index int) T) []T {
	table := make([]T, (rows+1)*(cols+1))
	for row := range rows {
		var along T
		for col := range cols {
			along += value(row*cols + col)
			table[(row+1)*(cols+1)+col+1] = table[row*(cols+1)+col+1] + along
		}
	}
	return table
}

// boxSum returns the sum of the pixels from one corner up to another.
func boxSum[T int32 | float64](table []T, cols int, from, to point) T {
	top, bottom := table[from.row*(cols+1):], table[to.row*(cols+1):]
	return bottom[to.col] - bottom[from.col] - top[to.col] + top[from.col]
}

// clearIn returns the number of pixels with data in a window, or 0 if it is not wholly inside the image.
func (im *image) clearIn(corner point, side int) int {
	end := corner.add(point{side, side})
	if corner.row < 0 || corner.col < 0 || end.row > im.rows || end.col > im.cols {
		return 0
	}
	return int(boxSum(im.clearBefore, im.cols, corner, end))
}
