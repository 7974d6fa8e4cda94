package mapproj

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
)

func scenes() map[string]orbit {
	dateLine, northPole, southPole := gac, gac, lac
	dateLine.startArg, dateLine.nodeLon = 178, 0
	northPole.startArg, northPole.lines = 88, 160
	southPole.startArg, southPole.tilt = 269.8, 0
	return map[string]orbit{"gac": gac, "lac": lac, "date line": dateLine, "far north": northPole, "far south": southPole}
}

// overPole is a swath with the north pole in its middle, which no OCTS scene reaches.
func overPole(line, pixel float64) (lat, lon float64) {
	return vector{(line - 30) * 5e-4, math.Sinh((pixel-200)/300) * 0.1, 1}.position()
}

func TestSwathsFollowTheOrbit(t *testing.T) {
	for name, o := range scenes() {
		t.Run(name, func(t *testing.T) { interpolated(t, o.ties(), o.lines, o.pixels).check(t, o.truth, 80, nil) })
	}
	t.Run("full size", func(t *testing.T) {
		o := fullScenes()["gac"]
		interpolated(t, o.ties(), o.lines, o.pixels).check(t, o.truth, 80, nil)
	})
	t.Run("over the pole", func(t *testing.T) {
		interpolated(t, tiesOf(overPole, steps(0, 60, 2), steps(0, 401, 20)), 60, 401).check(t, overPole, 23, nil)
	})
}

// The cubics in latitude and longitude must follow the spline they stand in for.
func TestShortcutStaysOnTheSpline(t *testing.T) {
	for arg := 0.0; arg < 360; arg += 3.7 {
		o := gac
		o.lines, o.startArg, o.tilt = 5, arg, 20
		for _, pixels := range [][]float64{gac.ties().Pixels, steps(0, 400, 57)} {
			ties := tiesOf(o.truth, steps(0, o.lines, 2), pixels)
			knots, solver := make([]knot, len(pixels)), newSplineSolver(pixels)
			spline := func(line, pixel float64) (lat, lon float64) {
				for i := 0; pixel == 0 && i < len(knots); i++ {
					knots[i].point = vector{}
					for _, row := range []float64{math.Floor(line / 2), math.Ceil(line / 2)} {
						at := int(row)*len(pixels) + i
						knots[i].point = knots[i].point.plus(horizonAt(float64(ties.Lat[at]), float64(ties.Lon[at])).up)
					}
				}
				if pixel == 0 {
					solver.solve(knots)
				}
				i, _ := slices.BinarySearch(pixels, pixel)
				i = max(min(i-1, len(pixels)-2), 0)
				var c cubic
				c.set(&knots[i], &knots[i+1], pixels[i], pixels[i+1]-pixels[i])
				return c.point(pixel).position()
			}
			interpolated(t, ties, o.lines, o.pixels).check(t, spline, 23, nil)
		}
	}
}

func TestTiePointsKeepTheirPositions(t *testing.T) {
	for name, o := range scenes() {
		ties := o.ties()
		s := interpolated(t, ties, o.lines, o.pixels)
		for i := range ties.Lat {
			lat, lon := s.at(int(ties.Lines[i/len(ties.Pixels)]), int(ties.Pixels[i%len(ties.Pixels)]))
			if float32(lat) != ties.Lat[i] || float32(lon) != ties.Lon[i] {
				t.Fatalf("%s: tie point %d moved from %v, %v to %v, %v", name, i, ties.Lat[i], ties.Lon[i], lat, lon)
			}
		}
	}
}

// checkWindow compares a window, which may reach outside the swath, with the whole.
func (s swath) checkWindow(t *testing.T, line, pixel, lines, pixels int) {
	lat, lon, alone := make([]float32, lines*pixels), make([]float32, lines*pixels), make([]float32, 2*lines*pixels)
	s.Positions(lat, lon, line, pixel, lines, pixels)
	s.Positions(alone, nil, line, pixel, lines, pixels)
	s.Positions(nil, alone[len(lat):], line, pixel, lines, pixels)
	same := func(got float32, want float64) bool {
		return float64(got) == want || math.IsNaN(float64(got)) && math.IsNaN(want)
	}
	for i := range lat {
		l, p, wantLat, wantLon := line+i/pixels, pixel+i%pixels, nan, nan
		if l >= 0 && l < s.lines && p >= 0 && p < s.pixels {
			wantLat, wantLon = s.at(l, p)
		}
		if !same(lat[i], wantLat) || !same(lon[i], wantLon) || !same(alone[i], wantLat) ||
			!same(alone[len(lat)+i], wantLon) {
			t.Errorf("window %v: line %d, pixel %d is at %v, %v, and in the whole at %v, %v",
				[]int{line, pixel, lines, pixels}, l, p, lat[i], lon[i], wantLat, wantLon)
			return
		}
	}
}

