package atmosphere

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sharedFile(t testing.TB, name string) []byte {
	t.Helper()
	return must(os.ReadFile(testenv.Shared(t, "data/infrared/"+name)))
}

// row is a line of a reference table, by heading.
type row map[string]string

func (r row) number(name string) float64 { return must(strconv.ParseFloat(r[name], 64)) }

func reference(t *testing.T, name string) (rows []row) {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(string(sharedFile(t, name))), "\n")
	for _, line := range lines[1:] {
		r := row{}
		for i, cell := range strings.Split(line, "\t") {
			r[strings.Split(lines[0], "\t")[i]] = cell
		}
		rows = append(rows, r)
	}
	return rows
}

func sampleLines(t *testing.T) *Lines { return must(ParseLines(sharedFile(t, "lines-sample.par"))) }

// worst tracks the greatest error against a reference.
type worst struct {
	t         *testing.T
	what      string
	tolerance float64
	greatest  float64
}

func newWorst(t *testing.T, what string, tolerance float64) *worst {
	w := &worst{t: t, what: what, tolerance: tolerance}
	t.Cleanup(func() { t.Logf("%s: worst error %.2g", what, w.greatest) })
	return w
}

func (w *worst) check(miss float64, where string) {
	w.t.Helper()
	w.greatest = max(w.greatest, math.Abs(miss))
	if !(math.Abs(miss) <= w.tolerance) {
		w.t.Errorf("%s at %s is off by %.3g, more than %g", w.what, where, miss, w.tolerance)
	}
}

// record spells a synthetic line as HITRAN does.
func record(l line) string {
	return fmt.Sprintf("%2d%d%12.6f%10.3E 1.000E+00%s%5.3f%10.4f%4.2f%8.5f%93s\n",
		l.gas+1, l.isotopologue, l.wavenumber, l.strength, fmt.Sprintf("%6.4f", l.airWidth)[1:], l.selfWidth,
		l.lowerEnergy, l.widthExponent, l.shift, "")
}

// syntheticLines returns made-up lines from 700 to 1300 cm-1.
func syntheticLines(n int) *Lines {
	r := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for range n {
		text.WriteString(record(line{
			gas:           Gas(r.IntN(int(gasCount))),
			isotopologue:  1 + r.IntN(3),
			wavenumber:    700 + 600*r.Float64(),
			strength:      math.Pow(10, -28+5*r.Float64()),
			airWidth:      0.02 + 0.08*r.Float64(),
			selfWidth:     0.3,
			lowerEnergy:   2000 * r.Float64(),
			widthExponent: 0.7,
			shift:         -0.002,
		}))
	}
	return must(ParseLines([]byte(text.String())))
}

func TestPartitionSumsAreWithinOnePercentOfTIPS(t *testing.T) {
	ratio, mass := newWorst(t, "Q(296)/Q(T)", 0.01), newWorst(t, "mass", 1e-4)
	for _, r := range reference(t, "partition-sums.tsv") {
		g, isotopologue := Gas(r.number("molecule")-1), int(r.number("isotopologue"))
		where := fmt.Sprint(g, isotopologue)
		mass.check(molecules[g].masses[isotopologue-1]-r.number("mass_g_per_mol"), where)
		for kelvin := 150.0; kelvin <= 350; kelvin += 5 {
			want := r.number("Q296") / r.number(fmt.Sprint("Q", kelvin))
			ratio.check(partitionRatio(g, isotopologue, kelvin)/want-1, where)
		}
	}
}

func TestVoigtEqualsSciPy(t *testing.T) {
	const script = `
from scipy.special import wofz
for y in 0, 1e-5, 1e-3, 0.1, 1, 4, 5.9, 6.1, 14, 16, 100:
    for x in 0, 0.5, 1, 2, 3, 4, 5, 5.9, 6.1, 9, 14.9, 15.1, 50:
        print(x, y, wofz(complex(x, y)).real)`
	miss := newWorst(t, "K", 1e-4)
	for line := range strings.Lines(testenv.Python(t, "scipy", script)) {
		var x, y, want float64
		must(fmt.Sscan(line, &x, &y, &want))
		miss.check((voigt(x, y)-want)/max(want, 1e-6*voigt(0, y)), line)
	}
}

