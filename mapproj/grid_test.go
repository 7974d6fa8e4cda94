package mapproj

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/internal/base/globe"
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
	cone := Projection{Kind: LambertConic, Ellipsoid: WGS84, Lon0: 135, Lat0: 20, Lat1: 20, Lat2: 50}
	southCone := Projection{Kind: LambertConic, Ellipsoid: WGS84, Lon0: 170, Lat0: -40, Lat1: -30, Lat2: -60}
	polar := Projection{Kind: PolarStereographic, Ellipsoid: WGS84, Lon0: 160, Lat1: -71, FalseEasting: 2e6}
	about := func(k Kind, lon0 float64) Projection { return Projection{Kind: k, Ellipsoid: WGS84, Lon0: lon0} }
	return map[string]Grid{
		"eqc":                 centred(t, about(Equirectangular, 0), 30, -40, 0.5, 0),
		"eqc, date line":      centred(t, about(Equirectangular, 180), -10, -175, 0.5, 0),
		"mercator, date line": centred(t, about(Mercator, 0), 35, 179, 5e4, 0),
		"mercator, rotated":   centred(t, about(Mercator, 140), -35, 143, 5e4, 25),
		"lcc":                 centred(t, cone, 38, 140, 1e5, 0),
		"lcc south":           centred(t, southCone, -45, -178, 1e5, -10),
		"ps beside the pole":  centred(t, polar, -66, -20, 5e4, 0),
		"sinusoidal":          centred(t, about(Sinusoidal, 0), 45, 100, 2e4, 0),
		"laea, date line":     centred(t, about(LambertAzimuthal, 170), 50, 179, 5e4, 0),
		"mollweide":           centred(t, about(Mollweide, 180), -20, -170, 5e4, 0),
		"utm":                 centred(t, UTM(WGS84, 60, true), -40, 178, 2e4, 0),
		"cea":                 centred(t, about(CylindricalEqualArea, 0), 30, 179, 5e4, 0),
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
					min(want[2], globe.Wrap(lon-middle)),
					max(want[3], globe.Wrap(lon-middle)),
				}
			}
		}
		want[2], want[3] = globe.Wrap(want[2]+middle), globe.Wrap(want[3]+middle)
		if s, n, w, e := g.Bounds(); !near(s, want[0], 1e-4) || !near(n, want[1], 1e-4) || !near(w, want[2], 1e-4) ||
			!near(e, want[3], 1e-4) {
			t.Errorf("%s: got %v, want %v", name, []float64{s, n, w, e}, want)
		}
	}
}

func TestGridsRoundTheWorld(t *testing.T) {
	polar := centred(t, Projection{Kind: PolarStereographic, Ellipsoid: WGS84, Lon0: -45, Lat1: 70}, 87, 10, 5e4, 0)
	if _, north, west, east := polar.Bounds(); north != 90 || west != -180 || east != 180 {
		t.Errorf("a grid that holds the pole reaches north to %v, and from %v to %v", north, west, east)
	}
	step := float64(float32(1. / 12))
	for _, west := range []float64{-180, -20} {
		g := Grid{Cols: 4320, Rows: 2160, X0: west + step/2, Y0: 90 - step/2, DX: step, DY: step}
		g.Ellipsoid = WGS84
		if s, n, w, e := g.Bounds(); s != -90 || !near(n, 90, 1e-9) || w != -180 || e != 180 {
			t.Errorf("from %v: the bounds are %v", west, []float64{s, n, w, e})
		}
		for _, lon := range []float64{-180, 180, -20, -20.0000001, 340, 0} {
			if _, col := g.Cell(0, lon); !(col >= -0.5 && col < 4319.5) || math.Abs(globe.Wrap(g.X0+col*step-lon)) > 1e-4 {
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

func TestBoundsWhereTheGridLeavesTheWorld(t *testing.T) {
	const tile = 1111950.5197665 // of MODIS
	modis := Projection{Kind: Sinusoidal, Ellipsoid: Ellipsoid{SemiMajor: 6371007.181}}
	ease := Projection{Kind: LambertAzimuthal, Ellipsoid: WGS84, Lat0: 90}
	moll := Projection{Kind: Mollweide, Ellipsoid: WGS84}
	for name, c := range map[string]struct {
		Grid
		want [4]float64
	}{
		"h00v08": {Grid{Projection: modis, X0: -17.5 * tile, Y0: tile / 2, DX: tile}, [4]float64{0, 10, -180, -170}},
		"EASE 2": {Grid{Projection: ease, DX: 18e6}, [4]float64{-84.634, 90, -180, 180}},
		"disc":   {Grid{Projection: ease, DX: 26e6}, [4]float64{-90, 90, -180, 180}},
		"world":  {Grid{Projection: moll, DX: 37e6}, [4]float64{-90, 90, -180, 180}},
	} {
		c.Cols, c.Rows, c.DY = 1, 1, c.DX
		s, n, w, e := c.Bounds()
		for i, got := range []float64{s, n, w, e} {
			if !near(got, c.want[i], 1e-3) {
				t.Errorf("%s: got %v, want %v", name, []float64{s, n, w, e}, c.want)
			}
		}
	}
}

func TestUnevenAxes(t *testing.T) {
	p := Projection{Ellipsoid: WGS84}
	x, y := Axis{Centres: []float64{170, 175, 185, 205}}, Axis{Centres: []float64{10, 9, 5}}
	g, err := GridOf(p, x, y)
	if again, _ := GridOf(p, x, y); err != nil || g.Even() || g != again {
		t.Fatalf("got %+v, %v", g, err)
	}
	if s, n, w, e := g.Bounds(); [4]float64{s, n, w, e} != [4]float64{3, 10.5, 167.5, -145} {
		t.Errorf("the bounds are %v", []float64{s, n, w, e})
	}
	if lat, lon := g.Cut(1, 2, 2, 2).Centre(1, 1); lat != 5 || lon != -155 {
		t.Errorf("the last cell of a cut is at %v, %v", lat, lon)
	}
	if row, col := g.Cell(7.1, -165.1); math.Round(row) != 1 || math.Round(col) != 2 {
		t.Errorf("a point beside two edges is in row %v, column %v", row, col)
	}
	even, err := GridOf(p, Axis{Centres: []float64{0, 1.001, 2}}, Axis{Centres: []float64{5}, Edges: []float64{6, 4}})
	if want := (Grid{Projection: p, Cols: 3, Rows: 1, Y0: 5, DX: 1, DY: 2}); err != nil || even != want {
		t.Errorf("even axes give %+v, %v", even, err)
	}
	_, err = GridOf(p, Axis{Centres: []float64{0, 2, 1}}, y)
	wantError(t, err, "out of order")
}
