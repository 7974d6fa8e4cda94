package render

import (
	"cmp"
	"context"
	"image"
	"image/color"
	"io"
	"math"

	"github.com/octsconv/octsconv/mapproj"
)

// The layout of a figure of the default width, in pixels.
const (
	sideMargin   = 150  // beside the panel, for labels
	topMargin    = 215  // above it: title, period and labels
	bottomMargin = 335  // below it: labels, colour bar and footnote
	tallestPanel = 1700 // keeps a figure within a page
	narrowest    = 1300 // leaves room for the text
)

// writeFigure draws the subject with all that explains it.
func (s *subject) writeFigure(ctx context.Context, w io.Writer, opts Options) error {
	setter, err := newTypesetter()
	if err != nil {
		return err
	}
	c := &canvas{typesetter: setter, unit: float64(cmp.Or(opts.Width, DefaultWidth)) / DefaultWidth}
	panel := c.layOut(s.aspect())
	values, err := s.shrink(ctx, panel.Dx(), panel.Dy())
	if err != nil {
		return err
	}
	colours, err := s.colours(func(visit func(int, []float32)) error { visit(0, values); return nil }, opts)
	if err != nil {
		return err
	}
	below, above := c.paint(panel, values, colours)
	c.frame(panel, ink)
	if s.grid == nil {
		c.drawAxes(panel, s.cols, s.rows)
	} else if err := c.drawEarth(panel, *s.grid, values); err != nil {
		return err
	}
	c.drawBar(panel.Max.Y+c.px(105), colours, s.legend(), below, above)
	middle, room := float64(c.Rect.Dx())/2, float64(c.Rect.Dx()-c.px(60))
	c.write(c.fitted(cmp.Or(opts.Title, s.title()), titleSize, point{middle, 72 * c.unit}, 0.5, room), ink)
	c.write(c.fitted(s.when(), legendSize, point{middle, 128 * c.unit}, 0.5, room), ink)
	c.write(
		c.fitted(s.footnote()+scarcity(values), noteSize, point{middle, float64(c.Rect.Dy()) - 28*c.unit}, 0.5, room),
		faintInk,
	)
	if s.Synthetic {
		c.markSynthetic(panel)
	}
	return encode(w, c.RGBA, s.notes(colours), 300*c.unit)
}

// aspect returns the panel's width over its height.
func (s *subject) aspect() float64 {
	g := s.grid
	if g == nil {
		return float64(s.cols) / float64(s.rows)
	}
	aspect := float64(g.Cols) * g.DX / (float64(g.Rows) * g.DY)
	if south, north, west, east := g.Bounds(); g.Kind == mapproj.Equirectangular && north-south < 90 && east-west < 360 {
		// Shapes are true at the middle of a region, not at the equator.
		aspect *= math.Cos(min(math.Abs(south+north)/2, 75) * math.Pi / 180)
	}
	return aspect
}

// layOut makes a white figure, and returns where its panel lies.
func (c *canvas) layOut(aspect float64) image.Rectangle {
	width := min(DefaultWidth-2*sideMargin, tallestPanel*aspect)
	size := image.Pt(c.px(width), c.px(width/aspect))
	c.RGBA = image.NewRGBA(
		image.Rect(0, 0, c.px(max(width+2*sideMargin, narrowest)), size.Y+c.px(topMargin+bottomMargin)),
	)
	c.fill(c.Rect, white)
	return image.Rectangle{Max: size}.Add(image.Pt((c.Rect.Dx()-size.X)/2, c.px(topMargin)))
}

// span returns the cells, of n, that pixel i of size stands for: those centred
// in it, or else the one at its centre.
func span(i, size, n int) (from, to int) {
	if size >= n {
		from = (2*i + 1) * n / (2 * size)
		return from, from + 1
	}
	return (2*i*n + size - 1) / (2 * size), (2*(i+1)*n + size - 1) / (2 * size)
}

// shrink returns, for each pixel of a panel, the mean of its cells that have data, or NaN.
func (s *subject) shrink(ctx context.Context, width, height int) ([]float32, error) {
	pixels := make([]float32, 0, width*height)
	sums, counts, cells := make([]float64, width), make([]float64, width), make([][2]int, width)
	for x := range cells {
		cells[x][0], cells[x][1] = span(x, width, s.cols)
	}
	err := s.eachLine(ctx, func(line int, values []float32) {
		for x, own := range cells {
			for _, value := range values[own[0]:own[1]] {
				if isFinite(value) {
					sums[x] += float64(value)
					counts[x]++
				}
			}
		}
		before := len(pixels)
		for y := before / width; y < height; y++ {
			if _, to := span(y, height, s.rows); to != line+1 {
				break
			}
			for x := range sums {
				pixels = append(pixels, float32(sums[x]/counts[x]))
			}
		}
		if len(pixels) > before {
			clear(sums)
			clear(counts)
		}
	})
	return pixels, err
}

// paint colours the panel, and reports whether values lie below and above the colour bar.
func (c *canvas) paint(panel image.Rectangle, values []float32, colours *colours) (below, above bool) {
	for i, value := range values {
		if isFinite(value) {
			at := colours.position(float64(value))
			below, above = below || at < -1e-6, above || at > 1+1e-6
			c.SetRGBA(panel.Min.X+i%panel.Dx(), panel.Min.Y+i/panel.Dx(), colours.table[shade(at)])
		}
	}
	return below, above
}

// markSynthetic puts the mark on the panel itself, where cropping leaves it.
func (c *canvas) markSynthetic(panel image.Rectangle) {
	l := c.label(syntheticMark, legendSize, point{float64(panel.Min.X + c.px(34)), float64(panel.Min.Y + c.px(34))}, 0, 0)
	c.fill(l.box(c.px(14)), color.NRGBA{0xff, 0xff, 0xff, 0xe8})
	c.frame(l.box(c.px(14)), warningInk)
	c.write(l, warningInk)
}

// drawAxes numbers the pixels and lines of a scene, from 0.
func (c *canvas) drawAxes(panel image.Rectangle, pixels, lines int) {
	labels := edgeLabels{canvas: c, panel: panel}
	labels.add("line", leftEdge, float64(panel.Min.Y)-45*c.unit, false)
	labels.add("pixel", bottomEdge, float64(panel.Max.X)+75*c.unit, false)
	for _, axis := range []struct {
		edge            edge
		n, start, width int
	}{{bottomEdge, pixels, panel.Min.X, panel.Dx()}, {leftEdge, lines, panel.Min.Y, panel.Dy()}} {
		for _, t := range linearTicks(0, float64(max(axis.n-1, 1)), max(1, min(axis.n-1, axis.width/c.px(150)))) {
			if t.value < float64(axis.n) {
				labels.add(t.label, axis.edge, float64(axis.start)+(t.value+0.5)/float64(axis.n)*float64(axis.width), true)
			}
		}
	}
}
