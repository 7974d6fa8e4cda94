package czcs_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/product"
)

func derive(t testing.TB, scene *product.Swath, o czcs.Options) *product.Swath {
	t.Helper()
	s, err := czcs.Derive(scene, o)
	if err == nil {
		err = s.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Fatalf("%s is %.6g, not %.6g", what, got, want)
	}
}

func attr(s *product.Swath, name string) float64 {
	x, _ := s.Attrs.Float(name)
	return x
}

func small(algorithm int, level product.Level) simulation {
	return simulation{lines: 24, pixels: 40, truth: ocean(24, 40), algorithm: algorithm, level: level}
}

// changed returns the simulation with another truth.
func (sim simulation) changed(change func(p *place, line, pixel int)) simulation {
	truth := sim.truth
	sim.truth = func(line, pixel int) place {
		p := truth(line, pixel)
		change(&p, line, pixel)
		return p
	}
	return sim
}

var trueEpsilons = &czcs.Epsilons{math.Pow(670.0/443, 0.3), math.Pow(670.0/520, 0.3), math.Pow(670.0/550, 0.3)}

func TestEachAlgorithmRecoversTheScene(t *testing.T) {
	for _, level := range []product.Level{product.Level1A, product.Level1B} {
		for _, o := range []czcs.Options{
			{Algorithm: 1, ClearWater: &czcs.Pixel{Line: 3, Pixel: 7}}, {Algorithm: 2}, {Algorithm: 3},
			{Algorithm: 4}, {Algorithm: 4, Epsilons: trueEpsilons},
		} {
			t.Run(fmt.Sprint(level, " algorithm ", o.Algorithm), func(t *testing.T) {
				sim := small(int(o.Algorithm), level)
				s := derive(t, sim.scene(), o)
				for band, name := range []string{"epsilon_443", "epsilon_520", "epsilon_550"} {
					near(t, name, attr(s, name), trueEpsilons[band], 2e-4)
				}
				for i := range sim.lines * sim.pixels {
					checkPixel(t, s, i/sim.pixels, i%sim.pixels, sim.truth)
				}
			})
		}
	}
}

func checkPixel(t *testing.T, s *product.Swath, line, pixel int, truth func(line, pixel int) place) {
	t.Helper()
	p, flagged := truth(line, pixel), tapetest.Flags(t, s, line, pixel)
	value := func(name string) float64 { return tapetest.Value(t, s.Field(name), line, pixel) }
	if p.cloud {
		if !strings.Contains(flagged, "LANDCLOUD") || !math.IsNaN(value("pigment")) {
			t.Fatalf("a cloud is flagged %q, with a pigment of %g", flagged, value("pigment"))
		}
		return
	}
	if flagged != "" && flagged != "SATURATED" { // the highest gain is too high for some
		t.Fatalf("line %d, pixel %d is flagged %q", line, pixel, flagged)
	}
	lss := p.subsurface()
	for name, want := range map[string]float64{
		"Lss_443": lss[0], "Lss_520": lss[1], "Lss_550": lss[2], "La_670": p.aerosol,
		"pigment": p.pigment, "K_490": 0.022 + 0.0883*math.Pow(lss[0]/lss[2], -1.491),
	} {
		near(t, fmt.Sprintf("%s at line %d, pixel %d", name, line, pixel), value(name), want, 2e-3)
	}
}

// Where the aerosol varies, the algorithms part ways.
func TestChoiceOfClearWater(t *testing.T) {
	sim := small(2, product.Level1B).changed(func(p *place, line, pixel int) {
		p.pigment, p.aerosol = 0.15, 0.2
		switch (czcs.Pixel{Line: line, Pixel: pixel}) {
		case czcs.Pixel{Line: 5, Pixel: 30}:
			p.angstrom = 0.1
		case czcs.Pixel{Line: 7, Pixel: 31}:
			p.aerosol = 0.3
		case czcs.Pixel{Line: 2, Pixel: 1}: // seen from too high
			p.angstrom, p.aerosol = 0.05, 0.35
		case czcs.Pixel{Line: 2, Pixel: 33}: // not monotonic
			p.angstrom, p.aerosol = -0.1, 0.35
		case czcs.Pixel{Line: 2, Pixel: 34}: // too bright at 670 nm
			p.angstrom, p.aerosol = 0.05, 1
		}
	})
	for algorithm, want := range map[czcs.Algorithm][2]float64{2: {5, 30}, 3: {7, 31}} {
		s := derive(t, sim.scene(), czcs.Options{Algorithm: algorithm})
		if got := [2]float64{attr(s, "clear_water_line"), attr(s, "clear_water_pixel")}; got != want {
			t.Errorf("algorithm %d chose %v, not %v", algorithm, got, want)
		}
	}
}

