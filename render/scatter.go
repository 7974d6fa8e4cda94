package render

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/extract/matchup"
)

// The layout of one scatter plot, in pixels at 300 dpi.
const (
	scatterSide   = 1300 // with its labels
	scatterPanel  = 960
	scatterLeft   = 260
	scatterTop    = 130
	scatterAcross = 3 // plots in a row
)

var (
	dotInk = color.NRGBA{0x1f, 0x5f, 0xa8, 0xa0}
	fitInk = color.RGBA{0xd0, 0x60, 0x00, 0xff}
)

// Scatter writes a PNG with a plot of each match-up: the product against the
// measurements, the 1:1 line, the regression and the statistics.
func Scatter(w io.Writer, matchups []*matchup.Matchup) error {
	setter, err := newTypesetter()
	if err != nil {
		return err
	}
	across, down := min(len(matchups), scatterAcross), (len(matchups)+scatterAcross-1)/scatterAcross
	c := &canvas{image.NewRGBA(image.Rect(0, 0, across*scatterSide, down*scatterSide)), setter, 1}
	c.fill(c.Rect, white)
	notes := [][2]string{{"Software", "octsconv"}}
	for i, m := range matchups {
		corner := image.Pt(i%scatterAcross*scatterSide+scatterLeft, i/scatterAcross*scatterSide+scatterTop)
		newScatter(c, image.Rect(0, 0, scatterPanel, scatterPanel).Add(corner), m).draw()
		if mark := [2]string{"Warning", syntheticMark}; m.Synthetic && !slices.Contains(notes, mark) {
			notes = append(notes, mark)
		}
	}
	return encode(w, c.RGBA, notes, 300)
}

// scatter is one plot. Both its axes run from low to high, so 1:1 is the diagonal.
type scatter struct {
	*canvas
	*matchup.Matchup
	panel     image.Rectangle
	low, high float64 // scaled
}

func newScatter(c *canvas, panel image.Rectangle, m *matchup.Matchup) scatter {
	s := scatter{canvas: c, Matchup: m, panel: panel}
	if values := slices.Concat(m.Measured, m.Product); len(values) > 0 {
		s.low, s.high = s.scaled(slices.Min(values)), s.scaled(slices.Max(values))
	}
	margin := (s.high - s.low) / 12
	if margin <= 1e-7*math.Abs(s.high) {
		margin = max(0.5, math.Abs(s.high)/100)
	}
	s.low, s.high = s.low-margin, s.high+margin
	return s
}

func (s scatter) scaled(x float64) float64 {
	if s.Log {
		return math.Log10(x)
	}
	return x
}

// at returns the place in the figure of scaled values.
func (s scatter) at(x, y float64) point {
	perUnit := scatterPanel / (s.high - s.low)
	return point{float64(s.panel.Min.X) + (x-s.low)*perUnit, float64(s.panel.Max.Y) - (y-s.low)*perUnit}
}

func (s scatter) draw() {
	stats := s.Stats()
	s.drawScales()
	s.drawLine(matchup.Line{Slope: 1}, ink)
	s.drawLine(stats.LeastSquares, fitInk)
	for i, x := range s.Measured {
		at := s.at(s.scaled(x), s.scaled(s.Product[i]))
		dot := s.pen(image.Rect(int(at.x), int(at.y), int(at.x), int(at.y)).Inset(-11), 18)
		dot.line(at, at)
		s.stroke(dot, dotInk)
	}
	s.frame(s.panel, ink)
	s.drawKey(stats)
	if s.Synthetic {
		s.write(
			s.label(syntheticMark, legendSize, point{float64(s.panel.Max.X - 30), float64(s.panel.Max.Y - 30)}, 1, 1),
			warningInk,
		)
	}
}

func (s scatter) drawLine(l matchup.Line, colour color.Color) {
	if !math.IsNaN(l.Slope) {
		p := s.pen(s.panel, 3)
		p.line(s.at(s.low, l.Slope*s.low+l.Intercept), s.at(s.high, l.Slope*s.high+l.Intercept))
		s.stroke(p, colour)
	}
}

func (s scatter) drawScales() {
	ticks := linearTicks(s.low, s.high, 6)
	if s.Log {
		ticks = logTicks(math.Pow(10, max(s.low, -300)), math.Pow(10, min(s.high, 300)))
	}
	left, bottom := s.panel.Min.X, s.panel.Max.Y
	for _, t := range ticks {
		at, length := s.at(s.scaled(t.value), s.scaled(t.value)), 9
		if t.label != "" {
			length = 18
			s.write(s.label(t.label, labelSize, point{at.x, float64(bottom + 34)}, 0.5, 0), ink)
			s.write(s.label(t.label, labelSize, point{float64(left - 28), at.y}, 1, 0.5), ink)
		}
		x, y := int(math.Round(at.x)), int(math.Round(at.y))
		s.fill(image.Rect(x-1, bottom, x+1, bottom+length), ink)
		s.fill(image.Rect(left-length, y-1, left, y+1), ink)
	}
	units := ""
	if typeset(s.Parameter.Units) != "" {
		units = " (" + typeset(s.Parameter.Units) + ")"
	}
	middle := float64(left + scatterPanel/2)
	s.write(
		s.fitted(s.Parameter.LongName, legendSize, point{middle, float64(s.panel.Min.Y - 40)}, 0.5, scatterPanel), ink,
	)
	s.write(
		s.fitted("Measured "+s.Column+units, legendSize, point{middle, float64(bottom + 130)}, 0.5, scatterPanel), ink,
	)
	s.writeUpward("Satellite "+s.Parameter.Name+units, left-scatterLeft+50)
}

// writeUpward writes the title of the vertical axis, whose top is at x.
func (s scatter) writeUpward(text string, x int) {
	flat := &canvas{image.NewRGBA(image.Rect(0, 0, scatterPanel, 60)), s.typesetter, s.unit}
	flat.fill(flat.Rect, white)
	flat.write(flat.fitted(text, legendSize, point{scatterPanel / 2, 45}, 0.5, scatterPanel), ink)
	for y := range flat.Rect.Dy() {
		for along := range scatterPanel {
			s.SetRGBA(x+y, s.panel.Max.Y-along, flat.RGBAAt(along, y))
		}
	}
}

// drawKey lists the statistics that are defined, and names the lines in their own colours.
func (s scatter) drawKey(stats matchup.Stats) {
	at := point{float64(s.panel.Min.X + 30), float64(s.panel.Min.Y + 30)}
	write := func(text string, colour color.Color) {
		s.write(s.label(text, noteSize, at, 0, 0), colour)
		at.y += 1.35 * noteSize
	}
	figure := func(name string, x float64, colour color.Color) {
		if !math.IsNaN(x) {
			write(name+" "+strings.Replace(strconv.FormatFloat(x, 'g', 3, 64), "-", "−", 1), colour)
		}
	}
	bias, rmse, scale := stats.Bias, stats.RMSE, ""
	if s.Log {
		bias, rmse, scale = stats.LogBias, stats.LogRMSE, " (log10)"
	}
	write(fmt.Sprintf("N = %d", stats.Count), faintInk)
	figure("median ratio", stats.MedianRatio, faintInk)
	figure("bias"+scale, bias, faintInk)
	figure("RMSE"+scale, rmse, faintInk)
	figure("r"+scale, stats.Correlation, faintInk)
	write("— 1:1", ink)
	figure("— least squares, slope", stats.LeastSquares.Slope, fitInk)
}