// depthsAt returns a layer's optical depth on a grid, through the tree of cells.
func depthsAt(rules Rules, layer *Layer, lines []line, first, step float64, points int) []float64 {
	sum, b := newLineSum(first, step, points), newBroadener(rules, layer)
	for i := range lines {
		s := b.shapeOf(&lines[i])
		sum.add(&s)
	}
	depths := make([]float64, points)
	sum.take(depths)
	return depths
}

func TestTheTreeEqualsThePlainSum(t *testing.T) {
	lines := syntheticLines(1500).between(950, 1050)
	for _, rules := range []Rules{HITRANRules, ReportRules} {
		// The report's shape jumps by 0.24% where its Voigt core ends.
		miss := newWorst(t, string(rules), map[Rules]float64{HITRANRules: 1e-4, ReportRules: 3e-3}[rules])
		for _, hPa := range []float64{1000, 100, 5, 0.01} {
			layer := &Layer{Pressure: hPa, Temperature: 250, Amounts: PerGas{1, 1, 1, 1, 1, 1}}
			b := newBroadener(rules, layer)
			const first, step = 990, 0.0007
			for i, got := range depthsAt(rules, layer, lines, first, step, blockLen) {
				if i%13 != 0 {
					continue
				}
				v := first + float64(i)*step
				var want, origin [cellNodes]float64
				for j := range lines {
					if s := b.shapeOf(&lines[j]); v >= s.first && v <= s.last {
						s.add(&want, &origin, v, 0)
					}
				}
				miss.check(got/want[0]-1, fmt.Sprint(hPa, " hPa ", v))
			}
		}
	}
}

// layerOf returns the cell of a row of HAPI's tables.
func layerOf(r row, amount float64) Layer {
	layer := Layer{Pressure: r.number("p_atm") * standardPressure, Temperature: r.number("T_K")}
	layer.Amounts[must(ParseGas(r["gas"]))] = amount
	if fraction := r.number("self_fraction"); fraction > 0 {
		layer.Air = amount / fraction
	}
	return layer
}

func TestCrossSectionsEqualHAPI(t *testing.T) {
	lines := sampleLines(t)
	at296, elsewhere := newWorst(t, "K at 296 K", 5e-4), newWorst(t, "K at other temperatures", 0.01)
	for _, r := range reference(t, "hapi-cross-sections.tsv") {
		layer, v := layerOf(r, 1), r.number("wavenumber")
		got := depthsAt(HITRANRules, &layer, lines.between(v-26, v+26), v-1, 0.001, 2048)[1000]
		miss := map[bool]*worst{true: at296, false: elsewhere}[layer.Temperature == 296]
		miss.check(got/r.number("k_cm2_per_molecule")-1, fmt.Sprint(r))
	}
}

func TestCellEqualsHAPI(t *testing.T) {
	lines, miss := sampleLines(t), newWorst(t, "transmittance", 5e-4)
	for _, r := range reference(t, "hapi-cell.tsv") {
		m := Model{Layers: []Layer{layerOf(r, r.number("U_per_cm2"))}, Lines: lines, Continuum: NoContinuum, Surface: 300}
		v := r.number("wavenumber")
		got := must(m.Spectrum(t.Context(), Wavenumbers{From: v, To: v, Step: 1, Slit: r.number("slit_A")}))
		miss.check(got[0].Transmittance-r.number("transmittance"), fmt.Sprint(r))
	}
}

