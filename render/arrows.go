package render

import (
	"image"
	"math"
	"slices"

	"github.com/octsconv/octsconv/mapproj"
)

// Arrow is a vector at a position.
type Arrow struct {
	Lat, Lon    float64
	East, North float64
}

// Arrows are a field of vectors, such as currents. They are drawn to one scale, which a key shows.
type Arrows struct {
	Vectors []Arrow
	Units   string // as UDUNITS spells them
}

func (c *canvas) drawArrows(e *earth, arrows Arrows) {
	var shown []Arrow
	var sizes []float64
	var box image.Rectangle
	for _, a := range arrows.Vectors {
		at := e.point(a.Lat, a.Lon)
		if size := math.Hypot(a.East, a.North); e.holds(at) && size > 0 && !math.IsInf(size, 0) {
			shown = append(shown, a)
			sizes = append(sizes, size)
			box = box.Union(image.Rect(0, 0, 1, 1).Add(image.Pt(int(at.x), int(at.y))))
		}
	}
	if len(shown) == 0 {
		return
	}
	slices.Sort(sizes)
	usual := sizes[len(sizes)*9/10]
	// All but the longest tenth end before the next arrow begins.
	spacing := math.Sqrt(float64(box.Dx()*box.Dy()) / float64(len(shown)))
	perUnit := max(28*c.unit, min(spacing, 130*c.unit)) / usual
	p := &pen{clip: e.panel}
	for _, a := range shown {
		at := e.point(a.Lat, a.Lon)
		ahead := e.point(mapproj.Destination(a.Lat, a.Lon, math.Atan2(a.East, a.North)*180/math.Pi, 10))
		c.addArrow(p, at, at.towards(ahead, perUnit*math.Hypot(a.East, a.North)/at.distance(ahead)))
	}
	c.stroke(p, 6, veil)
	c.stroke(p, 3, ink)

	reference := roundStep(usual * 0.7)
	tip := point{float64(e.panel.Max.X) - 30*c.unit, float64(e.panel.Max.Y) - 45*c.unit}
	tail := point{tip.x - reference*perUnit, tip.y}
	l := c.label(number(reference)+" "+typeset(arrows.Units), labelSize, point{tail.x - 16*c.unit, tip.y}, 1, 0.5)
	key := l.box(c.px(16))
	key.Max.X = int(tip.x) + c.px(16)
	c.fillRect(key, white)
	c.frame(key, ink)
	c.write(l, ink)
	p = &pen{clip: e.panel}
	c.addArrow(p, tail, tip)
	c.stroke(p, 3, ink)
}

func (c *canvas) addArrow(p *pen, tail, tip point) {
	base := tip.towards(tail, min(0.4, 14*c.unit/tail.distance(tip)))
	dx, dy := 0.45*(tip.y-base.y), 0.45*(base.x-tip.x)
	p.line(tail, tip)
	p.line(point{base.x + dx, base.y + dy}, tip)
	p.line(tip, point{base.x - dx, base.y - dy})
}
