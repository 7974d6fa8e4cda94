package render

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Plot is one panel of lines, dots or densities.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Density, unless nil, lies under the series, and sets the range of both axes.
	Density *Density
	// OneToOne makes the panel square, gives both axes one range, and draws the line y = x.
	OneToOne bool
	// Fits are straight lines, of log10 y on log10 x where the axes are logarithmic.
	Fits []Fit
	// Notes are lines of text for the upper-left corner.
	Notes     []string
	Synthetic bool // marks the plot as not showing observations
}

// Axis is one side of a plot.
type Axis struct {
	Label string // see [AxisLabel]
	Log   bool   // values that are not positive are then left out
	// Min and Max are the ends. If they are equal, the axis spans the data.
	Min, Max float64
}

// Series is a curve or a cloud of points. A value that is NaN leaves a gap.
type Series struct {
	Label string // for the key; none if empty
	X, Y  []float64
	// Times stand in place of X, and make the x axis a calendar in UTC.
	Times []time.Time
	Style Style
}

// Style is how a series is drawn.
type Style uint8

// The styles.
const (
	Line Style = iota
	Dots
	LineAndDots
)

// Fit is the line y = Slope*x + Intercept. It is left out if Slope is NaN.
type Fit struct {
	Label            string
	Slope, Intercept float64
}

// Density is a square histogram of pairs.
type Density struct {
	// Min and Max are the outer edges along both axes. The cells between them are equal on the axes' scale.
	Min, Max float64
	// Counts holds Side rows of Side cells, from the least y and the least x.
	Side   int
	Counts []float64
	Label  string // of the colour bar
}

// The size of a plot with its labels, in pixels.
const (
	squareSide = 1100
	wideHeight = 850
	mostPlots  = 60
)

// WritePlots draws plots on one page: square ones up to three abreast, others one above the other.
func WritePlots(w io.Writer, format Format, plots ...Plot) error {
	if len(plots) == 0 || len(plots) > mostPlots {
		return fmt.Errorf("a page takes 1 to %d plots, not %d", mostPlots, len(plots))
	}
	across, cell := 1, image.Pt(DefaultWidth, wideHeight)
	if !slices.ContainsFunc(plots, func(p Plot) bool { return !p.OneToOne }) {
		across, cell = min(len(plots), 3), image.Pt(squareSide, squareSide)
	}
	c := &canvas{unit: 1}
	var err error
	c.typesetter, err = newTypesetter()
	if err != nil {
		return err
	}
	below := 0 // the room for keys and colour bars
	notes := []note{{titleKey, plots[0].Title}, {softwareKey, "octsconv"}}
	for _, p := range plots {
		if err := p.check(); err != nil {
			return fmt.Errorf("plot %q: %w", p.Title, err)
		}
		height := keyRowHeight*len(c.keyRows(p.keyItems(), cell.X)) + 10
		if p.Density != nil {
			height += barHeight
		}
		below = max(below, height)
		if mark := (note{warningKey, syntheticMark}); p.Synthetic && !slices.Contains(notes, mark) {
			notes = append(notes, mark)
		}
	}
	down := (len(plots) + across - 1) / across
	if err := c.open(format, image.Pt(across*cell.X, down*(cell.Y+below))); err != nil {
		return err
	}
	for i, p := range plots {
		c.drawPlot(image.Rectangle{Max: cell}.Add(image.Pt(i%across*cell.X, i/across*(cell.Y+below))), p)
	}
	return c.encode(w, notes)
}

func (p Plot) check() error {
	for _, s := range p.Series {
		if len(s.xs()) != len(s.Y) {
			return fmt.Errorf("series %q has %d values of x and %d of y", s.Label, len(s.xs()), len(s.Y))
		}
	}
	if d := p.Density; d != nil && (d.Side < 1 || len(d.Counts) != d.Side*d.Side) {
		return errors.New("the counts of its density do not fill a square")
	}
	return nil
}

// xs returns X, or the times as Unix seconds.
func (s Series) xs() []float64 {
	if s.Times == nil {
		return s.X
	}
	seconds := make([]float64, len(s.Times))
	for i, t := range s.Times {
		seconds[i] = float64(t.UnixMilli()) / 1e3
	}
	return seconds
}

