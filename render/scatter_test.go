package render

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"testing"

	"github.com/octsconv/octsconv/extract/matchup"
)

func scatterOf(t *testing.T, pairs ...matchup.Pairs) image.Image {
	t.Helper()
	var matchups []*matchup.Matchup
	for _, p := range pairs {
		matchups = append(matchups, &matchup.Matchup{Column: "chl", Pairs: p})
	}
	var file bytes.Buffer
	if err := Scatter(&file, matchups); err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestScatterPutsTheProductUpward(t *testing.T) {
	// The axes span seven sixths of the three decades, so each decade is 2/7 of the panel.
	img := scatterOf(t, matchup.Pairs{Log: true, Measured: []float64{0.01, 10, 1}, Product: []float64{0.01, 10, 0.1}})
	at := func(x, y float64) color.RGBA {
		const decade = scatterPanel * 2.0 / 7
		return color.RGBAModel.Convert(img.At(scatterLeft+int((x+0.25)*decade), scatterTop+scatterPanel-int((y+0.25)*decade))).(color.RGBA)
	}
	if dot, mirrored := at(2, 1), at(1, 2); int(dot.B)-int(dot.R) < 50 || mirrored != white {
		t.Errorf("got %v at the pair, and %v across the diagonal", dot, mirrored)
	}
	if line := at(2.5, 2.5); line != ink {
		t.Errorf("got %v on the 1:1 line", line)
	}
}

func TestScatterOfFewPairs(t *testing.T) {
	one := []float64{290}
	img := scatterOf(
		t, matchup.Pairs{}, matchup.Pairs{Log: true}, matchup.Pairs{Measured: one, Product: one},
		matchup.Pairs{Log: true, Measured: []float64{1e300}, Product: one},
	)
	if got := img.Bounds().Size(); got != image.Pt(3*scatterSide, 2*scatterSide) {
		t.Errorf("four plots take %v", got)
	}
}