func TestEveryWindowGivesTheSameBits(t *testing.T) {
	holed := gac.ties()
	holed.Lat[5*21+7], holed.Lat[9*21], holed.Lat[12*21+19] = -999, -999, -999
	swaths := []swath{
		interpolated(t, holed, 30, 400),
		interpolated(t, tiesOf(overPole, steps(0, 60, 2), steps(0, 401, 20)), 60, 401),
		interpolated(t, tiesOf(gac.truth, []float64{1.5, 8.5}, []float64{30.3, 50.1, 50.4, 90.7, 130.5}), 20, 200),
		interpolated(t, tiesOf(gac.truth, steps(0, 9, 1), steps(0, 40, 1)), 9, 40),
		interpolated(t, tiesOf(gac.truth, steps(0, 9, 2), []float64{3}), 9, 8),
	}
	for _, o := range scenes() {
		swaths = append(swaths, interpolated(t, o.ties(), o.lines, o.pixels))
	}
	var wg sync.WaitGroup
	for _, s := range swaths {
		for seed := range uint64(2) {
			wg.Go(func() {
				r := rand.New(rand.NewPCG(seed, 1))
				for range 400 {
					s.checkWindow(t, r.IntN(s.lines+4)-3, r.IntN(s.pixels+10)-6, r.IntN(4), r.IntN(1<<r.IntN(9)+1))
				}
			})
		}
	}
	wg.Wait()
}

func TestBreaks(t *testing.T) {
	for _, o := range []orbit{gac, lac} {
		o.lines = 12 * o.linesPerScan
		tilted := o
		tilted.tilt += 20
		scan := float64(o.linesPerScan)
		for name, c := range map[string]struct {
			after     geometry
			announced bool
		}{
			"tilt":      {tilted.truth, false},
			"lost scan": {func(line, pixel float64) (lat, lon float64) { return o.truth(line+scan, pixel) }, false},
			"repeat":    {func(line, pixel float64) (lat, lon float64) { return o.truth(line-scan, pixel) }, false},
			"slight":    {func(line, pixel float64) (lat, lon float64) { return o.truth(line+scan/4, pixel) }, true},
		} {
			for _, row := range []int{2, 5, 10} {
				t.Run(name, func(t *testing.T) {
					truth := func(line, pixel float64) (lat, lon float64) {
						if line >= float64(row)*scan {
							return c.after(line, pixel)
						}
						return o.truth(line, pixel)
					}
					ties := tiesOf(truth, o.ties().Lines, o.ties().Pixels)
					if c.announced {
						ties.Breaks = []int{0, row}
					}
					interpolated(t, ties, o.lines, o.pixels).check(t, truth, 80, nil)
				})
			}
		}
	}
}

func TestStretchOfOneRowPlacesOnlyItsLine(t *testing.T) {
	ties := lac.ties()
	ties.Breaks = []int{2, 3}
	interpolated(t, ties, lac.lines, lac.pixels).check(
		t,
		lac.truth,
		80,
		func(line, _ int) bool { return line/10 == 2 && line != 24 },
	)
}

// Away from nadir the lines of a scan fan out, and overlap those of the next.
func TestBowTies(t *testing.T) {
	truth := func(line, pixel float64) (lat, lon float64) {
		middle := math.Floor(line/10)*10 + 4.5
		offNadir := pixel/1111 - 1
		return lac.truth(middle+(line-middle)*(1+offNadir*offNadir), pixel)
	}
	for name, lines := range map[string][]float64{
		"every line": steps(0, 30, 1), "first and last": {0, 9, 10, 19, 20, 29},
	} {
		t.Run(name, func(t *testing.T) {
			interpolated(t, tiesOf(truth, lines, lac.ties().Pixels), 30, lac.pixels).check(t, truth, 80, nil)
		})
	}
}

