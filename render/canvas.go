package render

import (
	"image"
	"image/color"
	"image/draw"
	"math"
)

var (
	white      = color.RGBA{0xff, 0xff, 0xff, 0xff}
	ink        = color.RGBA{0x1a, 0x1a, 0x1a, 0xff}
	faintInk   = color.RGBA{0x55, 0x55, 0x55, 0xff}
	warningInk = color.RGBA{0xc0, 0x10, 0x10, 0xff}
	landColour = color.RGBA{0xd4, 0xd1, 0xcb, 0xff}
	coastInk   = color.RGBA{0x48, 0x48, 0x48, 0xff}
	gridInk    = color.NRGBA{0, 0, 0, 0x50}
)

// point is a place in the figure, in pixels from its upper-left corner.
type point struct{ x, y float64 }

func (p point) distance(q point) float64 {
	dx, dy := p.x-q.x, p.y-q.y
	return math.Sqrt(dx*dx + dy*dy)
}

// canvas is a figure being drawn.
type canvas struct {
	*image.RGBA
	*typesetter
	unit float64 // pixels for each pixel of a figure of the default width
}

// px returns a length, given for a figure of the default width, in whole pixels.
func (c *canvas) px(length float64) int { return max(1, int(math.Round(length*c.unit))) }

func (c *canvas) fill(r image.Rectangle, colour color.Color) {
	draw.Draw(c.RGBA, r, image.NewUniform(colour), image.Point{}, draw.Over)
}

// frame draws a line around r, outside it.
func (c *canvas) frame(r image.Rectangle, colour color.Color) {
	out := r.Inset(-c.px(2))
	c.fill(image.Rect(out.Min.X, out.Min.Y, out.Max.X, r.Min.Y), colour)
	c.fill(image.Rect(out.Min.X, r.Max.Y, out.Max.X, out.Max.Y), colour)
	c.fill(image.Rect(out.Min.X, r.Min.Y, r.Min.X, r.Max.Y), colour)
	c.fill(image.Rect(r.Max.X, r.Min.Y, out.Max.X, r.Max.Y), colour)
}

// pen collects smooth lines within a rectangle. Where they cross they are no darker.
type pen struct {
	cover  *image.Alpha
	radius float64
}

func (c *canvas) pen(clip image.Rectangle, width float64) *pen {
	return &pen{image.NewAlpha(clip), width * c.unit / 2}
}

func (c *canvas) stroke(p *pen, colour color.Color) {
	draw.DrawMask(c.RGBA, p.cover.Rect, image.NewUniform(colour), image.Point{}, p.cover, p.cover.Rect.Min, draw.Over)
}

// line adds the line from a to b.
func (p *pen) line(a, b point) {
	r, reach := p.cover.Rect, p.radius+1
	left, right := max(min(a.x, b.x)-reach, float64(r.Min.X)), min(max(a.x, b.x)+reach, float64(r.Max.X))
	top, bottom := max(min(a.y, b.y)-reach, float64(r.Min.Y)), min(max(a.y, b.y)+reach, float64(r.Max.Y))
	if !(left < right && top < bottom) {
		return
	}
	dx, dy := b.x-a.x, b.y-a.y
	for y := int(top); float64(y) < bottom; y++ {
		for x := int(left); float64(x) < right; x++ {
			at := point{float64(x) + 0.5, float64(y) + 0.5}
			along := max(0, min(((at.x-a.x)*dx+(at.y-a.y)*dy)/max(dx*dx+dy*dy, 1e-12), 1))
			cover := min(p.radius+0.5-at.distance(point{a.x + along*dx, a.y + along*dy}), 2*p.radius, 1)
			if i := p.cover.PixOffset(x, y); cover > 0 {
				p.cover.Pix[i] = max(p.cover.Pix[i], uint8(255*cover))
			}
		}
	}
}
