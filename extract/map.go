package extract

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/product"
)

func (q query) mapped(m *product.Map) (*Result, error) {
	if q.Mask.NamesFlags() {
		return nil, fmt.Errorf("cannot mask a map: %w", product.ErrNoFlags)
	}
	screened, err := q.screen().Narrow(m, q.Parameters)
	if err != nil {
		return nil, err
	}
	fields := screened.(*product.Map).Fields
	locator, err := m.Grid.Locator()
	if err != nil {
		return nil, err
	}
	result := new(Result)
	for _, i := range q.timely() {
		row, col := locator.Cell(q.points[i].Lat, q.points[i].Lon)
		line, inRows := cellIndex(row, m.Grid.Rows)
		pixel, inCols := cellIndex(col, m.Grid.Cols)
		if inRows && inCols {
			lat, lon := locator.Centre(line, pixel)
			match := q.match(i, position{lat, lon}, q.span)
			match.Line, match.Pixel = line, pixel
			result.Matches = append(result.Matches, match)
		}
	}
	// A map goes round the world if the cell before its first is its last.
	_, before := locator.Cell(locator.Position(0, -1))
	closed := math.Abs(before-float64(m.Grid.Cols-1)) < 0.01
	return result, q.readImages(result, fields, image{m.Whole(), closed})
}

// cellIndex rounds a fractional index among n cells. The outer edges belong to
// the map, so that a pole is on a map of the world.
func cellIndex(x float64, n int) (int, bool) {
	const rounding = 1e-6
	if !(x >= -0.5-rounding && x <= float64(n)-0.5+rounding) {
		return 0, false
	}
	return max(0, min(int(math.Floor(x+0.5)), n-1)), true
}
