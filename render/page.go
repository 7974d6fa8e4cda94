package render

import (
	"cmp"
	"context"
	"image"
	"image/color"
	"math"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// The layout of a figure of the default width, in pixels.
const (
	sideMargin   = 150  // beside the panel, for labels
	topMargin    = 215  // above it: title, period and labels
	labelMargin  = 105  // below it: labels
	footMargin   = 55   // at the bottom: the footnote
	tallestPanel = 1700 // keeps a figure within a page
	narrowest    = 1300 // leaves room for the text
)

// page is the layout of a figure, and all else that the frames of an animation share.
type page struct {
	canvas
	width   int
	panel   image.Rectangle // where the data lie
	earth   *earth          // nil for the lines of a scene
	colours *colours        // nil for true colour
}

func (s *subject) newPage(defaultWidth int) (*page, error) {
	p := &page{canvas: canvas{unit: float64(cmp.Or(s.Width, defaultWidth)) / DefaultWidth}}
	aspect := s.aspect()
	width := min(DefaultWidth-2*sideMargin, tallestPanel*aspect)
	size := image.Pt(p.px(width), p.px(width/aspect))
	p.width = p.px(max(width+2*sideMargin, narrowest))
	p.panel = image.Rectangle{Max: size}.Add(image.Pt((p.width-size.X)/2, p.px(topMargin)))
	var err error
	p.typesetter, err = newTypesetter()
	if err == nil && s.grid != nil {
		p.earth, err = newEarth(*s.grid, p.panel, p.unit)
	}
	return p, err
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

// shrink returns the values of each band in each pixel of the panel.
func (p *page) shrink(ctx context.Context, s *subject) ([][]float32, error) {
	bands := make([][]float32, len(s.bands))
	for i, f := range s.bands {
		var err error
		bands[i], err = s.shrink(ctx, f, p.panel.Size(), f.Categorical)
		if err != nil {
			return nil, err
		}
	}
	return bands, nil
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
// For classes, which have no mean, it is the first of those cells.
func (s *subject) shrink(ctx context.Context, f *product.Field, size image.Point, classes bool) ([]float32, error) {
	pixels := make([]float32, 0, size.X*size.Y)
	columns := make([]struct {
		from, to   int
		sum, count float64
	}, size.X)
	for x := range columns {
		columns[x].from, columns[x].to = span(x, size.X, s.cols)
	}
	err := s.eachLine(ctx, f, func(line int, values []float32) {
		for x := range columns {
			column := &columns[x]
			for _, value := range values[column.from:column.to] {
				if ieee.IsFinite(value) && (!classes || column.count == 0) {
					column.sum += float64(value)
					column.count++
				}
			}
		}
		before := len(pixels)
		for y := before / size.X; y < size.Y; y++ {
			if _, to := span(y, size.Y, s.rows); to != line+1 {
				break
			}
			for _, column := range columns {
				pixels = append(pixels, float32(column.sum/column.count))
			}
		}
		for x := 0; x < size.X && len(pixels) > before; x++ {
			columns[x].sum, columns[x].count = 0, 0
		}
	})
	return pixels, err
}

// draw gives the page a new surface, and draws the whole figure on it.
func (p *page) draw(ctx context.Context, format Format, s *subject, bands [][]float32) error {
	img, err := p.paint(ctx, s, bands)
	if err != nil {
		return err
	}
	hasBar := p.colours != nil && p.colours.classes == nil
	key := p.keyRows(p.keyItems(s), p.width)
	barTop := p.panel.Max.Y + p.px(labelMargin)
	keyTop := barTop
	if hasBar {
		keyTop += p.px(barHeight)
	}
	height := keyTop + p.px(float64(len(key)*keyRowHeight+footMargin))
	if err := p.open(format, image.Pt(p.width, height)); err != nil {
		return err
	}
	p.drawImage(img)
	if p.earth == nil {
		p.frame(p.panel, ink)
		p.drawAxes(p.panel, s.cols, s.rows)
	} else {
		p.drawEarth(p.earth, s.trueColour() || len(s.overlays) > 0)
		p.drawArrows(p.earth, s.Arrows)
	}
	if hasBar {
		p.drawBar(image.Rect(0, barTop, p.width, keyTop), p.colours, AxisLabel(s.bands[0].Parameter))
	}
	middle := float64(p.width) / 2
	room := float64(p.width - p.px(60))
	p.drawKey(key, point{middle, float64(keyTop)})
	p.write(p.centred(cmp.Or(s.Title, s.title()), titleSize, point{middle, 72 * p.unit}, room), ink)
	p.write(p.centred(when(s.info), legendSize, point{middle, 128 * p.unit}, room), ink)
	footnote := s.footnote(p.earth) + scarcity(bands[0])
	p.write(p.centred(footnote, noteSize, point{middle, float64(height) - 28*p.unit}, room), faintInk)
	if s.info.Synthetic {
		p.markSynthetic(point{float64(p.panel.Min.X + p.px(34)), float64(p.panel.Min.Y + p.px(34))}, 0)
	}
	return nil
}

func (p *page) keyItems(s *subject) (items []keyItem) {
	if p.colours != nil {
		for _, class := range p.colours.classes {
			items = append(items, class.keyItem)
		}
	}
	for i, f := range s.overlays {
		items = append(items, keyItem{text: cmp.Or(f.LongName, f.Name), colour: overlayColours[i]})
	}
	return items
}

// paint returns the panel: the data, land, and the overlays on top.
func (p *page) paint(ctx context.Context, s *subject, bands [][]float32) (*image.RGBA, error) {
	img := image.NewRGBA(p.panel)
	set := func(i int, c color.RGBA) { *(*[4]uint8)(img.Pix[4*i:]) = [4]uint8{c.R, c.G, c.B, c.A} }
	var isLand []bool
	if p.earth != nil {
		isLand = p.earth.shownAsLand(bands[0], s.landIsOver())
		s.warnOfHidden(bands[0], isLand)
	}
	for i, value := range bands[0] {
		switch {
		case isLand != nil && isLand[i]:
			set(i, landColour)
		case !ieee.IsFinite(value) || s.trueColour() && !ieee.IsFinite(bands[1][i]+bands[2][i]):
			set(i, white)
		case s.trueColour():
			set(i, color.RGBA{brightness(value), brightness(bands[1][i]), brightness(bands[2][i]), 0xff})
		default:
			set(i, p.colours.of(value))
		}
	}
	for n, f := range s.overlays {
		shares, err := s.shrink(ctx, f, p.panel.Size(), false)
		if err != nil {
			return nil, err
		}
		for i, share := range shares {
			if share >= 0.5 {
				set(i, overlayColours[n])
			}
		}
	}
	return img, nil
}

// markSynthetic puts the mark on the panel itself, where cropping leaves it. Its upper-left corner
// is at the point for align 0, and its lower-right corner for 1.
func (c *canvas) markSynthetic(at point, align float64) {
	l := c.label(syntheticMark, legendSize, at, align, align)
	c.fillRect(l.box(c.px(14)), veil)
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
				at := float64(axis.start) + (t.value+0.5)/float64(axis.n)*float64(axis.width)
				labels.add(t.label, axis.edge, at, true)
			}
		}
	}
}