func (p Plot) keyItems() (items []keyItem) {
	const most = 24
	for i, s := range p.Series {
		item := keyItem{s.Label, seriesColour(i), keyLine}
		if s.Style == Dots {
			item.style = keyDot
		}
		if s.Label != "" {
			items = append(items, item)
		}
	}
	if len(items) > most {
		items = append(items[:most], keyItem{fmt.Sprintf("and %d more", len(items)-most), white, keyLine})
	}
	if p.OneToOne {
		items = append(items, keyItem{"1:1", ink, keyLine})
	}
	for i, fit := range p.Fits {
		if fit.Label != "" && !math.IsNaN(fit.Slope) {
			items = append(items, keyItem{fit.Label, seriesColour(max(len(p.Series), 1) + i), keyLine})
		}
	}
	return items
}

// drawPlot has gonum/plot lay out and draw a plot within an area, and adds its key below that.
func (c *canvas) drawPlot(area image.Rectangle, p Plot) {
	g := plot.New()
	g.BackgroundColor = nil
	var xs, ys []float64
	timed := false
	for _, s := range p.Series {
		xs = append(xs, s.xs()...)
		ys = append(ys, s.Y...)
		timed = timed || s.Times != nil
	}
	if p.OneToOne {
		xs = append(xs, ys...)
		ys = xs
	}
	if d := p.Density; d != nil {
		p.X.Min, p.X.Max = d.Min, d.Max
		p.Y.Min, p.Y.Max = d.Min, d.Max
	}
	data := &plotData{plot: p, canvas: c}
	g.Add(data)
	p.X.apply(&g.X, xs, timed)
	p.Y.apply(&g.Y, ys, false)

	inner := image.Rect(area.Min.X+30, area.Min.Y+100, area.Max.X-60, area.Max.Y-30)
	target := draw.Canvas{Canvas: newVGCanvas(c), Rectangle: vgRectangle(inner)}
	if p.OneToOne {
		size := g.DataCanvas(target).Size()
		spare := size.X - size.Y
		target = draw.Crop(target, max(spare, 0)/2, -max(spare, 0)/2, 0, min(spare, 0))
	}
	g.Draw(target)

	middle := float64(data.panel.Min.X+data.panel.Max.X) / 2
	c.write(c.centred(p.Title, legendSize+4, point{middle, float64(data.panel.Min.Y - 36)}, float64(area.Dx()-220)), ink)
	top := area.Max.Y
	if data.colours != nil {
		c.drawBar(image.Rect(data.panel.Min.X-100, top, data.panel.Max.X+100, top+barHeight), data.colours, p.Density.Label)
		top += barHeight
	}
	c.drawKey(c.keyRows(p.keyItems(), area.Dx()), point{float64(area.Min.X+area.Max.X) / 2, float64(top)})
}

// apply sets up one of gonum's axes to show the values.
func (a Axis) apply(axis *plot.Axis, values []float64, timed bool) {
	axis.Min, axis.Max = a.ends(values, timed)
	axis.Label.Text = printable(a.Label)
	axis.Label.TextStyle.Font = plotFont(legendSize)
	axis.Label.Padding = 4
	axis.Tick.Label.Font = plotFont(labelSize)
	axis.Tick.Length = 4
	axis.Padding = 0
	ticks := linearTicks(axis.Min, axis.Max, 7)
	switch {
	case timed:
		ticks = timeTicks(axis.Min, axis.Max)
	case a.Log:
		axis.Scale = plot.LogScale{}
		ticks = logTicks(axis.Min, axis.Max)
	}
	var marks plot.ConstantTicks
	for _, t := range ticks {
		marks = append(marks, plot.Tick{Value: t.value, Label: t.label})
	}
	axis.Tick.Marker = marks
}

func plotFont(pixels float64) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(pixels * pointsPerPixel)}
}

// shows reports whether a value has a place on the axis.
func (a Axis) shows(x float64) bool { return math.Abs(x) < 1e300 && (!a.Log || x > 1e-300) }

func (a Axis) scaled(x float64) float64 {
	if a.Log {
		return math.Log10(x)
	}
	return x
}

func (a Axis) unscaled(x float64) float64 {
	if a.Log {
		return math.Pow(10, max(-305, min(x, 305)))
	}
	return x
}

// ends returns the range that was asked for, or else that of the values with a margin.
func (a Axis) ends(values []float64, timed bool) (low, high float64) {
	if a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max) {
		return a.Min, a.Max
	}
	values = slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !a.shows(x) })
	if len(values) > 0 {
		low, high = a.scaled(slices.Min(values)), a.scaled(slices.Max(values))
	}
	margin := (high - low) / 25
	switch {
	case timed && margin == 0:
		margin = 24 * 60 * 60
	case !timed && margin <= 1e-7*math.Abs(high):
		margin = max(0.5, math.Abs(high)/100)
	}
	return a.unscaled(low - margin), a.unscaled(high + margin)
}
