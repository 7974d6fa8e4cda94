package mapproj

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// Grid is a rectangle of cells in the plane of a projection.
//
// Its methods prepare the projection on every call, and give NaNs if the grid
// is not valid. For a loop over points, use a [Locator].
type Grid struct {
	Projection
	Cols, Rows int
	// X0 and Y0 are the centre of the upper-left cell.
	X0, Y0 float64
	// DX and DY are a cell's width and height, both positive. Rows run down.
	DX, DY float64
	// Rotation turns the grid anticlockwise about (X0, Y0). At 0 it is north-up:
	// x grows with the column and y falls with the row.
	Rotation float64
	// ColSpacing and RowSpacing are set, by [GridOf], only if cells differ in size. DX and DY
	// are then the mean size, and [Grid.XY] tells where a cell or its edge lies.
	ColSpacing, RowSpacing Spacing
}

// Validate reports what, if anything, keeps g from defining a grid.
func (g Grid) Validate() error {
	if err := g.Projection.Validate(); err != nil {
		return err
	}
	switch {
	case g.Cols < 1 || g.Rows < 1:
		return fmt.Errorf("a grid of %d columns and %d rows has no cells", g.Cols, g.Rows)
	case !(g.DX > 0 && g.DY > 0) || !finite(g.DX*float64(g.Cols), g.DY*float64(g.Rows)):
		return fmt.Errorf("the grid's cells are %g by %g, and must have a positive, finite size", g.DX, g.DY)
	case !finite(g.X0, g.Y0, g.Rotation):
		return fmt.Errorf("the grid's origin (%g, %g) and rotation %g must be finite", g.X0, g.Y0, g.Rotation)
	case !g.ColSpacing.even() && g.ColSpacing.cells() != g.Cols, !g.RowSpacing.even() && g.RowSpacing.cells() != g.Rows:
		return fmt.Errorf("the grid's uneven spacing is not that of %d columns and %d rows", g.Cols, g.Rows)
	}
	if g.Kind == Equirectangular {
		// Rows centred on the poles are common, and a step stored as float32 overshoots a little.
		for _, corner := range g.corners(0) {
			if _, y := g.XY(corner[0], corner[1]); math.Abs(y) > 90+g.poleSlack() {
				return fmt.Errorf("the grid has cells centred at latitude %g, past the pole", y)
			}
		}
	}
	return nil
}

// poleSlack is how far past a pole an Equirectangular cell may be centred.
func (g Grid) poleSlack() float64 { return min(g.DY/100, 1e-4) }

// corners returns the row and column of each corner cell, moved outward by a margin in cells.
func (g Grid) corners(margin float64) [4][2]float64 {
	bottom, right := float64(g.Rows-1)+margin, float64(g.Cols-1)+margin
	return [4][2]float64{{-margin, -margin}, {-margin, right}, {bottom, -margin}, {bottom, right}}
}

// XY returns the map coordinates of a fractional row and column.
func (g Grid) XY(row, col float64) (x, y float64) {
	sin, cos := sincos(g.Rotation)
	return place(&g, row, col, sin, cos)
}

// place is [Grid.XY] with the sine and cosine of the rotation at hand.
func place(g *Grid, row, col, sin, cos float64) (x, y float64) {
	right := g.ColSpacing.distance(col, g.DX)
	down := g.RowSpacing.distance(row, g.DY)
	return g.X0 + right*cos + down*sin, g.Y0 + right*sin - down*cos
}

// Centre returns the position of a cell's centre.
func (g Grid) Centre(row, col int) (lat, lon float64) {
	l, err := g.Locator()
	if err != nil {
		return nan, nan
	}
	return l.Centre(row, col)
}

// Cell is [Locator.Cell] for one position.
func (g Grid) Cell(lat, lon float64) (row, col float64) {
	l, err := g.Locator()
	if err != nil {
		return nan, nan
	}
	return l.Cell(lat, lon)
}

// Positions fills lat and lon, row by row, with the centres of a window of
// rows by cols cells. Either slice may be nil; otherwise it must hold the window.
func (g Grid) Positions(lat, lon []float32, row, col, rows, cols int) {
	l, err := g.Locator()
	if err != nil {
		fill(part(lat, 0, rows*cols), nan)
		fill(part(lon, 0, rows*cols), nan)
		return
	}
	lats, lons := make([]float64, cols), make([]float64, cols)
	separable := l.projector.cylindrical() && g.Rotation == 0
	for r := range rows {
		latRow, lonRow := part(lat, r*cols, cols), part(lon, r*cols, cols)
		if separable {
			x, y := l.xy(float64(row+r), 0)
			fill(latRow, l.projector.latitude(x, y))
			if r > 0 {
				copy(lonRow, lon)
				continue
			}
			for c := range lonRow {
				lonRow[c] = float32(l.projector.longitude(l.xy(0, float64(col+c))))
			}
			continue
		}
		l.Row(lats, lons, float64(row+r), float64(col), 1)
		for c := range cols {
			store(latRow, c, lats[c])
			store(lonRow, c, lons[c])
		}
	}
}

// Bounds returns the least box of latitudes and longitudes that holds the cells
// out to their edges. Across the date line west is greater than east. A grid
// that goes round the world or holds a pole reaches from -180 to 180.
func (g Grid) Bounds() (south, north, west, east float64) {
	l, err := g.Locator()
	if err != nil {
		return nan, nan, nan, nan
	}
	var b box
	switch {
	case l.projector.cylindrical():
		b = l.cylinderBounds()
	case l.projector.curved != nil:
		b = l.curvedBounds()
	default:
		b = l.coneBounds()
	}
	if b.east-b.west > 360-worldSlack {
		return b.south, b.north, -180, 180
	}
	// An edge on the date line belongs to the grid's side of it.
	west, east = globe.Wrap(b.west), globe.Wrap(b.east)
	if west > 180-roundingSlack {
		west = -180
	}
	if east < -180+roundingSlack {
		east = 180
	}
	return b.south, b.north, west, east
}
