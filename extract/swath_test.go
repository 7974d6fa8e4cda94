package extract_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

func jump(at int, km float64) func(int, int) float64 {
	return func(line, pixel int) float64 {
		if line >= at {
			return steady(line, pixel) + km
		}
		return steady(line, pixel)
	}
}

func without(unknown func(line, pixel int) bool) func(int, int) float64 {
	return func(line, pixel int) float64 {
		if unknown(line, pixel) {
			return math.NaN()
		}
		return steady(line, pixel)
	}
}

func TestSwathAgreesWithExhaustiveSearch(t *testing.T) {
	for name, tr := range map[string]*track{
		"plain":            {lat: 30, lon: 140, along: steady},
		"date line":        {lat: -5, lon: 179.8, along: steady},
		"north pole":       {lat: 85, lon: 20, along: steady},
		"south pole":       {lat: -95, lon: -60, along: steady},
		"tilt leaves gap":  {along: jump(110, 300)},
		"tilt looks back":  {along: jump(110, -301)},
		"tilt mirrors row": {along: jump(125, -257)},
		"tilt at the end":  {along: jump(256, 40)},
		"lost lines":       {along: without(func(line, _ int) bool { return line >= 60 && line < 100 || line == 128 })},
		"lost samples":     {along: without(func(line, pixel int) bool { return line%32 == 0 || pixel < 2 })},
		"overlapping scans": {along: func(line, _ int) float64 {
			return 20*float64(line/10) + 4*float64(line%10) + 0.1*float64(line/10%2)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			tr.lines, tr.pixels = 257, 41
			rng := rand.New(rand.NewPCG(1, 2))
			points := make([]extract.Point, 300)
			for i := range points {
				points[i] = tr.place(rng.Float64()*1400-30, rng.Float64()*190-95)
			}
			var centres []extract.Point
			for i := range tr.lines * tr.pixels {
				centres = append(centres, tr.centre(i/tr.pixels, i%tr.pixels))
			}
			got := matches(t, tr.swath(), extract.Options{}, points...)
			if len(got) < 60 || len(got) > 270 {
				t.Fatalf("%d of %d points match: too few are inside or outside", len(got), len(points))
			}
			for i, p := range points {
				nearest := math.Inf(1)
				for _, c := range centres {
					if math.Abs(c.Lat-p.Lat) < 1 && haversineKm(p, c) < nearest {
						nearest = haversineKm(p, c)
					}
				}
				switch m, ok := got[i]; {
				case !ok && nearest < 2*math.Sqrt2:
					t.Errorf("%v is %.2f km from a pixel, and has no match", p, nearest)
				case ok && (nearest > 3.2 || math.Abs(m.Distance/1000-nearest) > 0.005 ||
					m.Values[0].Centre != float64(1000*m.Line+m.Pixel)):
					t.Errorf("%v is %.3f km from a pixel, and matches %+v", p, nearest, m)
				}
			}
		})
	}
}

func TestSwathOfOneLineOrPixel(t *testing.T) {
	for _, tr := range []*track{{lines: 1, pixels: 50, along: steady}, {lines: 300, pixels: 1, along: steady}} {
		if got := matches(t, tr.swath(), extract.Options{}, tr.place(1, 1), tr.place(-9, 0)); len(got) != 1 ||
			got[0].Values == nil {
			t.Errorf("%d lines of %d pixels: got %+v", tr.lines, tr.pixels, got)
		}
	}
}

func TestSwathReadsFewPositions(t *testing.T) {
	tr := &track{lines: 2900, pixels: 400, along: jump(1500, 500)}
	m := matches(t, tr.swath(), extract.Options{}, tr.centre(2000, 7))[0]
	if m.Line != 2000 || m.Pixel != 7 || tr.read > tr.lines*tr.pixels/20 {
		t.Errorf("read %d positions to find %+v", tr.read, m)
	}
}

