package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// worldSlack is by how many degrees a grid may miss 360 and still go round the
// world, as one does whose step was stored as a float32.
const worldSlack = 1e-4

// Locator is a [Grid] prepared for many points. It is safe for concurrent use.
type Locator struct {
	grid      Grid
	projector *Projector
	sin, cos  float64 // of the rotation
	middleX   float64
	closed    bool // the last column adjoins the first
}

// Locator validates and prepares the grid.
func (g Grid) Locator() (*Locator, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	projector, err := g.Projector()
	if err != nil {
		return nil, err
	}
	l := &Locator{grid: g, projector: projector}
	l.sin, l.cos = sincos(g.Rotation)
	l.middleX, _ = l.xy(float64(g.Rows-1)/2, float64(g.Cols-1)/2)
	if !g.ColSpacing.even() {
		left, _ := l.xy(0, -0.5)
		l.middleX = left + float64(g.Cols)*g.DX/2
	}
	if projector.cylindrical() {
		l.closed = g.Rotation == 0 && math.Abs(float64(g.Cols)*g.DX/projector.period()-1)*360 < worldSlack
	}
	return l, nil
}

// Centre returns the position of a cell's centre.
func (l *Locator) Centre(row, col int) (lat, lon float64) {
	return l.Position(float64(row), float64(col))
}

// Position returns the position of a fractional row and column.
func (l *Locator) Position(row, col float64) (lat, lon float64) {
	return l.projector.Inverse(l.xy(row, col))
}

// Row fills lat and lon with the positions along a fractional row, from a column on in equal steps.
// It is [Locator.Position] for each, and faster where a row is a parallel.
func (l *Locator) Row(lat, lon []float64, row, col, step float64) {
	p := l.projector
	if l.grid.Rotation != 0 || !p.cylindrical() && !p.hasCut() {
		for i := range lat {
			lat[i], lon[i] = l.Position(row, col+float64(i)*step)
		}
		return
	}
	_, y := l.xy(row, col)
	parallel, _ := p.Inverse(p.originX, y)
	var halfWidth float64
	if p.hasCut() {
		halfWidth, _ = p.curved.forward(parallel, 180)
	}
	for i := range lat {
		x, _ := l.xy(row, col+float64(i)*step)
		switch {
		case p.cylindrical():
			lon[i] = p.longitude(x, y)
		case x == p.originX:
			lon[i] = globe.Wrap(p.lon0)
		default:
			lon[i] = globe.Wrap(p.lon0 + upTo(180*(x-p.originX)/halfWidth, 180))
		}
		lat[i] = parallel
		if math.IsNaN(lon[i] + parallel) {
			lat[i], lon[i] = nan, nan
		}
	}
}

// Cell returns the fractional row and column of a position, which lie outside
// the grid if the position does; cell i reaches from i-0.5 up to i+0.5. Where
// the map repeats along x, the answer is the one nearest the grid's middle, so
// in a grid that goes round the world every longitude has a column.
func (l *Locator) Cell(lat, lon float64) (row, col float64) {
	x, y := l.projector.Forward(lat, lon)
	row, col = l.rowCol(l.projector.nearest(x, l.middleX), y)
	if l.closed && (col < -0.5 || col >= float64(l.grid.Cols)-0.5) {
		col = -0.5
	}
	return row, col
}

func (l *Locator) xy(row, col float64) (x, y float64) {
	x, y = place(&l.grid, row, col, l.sin, l.cos)
	if l.grid.Kind == Equirectangular && math.Abs(y) > 90 && math.Abs(y) <= 90+l.grid.poleSlack() {
		y = math.Copysign(90, y)
	}
	return x, y
}

func (l *Locator) rowCol(x, y float64) (row, col float64) {
	x, y = x-l.grid.X0, y-l.grid.Y0
	row = l.grid.RowSpacing.cell(x*l.sin-y*l.cos, l.grid.DY)
	col = l.grid.ColSpacing.cell(x*l.cos+y*l.sin, l.grid.DX)
	return row, col
}
