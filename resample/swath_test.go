package resample

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// checkFootprints maps a scene finely. A cell must have a pixel within half a
// step of its centre if there is one, and else nothing, give or take slack steps.
func checkFootprints(t *testing.T, s scene, spec GridSpec, slack float64) {
	t.Helper()
	swath, filled := s.swath(), 0
	if spec.Cols == 0 {
		spec.Resolution.Degrees = s.step / 3.3
	}
	eachCell(t, swath, fit(t, spec, swath), Options{}, func(lat, lon float64, value float32) {
		along, across := s.place(lat, lon)
		if !isNaN(value) {
			filled++
			line, pixel := int(value)/s.pixels, int(value)%s.pixels
			if !(max(math.Abs(along-s.distance(line)), math.Abs(across-float64(pixel))) <= 0.5+slack) {
				t.Fatalf("the cell at %.2f along and %.2f across has line %d, pixel %d", along, across, line, pixel)
			}
			return
		}
		for line := range s.lines {
			if math.Abs(along-s.distance(line)) < 0.5-slack && across > slack-0.5 && across < float64(s.pixels)-0.5-slack {
				t.Fatalf("a hole at %.2f along and %.2f across", along, across)
			}
		}
	})
	if filled < s.lines*s.pixels {
		t.Errorf("only %d cells are filled", filled)
	}
}

func TestSwathsInEveryProjection(t *testing.T) {
	for name, s := range map[string]scene{
		"north":     {lat: 40, lon: 140, heading: 193},
		"south":     {lat: -50, lon: -60, heading: 340},
		"date line": {lat: 20, lon: -179.5, heading: 200},
		"equator":   {lat: 2.4, lon: 0.2, heading: 190},
	} {
		s.lines, s.pixels, s.step = 50, 30, 0.1
		for kind := range mapproj.PolarStereographic + 1 {
			t.Run(name+" "+kind.String(), func(t *testing.T) { checkFootprints(t, s, GridSpec{Kind: kind}, 0.01) })
		}
	}
}

func TestSwathAcrossTheEdgeOfAWorldMap(t *testing.T) {
	s := scene{lat: 20, lon: -175, heading: 200, lines: 20, pixels: 15, step: 2}
	checkFootprints(t, s, GridSpec{Bounds: box(-180, -90, 180, 90), Cols: 720, Rows: 360}, 0.05)
	checkFootprints(t, s, GridSpec{Kind: mapproj.Mercator, Bounds: box(-180, -60, 180, 60), Cols: 720, Rows: 300}, 0.05)
}

func TestSwathOverAPole(t *testing.T) {
	for _, s := range []scene{{lat: 88.03, lon: 30, heading: 3}, {lat: -88.03, lon: 170, heading: 182}} {
		s.lines, s.pixels, s.step = 50, 30, 0.1
		checkFootprints(t, s, GridSpec{Kind: mapproj.PolarStereographic}, 0.01)
		checkFootprints(t, s, GridSpec{Cols: 400, Rows: 200}, 0.01)
	}
}

func TestNothingIsInventedBetweenLines(t *testing.T) {
	after := func(first int, jump float64) func(int) float64 {
		return func(line int) float64 {
			if line >= first {
				return float64(line) + jump
			}
			return float64(line)
		}
	}
	for name, along := range map[string]func(int) float64{
		"a missing line":       after(20, 1),
		"a gap between strips": after(stripLines, 30),
		"a gap at the start":   after(1, 5),
		"a tilt backward":      after(30, -12.3),
		"a slew":               func(line int) float64 { return float64(line + 3*max(0, min(line/2-10, 8))) },
		"overlapping scans":    func(line int) float64 { return float64(line - 4*(line/10)) },
		"scans of two lines":   func(line int) float64 { return float64(line) - 0.9*float64(line/2) },
		"lines without positions": func(line int) float64 {
			if line == 0 || line == 17 || line == 19 || line > 30 && line < 45 {
				return math.NaN()
			}
			return float64(line)
		},
	} {
		t.Run(name, func(t *testing.T) {
			checkFootprints(
				t, scene{lat: 40, lon: 140, heading: 193, lines: 70, pixels: 12, step: 0.05, along: along},
				GridSpec{Kind: mapproj.Mercator}, 0.01,
			)
		})
	}
	checkFootprints(t, scene{lat: 40, lon: 140, heading: 193, lines: 1, pixels: 12, step: 0.05}, GridSpec{}, 0.01)
}

