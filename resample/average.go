package resample

import (
	"math"

	"github.com/octsconv/octsconv/product"
)

// average is the layer of [AreaMean] and [Weighted]: footprints added up by the area that they
// share with each cell.
type average struct {
	painter
	cutter cutter
	totals *sparse[total]
	// Only the rows from top up to bottom are filled.
	top, bottom int
	// geometric says that the values are logarithms, and the mean is to be raised again.
	geometric bool
}

type total struct{ sum, weight float64 }

// averagedField returns a field like f whose values are the means of what fill adds.
// The source takes sourceBytes while that is done.
func (t *target) averagedField(f *product.Field, sourceBytes int64, fill func(*average) error) *product.Field {
	const cellBytes = 16
	rows := t.bandRows(sourceBytes + cellBytes*int64(t.Rows)*int64(t.Cols))
	return t.bandedField(f, rows, func(top, bottom int) (layer, error) {
		a := &average{painter: painter{target: t}, totals: newSparse[total](t), top: top, bottom: bottom}
		return a, fill(a)
	})
}

// add takes in a value with its footprint. The weight is the footprint's area on the Earth, in any unit,
// times whatever else the value counts by.
func (a *average) add(corners *[4]vertex, weight float64, value float32) {
	a.place(corners, func(outline polygon) {
		a.cutter.shares(outline, a.Cols, a.top, a.bottom, func(row, col int, share float64) {
			cell := a.totals.at(row, col)
			cell.sum += share * weight * float64(value)
			cell.weight += share * weight
		})
	})
}

// longestEdge, in degrees, keeps the edges of a box nearly straight in every projection.
const longestEdge = 1.0

// addBox takes in a value whose footprint is bounded by parallels and meridians.
func (a *average) addBox(west, south, east, north, weight float64, value float32) {
	if south > a.north || north < a.south {
		return
	}
	pieces := math.Ceil((east - west) / longestEdge)
	width := (east - west) / pieces
	area := width * (math.Sin(north*radPerDeg) - math.Sin(south*radPerDeg))
	for i := range int(pieces) {
		left, right := west+float64(i)*width, west+float64(i+1)*width
		corners := [4]vertex{a.vertex(north, left), a.vertex(north, right), a.vertex(south, right), a.vertex(south, left)}
		a.add(&corners, area*weight, value)
	}
}

func (a *average) read(dst []float32, w product.Window) {
	a.totals.render(dst, w, func(cell total) float32 {
		if cell.weight == 0 {
			return noData
		}
		if a.geometric {
			return float32(math.Exp(cell.sum / cell.weight))
		}
		return float32(cell.sum / cell.weight)
	})
}
