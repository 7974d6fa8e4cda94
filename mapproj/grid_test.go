package mapproj

import (
	"math"
	"testing"
)

// centred returns a grid of 41 by 30 square cells with a position in its middle.
func centred(t testing.TB, p Projection, lat, lon, step, rotation float64) Grid {
	g := Grid{Projection: p, Cols: 41, Rows: 30, DX: step, DY: step, Rotation: rotation}
	x, y := mustProjector(t, p).Forward(lat, lon)
	right, up := g.XY(14.5, 20)
	g.X0, g.Y0 = x-right, y-up
	return g
}

func grids(t testing.TB) map[string]Grid {
	return map[string]Grid{
		"eqc":                 centred(t, Projection{Ellipsoid: WGS84}, 30, -40, 0.5, 0),
		"eqc, date line":      centred(t, Projection{Ellipsoid: WGS84, Lon0: 180}, -10, -175, 0.5, 0),
		"mercator, date line": centred(t, Projection{Mercator, WGS84, 0, 0, 20, 0}, 35, 179, 5e4, 0),
		"mercator, rotated":   centred(t, Projection{Mercator, WGS84, 140, 0, 0, 0}, -35, 143, 5e4, 25),
		"lcc":                 centred(t, Projection{LambertConic, WGS84, 135, 20, 20, 50}, 38, 140, 1e5, 0),
		"lcc south":           centred(t, Projection{LambertConic, WGS84, 170, -40, -30, -60}, -45, -178, 1e5, -10),
		"ps beside the pole":  centred(t, Projection{PolarStereographic, WGS84, 160, 0, -71, 0}, -66, -20, 5e4, 0),
	}
}

func TestCellsAndPositionsAgree(t *testing.T) {
	for name, g := range grids(t) {
		const top, left, rows, cols = 3, 5, 20, 36
		lat, lon := make([]float32, rows*cols), make([]float32, rows*cols)
		g.Positions(lat, nil, top, left, rows, cols)
		g.Positions(nil, lon, top, left, rows, cols)
		for i := range lat {
			row, col := top+i/cols, left+i%cols
			wantLat, wantLon := g.Centre(row, col)
			gotRow, gotCol := g.Cell(wantLat, wantLon)
			if lat[i] != float32(wantLat) || lon[i] != float32(wantLon) || !near(gotRow, float64(row), 1e-6) ||
				!near(gotCol, float64(col), 1e-6) {
				t.Fatalf("%s: cell %d, %d is at %v, %v alone and %v, %v in a window, and found at %v, %v",
					name, row, col, wantLat, wantLon, lat[i], lon[i], gotRow, gotCol)
			}
		}
	}
}

func TestBoundsAreThoseOfTheEdges(t *testing.T) {
	for name, g := range grids(t) {
		l, err := g.Locator()
		if err != nil {
			t.Fatal(err)
		}
		_, middle := l.Centre(15, 20)
		want := [4]float64{90, -90, 180, -180}
		for i := range 2001 {
			row, col := float64(i*g.Rows)/2000-0.5, float64(i*g.Cols)/2000-0.5
			for _, at := range [][2]float64{{row, -0.5}, {row, 40.5}, {-0.5, col}, {29.5, col}} {
				lat, lon := l.Position(at[0], at[1])
				want = [4]float64{
					min(want[0], lat),
					max(want[1], lat),
					min(want[2], wrap(lon-middle)),
					max(want[3], wrap(lon-middle)),
				}
			}
		}
		want[2], want[3] = wrap(want[2]+middle), wrap(want[3]+middle)
		if s, n, w, e := g.Bounds(); !near(s, want[0], 1e-4) || !near(n, want[1], 1e-4) || !near(w, want[2], 1e-4) ||
			!near(e, want[3], 1e-4) {
			t.Errorf("%s: got %v, want %v", name, []float64{s, n, w, e}, want)
		}
	}
}

func TestGridsRoundTheWorld(t *testing.T) {
	polar := centred(t, Projection{PolarStereographic, WGS84, -45, 0, 70, 0}, 87, 10, 5e4, 0)
	if _, north, west, east := polar.Bounds(); north != 90 || west != -180 || east != 180 {
		t.Errorf("a grid that holds the pole reaches north to %v, and from %v to %v", north, west, east)
	}
	step := float64(float32(1. / 12))
	for _, west := range []float64{-180, -20} {
		g := Grid{Projection{Ellipsoid: WGS84}, 4320, 2160, west + step/2, 90 - step/2, step, step, 0}
		if s, n, w, e := g.Bounds(); s != -90 || !near(n, 90, 1e-9) || w != -180 || e != 180 {
			t.Errorf("from %v: the bounds are %v", west, []float64{s, n, w, e})
		}
		for _, lon := range []float64{-180, 180, -20, -20.0000001, 340, 0} {
			if _, col := g.Cell(0, lon); !(col >= -0.5 && col < 4319.5) || math.Abs(wrap(g.X0+col*step-lon)) > 1e-4 {
				t.Errorf("from %v: longitude %v is in column %v", west, lon, col)
			}
		}
	}
}

func TestInvalidGrids(t *testing.T) {
	for want, spoil := range map[string]func(*Grid){
		"has no cells":   func(g *Grid) { g.Rows = 0 },
		"positive":       func(g *Grid) { g.DY = -1 },
		"must be finite": func(g *Grid) { g.X0 = nan },
		"past the pole":  func(g *Grid) { g.Y0 = 91 },
	} {
		g := grids(t)["eqc"]
		spoil(&g)
		wantError(t, g.Validate(), want)
		if lat, _ := g.Centre(0, 0); !math.IsNaN(lat) {
			t.Errorf("%s: the grid still has a cell at latitude %v", want, lat)
		}
	}
}
