package octs

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/product"
)

var plain = Options{Gains: UnitGains(), Gases: NoGases}

var oci = must(inwater.Formulas("OCTS", ""))[0]

// clearSea returns a synthetic pixel of blue water, under an aerosol that has a reflectance of load in band 8.
func clearSea(g geometry, load float64) sample { return plainAir().clearSea(g, load) }

var plainAir = sync.OnceValue(func() *air { return must(newAir(plain.weather())) })

func (a *air) clearSea(g geometry, load float64) sample {
	water := spectrum{0.028, 0.023, 0.017, 0.009, 0.0045, 0.0005}
	var p pixel
	a.cross(&p.crossing, g)
	s := sample{geometry: g}
	for b, nm := range tables.Wavelength {
		aerosol := load * math.Sqrt(862/nm)
		s.reflectance[b] = p.rayleigh[b] + aerosol + a.dimmedGlint(&p, b, 10*load) + p.diffuse[b]*water[b]
	}
	return s
}

func (s sample) plus(band int, reflectance float64) sample {
	s.reflectance[band] += reflectance
	return s
}

func TestFlags(t *testing.T) {
	usual := geometry{40, 30, 70}
	sea := clearSea(usual, 0.008)
	land, night := sea, sea
	land.onLand = true
	night.sunZenith = 85
	cases := []struct {
		sample
		nasa, nasda string
		hasValues   bool
	}{
		{sea, "", "", true},
		{clearSea(usual, 0), "", "", true},
		{land, "LAND", "LAND1", false},
		{clearSea(usual, 0.026), "HITAU", "", true},
		{clearSea(usual, 0.028), "CLDICE", "CLDICE1", false},
		{clearSea(geometry{30, 30, 170}, 0.008), "HIGLINT", "SUNGLINT1", false},
		{clearSea(geometry{71, 30, 70}, 0.002), "HISOLZEN", "SOLZEN1", true},
		{clearSea(geometry{40, 46, 70}, 0.002), "", "SATZEN1", true},
		{clearSea(geometry{40, 61, 70}, 0.002), "HISATZEN", "SATZEN1", true},
		{night, "ATMFAIL HISOLZEN", "SOLZEN1 INCPLTSET1", false},
		{clearSea(usual, 0.002).plus(b765, 0.001), "ATMWARN", "EPSILON1", true},
		{sea.plus(b412, -0.03), "NEGLW", "NEGLW1", true},
		{clearSea(usual, 0).plus(b565, -0.0012), "", "LOWLW1", true},
		{clearSea(usual, 0).plus(b565, -0.0025), "LOWLW", "LOWLW1", true},
		{sea.plus(b443, -0.03), "NEGLW CHLFAIL", "INCPLTSET1 NEGLW1", true},
		{sea.plus(b490, math.NaN()), "ATMFAIL", "INCPLTSET1", false},
		{sea.plus(b862, -0.011), "ATMFAIL", "INCPLTSET1", false},
		{sea.plus(b412, 0.5), "ATMFAIL", "INCPLTSET1", false},
	}
	var samples []sample
	for _, c := range cases {
		samples = append(samples, c.sample)
	}
	s := must(Correct(t.Context(), visible(samples...), plain, "", nil))
	_, oc2, err := CorrectAsNASDA(t.Context(), visible(samples...), plain, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range cases {
		if nasa, nasda := flagsOf(s)[i], flagsOf(oc2)[i]; nasa != c.nasa || nasda != c.nasda {
			t.Errorf("pixel %d has the flags %q and %q, want %q and %q", i, nasa, nasda, c.nasa, c.nasda)
		}
		for _, name := range []string{"Rrs_412", "aot_862", "angstrom"} {
			if x := values(s, name)[i]; math.IsNaN(x) == c.hasValues {
				t.Errorf("pixel %d has the %s %g", i, name, x)
			}
		}
		if x := values(s, "chlor_a")[i]; math.IsNaN(x) == (c.hasValues && !strings.Contains(c.nasa, "CHLFAIL")) {
			t.Errorf("pixel %d has the chlorophyll %g", i, x)
		}
	}
	if got := s.Flags.Percentages[0]; math.Abs(got-400/float64(len(cases))) > 1e-9 {
		t.Errorf("ATMFAIL is stored as %g%%", got)
	}
}

func TestGasesAndGainsAreUndone(t *testing.T) {
	sea := clearSea(geometry{50, 35, 60}, 0.008)
	want := must(Correct(t.Context(), visible(sea), plain, "", nil))

	var p pixel
	must(newAir(plain.weather())).cross(&p.crossing, sea.geometry)
	high, low := oxygen(p.airMass)
	sea.reflectance[b765] = high*p.rayleigh[b765] + low*(sea.reflectance[b765]-p.rayleigh[b765])
	for b, gain := range NASAGains() {
		sea.reflectance[b] *= math.Exp(-tables.OzoneAbsorption[b]*0.35*p.airMass) / gain
	}
	got := must(Correct(t.Context(), visible(sea), Options{Ozone: new(350.0)}, "", nil))
	for _, name := range product.Names(want.Fields) {
		if a, b := values(got, name)[0], values(want, name)[0]; !(math.Abs(a-b) <= 3e-6+0.002*b) {
			t.Errorf("%s is %g, want %g", name, a, b)
		}
	}
	assumed := strings.Join(got.Assumptions, "\n")
	if ozone, _ := got.Attrs.Float("ozone"); ozone != 350 || !strings.Contains(assumed, "takes a pressure of 1013.25") {
		t.Errorf("the ozone is %g, and the assumptions are\n%s", ozone, assumed)
	}
}

func TestBothLayoutsOfTheResultsAgree(t *testing.T) {
	scene := visible(clearSea(geometry{40, 30, 70}, 0.008))
	s := must(Correct(t.Context(), scene, plain, "", nil))
	oc1, oc2, err := CorrectAsNASDA(t.Context(), scene, plain, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	for name, pair := range map[string][2]float64{
		"nLw_443": {values(oc1, "nLw_443")[0], 189.30 * values(s, "Rrs_443")[0]},
		"La_865":  {values(oc1, "La_865")[0], 0.008 * 96.03 * 1.0156 * math.Cos(40*radiansPerDegree) / math.Pi},
		"eps_68":  {values(oc1, "eps_68")[0], math.Sqrt(862.0 / 667)},
		"tau_865": {values(oc1, "tau_865")[0], values(s, "aot_862")[0]},
		"chlor_a": {values(oc2, "chlor_a")[0], values(s, "chlor_a")[0]},
		"K_490":   {values(oc2, "K_490")[0], values(s, "Kd_490")[0]},
	} {
		if !(math.Abs(pair[0]/pair[1]-1) < 0.02) {
			t.Errorf("%s is %g, want %g", name, pair[0], pair[1])
		}
	}
}

// rolled returns a scene of many lines, in which each is the first one moved along by a pixel.
func rolled(s *product.Swath, lines int) *product.Swath {
	w := product.Window{Lines: lines, Pixels: s.Pixels}
	roll := func(f *product.Field) *product.Field {
		row := must(dataset.ReadAll[float64](f.Values()))
		return image(f.Name, f.Units, w, func(line, pixel int) float64 { return row[(line+pixel)%len(row)] })
	}
	tall := synthetic(w, func(int, int) sample { return sample{} })
	a := s.Angles
	tall.Angles = product.Angles{
		SolarZenith: roll(a.SolarZenith), SolarAzimuth: roll(a.SolarAzimuth),
		SensorZenith: roll(a.SensorZenith), SensorAzimuth: roll(a.SensorAzimuth),
	}
	for _, f := range s.Fields {
		tall.Fields = append(tall.Fields, roll(f))
	}
	return tall
}

func TestStripsInAFileGiveWhatOneLineGives(t *testing.T) {
	var samples []sample
	for i := range 7 {
		samples = append(samples, clearSea(geometry{35, 8 * float64(i), 110}, 0.005*float64(i)))
	}
	line := must(Correct(t.Context(), visible(samples...), plain, "", nil))
	file := must(os.Create(filepath.Join(t.TempDir(), "results")))
	defer file.Close()
	tall := must(Correct(t.Context(), rolled(visible(samples...), 10_000), plain, "", file))
	got := make([]float32, 6)
	if err := tall.Field("Rrs_443").Read(got, product.Window{Line: 9361, Pixel: 1, Lines: 2, Pixels: 3}); err != nil {
		t.Fatal(err)
	}
	for i, x := range got {
		want := values(line, "Rrs_443")[(9361+i/3+1+i%3)%7]
		if float64(x) != want && (x == x || want == want) {
			t.Errorf("value %d is %g, want %g", i, x, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for complaint, change := range map[string]func(*product.Swath, *Options){
		"not OCTS L1A":                func(s *product.Swath, _ *Options) { s.Level = product.Level1A },
		`no parameter "L_862"`:        func(s *product.Swath, _ *Options) { s.Fields = s.Fields[:b862] },
		`L_412 is in "count"`:         func(s *product.Swath, _ *Options) { s.Fields[0].Units = "count" },
		"nor its orbit":               func(s *product.Swath, _ *Options) { s.Angles.SensorZenith = nil },
		"no positions":                func(s *product.Swath, _ *Options) { s.Positions = nil },
		"option Ozone takes 50 to":    func(_ *product.Swath, o *Options) { o.Ozone = new(0.3) },
		"option Wind takes 0 to":      func(_ *product.Swath, o *Options) { o.Wind = new(math.NaN()) },
		"each of the 8 bands, not 1":  func(_ *product.Swath, o *Options) { o.Gains = []float64{1} },
		"factors from 0.5 to 2, not ": func(_ *product.Swath, o *Options) { o.Gains = slices.Repeat([]float64{0}, 8) },
	} {
		s, o := visible(sample{}), Options{}
		change(s, &o)
		if _, err := Correct(t.Context(), s, o, "", nil); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want %q", err, complaint)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Correct(ctx, visible(sample{}), Options{}, "", nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled correction gives %v", err)
	}
}

// FuzzPixel holds that no numbers in a file can make the correction panic, or give values without end.
func FuzzPixel(f *testing.F) {
	f.Add(40.0, 30.0, 70.0, 0.1, 0.015, 0.012)
	f.Add(80.0, 80.0, 180.0, 1e30, 1e-30, 0.001)
	f.Add(0.0, 0.0, math.Inf(1), math.NaN(), 0.0, -1.0)
	a := must(newAir(Options{}.weather()))
	f.Fuzz(func(t *testing.T, sun, view, azimuth, blue, band7, band8 float64) {
		p := pixel{geometry: geometry{sun, view, fold(azimuth)}}
		p.overhead = spectrum{blue, blue, blue, blue, blue, blue, band7, band8}
		counts := make([]int16, angstromAt+1)
		a.correct(&p)
		word, ok := (&correction{air: a}).nasaPacker(nasaPackings(), oci)(counts, &p)
		if ok == (word&noValues != 0) {
			t.Errorf("a pixel with the flags %#x has values: %t", word, ok)
		}
	})
}

// BenchmarkCorrect times clear pixels across a LAC line.
func BenchmarkCorrect(b *testing.B) {
	samples := make([]sample, 222)
	for i := range samples {
		samples[i] = clearSea(geometry{40, 23 + float64(i)/8, 60 + float64(i)/4}, 0.004+0.01*float64(i%10)/10)
	}
	scene := rolled(visible(samples...), 5000)
	for b.Loop() {
		must(Correct(b.Context(), scene, Options{Gains: UnitGains()}, "", nil))
	}
	b.ReportMetric(float64(b.N*scene.Whole().Len())/b.Elapsed().Seconds()/1e6, "Mpixel/s")
}
