package render

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/extract/matchup"
)

func plotted(t *testing.T, plots ...Plot) image.Image {
	t.Helper()
	var file bytes.Buffer
	if err := WritePlots(&file, PNG, plots...); err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// boxOf returns the box around the pixels of a colour.
func boxOf(img image.Image, want color.RGBA) (box image.Rectangle) {
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			if colourAt(img, x, y) == want {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func TestPlotsPutValuesInTheirPlaces(t *testing.T) {
	// The lower right quarter of the density is full, and a line runs up from the middle to the upper left corner.
	img := plotted(t, Plot{
		X: Axis{Log: true}, Y: Axis{Log: true}, OneToOne: true,
		Density: &Density{Min: 0.01, Max: 100, Side: 2, Counts: []float64{0, 9, 0, 0}},
		Series:  []Series{{X: []float64{1, 0.01, math.NaN(), -1}, Y: []float64{1, 100, 1, 1}}},
	})
	plot, _ := img.(*image.RGBA)
	above := plot.SubImage(image.Rect(0, 0, squareSide, squareSide))
	full, line := boxOf(above, Viridis.colour(1)), boxOf(above, seriesColour(0))
	near := func(a, b image.Point) bool { return pointOf(a).distance(pointOf(b)) < 5 }
	if full.Dx() < 350 || !near(full.Size(), image.Pt(full.Dy(), full.Dx())) {
		t.Errorf("the full cell is %v", full)
	}
	if !near(line.Max, full.Min) || !near(line.Size(), full.Size()) {
		t.Errorf("the line spans %v beside the cell %v", line, full)
	}
}

func TestPlotsOfFewValues(t *testing.T) {
	one := []float64{290}
	var plots []Plot
	for _, pairs := range []matchup.Pairs{
		{}, {Log: true}, {Measured: one, Product: one}, {Log: true, Measured: []float64{1e299}, Product: one},
	} {
		plots = append(plots, MatchupPlot(&matchup.Matchup{Column: "chl", Pairs: pairs}))
	}
	if got := plotted(t, plots...).Bounds().Dx(); got != 3*squareSide {
		t.Errorf("four plots are %d pixels wide", got)
	}
	lone := plotted(t, Plot{Series: []Series{{Times: []time.Time{time.Unix(860645308, 0)}, Y: one}}})
	if boxOf(lone, seriesColour(0)).Empty() {
		t.Error("a lone value is not drawn")
	}
	if err := WritePlots(io.Discard, PNG, Plot{Series: []Series{{X: one}}}); err == nil {
		t.Error("a series without y is drawn")
	}
}

func TestTimeTicks(t *testing.T) {
	start := time.Date(1996, 11, 1, 0, 0, 0, 0, time.UTC)
	for days, want := range map[int]string{
		2:    "1 Nov 00:00, 1 Nov 06:00, 1 Nov 12:00",
		8:    "1 Nov 1996, 2 Nov 1996, 3 Nov 1996",
		240:  "Nov 1996, Dec 1996, Jan 1997",
		9000: "2000, 2005, 2010",
	} {
		var labels []string
		for _, tick := range timeTicks(float64(start.Unix()), float64(start.AddDate(0, 0, days).Unix()))[:3] {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, ", "); got != want {
			t.Errorf("%d days: got %s, want %s", days, got, want)
		}
	}
}
