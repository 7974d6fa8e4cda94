package resample

import (
	"errors"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/globe"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

const radPerDeg = math.Pi / 180

// target is the grid that a product is put onto.
type target struct {
	mapproj.Grid
	locator      *mapproj.Locator
	south, north float64
	memory       int64 // for the layers, in bytes

	// On a cylinder a row has one latitude and a column one longitude, and the
	// map repeats after period columns. In other projections these are zero.
	lats, lons []float64
	period     float64
}

func newTarget(g mapproj.Grid) (*target, error) {
	locator, err := g.Locator()
	if err != nil {
		return nil, err
	}
	if g.Rotation != 0 {
		return nil, errors.New("cannot map onto a rotated grid")
	}
	if err := checkSize("a grid", float64(g.Cols), float64(g.Rows)); err != nil {
		return nil, err
	}
	t := &target{Grid: g, locator: locator}
	t.south, t.north, _, _ = g.Bounds()
	if !g.Kind.Cylindrical() {
		return t, nil
	}
	t.lats, t.lons = make([]float64, g.Rows), make([]float64, g.Cols)
	for row := range t.lats {
		t.lats[row], _ = locator.Centre(row, 0)
	}
	for col := range t.lons {
		_, t.lons[col] = locator.Centre(0, col)
	}
	if slices.ContainsFunc(t.lats, math.IsNaN) { // rows past a pole
		t.lats, t.lons = nil, nil
	}
	projector, err := g.Projector()
	if err != nil {
		return nil, err
	}
	t.period = 360 * unitsPerDegree(projector, g.Lon0) / g.DX
	if float64(g.Cols) > 2*t.period {
		return nil, errors.New("cannot map onto a grid that goes round the world more than twice")
	}
	return t, nil
}

// unitsPerDegree returns the width of a degree of longitude on a cylinder.
func unitsPerDegree(p *mapproj.Projector, lon0 float64) float64 {
	west, _ := p.Forward(0, lon0)
	east, _ := p.Forward(0, lon0+90)
	return (east - west) / 90
}

// vertex is a corner of a footprint. In x and y, cell (row, col) reaches from
// (col, row) to (col+1, row+1).
type vertex struct {
	point
	lat, lon float64
}

func (t *target) vertex(lat, lon float64) vertex {
	row, col := t.locator.Cell(lat, lon)
	return vertex{point{col + 0.5, row + 0.5}, lat, lon}
}

// painter draws footprints on a target.
type painter struct {
	*target
	outline polygon
}

// place passes draw the outline of a footprint once for each place that it has
// on the grid: twice if it lies across the edge of a map of the world.
func (p *painter) place(corners *[4]vertex, draw func(polygon)) {
	p.outline = p.outline[:0]
	for i := range corners {
		if math.IsNaN(corners[i].x + corners[i].y) {
			return
		}
		p.outline = append(p.outline, corners[i].point)
	}
	if p.period == 0 {
		p.placeOnce(corners, draw)
		return
	}
	p.outline = p.outline[:0]
	for i, c := range corners {
		p.follow(c, corners[(i+1)%len(corners)], maxHalvings)
	}
	if !p.unroll(corners[0].lat) {
		return
	}
	low, high := p.outline.box()
	for shift := (math.Floor(-high.x/p.period) + 1) * p.period; low.x+shift < float64(p.Cols); shift += p.period {
		p.outline.move(shift)
		draw(p.outline)
		p.outline.move(-shift)
	}
}

// Near a pole a short edge spans many meridians, and is a curve on a cylinder.
const (
	straightEdge = 3 // degrees of longitude
	maxHalvings  = 12
)

// follow adds the great circle from a up to b to the outline.
func (p *painter) follow(a, b vertex, halvings int) {
	if halvings > 0 && math.Abs(globe.Wrap(a.lon-b.lon)) > straightEdge {
		if middle := p.vertex(unit(a.lat, a.lon).plus(unit(b.lat, b.lon)).position()); !math.IsNaN(middle.y) {
			p.follow(a, middle, halvings-1)
			p.follow(middle, b, halvings-1)
			return
		}
	}
	p.outline = append(p.outline, a.point)
}

// unroll makes the outline continuous on a cylinder. One that goes round a pole
// is closed along the pole's row, and unroll fails if the map has no such row.
func (p *painter) unroll(lat float64) bool {
	near := func(x, to float64) float64 {
		if math.Abs(x-to) < p.period/2 {
			return x
		}
		return x - p.period*math.Round((x-to)/p.period)
	}
	o := p.outline
	for i := 1; i < len(o); i++ {
		o[i].x = near(o[i].x, o[i-1].x)
	}
	end := near(o[0].x, o[len(o)-1].x)
	if end == o[0].x {
		return true
	}
	pole := p.vertex(math.Copysign(90, lat), 0).y
	p.outline = append(p.outline, point{end, o[0].y}, point{end, pole}, point{o[0].x, pole})
	return !math.IsNaN(pole)
}

// placeOnce is place for a map that does not repeat. It leaves out a footprint that straight lines
// between its corners do not outline, as where the projection tears the far side of the Earth open.
func (p *painter) placeOnce(corners *[4]vertex, draw func(polygon)) {
	south, north, west, east := 90.0, -90.0, 180.0, -180.0
	for _, c := range corners {
		lon := globe.Wrap(c.lon - p.Lon0)
		south, north = min(south, c.lat), max(north, c.lat)
		west, east = min(west, lon), max(east, lon)
	}
	acrossCut := east-west >= 180
	whole := true
	switch p.Kind {
	case mapproj.Sinusoidal, mapproj.Mollweide:
		if acrossCut {
			p.placeAcrossCut(corners, draw)
			return
		}
	case mapproj.LambertAzimuthal:
		const clearance = 700e3 // from the antipode, in metres
		whole = math.Abs(corners[0].lat+p.Lat0) > 7 ||
			mapproj.Distance(corners[0].lat, corners[0].lon, -p.Lat0, p.Lon0+180) > clearance
	case mapproj.TransverseMercator:
		whole = max(-west, east) < 90 || south > 45 || north < -45
	default:
		beyond := north < p.south
		if hemisphere(p.Projection) < 0 {
			beyond = south > p.north
		}
		whole = !beyond && (p.Kind != mapproj.LambertConic || !acrossCut)
	}
	if whole {
		draw(p.outline)
	}
}

// placeAcrossCut draws the two parts of a footprint that lies across the edge of the world.
func (p *painter) placeAcrossCut(corners *[4]vertex, draw func(polygon)) {
	const edge = 180 - 1e-7
	for _, side := range []float64{-1, 1} {
		for i, c := range corners {
			if side*globe.Wrap(c.lon-p.Lon0) < 0 {
				c = p.vertex(c.lat, p.Lon0+side*edge)
			}
			p.outline[i] = c.point
		}
		if p.outline.area() > 1e-5 {
			draw(p.outline)
		}
	}
}

// sample fills dst with the value at the centre of each cell in the window.
func (t *target) sample(dst []float32, w product.Window, at func(lat, lon float64) float32) {
	lats, lons := make([]float64, w.Pixels), make([]float64, w.Pixels)
	for line := range w.Lines {
		t.locator.Row(lats, lons, float64(w.Line+line), float64(w.Pixel), 1)
		row := dst[line*w.Pixels:][:w.Pixels]
		for i, lat := range lats {
			row[i] = noData
			if !math.IsNaN(lat) {
				row[i] = at(lat, lons[i])
			}
		}
	}
}
