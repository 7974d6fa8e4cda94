package render

import (
	"image"
	"image/color"
	"image/draw"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// raster is the surface of PNG and GIF.
type raster struct {
	pixels *image.RGBA
	dpi    float64
	setter *typesetter
}

func newRaster(size image.Point, dpi float64, setter *typesetter) *raster {
	r := &raster{image.NewRGBA(image.Rectangle{Max: size}), dpi, setter}
	r.fillRect(r.pixels.Rect, white)
	return r
}

func (r *raster) fillRect(rect image.Rectangle, colour color.Color) {
	draw.Draw(r.pixels, rect, image.NewUniform(colour), image.Point{}, draw.Over)
}

func (r *raster) drawImage(img *image.RGBA) {
	draw.Draw(r.pixels, img.Rect, img, img.Rect.Min, draw.Src)
}

func (r *raster) encode(w io.Writer, notes []note) error { return encodePNG(w, r.pixels, notes, r.dpi) }

// paint lays a colour on as thickly as cover says.
func (r *raster) paint(cover *image.Alpha, colour color.Color) {
	draw.DrawMask(r.pixels, cover.Rect, image.NewUniform(colour), image.Point{}, cover, cover.Rect.Min, draw.Over)
}

// around returns the pixels within reach of the box around some points.
func (r *raster) around(reach float64, points ...point) image.Rectangle {
	limit := pointOf(r.pixels.Rect.Max)
	low, high := limit, point{}
	for _, p := range points {
		low = point{min(low.x, p.x-reach), min(low.y, p.y-reach)}
		high = point{max(high.x, p.x+reach), max(high.y, p.y+reach)}
	}
	if !(low.x < high.x && low.y < high.y) {
		return image.Rectangle{}
	}
	high = point{min(high.x+1, limit.x), min(high.y+1, limit.y)}
	return image.Rect(int(max(low.x, 0)), int(max(low.y, 0)), int(high.x), int(high.y))
}

func (r *raster) fillPolygon(corners []point, colour color.Color) {
	box := r.around(1, corners...)
	if box.Empty() {
		return
	}
	origin := pointOf(box.Min)
	outline := vector.NewRasterizer(box.Dx(), box.Dy())
	outline.MoveTo(float32(corners[0].x-origin.x), float32(corners[0].y-origin.y))
	for _, p := range corners[1:] {
		outline.LineTo(float32(p.x-origin.x), float32(p.y-origin.y))
	}
	outline.ClosePath()
	outline.Draw(r.pixels, box, image.NewUniform(colour), image.Point{})
}

func (r *raster) strokeLines(lines [][]point, width float64, colour color.Color) {
	radius := width / 2
	var box image.Rectangle
	for _, line := range lines {
		box = box.Union(r.around(radius+1, line...))
	}
	cover := image.NewAlpha(box)
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			// In short pieces, a slanting line visits few pixels that it does not cover.
			pieces := math.Ceil(min(line[i-1].distance(line[i]), 4*MaxWidth)/16 + 1e-9)
			for piece := 0.0; piece < pieces; piece++ {
				from, to := line[i-1].towards(line[i], piece/pieces), line[i-1].towards(line[i], (piece+1)/pieces)
				coverSegment(cover, r.around(radius+0.5, from, to).Intersect(box), from, to, radius)
			}
		}
	}
	r.paint(cover, colour)
}

// coverSegment raises the cover of the pixels in box to their share of a line from a to b.
func coverSegment(cover *image.Alpha, box image.Rectangle, a, b point, radius float64) {
	dx, dy := b.x-a.x, b.y-a.y
	perSquare := 1 / max(dx*dx+dy*dy, 1e-12)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			at := point{float64(x) + 0.5, float64(y) + 0.5}
			along := max(0, min(((at.x-a.x)*dx+(at.y-a.y)*dy)*perSquare, 1))
			if share := radius + 0.5 - at.distance(a.towards(b, along)); share > 0 {
				i := cover.PixOffset(x, y)
				cover.Pix[i] = max(cover.Pix[i], uint8(255*min(share, 2*radius, 1)))
			}
		}
	}
}

func (r *raster) drawText(run textRun, colour color.Color) {
	d := font.Drawer{Dst: r.pixels, Src: image.NewUniform(colour), Face: r.setter.face(run.size)}
	if !run.upward {
		d.Dot = fixed.Point26_6{X: fixed.Int26_6(math.Round(64 * run.start.x)), Y: fixed.I(int(math.Round(run.start.y)))}
		d.DrawString(run.text)
		return
	}
	size := int(run.size) + 1
	flat := image.NewAlpha(image.Rect(-size, -size, d.MeasureString(run.text).Ceil()+size, size))
	d.Dst, d.Src = flat, image.Opaque
	d.DrawString(run.text)
	start := image.Pt(int(math.Round(run.start.x)), int(math.Round(run.start.y)))
	turned := image.NewAlpha(image.Rect(-size, -flat.Rect.Max.X, size, size).Add(start))
	for y := flat.Rect.Min.Y; y < flat.Rect.Max.Y; y++ {
		for x := flat.Rect.Min.X; x < flat.Rect.Max.X; x++ {
			turned.SetAlpha(start.X+y, start.Y-1-x, flat.AlphaAt(x, y))
		}
	}
	r.paint(turned, colour)
}
