package render

import (
	"image"
	"image/color"
)

// barHeight is the room that a colour bar takes with its labels, in a figure of the default width.
const barHeight = 175

// drawBar draws the colour bar along the top of an area. An end is pointed if values lie beyond it.
func (c *canvas) drawBar(area image.Rectangle, colours *colours, legend string) {
	width := min(c.px(1300), area.Dx()-c.px(240))
	bar := image.Rect(0, 0, width, c.px(38)).Add(area.Min).Add(image.Pt((area.Dx()-width)/2, 0))
	img := image.NewRGBA(bar)
	for x := range width {
		colour := colours.table[shade((float64(x)+0.5)/float64(width))]
		for y := bar.Min.Y; y < bar.Max.Y; y++ {
			img.SetRGBA(bar.Min.X+x, y, colour)
		}
	}
	c.drawImage(img)

	low, high := pointOf(bar.Min), pointOf(bar.Max)
	outline := &pen{clip: c.bounds}
	outline.line(low, point{high.x, low.y})
	outline.line(point{low.x, high.y}, high)
	drawEnd := func(x, facing float64, pointed bool, colour color.RGBA) {
		end := []point{{x, low.y}, {x, (low.y + high.y) / 2}, {x, high.y}}
		if pointed {
			end[1].x += facing * float64(bar.Dy())
			c.fillPolygon(end, colour)
		}
		outline.line(end[0], end[1])
		outline.line(end[1], end[2])
	}
	drawEnd(low.x, -1, colours.below, colours.table[0])
	drawEnd(high.x, 1, colours.above, colours.table[shades-1])

	var previous image.Rectangle
	for _, t := range colours.ticks() {
		x := low.x + colours.position(t.value)*float64(width)
		l := c.label(t.label, labelSize, point{x, high.y + 24*c.unit}, 0.5, 0)
		length := 7.0
		if t.label != "" && !l.box(c.px(6)).Overlaps(previous) {
			c.write(l, ink)
			previous = l.box(c.px(6))
			length = 13
		}
		outline.line(point{x, high.y}, point{x, high.y + length*c.unit})
	}
	c.stroke(outline, 2, ink)
	under := point{(low.x + high.x) / 2, high.y + 105*c.unit}
	c.write(c.centred(legend, legendSize, under, float64(area.Dx()-c.px(60))), ink)
}

// keyItem explains a colour.
type keyItem struct {
	text   string
	colour color.Color
	style  keyStyle
}

type keyStyle uint8

const (
	keyPatch keyStyle = iota
	keyLine
	keyDot
)

// The layout of a key, in a figure of the default width.
const (
	keyRowHeight = 56
	keySymbol    = 60 // the symbol and the space after it
	keyGap       = 50 // between items
)

// keyRows breaks a key into rows that fit a width in pixels. The canvas needs no surface yet.
func (c *canvas) keyRows(items []keyItem, room int) (rows [][]keyItem) {
	used := 0.0
	for _, item := range items {
		width := c.keyWidth(item)
		if len(rows) == 0 || used+width > float64(room) {
			rows = append(rows, nil)
			used = 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], item)
		used += width
	}
	return rows
}

func (c *canvas) keyWidth(item keyItem) float64 {
	return c.label(shortened(item.text), labelSize, point{}, 0, 0).width + (keySymbol+keyGap)*c.unit
}

func shortened(text string) string {
	const most = 56
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// drawKey draws the rows of a key, each centred, from a point at the top of the first.
func (c *canvas) drawKey(rows [][]keyItem, top point) {
	for i, row := range rows {
		at := point{top.x + keyGap*c.unit/2, top.y + (float64(i)*keyRowHeight+16)*c.unit}
		for _, item := range row {
			at.x -= c.keyWidth(item) / 2
		}
		for _, item := range row {
			end := point{at.x + 44*c.unit, at.y}
			switch item.style {
			case keyPatch:
				patch := image.Rect(int(at.x), int(at.y)-c.px(15), int(end.x), int(at.y)+c.px(15))
				c.fillRect(patch, item.colour)
				c.frame(patch, ink)
			case keyLine:
				c.strokeLines([][]point{{at, end}}, 5*c.unit, item.colour)
			case keyDot:
				middle := at.towards(end, 0.5)
				c.strokeLines([][]point{{middle, middle}}, 18*c.unit, item.colour)
			}
			c.write(c.label(shortened(item.text), labelSize, point{at.x + keySymbol*c.unit, at.y}, 0, 0.5), ink)
			at.x += c.keyWidth(item)
		}
	}
}