func TestAWildPositionIsNotSmeared(t *testing.T) {
	s := scene{lat: 40, lon: 140, heading: 193, lines: 30, pixels: 12, step: 0.1}
	swath := s.swath()
	sound := swath.Positions
	swath.Positions = func(lat, lon []float32, w product.Window) error {
		err := sound(lat, lon, w)
		if i := (15-w.Line)*w.Pixels + 6; i >= 0 && i < w.Len() {
			lat[i], lon[i] = 30, 130
		}
		return err
	}
	eachCell(
		t,
		swath,
		fit(t, GridSpec{Resolution: Resolution{Degrees: 0.04}}, swath),
		Options{},
		func(lat, lon float64, value float32) {
			along, across := s.place(lat, lon)
			if !isNaN(value) && value != float32(math.Round(along)*12+math.Round(across)) &&
				math.Abs(along-math.Round(along)) < 0.49 &&
				math.Abs(across-math.Round(across)) < 0.49 {
				t.Fatalf("the cell at %.2f along and %.2f across has pixel %v", along, across, value)
			}
		},
	)
}

func TestAreaMeanOfASwathAgreesWithFineSampling(t *testing.T) {
	swath := scene{lat: 60, lon: -179, heading: 200, lines: 40, pixels: 30, step: 0.2}.swath()
	for kind := range mapproj.PolarStereographic + 1 {
		checkAreaMean(t, swath, GridSpec{Kind: kind, Bounds: box(176, 55, 179, 58)}, 0.3)
	}
}

func TestMasks(t *testing.T) {
	swath := scene{lat: 40, lon: 140, heading: 193, lines: 2, pixels: 2, step: 0.1}.swath()
	words := dataset.New("l2_flags", swath.Fields[0].Stored.Dims, []uint32{0, 1, 2, 0})
	swath.Flags = &product.FlagField{Stored: words, Set: flags.NASA([]string{"LAND", "TURBIDW"})}
	for _, c := range []struct {
		mask, recorded string
		want           [4]bool
	}{
		{"", "LAND", [4]bool{true, false, true, true}},
		{"none", "", [4]bool{true, true, true, true}},
		{"default | TURBIDW", "LAND | TURBIDW", [4]bool{true, false, false, true}},
	} {
		var opts Options
		if c.mask != "" {
			opts.Mask = must(flags.Parse(c.mask))
		}
		var seen [4]bool
		grid := fit(t, GridSpec{Cols: 20, Rows: 20}, swath)
		eachCell(t, swath, grid, opts, func(_, _ float64, value float32) {
			if !isNaN(value) {
				seen[int(value)] = true
			}
		})
		if recorded := must(Onto(swath, grid, opts)).Mask; seen != c.want || recorded != c.recorded {
			t.Errorf("mask %q shows the pixels %v and is recorded as %q", c.mask, seen, recorded)
		}
	}
}

func TestSwathWithoutPositions(t *testing.T) {
	unknown := scene{lines: 3, pixels: 3, step: 1, along: func(int) float64 { return math.NaN() }}.swath()
	absent := *unknown
	absent.Positions = nil
	for _, s := range []*product.Swath{unknown, &absent} {
		if _, err := Survey(s); !errors.Is(err, product.ErrNoPositions) {
			t.Errorf("got %v", err)
		}
	}
}

func TestScatteredPositionsAreRefused(t *testing.T) {
	scattered := scene{lines: 9, pixels: 9, step: 1, along: func(line int) float64 { return float64(line * line * 37) }}
	if _, err := Survey(scattered.swath()); err == nil || !strings.Contains(err.Error(), "degrees apart") {
		t.Errorf("got %v", err)
	}
}

func TestMappingASwathCanBeInterrupted(t *testing.T) {
	swath := scene{lines: 9, pixels: 9, step: 1}.swath()
	ctx, cancel := context.WithCancel(t.Context())
	m := must(Onto(swath.WithContext(ctx), fit(t, GridSpec{}, swath), Options{}))
	cancel()
	if _, err := readWhole(m.Fields[0].Values()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSwath(b *testing.B) {
	swath := scene{lat: 40, lon: 140, heading: 193, lines: 500, pixels: 2000, step: 0.007}.swath()
	grid := fit(b, GridSpec{Kind: mapproj.LambertConic}, swath)
	for b.Loop() {
		must(readWhole(must(Onto(swath, grid, Options{})).Fields[0].Values()))
	}
}