func TestWindowAndMask(t *testing.T) {
	tr := &track{lines: 3, pixels: 3, along: steady}
	s := tr.swath()
	s.Flags = &product.FlagField{
		Set:    flags.NASA([]string{"LAND", "CLDICE"}),
		Stored: dataset.New("flags", s.Fields[0].Stored.Dims, []uint32{0, 0, 1, 0, 2, 0, 0, 0, 0}),
	}
	mask, err := flags.Parse("CLDICE")
	if err != nil {
		t.Fatal(err)
	}
	got := matches(t, s, extract.Options{Window: 3, Mask: mask}, tr.centre(1, 1), tr.centre(0, 0))
	want := []extract.Value{
		{Centre: math.NaN(), Median: 1001, StdDev: math.Sqrt(6000006.0 / 7), Valid: 8},
		{Centre: 0, Median: 1, StdDev: math.Sqrt(999001.0 / 3), Valid: 3},
	}
	values := slices.Concat(got[0].Values, got[1].Values)
	diff := cmp.Diff(want, values, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-12, 0))
	if diff != "" || got[0].Flags != 2 || got[0].Unobservable != 1 {
		t.Errorf("flags %d, values (-want +got):\n%s", got[0].Flags, diff)
	}
	if got[0].WindowFlags != 3 || got[1].Flags != 0 || got[1].WindowFlags != 2 {
		t.Errorf("the windows have the flags %d and %d, want 3 and 2", got[0].WindowFlags, got[1].WindowFlags)
	}
}

func TestWithinGoesByTheLine(t *testing.T) {
	tr := &track{lines: 600, pixels: 10, along: steady}
	at := func(line int, t time.Time, span time.Duration) extract.Point {
		p := tr.centre(line, 5)
		p.Time, p.Span = t, span
		return p
	}
	midnight := noon.Add(-12 * time.Hour)
	got := matches(t, tr.swath(), extract.Options{Within: time.Minute},
		at(60, noon, 0), at(61, noon, 0), at(0, noon.Add(30*time.Second), 0), at(500, time.Time{}, 0),
		at(9, midnight, 24*time.Hour), at(9, midnight.AddDate(0, 0, 1), 24*time.Hour))
	differences := map[int]time.Duration{}
	for i, m := range got {
		differences[i] = m.TimeDifference
	}
	if diff := cmp.Diff(
		map[int]time.Duration{0: time.Minute, 2: -30 * time.Second, 3: 0, 4: 0}, differences,
	); diff != "" {
		t.Error(diff)
	}
	tr.read = 0
	if got := matches(t, tr.swath(), extract.Options{Within: time.Hour}, at(0, midnight, 0)); len(got) > 0 ||
		tr.read > 0 {
		t.Errorf("read %d positions of a scene from another time, and got %v", tr.read, got)
	}
}

func TestRefusals(t *testing.T) {
	tr := &track{lines: 3, pixels: 3, along: steady}
	timeless := tr.swath()
	clear(timeless.Times)
	for name, c := range map[string]struct {
		*product.Swath
		extract.Point
		extract.Options
	}{
		"even window":       {Swath: tr.swath(), Options: extract.Options{Window: 2}},
		"negative window":   {Swath: tr.swath(), Options: extract.Options{Window: -3}},
		"negative time":     {Swath: tr.swath(), Options: extract.Options{Within: -1}},
		"unknown parameter": {Swath: tr.swath(), Options: extract.Options{Parameters: []string{"sst"}}},
		"off the globe":     {Swath: tr.swath(), Point: extract.Point{Lat: 91}},
		"no time":           {timeless, extract.Point{Time: noon}, extract.Options{Within: 1}},
	} {
		if _, err := extract.At(c.Swath, []extract.Point{c.Point}, c.Options); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	unplaced, untimed := tr.swath(), tr.swath()
	unplaced.Positions, untimed.Times = nil, nil
	if _, err := extract.At(untimed, nil, extract.Options{}); err == nil {
		t.Error("a swath that lacks the times of its lines is no error")
	}
	for _, p := range []product.Product{unplaced, &product.Container{}} {
		if _, err := extract.At(p, nil, extract.Options{}); !errors.Is(err, product.ErrNoPositions) {
			t.Errorf("%T: got %v", p, err)
		}
	}
}
