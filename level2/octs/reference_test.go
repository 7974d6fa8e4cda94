package octs

import (
	"math"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/opticstest"
)

func sampleOf(rows []opticstest.Row) (s sample) {
	first := rows[0]
	s.geometry = geometry{first.Number("solar_zenith"), first.Number("sensor_zenith"), first.Number("relative_azimuth")}
	for b, row := range rows {
		s.reflectance[b] = row.Number("rho_toa")
	}
	return s
}

// quantiles returns the median, the 90th percentile and the largest of the sizes of some errors.
func quantiles(errors []float64) (median, most, largest float64) {
	for i, x := range errors {
		errors[i] = math.Abs(x)
		if math.IsNaN(x) {
			errors[i] = math.Inf(1)
		}
	}
	slices.Sort(errors)
	return errors[len(errors)/2], errors[(9*len(errors)+9)/10-1], errors[len(errors)-1]
}

func TestWaterReflectanceUnderOSOAAsSkies(t *testing.T) {
	names := []string{"Rrs_412", "Rrs_443", "Rrs_490", "Rrs_516", "Rrs_565", "Rrs_667"}
	var water [waterBands][]float64
	var thickness []float64
	for _, sky := range opticstest.Group(opticstest.Read(t, "osoaa-open.csv"), "pressure_hpa", "wind_ms") {
		cases := opticstest.Group(sky, "case")
		var samples []sample
		for _, rows := range cases {
			samples = append(samples, sampleOf(rows))
		}
		o := Options{
			Pressure: new(sky[0].Number("pressure_hpa")), Wind: new(sky[0].Number("wind_ms")),
			Gains: UnitGains(), Gases: NoGases,
		}
		s := must(Correct(t.Context(), visible(samples...), o, "", nil))
		for i, rows := range cases {
			for b, name := range names {
				water[b] = append(water[b], math.Pi*values(s, name)[i]-rows[b].Number("rho_w"))
			}
			thickness = append(thickness, values(s, "aot_862")[i]/rows[0].Number("tau_a_862")-1)
		}
	}
	for b, name := range names {
		median, most, largest := quantiles(water[b])
		t.Logf("pi %s errs by %.4f, %.4f, %.4f in %d cases", name, median, most, largest, len(water[b]))
		if most > 0.002 || largest > 0.003 {
			t.Errorf("pi %s errs by up to %.4f in 90%% of the cases, and %.4f in all", name, most, largest)
		}
	}
	median, most, largest := quantiles(thickness)
	t.Logf("the optical thickness errs by %.3f, %.3f, %.3f of itself", median, most, largest)
	if median > 0.1 {
		t.Errorf("the optical thickness errs by %.2f of itself", median)
	}
}

func TestInterpolatedAirAgreesWithOSOAA(t *testing.T) {
	var worst spectrum
	for _, sky := range opticstest.Group(opticstest.Read(t, "osoaa-open.csv"), "pressure_hpa", "wind_ms") {
		a := must(newAir(weather{pressure: sky[0].Number("pressure_hpa"), wind: sky[0].Number("wind_ms")}))
		for _, rows := range opticstest.Group(sky, "case") {
			var p pixel
			a.cross(&p.crossing, sampleOf(rows).geometry)
			for b, row := range rows {
				got := p.rayleigh[b] + a.dimmedGlint(&p, b, 0)
				worst[b] = max(worst[b], math.Abs(got/row.Number("rho_no_aerosol")-1))
			}
		}
	}
	t.Logf("the largest differences are %.4f", worst)
	// OSOAA's air is for single wavelengths, and up to 0.3% thicker or thinner than that of the bands.
	if !(slices.Max(worst[:b667]) < 0.007 && slices.Max(worst[:]) < 0.02) {
		t.Errorf("the largest differences are %.4f", worst)
	}
}

// The aerosols of 6S are of another family than the models. Its ground is no sea,
// so its own Rayleigh reflectance is taken out. The tables still expect the sea to
// mirror the aerosol's light, which accounts for part of the error.
func TestWaterReflectanceUnderTheSkiesOf6S(t *testing.T) {
	tolerances := map[string]float64{"none": 0.001, "maritime": 0.0042, "continental": 0.008}
	for _, kind := range opticstest.Group(opticstest.Read(t, "sixs-open.csv"), "aerosol") {
		var water []float64
		for _, rows := range opticstest.Group(kind, "case") {
			a := must(newAir(weather{pressure: rows[0].Number("pressure_hpa"), ozone: rows[0].Number("ozone_du")}))
			p := pixel{geometry: sampleOf(rows).geometry}
			a.cross(&p.crossing, p.geometry)
			inGlint := p.glint*p.muSun > math.Pi*mostGlint
			p.glint = 0
			for b, row := range rows {
				if ozone := p.ozone[b] * row.Number("t_ozone"); math.Abs(ozone-1) > 0.012 {
					t.Errorf("the transmittance of ozone is off by a factor of %.4f: %v", ozone, row)
				}
				gases := row.Number("t_ozone") * row.Number("t_other_gas")
				p.residual[b] = row.Number("rho_toa")/gases - row.Number("rho_rayleigh")
			}
			if inGlint || p.residual[b862]/p.diffuse[b862] > mostClear {
				continue // it would be flagged
			}
			a.findAerosol(&p)
			a.findWater(&p)
			water = append(water, math.Pi*p.rrs[b443]-rows[b443].Number("rho_w"))
		}
		name := kind[0]["aerosol"]
		median, most, largest := quantiles(water)
		t.Logf("%s: pi Rrs_443 errs by %.4f, %.4f, %.4f in %d cases", name, median, most, largest, len(water))
		if largest > tolerances[name] {
			t.Errorf("%s: pi Rrs_443 errs by up to %.4f", name, largest)
		}
	}
}

// The wanted values are those of 6S from 745 to 785 nm.
func TestOxygen(t *testing.T) {
	for airMass, want := range map[float64]float64{2.080: 0.8986, 2.460: 0.8928, 3.780: 0.8777} {
		if high, low := oxygen(airMass); math.Abs(low/want-1) > 0.007 || high <= low || high >= 1 {
			t.Errorf("an air mass of %g transmits %.4f and %.4f", airMass, high, low)
		}
	}
}
