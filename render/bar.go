package render

import (
	"image"
	"image/color"
)

// drawBar draws the colour bar with its top at y. An end is pointed if values lie beyond it.
func (c *canvas) drawBar(y int, colours *colours, legend string, below, above bool) {
	width := min(c.px(1300), c.Rect.Dx()-c.px(240))
	bar := image.Rect(0, 0, width, c.px(38)).Add(image.Pt((c.Rect.Dx()-width)/2, y))
	for x := range width {
		c.fill(
			image.Rect(bar.Min.X+x, bar.Min.Y, bar.Min.X+x+1, bar.Max.Y),
			colours.table[shade((float64(x)+0.5)/float64(width))],
		)
	}
	left, right, top, bottom := float64(bar.Min.X), float64(bar.Max.X), float64(bar.Min.Y), float64(bar.Max.Y)
	outline := c.pen(bar.Inset(-c.px(60)), 2)
	outline.line(point{left, top}, point{right, top})
	outline.line(point{left, bottom}, point{right, bottom})
	c.drawBarEnd(outline, bar, bar.Min.X, -1, below, colours.table[0])
	c.drawBarEnd(outline, bar, bar.Max.X, 1, above, colours.table[shades-1])

	ticks := linearTicks(colours.Min, colours.Max, 8)
	if colours.Log {
		ticks = logTicks(colours.Min, colours.Max)
	}
	var previous image.Rectangle
	for _, t := range ticks {
		x, length := left+colours.position(t.value)*float64(width), 7.0
		if l := c.label(t.label, labelSize, point{x, bottom + 24*c.unit}, 0.5, 0); t.label != "" &&
			!l.box(c.px(6)).Overlaps(previous) {
			c.write(l, ink)
			previous, length = l.box(c.px(6)), 13
		}
		outline.line(point{x, bottom}, point{x, bottom + length*c.unit})
	}
	c.stroke(outline, ink)
	c.write(
		c.fitted(legend, legendSize, point{(left + right) / 2, bottom + 105*c.unit}, 0.5, float64(c.Rect.Dx()-c.px(60))),
		ink,
	)
}

// drawBarEnd closes the bar at x, facing left (-1) or right (1).
func (c *canvas) drawBarEnd(outline *pen, bar image.Rectangle, x, facing int, pointed bool, colour color.RGBA) {
	length := 0
	if pointed {
		length = bar.Dy()
	}
	for i := range length {
		c.fill(image.Rect(x+facing*i, bar.Min.Y+(i+1)/2, x+facing*(i+1), bar.Max.Y-(i+1)/2), colour)
	}
	tip := point{float64(x + facing*length), float64(bar.Min.Y+bar.Max.Y) / 2}
	outline.line(point{float64(x), float64(bar.Min.Y)}, tip)
	outline.line(point{float64(x), float64(bar.Max.Y)}, tip)
}
