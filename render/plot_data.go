package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/octsconv/octsconv/product"
)

// plotData is the [plot.Plotter] that fills the panel between a plot's axes. Unlike
// gonum's own plotters it takes NaN for a gap, and draws a density as an image.
type plotData struct {
	plot    Plot
	canvas  *canvas
	panel   image.Rectangle // set by drawing
	colours *colours        // of the density, set by drawing
}

// Plot implements [plot.Plotter].
func (d *plotData) Plot(area draw.Canvas, g *plot.Plot) {
	p, c := d.plot, d.canvas
	low, high := pixelOf(area.Min), pixelOf(area.Max)
	d.panel = image.Rect(int(math.Round(low.x)), int(math.Round(high.y)), int(math.Round(high.x)), int(math.Round(low.y)))
	toX, toY := g.Transforms(&area)
	place := func(x, y float64) point {
		if !p.X.shows(x) || !p.Y.shows(y) {
			return point{math.NaN(), math.NaN()}
		}
		return pixelOf(vg.Point{X: toX(x), Y: toY(y)})
	}
	if p.Density != nil {
		d.drawDensity()
	}
	drawFit := func(fit Fit, colour color.Color) {
		at := func(x float64) point { return place(x, p.Y.unscaled(fit.Slope*p.X.scaled(x)+fit.Intercept)) }
		line := &pen{clip: d.panel}
		line.line(at(g.X.Min), at(g.X.Max))
		c.stroke(line, 3.5, colour)
	}
	if p.OneToOne {
		drawFit(Fit{Slope: 1}, ink)
	}
	for i, fit := range p.Fits {
		drawFit(fit, seriesColour(max(len(p.Series), 1)+i))
	}
	for i, s := range p.Series {
		points := make([]point, len(s.Y))
		for j, x := range s.xs() {
			points[j] = place(x, s.Y[j])
		}
		d.drawSeries(points, s.Style, seriesColour(i))
	}
	c.frame(d.panel, ink)
	corner := pointOf(d.panel.Min)
	for i, text := range p.Notes {
		c.writeOnData(c.label(text, noteSize, point{corner.x + 26, corner.y + 26 + 1.35*noteSize*float64(i)}, 0, 0), ink)
	}
	if p.Synthetic {
		c.markSynthetic(pointOf(d.panel.Max.Sub(image.Pt(34, 34))), 1)
	}
}

func (d *plotData) drawSeries(points []point, style Style, colour color.RGBA) {
	missing := func(i int) bool { return i < 0 || i >= len(points) || math.IsNaN(points[i].x) }
	if style != Dots {
		line := &pen{clip: d.panel}
		for i := 1; i < len(points); i++ {
			line.line(points[i-1], points[i])
		}
		d.canvas.stroke(line, 3.5, colour)
	}
	fill, diameter := straight(colour), 12.0
	if style == Dots {
		fill.A = 0xa0
		diameter = 18
	}
	for i, at := range points {
		// A value between two gaps has no line to show it.
		if !missing(i) && (style != Line || missing(i-1) && missing(i+1)) {
			dot := &pen{clip: d.panel}
			dot.line(at, at)
			d.canvas.stroke(dot, diameter, fill)
		}
	}
}

func (d *plotData) drawDensity() {
	density := d.plot.Density
	counts := slices.DeleteFunc(slices.Clone(density.Counts), func(n float64) bool { return !(n > 0 && n < 1e300) })
	if len(counts) == 0 {
		return
	}
	most := slices.Max(counts)
	least := min(max(slices.Min(counts), most/1e5), most/10)
	d.colours = newColours(product.Display{Min: least, Max: most, Log: true})
	d.colours.fillTable(Viridis)
	img := image.NewRGBA(d.panel)
	size := d.panel.Size()
	for y := range size.Y {
		row := density.Counts[(size.Y-1-y)*density.Side/size.Y*density.Side:]
		for x := range size.X {
			colour := white
			if count := row[x*density.Side/size.X]; count > 0 {
				colour = d.colours.of(float32(count))
			}
			img.SetRGBA(d.panel.Min.X+x, d.panel.Min.Y+y, colour)
		}
	}
	d.canvas.drawImage(img)
}