func TestSparseRows(t *testing.T) {
	interpolated(t, tiesOf(gac.truth, steps(50, 600, 100), gac.ties().Pixels), 600, 400).check(t, gac.truth, 80, nil)
}

func TestInvalidTiePoints(t *testing.T) {
	const row, col = 3, 8 // line 34, pixel 800
	for _, bad := range [][2]float32{
		{-999, -999}, {float32(nan), 100}, {40, float32(math.Inf(1))}, {90.5, 100}, {40, 361}, {0, 0},
	} {
		ties := lac.ties()
		first := row * len(ties.Pixels)
		ties.Lat[first+col], ties.Lon[first+col] = bad[0], bad[1]
		interpolated(t, ties, lac.lines, lac.pixels).check(t, lac.truth, 80, func(line, pixel int) bool {
			return line > 24 && line < 44 && pixel > 700 && pixel < 900
		})
		for i := range ties.Pixels {
			ties.Lat[first+i], ties.Lon[first+i] = bad[0], bad[1]
		}
		interpolated(t, ties, lac.lines, lac.pixels).check(
			t,
			lac.truth,
			80,
			func(line, _ int) bool { return line/10 == row },
		)
	}
}

// A corrupt tie point can be a possible position, and would bend its whole row.
func TestStrayTiePoint(t *testing.T) {
	for _, degrees := range []float32{0.05, -3, 40} {
		ties := lac.ties()
		ties.Lat[3*len(ties.Pixels)+8] += degrees
		interpolated(t, ties, lac.lines, lac.pixels).check(t, lac.truth, 80, func(line, _ int) bool { return line/10 == 3 })
	}
}

func TestEveryPixelATiePoint(t *testing.T) {
	ties := tiesOf(gac.truth, steps(0, 5, 1), steps(0, 9, 1))
	ties.Lat[13], ties.Lon[20] = -999, ties.Lon[20]-360
	s := interpolated(t, ties, 5, 9)
	s.check(t, gac.truth, 3, func(line, pixel int) bool { return line == 1 && pixel == 4 })
}

func TestFewTiePoints(t *testing.T) {
	// It starts at a true 0°N 0°E, which must not be taken for a missing frame.
	plane := func(line, pixel float64) (lat, lon float64) { return line * 0.01, pixel * 0.01 }
	lattices := [][]float64{{4}, {0, 8}, {2, 7}, {0, 3, 8}, {0.5, 2.5, 5, 7.5}}
	for _, lines := range lattices {
		for _, pixels := range lattices {
			interpolated(t, tiesOf(plane, lines, pixels), 9, 9).check(t, plane, 1, func(line, pixel int) bool {
				return len(lines) == 1 && line != 4 || len(pixels) == 1 && pixel != 4
			})
		}
	}
}

func TestExtrapolationIsLimited(t *testing.T) {
	s := interpolated(t, tiesOf(gac.truth, steps(10, 21, 2), steps(150, 251, 10)), 40, 400)
	s.check(t, gac.truth, 80, func(line, pixel int) bool { return line < 8 || line > 22 || pixel < 140 || pixel > 260 })
}

func TestNewInterpolatorRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*TiePoints){
		"no lines are listed":       func(t *TiePoints) { t.Lines = nil },
		"pixel numbers must ascend": func(t *TiePoints) { t.Pixels[3] = t.Pixels[2] },
		"NaN is not a line number":  func(t *TiePoints) { t.Lines[0] = nan },
		"do not fill 60 rows of 21": func(t *TiePoints) { t.Lon = t.Lon[1:] },
		"a break at row 60":         func(t *TiePoints) { t.Breaks = []int{60} },
	} {
		ties := gac.ties()
		spoil(&ties)
		_, err := NewInterpolator(ties, gac.lines, gac.pixels)
		wantError(t, err, want)
	}
	_, err := NewInterpolator(gac.ties(), 0, 400)
	wantError(t, err, "0 lines")
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
