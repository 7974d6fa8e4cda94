package render

import (
	"errors"
	"image"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/land"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// earth is a map's grid as it lies in a figure, with its land and coasts.
type earth struct {
	product.Bounds // East is greater than West, and may be past 180
	grid           mapproj.Grid
	locator        *mapproj.Locator
	panel          image.Rectangle
	isLand         []bool // for each pixel of the panel
	coasts         *pen
	// outlined says that the panel's corners lie off the globe, whose outline then stands in for the frame.
	outlined bool
}

func newEarth(grid mapproj.Grid, panel image.Rectangle, unit float64) (*earth, error) {
	locator, err := grid.Locator()
	if err != nil {
		return nil, err
	}
	e := &earth{grid: grid, locator: locator, panel: panel}
	e.South, e.North, e.West, e.East = grid.Bounds()
	if math.IsNaN(e.South) {
		return nil, errors.New("the map's grid lies off the globe")
	}
	if e.East <= e.West {
		e.East += 360
	}
	e.outlined = e.hasCut() && e.East-e.West == 360
	for _, corner := range e.corners() {
		lat, _ := e.position(corner)
		e.outlined = e.outlined && math.IsNaN(lat)
	}
	var both sync.WaitGroup
	both.Go(e.findLand)
	e.traceCoasts(unit)
	both.Wait()
	return e, nil
}

// hasCut reports whether the world's outline is the meridian opposite the central one.
func (e *earth) hasCut() bool {
	return e.grid.Kind == mapproj.Sinusoidal || e.grid.Kind == mapproj.Mollweide
}

// upright reports whether rows are parallels and columns meridians.
func (e *earth) upright() bool { return e.grid.Rotation == 0 && e.grid.Kind.Cylindrical() }

func (e *earth) corners() []point {
	low, high := pointOf(e.panel.Min), pointOf(e.panel.Max)
	return []point{high, {high.x, low.y}, {low.x, high.y}, low}
}

func (e *earth) findLand() {
	size := e.panel.Size()
	mask := land.NewMask(e.West, e.East-e.West, 3*max(size.X, size.Y))
	lats, lons := make([]float64, size.X), make([]float64, size.X)
	colsPerPixel := float64(e.grid.Cols) / float64(size.X)
	e.isLand = make([]bool, size.X*size.Y)
	for y := range size.Y {
		row := (float64(y)+0.5)/float64(size.Y)*float64(e.grid.Rows) - 0.5
		e.locator.Row(lats, lons, row, colsPerPixel/2-0.5, colsPerPixel)
		for x, lat := range lats {
			e.isLand[y*size.X+x] = !math.IsNaN(lat) && mask.Land(lat, lons[x])
		}
	}
}

// shownAsLand returns the pixels to paint as land: those on land that have no value, and if over is set,
// those whose values join values at sea. The others are lakes, which the coasts do not show.
func (e *earth) shownAsLand(values []float32, over bool) []bool {
	shown := make([]bool, len(values))
	width := e.panel.Dx()
	var pending []int
	for start, value := range values {
		if !ieee.IsFinite(value) {
			shown[start] = e.isLand[start]
			continue
		}
		if e.isLand[start] || !over {
			continue
		}
		pending = append(pending, start)
		for len(pending) > 0 {
			i := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for _, next := range [4]int{i - width, i - 1, i + 1, i + width} {
				if next >= 0 && next < len(values) && e.isLand[next] && !shown[next] && ieee.IsFinite(values[next]) {
					shown[next] = true
					pending = append(pending, next)
				}
			}
		}
	}
	return shown
}

// seaParameters are the beginnings of the names of quantities that only water has.
var seaParameters = []string{
	"chl", "czcs_pigment", "pigment", "k_490", "kd_", "sst", "nsst", "nlw_", "rrs", "la_", "lss_", "eps", "poc", "pic",
}

// landIsOver reports whether land hides the values that spill onto it.
func (s *subject) landIsOver() bool {
	if s.Land != "" {
		return s.Land == LandOver
	}
	p := s.bands[0].Parameter
	if s.trueColour() || p.Categorical {
		return false
	}
	begins := func(prefix string) bool { return strings.HasPrefix(strings.ToLower(p.Name), prefix) }
	return strings.Contains(p.StandardName, "sea_") || slices.ContainsFunc(seaParameters, begins)
}

// warnOfHidden says so if land, unasked, hides more than the spill along a coast could account for.
func (s *subject) warnOfHidden(values []float32, isLand []bool) {
	filled, hidden := 0, 0
	for i, value := range values {
		if ieee.IsFinite(value) {
			filled++
			if isLand[i] {
				hidden++
			}
		}
	}
	if hidden > filled/4 && s.Land == "" && s.Warn != nil {
		s.Warn("land hides over a quarter of the values; option Land under shows them")
	}
}

// drawEarth draws the coasts, the graticule and the frame. On a dark panel, coasts get a light edge.
func (c *canvas) drawEarth(e *earth, dark bool) {
	width := 1.5
	if e.North-e.South > 60 {
		width *= 0.7
	}
	if dark {
		c.stroke(e.coasts, 2*width, veil)
	}
	c.stroke(e.coasts, width, coastInk)
	c.drawGraticule(e)
	if !e.outlined {
		c.frame(e.panel, ink)
	}
}

// point returns where a position lies in the figure.
func (e *earth) point(lat, lon float64) point {
	row, col := e.locator.Cell(lat, lon)
	return point{
		float64(e.panel.Min.X) + (col+0.5)/float64(e.grid.Cols)*float64(e.panel.Dx()),
		float64(e.panel.Min.Y) + (row+0.5)/float64(e.grid.Rows)*float64(e.panel.Dy()),
	}
}

// position is the inverse of point. It is NaN off the globe.
func (e *earth) position(p point) (lat, lon float64) {
	corner, size := pointOf(e.panel.Min), pointOf(e.panel.Size())
	row := (p.y-corner.y)/size.y*float64(e.grid.Rows) - 0.5
	col := (p.x-corner.x)/size.x*float64(e.grid.Cols) - 0.5
	return e.locator.Position(row, col)
}

func (e *earth) holds(p point) bool {
	return p.x >= float64(e.panel.Min.X) && p.x <= float64(e.panel.Max.X) && p.y >= float64(e.panel.Min.Y) &&
		p.y <= float64(e.panel.Max.Y)
}

// joins reports whether the line from a to b shows the way between two near
// positions. It does not if the map is cut between them: the way's middle then
// lies by one end.
func (e *earth) joins(a, b point, from, to land.Point) bool {
	length := a.distance(b)
	if length < 4 {
		return true
	}
	middle := e.point((from.Lat+to.Lat)/2, (from.Lon+to.Lon)/2)
	return middle.distance(a.towards(b, 0.5)) < length/4
}

func (e *earth) traceCoasts(unit float64) {
	e.coasts = &pen{clip: e.panel}
	var points []point
	for _, ring := range land.Rings() {
		points = points[:0]
		large := false
		for _, at := range ring {
			points = append(points, e.point(at.Lat, at.Lon))
			large = large || !(points[len(points)-1].distance(points[0]) < 2.5*unit)
		}
		if !large { // an islet would be a speck that passes for data
			continue
		}
		last := 0
		for i := range points {
			if points[i].distance(points[last]) < unit && i < len(points)-1 && !isSeam(ring[i], ring[i+1]) {
				continue
			}
			if !isSeam(ring[last], ring[i]) && e.joins(points[last], points[i], ring[last], ring[i]) {
				e.coasts.line(points[last], points[i])
			}
			last = i
		}
	}
}

// isSeam reports whether a line runs along the date line, where Natural Earth cuts the land in two.
func isSeam(a, b land.Point) bool {
	return math.Abs(math.Remainder(a.Lon-180, 360)) < 0.01 && math.Abs(math.Remainder(b.Lon-180, 360)) < 0.01
}