func TestLayersAndPathEqualHAPI(t *testing.T) {
	layers := must(must(Standard("tropical")).Layers(10))
	amounts := newWorst(t, "layers", 5e-3)
	for i, r := range reference(t, "hapi-path-layers.tsv") {
		amounts.check(layers[i].Pressure/r.number("p_hPa")-1, "p")
		amounts.check(layers[i].Temperature/r.number("T_K")-1, "T")
		amounts.check(layers[i].Air/r.number("air")-1, "air")
		for g, amount := range layers[i].Amounts {
			amounts.check(amount/r.number(Gas(g).String())-1, fmt.Sprint(i, Gas(g)))
		}
	}
	m := Model{Layers: layers, Lines: sampleLines(t), Continuum: NoContinuum, Surface: 299.7}
	samples := map[float64]Sample{}
	for _, w := range []Wavenumbers{{700, 1330, 10, 5}, {2570, 2820, 10, 5}} {
		for _, s := range must(m.Spectrum(t.Context(), w)) {
			samples[s.Wavenumber] = s
		}
	}
	// Away from 296 K the partition sums may cost 1% of the optical depth, and so of the emission.
	transmittance, surface := newWorst(t, "transmittance", 1e-4), newWorst(t, "surface term", 5e-4)
	emission, weights := newWorst(t, "emission", 5e-3), newWorst(t, "weights", 1e-4)
	for _, r := range reference(t, "hapi-path.tsv") {
		s, where := samples[r.number("wavenumber")], r["wavenumber"]
		transmittance.check(s.Transmittance-r.number("transmittance"), where)
		surface.check(s.SurfaceTerm/r.number("surface_term")-1, where)
		emission.check(s.UpEmission/r.number("up_emission")-1, where)
		emission.check(s.DownEmission/r.number("down_emission")-1, where)
		for i, weight := range s.UpWeights {
			weights.check(weight-r.number(fmt.Sprint("Wup", i+1)), where)
		}
	}
}

func TestWaterColumnsOfTheModels(t *testing.T) {
	miss := newWorst(t, "g/cm2", 0.006)
	for i, want := range []float64{4.10, 2.92, 0.85, 2.08, 0.42, 1.42} {
		name := StandardNames()[i]
		miss.check(WaterColumn(must(must(Standard(name)).Layers(10)))-want, name)
	}
}

func TestTheReportsFigures(t *testing.T) {
	miss := newWorst(t, "relative", 5e-4)
	miss.check(Planck(900, 300)/1.174716e-5-1, "B(900, 300)")
	miss.check(ReportContinuum.spectral(900)/2.683e-22-1, "C(900)")
	miss.check(ReportContinuum.spectral(1000)/1.979e-22-1, "C(1000)")

	// Equations 17 to 19 for one line of CO2, 0.1 cm-1 from its centre.
	l := line{CO2, 1, 800, 1e-22, 0.07, 0.09, 500, 0.75, -0.003}
	layer := &Layer{Pressure: standardPressure / 2, Temperature: 250, Amounts: PerGas{CO2: 1e21}}
	strength := 1e-22 * (296. / 250) * math.Exp(-c2*500*(1./250-1./296))
	width := 0.07 * 0.5 * math.Pow(296./250, 0.58)
	depths := depthsAt(ReportRules, layer, []line{l}, 800, 0.1, 256)
	miss.check(depths[1]/(1e21*strength*width/(math.Pi*(0.01+width*width)))-1, "a Lorentz line")
	if depths[119] == 0 || depths[121] != 0 {
		t.Errorf("the line is %g and %g on either side of 12 cm-1", depths[119], depths[121])
	}
}

func TestTransferConservesAndInverts(t *testing.T) {
	layers := must(must(Standard("us-standard")).Layers(4))
	m := Model{Layers: layers, Lines: syntheticLines(300), Zenith: 45, Surface: 290}
	w := must(OCTSBand(11))
	miss := newWorst(t, "identity", 1e-6)
	for _, s := range must(m.Spectrum(t.Context(), w)) {
		up, down := s.Transmittance, s.Transmittance
		for i := range layers {
			up += s.UpWeights[i]
			down += s.DownWeights[i]
		}
		miss.check(up-1, "the up weights")
		miss.check(down-1, "the down weights")
	}
	band := must(m.Band(t.Context(), w))
	miss.check(must(band.Surface(must(band.Brightness(291.5))))-291.5, "the surface")
	if _, err := band.Surface(150); err == nil {
		t.Error("a brightness under the air's own has a surface")
	}
	// Air at the surface's temperature cannot be seen.
	for i := range layers {
		layers[i].Temperature = 290
	}
	newWorst(t, "K", 1e-3).check(must(must(m.Band(t.Context(), w)).Brightness(290))-290, "isothermal air")
}

