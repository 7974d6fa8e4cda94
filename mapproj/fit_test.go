package mapproj

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// outlineOf describes a grid as a product would: in float32, without its ellipsoid.
func outlineOf(t *testing.T, g Grid, margin float64) Outline {
	l, err := g.Locator()
	if err != nil {
		t.Fatal(err)
	}
	at := func(cell [2]float64) Position {
		lat, lon := l.Position(cell[0], cell[1])
		return Position{float64(float32(lat)), float64(float32(lon))}
	}
	c := g.corners(margin)
	o := Outline{
		g.Projection,
		g.Cols,
		g.Rows,
		g.DX,
		at(c[0]),
		at(c[1]),
		at(c[2]),
		at(c[3]),
		at([2]float64{float64(g.Rows / 2), float64(g.Cols / 2)}),
		nil,
	}
	o.Projection.Ellipsoid = Ellipsoid{}
	o.Ticks = []Tick{
		{Top, 7, true, at([2]float64{0, 7.6}).Lon},
		{Right, 9, false, at([2]float64{9.4, float64(g.Cols - 1)}).Lat},
	}
	return o
}

// apart returns how far, in cells, one grid puts the cells of another at worst.
func apart(got, want Grid) (worst float64) {
	for i := range 25 {
		row, col := i/5*(want.Rows-1)/4, i%5*(want.Cols-1)/4
		gotRow, gotCol := got.Cell(want.Centre(row, col))
		worst = max(worst, math.Hypot(gotRow-float64(row), gotCol-float64(col)))
	}
	return worst
}

func TestFitRecoversEveryReading(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(3, 1)), 0.0
	for range 600 {
		side, lon := float64(2*r.IntN(2)-1), 360*r.Float64()-180
		lat := side * (15 + 50*r.Float64())
		p := Projection{
			Kind:      Kind(1 + r.IntN(3)),
			Ellipsoid: []Ellipsoid{WGS84, bessel, sphere}[r.IntN(3)],
			Lon0:      globe.Wrap(lon + 20*r.NormFloat64()),
			Lat0:      side * 20, Lat1: side * 20, Lat2: side * 50,
		}
		if p.Kind == PolarStereographic {
			lat, p.Lat1 = side*(60+30*r.Float64()), side*71
		}
		g := centred(t, p, lat, lon, []float64{700, 1400}[r.IntN(2)], float64(r.IntN(2))*20*r.NormFloat64())
		g.Cols, g.Rows = 50+r.IntN(2000), 50+r.IntN(2000)
		o := outlineOf(t, g, float64(r.IntN(2))/2)
		o.Spacing *= []float64{1, 1e-3}[r.IntN(2)]
		fit, err := FitGrid(o)
		if off := apart(fit.Grid, g); err != nil || !(off < 0.1) || fit.Misfit > 0.1 {
			t.Errorf("%+v is fitted %.3f cell off as %+v, %v", g, off, fit, err)
		} else {
			worst = max(worst, off)
		}
	}
	t.Logf("worst error %.4f cell", worst)
}

func TestFitReportsContradictions(t *testing.T) {
	cone := Projection{Kind: LambertConic, Ellipsoid: WGS84, Lon0: 135, Lat0: 20, Lat1: 20, Lat2: 50}
	g := centred(t, cone, 38, 146, 1400, 0)
	g.Cols, g.Rows = 401, 301
	for want, spoil := range map[string]func(*Outline){
		"the lower-left corner": func(o *Outline) { o.LowerLeft.Lat += 0.05 },
		"the centre":            func(o *Outline) { o.Centre.Lon += 0.03 },
		"on the top edge":       func(o *Outline) { o.Ticks[0].Pixel += 3 },
		"on the right edge":     func(o *Outline) { o.Ticks[1].Value += 0.05 },
		"":                      func(o *Outline) { o.Projection.Kind = Mercator },
	} {
		o := outlineOf(t, g, 0)
		spoil(&o)
		if fit, err := FitGrid(o); err != nil || fit.Misfit <= 0.5 || !strings.Contains(fit.Worst, want) {
			t.Errorf("got %+v, %v, want a misfit of %q", fit, err, want)
		}
	}
	o := outlineOf(t, g, 0)
	o.Spacing = 1000
	if fit, err := FitGrid(o); err != nil || !(apart(fit.Grid, g) < 0.01) ||
		!strings.Contains(fit.Assumed, "in place of the stated 1000") {
		t.Errorf("with a wrong spacing got %+v, %v", fit, err)
	}
}

func TestFitRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*Outline){
		"upper-right corner": func(o *Outline) { o.UpperRight.Lat = -999 },
		"make no cells":      func(o *Outline) { o.Cols = 0 },
		"no rectangle":       func(o *Outline) { o.UpperLeft.Lat = 90 },
		"edge 7":             func(o *Outline) { o.Ticks[0].Edge = 7 },
		"eqc":                func(o *Outline) { o.Projection.Kind = Equirectangular },
	} {
		o := outlineOf(t, grids(t)["mercator, rotated"], 0)
		spoil(&o)
		_, err := FitGrid(o)
		wantError(t, err, want)
	}
}
