package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/land"
	"github.com/octsconv/octsconv/mapproj"
)

// graticuleSteps are the distances between lines to choose from, in degrees.
var graticuleSteps = []float64{0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60}

// lines returns round angles from low to high, about as many as fit a length in pixels.
func (c *canvas) lines(low, high float64, length int) []float64 {
	most := max(3, float64(length)/(215*c.unit))
	i, _ := slices.BinarySearch(graticuleSteps, (high-low)/most)
	return multiples(graticuleSteps[min(i, len(graticuleSteps)-1)], low-1e-4, high+1e-4)
}

func (c *canvas) drawGraticule(v *view) {
	p, labels := c.pen(v.panel, 1.4), &edgeLabels{canvas: c, panel: v.panel}
	if v.grid.Rotation == 0 && (v.grid.Kind == mapproj.Equirectangular || v.grid.Kind == mapproj.Mercator) {
		c.straightGraticule(v, p, labels)
		c.stroke(p, gridInk)
		return
	}
	inner := c.curvedGraticule(v, p, labels)
	c.stroke(p, gridInk)
	for _, l := range inner {
		c.fill(l.box(c.px(5)), color.NRGBA{0xff, 0xff, 0xff, 0xc8})
		c.write(l, ink)
	}
}

func (c *canvas) straightGraticule(v *view, p *pen, labels *edgeLabels) {
	left, right, top, bottom := float64(v.panel.Min.X), float64(v.panel.Max.X), float64(v.panel.Min.Y), float64(
		v.panel.Max.Y,
	)
	// The edges come from the grid, since a map of the world may start at any meridian.
	_, middle := v.position(point{(left + right) / 2, (top + bottom) / 2})
	_, quarter := v.position(point{(3*left + right) / 4, (top + bottom) / 2})
	width := 4 * math.Mod(middle-quarter+360, 360)
	for _, lon := range c.lines(middle-width/2, middle+width/2, v.panel.Dx()) {
		x := (left+right)/2 + (lon-middle)/width*(right-left)
		p.line(point{x, top}, point{x, bottom})
		labels.add(longitude(lon), bottomEdge, x, true)
	}
	for _, lat := range c.lines(v.South, v.North, v.panel.Dy()*3/2) {
		y := v.point(lat, middle).y
		p.line(point{left, y}, point{right, y})
		labels.add(latitude(lat), leftEdge, y, true)
	}
}

// curvedGraticule draws the graticule of a cone. It returns the labels that belong
// inside the panel: those of parallels around a pole.
func (c *canvas) curvedGraticule(v *view, p *pen, labels *edgeLabels) (inner []label) {
	polar, length := v.East-v.West == 360, max(v.panel.Dx(), v.panel.Dy())
	parallels, meridians := c.lines(v.South, v.North, length), c.lines(v.West, v.East, length)
	meridianEdges, parallelEdges := []edge{bottomEdge, topEdge}, []edge{leftEdge, rightEdge}
	if polar {
		meridians = multiples(30, -180, 180)
		parallels = slices.DeleteFunc(
			c.lines(v.South, v.North, length*2/3),
			func(lat float64) bool { return math.Abs(lat) >= 90 },
		)
		meridianEdges, parallelEdges = append(meridianEdges, parallelEdges...), nil
	} else if v.northIsSideways() {
		meridianEdges, parallelEdges = parallelEdges, meridianEdges
	}
	for _, lat := range parallels {
		labels.addAt(
			latitude(lat), v.trace(p, land.Point{Lon: v.West, Lat: lat}, land.Point{Lon: v.East, Lat: lat}), parallelEdges,
		)
		if l, ok := c.labelOnDiagonal(v, lat); ok && polar {
			inner = append(inner, l)
		}
	}
	for _, lon := range meridians {
		exits := v.trace(p, land.Point{Lon: lon, Lat: v.South}, land.Point{Lon: lon, Lat: v.North})
		labels.addAt(longitude(lon), exits, meridianEdges)
	}
	return inner
}

// northIsSideways reports whether the meridian through the panel's middle runs more across it than down it.
func (v *view) northIsSideways() bool {
	middle := v.panel.Min.Add(v.panel.Max).Div(2)
	lat, lon := v.position(point{float64(middle.X), float64(middle.Y)})
	a, b := v.point(lat, lon), v.point(lat-math.Copysign(0.01, lat), lon)
	return math.Abs(a.x-b.x) > math.Abs(a.y-b.y)
}

// labelOnDiagonal labels a parallel where it crosses the way from the pole to the farthest corner.
func (c *canvas) labelOnDiagonal(v *view, lat float64) (label, bool) {
	pole, far := v.point(math.Copysign(90, v.grid.Lat1), 0), point{}
	reach := 0.0
	for _, x := range []int{v.panel.Max.X, v.panel.Min.X} {
		for _, y := range []int{v.panel.Max.Y, v.panel.Min.Y} {
			corner := point{float64(x), float64(y)}
			if onMap, _ := v.position(corner); !math.IsNaN(onMap) && corner.distance(pole) > reach*1.02 {
				far, reach = corner, corner.distance(pole)
			}
		}
	}
	_, lon := v.position(far)
	at := v.point(lat, lon)
	l := c.label(latitude(lat), noteSize, at, 0.5, 0.5)
	return l, v.holds(at) && l.box(c.px(8)).In(v.panel)
}

// exit is where a line of the graticule meets the panel's frame.
type exit struct {
	edge edge
	at   float64 // along the edge
}

// trace draws a meridian or a parallel, and returns where it meets the frame.
func (v *view) trace(p *pen, from, to land.Point) (exits []exit) {
	const steps = 2000
	position := func(step int) land.Point {
		// The ends lie a little outside the map's bounds, so that the line leaves the panel.
		part := float64(step) / steps
		return land.Point{Lon: from.Lon + part*(to.Lon-from.Lon), Lat: max(-90, min(from.Lat+part*(to.Lat-from.Lat), 90))}
	}
	for step := -2; step < steps+2; step++ {
		start, end := position(step), position(step+1)
		a, b := v.point(start.Lat, start.Lon), v.point(end.Lat, end.Lon)
		if !v.joins(a, b, start, end) {
			continue
		}
		p.line(a, b)
		if v.holds(b) {
			a, b = b, a
		}
		if v.holds(a) && !v.holds(b) {
			exits = append(exits, leaving(v.panel, a, b))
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
