package resample

import (
	"math"

	"github.com/octsconv/octsconv/product"
)

// average is the layer of [AreaMean]: footprints added up by the area that they
// share with each cell.
type average struct {
	painter
	cutter cutter
	totals *sheet[total]
}

type total struct{ sum, area float64 }

func newAverage(t *target) *average {
	return &average{painter: painter{target: t}, totals: newSheet[total](t)}
}

// add takes in a value with its footprint, whose area on the Earth may be in any unit.
func (a *average) add(corners *[4]vertex, area float64, value float32) {
	a.place(corners, func(outline polygon) {
		a.cutter.shares(outline, a.Cols, a.Rows, func(row, col int, share float64) {
			cell := a.totals.at(row, col)
			cell.sum += share * area * float64(value)
			cell.area += share * area
		})
	})
}

// longestEdge, in degrees, keeps the edges of a box nearly straight in every projection.
const longestEdge = 1.0

// addBox takes in a value whose footprint is bounded by parallels and meridians.
func (a *average) addBox(west, south, east, north float64, value float32) {
	if south > a.north || north < a.south {
		return
	}
	pieces := math.Ceil((east - west) / longestEdge)
	width := (east - west) / pieces
	area := width * (math.Sin(north*radPerDeg) - math.Sin(south*radPerDeg))
	for i := range int(pieces) {
		left, right := west+float64(i)*width, west+float64(i+1)*width
		a.add(
			&[4]vertex{a.vertex(north, left), a.vertex(north, right), a.vertex(south, right), a.vertex(south, left)}, area,
			value,
		)
	}
}

func (a *average) read(dst []float32, w product.Window) {
	a.totals.render(dst, w, func(cell total) float32 {
		if cell.area == 0 {
			return noData
		}
		return float32(cell.sum / cell.area)
	})
}
