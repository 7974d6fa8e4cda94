package render

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/land"
)

// graticuleSteps are the distances between lines to choose from, in degrees.
var graticuleSteps = []float64{0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60}

// lines returns round angles from low to high, about as many as fit a length in pixels.
func (c *canvas) lines(low, high float64, length int) []float64 {
	most := max(3, float64(length)/(215*c.unit))
	i, _ := slices.BinarySearch(graticuleSteps, (high-low)/most)
	return multiples(graticuleSteps[min(i, len(graticuleSteps)-1)], low-1e-4, high+1e-4)
}

func (c *canvas) drawGraticule(e *earth) {
	p := &pen{clip: e.panel}
	labels := &edgeLabels{canvas: c, panel: e.panel}
	var inner []label
	switch {
	case e.upright():
		c.straightGraticule(e, p, labels)
	case e.outlined:
		c.worldGraticule(e, p)
	default:
		inner = c.curvedGraticule(e, p, labels)
	}
	c.stroke(p, 1.4, gridInk)
	for _, l := range inner {
		c.writeOnData(l, ink)
	}
	if e.hasCut() {
		outline := &pen{clip: e.panel.Inset(-1)}
		for _, lon := range []float64{e.grid.Lon0 - almost180, e.grid.Lon0 + almost180} {
			e.trace(outline, land.Point{Lon: lon, Lat: -90}, land.Point{Lon: lon, Lat: 90})
		}
		c.stroke(outline, 2, ink)
	}
}

const (
	// almost180 keeps a meridian on its own side of the cut.
	almost180         = 180 - 1e-7
	worldMeridianStep = 60
)

// worldGraticule draws the graticule of a world that has an outline, and labels the parallels beside that.
func (c *canvas) worldGraticule(e *earth, p *pen) {
	for _, lon := range multiples(worldMeridianStep, -179, 180) {
		e.trace(p, land.Point{Lon: lon, Lat: -90}, land.Point{Lon: lon, Lat: 90})
	}
	for _, lat := range multiples(30, -60, 60) {
		west := e.point(lat, e.grid.Lon0-almost180)
		p.line(west, e.point(lat, e.grid.Lon0+almost180))
		// The outline slants more towards the poles.
		gap := (16 + math.Abs(lat)/3) * c.unit
		if e.holds(e.point(lat, e.grid.Lon0)) {
			c.write(c.label(latitude(lat), labelSize, point{west.x - gap, west.y}, 1, 0.5), ink)
		}
	}
}

func (c *canvas) straightGraticule(e *earth, p *pen, labels *edgeLabels) {
	left, right := float64(e.panel.Min.X), float64(e.panel.Max.X)
	top, bottom := float64(e.panel.Min.Y), float64(e.panel.Max.Y)
	// The edges come from the grid, since a map of the world may start at any meridian.
	_, middle := e.position(point{(left + right) / 2, (top + bottom) / 2})
	_, quarter := e.position(point{(3*left + right) / 4, (top + bottom) / 2})
	width := 4 * math.Mod(middle-quarter+360, 360)
	for _, lon := range c.lines(middle-width/2, middle+width/2, e.panel.Dx()) {
		x := (left+right)/2 + (lon-middle)/width*(right-left)
		p.line(point{x, top}, point{x, bottom})
		labels.add(longitude(lon), bottomEdge, x, true)
	}
	for _, lat := range c.lines(e.South, e.North, e.panel.Dy()*3/2) {
		y := e.point(lat, middle).y
		p.line(point{left, y}, point{right, y})
		labels.add(latitude(lat), leftEdge, y, true)
	}
}

