package render

import (
	"image"
	"math"
	"slices"
)

type edge uint8

const (
	bottomEdge edge = iota
	topEdge
	leftEdge
	rightEdge
)

// edgeLabels writes labels around a panel, leaving out any that would touch another.
type edgeLabels struct {
	*canvas
	panel image.Rectangle
	taken []image.Rectangle
}

// add writes text beside a place along an edge.
func (e *edgeLabels) add(text string, side edge, at float64, ticked bool) {
	p := e.panel
	gap := 20 * e.unit
	length := e.px(11)
	from := int(math.Round(at - float64(e.px(2))/2))
	to := from + e.px(2)
	var l label
	var mark image.Rectangle
	switch side {
	case bottomEdge:
		l = e.label(text, labelSize, point{at, float64(p.Max.Y) + gap}, 0.5, 0)
		mark = image.Rect(from, p.Max.Y, to, p.Max.Y+length)
	case topEdge:
		l = e.label(text, labelSize, point{at, float64(p.Min.Y) - gap}, 0.5, 1)
		mark = image.Rect(from, p.Min.Y-length, to, p.Min.Y)
	case leftEdge:
		l = e.label(text, labelSize, point{float64(p.Min.X) - gap, at}, 1, 0.5)
		mark = image.Rect(p.Min.X-length, from, p.Min.X, to)
	case rightEdge:
		l = e.label(text, labelSize, point{float64(p.Max.X) + gap, at}, 0, 0.5)
		mark = image.Rect(p.Max.X, from, p.Max.X+length, to)
	}
	if slices.ContainsFunc(e.taken, l.box(e.px(3)).Overlaps) || !l.box(0).In(e.bounds) {
		return
	}
	e.taken = append(e.taken, l.box(e.px(3)))
	e.write(l, ink)
	if ticked {
		e.fillRect(mark, ink)
	}
}

// addAt writes text at each exit that is on one of the edges.
func (e *edgeLabels) addAt(text string, exits []exit, edges []edge) {
	for _, x := range exits {
		if slices.Contains(edges, x.edge) {
			e.add(text, x.edge, x.at, true)
		}
	}
}
