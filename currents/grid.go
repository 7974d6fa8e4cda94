package currents

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// maxCells bounds the common grid, which takes about 40 bytes a cell.
const maxCells = 64 << 20

// commonGrid returns the grid on which to track: that of two maps if they share
// it, and otherwise a conformal one around the overlap, as coarse as the coarser product.
func commonGrid(pair [2]product.Product, within *product.Bounds) (mapproj.Grid, error) {
	first, isMap := pair[0].(*product.Map)
	second, areMaps := pair[1].(*product.Map)
	if isMap && areMaps && first.Grid == second.Grid && first.Grid.Rotation == 0 && within == nil {
		return first.Grid, checkSize(first.Grid)
	}
	box := product.Bounds{South: -90, North: 90, West: -180, East: 180}
	if within != nil {
		box = *within
	}
	var coverages [2]*resample.Coverage
	for i, p := range pair {
		var err error
		coverages[i], err = resample.Survey(p)
		if err != nil {
			return mapproj.Grid{}, err
		}
		bounds, overlaps := coverages[i].Bounds()
		if overlaps {
			box, overlaps = intersection(box, bounds)
		}
		if !overlaps {
			return mapproj.Grid{}, ErrNoOverlap
		}
	}
	spec := specFor(box)
	var coarsest mapproj.Grid
	for _, coverage := range coverages {
		grid, _, err := spec.Fit(coverage)
		if err != nil {
			return grid, fmt.Errorf("choosing a grid for the overlap: %w", err)
		}
		if grid.DY > coarsest.DY {
			coarsest = grid
		}
	}
	return coarsest, checkSize(coarsest)
}

// specFor asks for a projection whose cells stay near their size over the box.
func specFor(box product.Bounds) resample.GridSpec {
	spec := resample.GridSpec{Kind: mapproj.Mercator, Bounds: &box}
	switch {
	case max(box.North, -box.South) <= 70:
	case box.South > 30 || box.North < -30:
		spec.Kind = mapproj.PolarStereographic
	default:
		spec.Kind = mapproj.Equirectangular
	}
	return spec
}

func checkSize(g mapproj.Grid) error {
	if g.Rows*g.Cols > maxCells {
		return fmt.Errorf("the grid of %d by %d cells has more than %d; choose a part with option Bounds",
			g.Cols, g.Rows, maxCells)
	}
	return nil
}

// intersection returns the box that two share. If they meet at both ends, it is the narrower one's longitudes.
func intersection(a, b product.Bounds) (product.Bounds, bool) {
	eastward := func(from, to float64) float64 { return to - from - 360*math.Floor((to-from)/360) }
	width := func(b product.Bounds) float64 {
		if b.East-b.West >= 360 {
			return 360
		}
		return eastward(b.West, b.East)
	}
	if width(a) > width(b) {
		a, b = b, a
	}
	shared := product.Bounds{South: max(a.South, b.South), North: min(a.North, b.North), West: a.West, East: a.East}
	aStartsInB := eastward(b.West, a.West) < width(b)
	bStartsInA := eastward(a.West, b.West) < width(a)
	switch {
	case width(b) == 360 || aStartsInB && bStartsInA:
	case aStartsInB && eastward(b.West, a.West)+width(a) > width(b):
		shared.East = b.East
	case aStartsInB:
	case bStartsInA:
		shared.West = b.West
	default:
		return shared, false
	}
	return shared, shared.South < shared.North
}

// pixelSize returns the height and the width, in metres, of the cell at a place in a grid.
func pixelSize(l *mapproj.Locator, at point) (height, width float64) {
	across := func(rows, cols float64) float64 {
		lat1, lon1 := l.Position(float64(at.row)-rows, float64(at.col)-cols)
		lat2, lon2 := l.Position(float64(at.row)+rows, float64(at.col)+cols)
		return 2 * mapproj.Distance(lat1, lon1, lat2, lon2)
	}
	return across(0.25, 0), across(0, 0.25)
}