func TestSlantPathsFollowTheSphere(t *testing.T) {
	layers := must(must(Standard("us_standard")).Layers(MaxLayers))
	// Kasten and Young 1989 (Appl. Opt. 28, 4735); a flat Earth gives 2, 5.76 and 11.47.
	for zenith, want := range map[float64]float64{0: 1, 60: 1.994, 80: 5.586, 85: 10.31} {
		mean := 0.0
		for i := range layers {
			mean += layers[i].airMass(zenith, &layers[0]) / MaxLayers
		}
		newWorst(t, "air mass", 0.003).check(mean/want-1, fmt.Sprint(zenith))
	}
}

// The manual quotes what this logs.
func TestDistanceOfTheContinuumFromLOWTRAN(t *testing.T) {
	sounding, _ := must(ParseSounding(sharedFile(t, "sounding-wyoming.txt"))).Over(must(Standard("midlatitude_winter")))
	transmittance, brightness := map[string]*worst{}, map[string]*worst{}
	quoted := map[string][2]float64{"9": {0.38, 5.1}, "10": {0.25, 6.5}, "11": {0.05, 1.2}, "12": {0.09, 2.5}}
	for band, limits := range quoted {
		transmittance[band] = newWorst(t, "transmittance in band "+band, limits[0])
		brightness[band] = newWorst(t, "brightness in band "+band, limits[1])
	}
	for _, r := range reference(t, "lowtran7-bands.tsv") {
		profile := sounding
		if r["atmosphere"] != "sounding" {
			profile = must(Standard(r["atmosphere"]))
		}
		m := Model{Layers: must(profile.Layers(10)), Zenith: r.number("zenith_deg"), Surface: r.number("surface_K")}
		band := must(m.Band(t.Context(), must(OCTSBand(int(r.number("band"))))))
		transmittance[r["band"]].check(band.Transmittance-r.number("transmittance"), fmt.Sprint(r))
		brightness[r["band"]].check(must(band.Brightness(m.Surface))-r.number("brightness_K"), fmt.Sprint(r))
	}
}

func TestContinuumIsNearLOWTRANsOwn(t *testing.T) {
	m := Model{Layers: must(must(Standard("tropical")).Layers(10)), Surface: 299.7}
	miss := newWorst(t, "transmittance", 0.1)
	for _, r := range reference(t, "lowtran7-spectra.tsv") {
		if v := r.number("wavenumber"); r["atmosphere"] == "tropical" && v >= 790 && v <= 1000 {
			got := must(m.Spectrum(t.Context(), Wavenumbers{From: v, To: v, Step: 5}))
			miss.check(got[0].Transmittance-r.number("H2O_continuum"), r["wavenumber"])
		}
	}
}

func TestOmissionsAreNamed(t *testing.T) {
	m := Model{Layers: must(must(Standard("tropical")).Layers(2))}
	check := func(w Wavenumbers, want ...string) {
		t.Helper()
		got := m.Omissions(w)
		for i, text := range want {
			if len(got) != len(want) || !strings.Contains(got[i], text) {
				t.Fatalf("%v: %q, want %q", w, got, want)
			}
		}
		if len(want) == 0 && got != nil {
			t.Errorf("%v: %q", w, got)
		}
	}
	check(must(OCTSBand(11)), "hitran.org")
	m.Lines = syntheticLines(1000)
	check(must(OCTSBand(11)))
	check(must(OCTSBand(9)), "continuum holds from", "does not cover", "no line of H2O, CO2, O3")
}

func BenchmarkSpectrum(b *testing.B) {
	m := Model{Layers: must(must(Standard("tropical")).Layers(30)), Lines: syntheticLines(100_000), Surface: 300}
	for b.Loop() {
		must(m.Spectrum(b.Context(), Wavenumbers{From: 700, To: 1300, Step: 1}))
	}
}