// curvedGraticule draws the graticule of a region. It returns the labels that belong
// inside the panel: those of parallels around a pole.
func (c *canvas) curvedGraticule(e *earth, p *pen, labels *edgeLabels) (inner []label) {
	polar := e.East-e.West == 360 && !e.hasCut()
	length := max(e.panel.Dx(), e.panel.Dy())
	parallels, meridians := c.lines(e.South, e.North, length), c.lines(e.West, e.East, length)
	meridianEdges, parallelEdges := []edge{bottomEdge, topEdge}, []edge{leftEdge, rightEdge}
	if polar {
		meridians = multiples(30, -180, 180)
		parallels = c.lines(e.South, e.North, length*2/3)
		parallels = slices.DeleteFunc(parallels, func(lat float64) bool { return math.Abs(lat) >= 90 })
		meridianEdges, parallelEdges = append(meridianEdges, parallelEdges...), nil
	} else if e.northIsSideways() {
		meridianEdges, parallelEdges = parallelEdges, meridianEdges
	}
	for _, lat := range parallels {
		exits := e.trace(p, land.Point{Lon: e.West, Lat: lat}, land.Point{Lon: e.East, Lat: lat})
		labels.addAt(latitude(lat), exits, parallelEdges)
		if l, ok := c.labelOnDiagonal(e, lat); ok && polar {
			inner = append(inner, l)
		}
	}
	for _, lon := range meridians {
		exits := e.trace(p, land.Point{Lon: lon, Lat: e.South}, land.Point{Lon: lon, Lat: e.North})
		labels.addAt(longitude(lon), exits, meridianEdges)
	}
	return inner
}

// northIsSideways reports whether the meridian through the panel's middle runs more across it than down it.
func (e *earth) northIsSideways() bool {
	middle := e.panel.Min.Add(e.panel.Max).Div(2)
	lat, lon := e.position(point{float64(middle.X), float64(middle.Y)})
	a, b := e.point(lat, lon), e.point(lat-math.Copysign(0.01, lat), lon)
	return math.Abs(a.x-b.x) > math.Abs(a.y-b.y)
}

// labelOnDiagonal labels a parallel where it crosses the way from the pole to the farthest corner.
func (c *canvas) labelOnDiagonal(e *earth, lat float64) (label, bool) {
	pole := e.point(math.Copysign(90, cmp.Or(e.grid.Lat1, e.grid.Lat0)), 0)
	var far point
	reach := 0.0
	for _, corner := range e.corners() {
		if onMap, _ := e.position(corner); !math.IsNaN(onMap) && corner.distance(pole) > reach*1.02 {
			far = corner
			reach = corner.distance(pole)
		}
	}
	_, lon := e.position(far)
	if math.IsNaN(lon) {
		lon = e.grid.Lon0
	}
	at := e.point(lat, lon)
	l := c.label(latitude(lat), noteSize, at, 0.5, 0.5)
	return l, e.holds(at) && l.box(c.px(8)).In(e.panel)
}

// exit is where a line of the graticule meets the panel's frame.
type exit struct {
	edge edge
	at   float64 // along the edge
}

// trace draws a meridian or a parallel, and returns where it meets the frame.
func (e *earth) trace(p *pen, from, to land.Point) (exits []exit) {
	const steps = 2000
	position := func(step int) land.Point {
		// The ends lie a little outside the map's bounds, so that the line leaves the panel.
		part := float64(step) / steps
		return land.Point{Lon: from.Lon + part*(to.Lon-from.Lon), Lat: max(-90, min(from.Lat+part*(to.Lat-from.Lat), 90))}
	}
	for step := -2; step < steps+2; step++ {
		start, end := position(step), position(step+1)
		a, b := e.point(start.Lat, start.Lon), e.point(end.Lat, end.Lon)
		if !e.joins(a, b, start, end) {
			continue
		}
		p.line(a, b)
		if e.holds(b) {
			a, b = b, a
		}
		if e.holds(a) && !e.holds(b) {
			exits = append(exits, leaving(e.panel, a, b))
		}
	}
	return exits
}

// leaving returns where the short line from in to out leaves the panel.
func leaving(panel image.Rectangle, in, out point) exit {
	switch {
	case out.y > float64(panel.Max.Y):
		return exit{bottomEdge, in.x}
	case out.y < float64(panel.Min.Y):
		return exit{topEdge, in.x}
	case out.x < float64(panel.Min.X):
		return exit{leftEdge, in.y}
	}
	return exit{rightEdge, in.y}
}