func TestMeanLessQuartileDeviation(t *testing.T) {
	exponents := []float64{0.1, 0.2, 0.25, 0.3, 0.6}
	sim := small(4, product.Level1B).changed(func(p *place, line, pixel int) {
		p.pigment, p.aerosol, p.angstrom, p.cloud = 0.15, 0.1, exponents[pixel%5], false
		if line >= 20 { // too poor to count as clear
			p.pigment, p.angstrom = 0.04, 0.7
		}
	})
	var e []float64
	for _, n := range exponents {
		e = append(e, place{angstrom: n}.epsilon(1))
	}
	s := derive(t, sim.scene(), czcs.Options{})
	near(t, "epsilon_520", attr(s, "epsilon_520"), (e[0]+e[1]+e[2]+e[3]+e[4])/5-(e[3]-e[1])/2, 1e-4)
	near(t, "the count", attr(s, "clear_water_count"), 20*40, 0)
}

func TestNoClearWater(t *testing.T) {
	scene := small(4, product.Level1B).changed(func(p *place, _, _ int) { p.pigment = 5 }).scene()
	for _, o := range []czcs.Options{
		{Algorithm: 1, ClearWater: &czcs.Pixel{}}, {Algorithm: 1, ClearWater: &czcs.Pixel{Line: 23, Pixel: 39}},
		{Algorithm: 2}, {Algorithm: 3}, {},
	} {
		if _, err := czcs.Derive(scene, o); !errors.Is(err, czcs.ErrNoClearWater) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

func set(t *testing.T, f *product.Field, pixel int, x float32) {
	t.Helper()
	values, err := dataset.ReadAll[float32](f.Stored)
	if err != nil {
		t.Fatal(err)
	}
	values[pixel] = x
	f.Stored = dataset.New(f.Name, f.Stored.Dims, values)
}

func TestFlags(t *testing.T) {
	scene := small(4, product.Level1A).scene()
	set(t, scene.Fields[0], 0, 255)
	set(t, scene.Fields[1], 1, float32(math.NaN()))
	set(t, scene.Fields[2], 2, 10)
	set(t, scene.Fields[3], 3, 10)
	set(t, scene.Angles.SolarZenith, 4, 95)
	set(t, scene.Angles.SensorZenith, 5, float32(math.Inf(-1)))
	words := make([]uint8, 24*40)
	words[6], words[7] = 2, 1
	scene.Flags = &product.FlagField{
		Set:    flags.NASA([]string{"NAVFAIL", "LAND"}),
		Stored: dataset.New("flags", scene.Fields[0].Stored.Dims, words),
	}
	gains, absent := slices.Repeat([]int16{1}, 24), make([]uint8, 24*6)
	gains[4], absent[8*6+2], absent[12*6+5] = 9, 1, 1
	line := dataset.Dim{Name: "line", Len: 24}
	scene.Source.Variables = []*dataset.Variable{
		dataset.New("gain", []dataset.Dim{line}, gains),
		dataset.New("cal_scan", []dataset.Dim{line, {Name: "band", Len: 6}}, absent),
	}
	s := derive(t, scene, czcs.Options{Epsilons: trueEpsilons})
	for i, want := range map[int]string{
		0: "SATURATED", 1: "MISSING", 2: "NEGLW CHLFAIL", 3: "DARKPIXEL", 4: "MISSING HISOLZEN", 5: "MISSING",
		6: "LANDCLOUD", 7: "NAVWARN",
		8: "", 4 * 40: "MISSING", 8 * 40: "MISSING", 12 * 40: "",
	} {
		if got := tapetest.Flags(t, s, i/40, i%40); got != want {
			t.Errorf("pixel %d is flagged %q, not %q", i, got, want)
		}
	}
	if got := s.Flags.Set.Default; got != 0b1_1001_1111 {
		t.Errorf("the default mask is %b", got)
	}
}

func TestTapeScaling(t *testing.T) {
	sim := small(4, product.Level1B).changed(
		func(p *place, _, pixel int) { p.pigment, p.aerosol = []float64{0.2, 4, 50}[pixel%3], 0.25 },
	)
	s := derive(t, sim.scene(), czcs.Options{Epsilons: trueEpsilons, TapeScaling: true})
	for pixel, want := range []float64{
		math.Pow(10, (67-136)/98.38), math.Pow(10, (181-136)/74.17), math.Pow(10, (255-136)/74.17),
	} {
		near(t, "pigment", tapetest.Value(t, s.Field("pigment"), 0, pixel), want, 1e-6)
	}
	near(
		t, "Lss_443", tapetest.Value(t, s.Field("Lss_443"), 0, 0), math.Round(85*sim.truth(0, 0).subsurface()[0])/85, 1e-6,
	)
	if got := tapetest.Flags(t, s, 0, 2); got != "CHLWARN" {
		t.Errorf("a pigment of 50 is flagged %q", got)
	}
}

func TestAtmosphereAndSeason(t *testing.T) {
	for _, c := range []struct {
		lat   float32
		month time.Month
		want  string
	}{
		{24, 1, "tropical"}, {-24, 7, "tropical"}, {26, 7, "midlatitude summer"}, {-26, 7, "midlatitude winter"},
		{-60, 1, "subpolar summer"}, {60, 10, "subpolar winter"},
	} {
		scene := small(4, product.Level1B).scene()
		scene.Start = time.Date(1981, c.month, 3, 0, 0, 0, 0, time.UTC)
		scene.Positions = func(lat, _ []float32, _ product.Window) error { lat[0] = c.lat; return nil }
		s := derive(t, scene, czcs.Options{Epsilons: trueEpsilons})
		if got := s.Attrs.Text("atmosphere"); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
		if c.month == time.July {
			near(t, "the flux at aphelion", attr(s, "solar_flux"), 186.416/1.0167/1.0167, 1e-3)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*product.Swath, *czcs.Options){
		"no algorithm 5":      func(_ *product.Swath, o *czcs.Options) { o.Algorithm = 5 },
		"needs a clear-water": func(_ *product.Swath, o *czcs.Options) { o.Algorithm = 1 },
		"only algorithm 1":    func(_ *product.Swath, o *czcs.Options) { o.ClearWater = &czcs.Pixel{} },
		"outside the scene": func(_ *product.Swath, o *czcs.Options) {
			o.Algorithm = 1
			o.ClearWater = &czcs.Pixel{Line: 24}
		},
		"not NaN":      func(_ *product.Swath, o *czcs.Options) { o.Epsilons = &czcs.Epsilons{1, math.NaN(), 1} },
		"not OCTS L1A": func(s *product.Swath, _ *czcs.Options) { s.Sensor = "OCTS" },
		`"band5"`:      func(s *product.Swath, _ *czcs.Options) { s.Fields = s.Fields[:4] },
		"orbit number": func(s *product.Swath, _ *czcs.Options) { s.Orbit = 0 },
		"what gain":    func(s *product.Swath, _ *czcs.Options) { s.Source = &dataset.Group{} },
		"angles":       func(s *product.Swath, _ *czcs.Options) { s.Angles.SensorAzimuth = nil },
		"no positions": func(s *product.Swath, _ *czcs.Options) { s.Positions = nil },
		"no date":      func(s *product.Swath, _ *czcs.Options) { s.Start = time.Time{} },
	} {
		scene, o := small(4, product.Level1A).scene(), czcs.Options{}
		spoil(scene, &o)
		if _, err := czcs.Derive(scene, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestSameOnAnyNumberOfCores(t *testing.T) {
	scene := simulation{lines: 100, pixels: 400, truth: ocean(100, 400), algorithm: 4, level: product.Level1B}.scene()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, algorithm := range []czcs.Algorithm{2, 4} {
		var pigment [2][]float32
		for i, cores := range []int{1, 8} {
			runtime.GOMAXPROCS(cores)
			pigment[i], _ = dataset.ReadAll[float32](
				derive(t, scene, czcs.Options{Algorithm: algorithm}).Field("pigment").Stored,
			)
		}
		if len(pigment[0]) == 0 || !dataset.ArrayOf(pigment[0]...).Equal(dataset.ArrayOf(pigment[1]...)) {
			t.Errorf("algorithm %d depends on the number of cores", algorithm)
		}
	}
}

func TestRadiancesInOtherUnitsAreRefused(t *testing.T) {
	scene := small(4, product.Level1B).scene()
	scene.Fields[1].Units = "W m-2 um-1 sr-1"
	if _, err := czcs.Derive(scene, czcs.Options{}); err == nil || !strings.Contains(err.Error(), "W m-2 um-1 sr-1") {
		t.Errorf("got %v", err)
	}
}
