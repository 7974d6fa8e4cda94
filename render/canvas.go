package render

import (
	"fmt"
	"image"
	"image/color"
	"io"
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
	veil       = color.NRGBA{0xff, 0xff, 0xff, 0xd8} // behind text that lies on data
)

// point is a place in the figure, in pixels from its upper-left corner.
type point struct{ x, y float64 }

func pointOf(p image.Point) point { return point{float64(p.X), float64(p.Y)} }

func (p point) distance(q point) float64 {
	dx, dy := p.x-q.x, p.y-q.y
	return math.Sqrt(dx*dx + dy*dy)
}

// towards returns the point a fraction of the way to q.
func (p point) towards(q point, fraction float64) point {
	return point{p.x + fraction*(q.x-p.x), p.y + fraction*(q.y-p.y)}
}

// surface is what a format must be able to draw. It starts white.
type surface interface {
	fillRect(r image.Rectangle, colour color.Color)
	fillPolygon(corners []point, colour color.Color)
	// strokeLines draws polylines with round ends. Where they cross they are no darker.
	strokeLines(lines [][]point, width float64, colour color.Color)
	drawText(run textRun, colour color.Color)
	// drawImage puts an opaque image at its own bounds.
	drawImage(img *image.RGBA)
	encode(w io.Writer, notes []note) error
}

// note is an item of a picture's metadata.
type note struct{ key, text string }

// canvas is a figure being drawn.
type canvas struct {
	surface
	*typesetter
	bounds image.Rectangle
	unit   float64 // pixels for each pixel of a figure of the default width
}

// dpi is the resolution of a figure of the default width.
const dpi = 300

// open gives the canvas its surface.
func (c *canvas) open(format Format, size image.Point) error {
	var err error
	c.typesetter, err = newTypesetter()
	if err != nil {
		return err
	}
	c.bounds = image.Rectangle{Max: size}
	switch format {
	case PNG:
		c.surface = newRaster(size, dpi*c.unit, c.typesetter)
	case SVG:
		c.surface = &svgSurface{size: size, dpi: dpi * c.unit}
	case PDF:
		c.surface = newPDF(size, dpi*c.unit)
	default:
		return fmt.Errorf("unknown picture format %q: choose from %s, %s, %s", format, PNG, SVG, PDF)
	}
	return nil
}

// px returns a length, given for a figure of the default width, in whole pixels.
func (c *canvas) px(length float64) int { return max(1, int(math.Round(length*c.unit))) }

// frame draws a line around r, outside it.
func (c *canvas) frame(r image.Rectangle, colour color.Color) {
	out := r.Inset(-c.px(2))
	c.fillRect(image.Rect(out.Min.X, out.Min.Y, out.Max.X, r.Min.Y), colour)
	c.fillRect(image.Rect(out.Min.X, r.Max.Y, out.Max.X, out.Max.Y), colour)
	c.fillRect(image.Rect(out.Min.X, out.Min.Y, r.Min.X, out.Max.Y), colour)
	c.fillRect(image.Rect(r.Max.X, out.Min.Y, out.Max.X, out.Max.Y), colour)
}

// pen collects the parts of lines that lie within a rectangle.
type pen struct {
	clip  image.Rectangle
	lines [][]point
}

// stroke draws the pen's lines. The width is that in a figure of the default width.
func (c *canvas) stroke(p *pen, width float64, colour color.Color) {
	if len(p.lines) > 0 {
		c.strokeLines(p.lines, width*c.unit, colour)
	}
}

// line adds the line from a to b, clipped by the method of Liang and Barsky.
func (p *pen) line(a, b point) {
	low, high := pointOf(p.clip.Min), pointOf(p.clip.Max)
	from, to := 0.0, 1.0
	for _, side := range [4]struct{ outward, room float64 }{
		{a.x - b.x, a.x - low.x}, {b.x - a.x, high.x - a.x}, {a.y - b.y, a.y - low.y}, {b.y - a.y, high.y - a.y},
	} {
		switch {
		case side.outward > 0:
			to = min(to, side.room/side.outward)
		case side.outward < 0:
			from = max(from, side.room/side.outward)
		case !(side.outward == 0 && side.room >= 0):
			return
		}
	}
	if !(from <= to) {
		return
	}
	start, end := a.towards(b, from), a.towards(b, to)
	if n := len(p.lines); n > 0 && p.lines[n-1][len(p.lines[n-1])-1].distance(start) < 1e-6 {
		p.lines[n-1] = append(p.lines[n-1], end)
		return
	}
	p.lines = append(p.lines, []point{start, end})
}

func straight(colour color.Color) color.NRGBA {
	c, _ := color.NRGBAModel.Convert(colour).(color.NRGBA)
	return c
}
