package level3

import (
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/mapproj"
)

// tickMarks returns the arrays that say where round meridians meet the top and
// the bottom of a map, and round parallels its left and right.
func tickMarks(cells *mapproj.Locator, rows, cols int) []*dataset.Variable {
	var counts, pixels, kinds []int16
	var values []float32
	for _, edge := range [...]struct {
		row, col    int // of its first cell
		isLongitude int16
	}{{0, 0, 1}, {rows - 1, 0, 1}, {0, 0, 0}, {0, cols - 1, 0}} {
		var degrees []float64
		for row, col := edge.row, edge.col; row < rows && col < cols; {
			if lat, lon := cells.Centre(row, col); edge.isLongitude == 0 {
				degrees, row = append(degrees, lat), row+1
			} else {
				degrees, col = append(degrees, lon), col+1
			}
		}
		marks := crossings(degrees)
		counts = append(counts, int16(len(marks)))
		for _, mark := range marks {
			pixels = append(pixels, int16(mark.Pixel+1))
			kinds = append(kinds, edge.isLongitude)
			values = append(values, float32(mark.Value))
		}
	}
	return []*dataset.Variable{
		nasda.Array("nm_mark", "nmark", "Number of tick mark", counts...),
		nasda.Array("pxl", "mdatas", "Pixel number", pixels...),
		nasda.Ranged(nasda.Array("lat_lon", "mdatas", "Identifier of latitude or longitude", kinds...), 0, 1),
		nasda.InUnits(
			nasda.Ranged(nasda.Array("lat_lon_v", "mdatas", "Latitude or Longitude", values...), -180, 180), "degrees",
		),
	}
}

// crossings returns the cells nearest to the multiples of the widest round step
// that the degrees along an edge pass at least three times.
func crossings(degrees []float64) []mapproj.Tick {
	for i := 1; i < len(degrees); i++ { // so that they run on across the date line
		degrees[i] = degrees[i-1] + math.Remainder(degrees[i]-degrees[i-1], 360)
	}
	var marks []mapproj.Tick
	for _, step := range [...]float64{30, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01} {
		marks = nil
		for i := 1; i < len(degrees); i++ {
			before := math.Floor(degrees[i-1] / step)
			after := math.Floor(degrees[i] / step)
			if math.Abs(after-before) != 1 {
				continue
			}
			value, nearest := max(before, after)*step, i
			if math.Abs(degrees[i-1]-value) < math.Abs(degrees[i]-value) {
				nearest--
			}
			marks = append(marks, mapproj.Tick{Pixel: nearest, Value: math.Remainder(value, 360)})
		}
		if len(marks) >= 3 {
			break
		}
	}
	return marks
}
