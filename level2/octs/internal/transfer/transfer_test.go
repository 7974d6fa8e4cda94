package transfer

import (
	"math"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/opticstest"
)

// angles numbers the distinct cosines that a test needs.
type angles []float64

func (a *angles) index(cos float64) int {
	if !slices.Contains(*a, cos) {
		*a = append(*a, cos)
	}
	return slices.Index(*a, cos)
}

func zenithsOf(rows []opticstest.Row) (a angles) {
	for _, row := range rows {
		a.index(row.Cos("solar_zenith"))
		a.index(row.Cos("sensor_zenith"))
	}
	return a
}

// agreement keeps the largest relative difference, and logs it when the test ends.
func agreement(t *testing.T) func(row opticstest.Row, got, want, tolerance float64) {
	var worst float64
	t.Cleanup(func() { t.Logf("the largest difference is %.2g", worst) })
	return func(row opticstest.Row, got, want, tolerance float64) {
		t.Helper()
		difference := math.Abs(got/want - 1)
		worst = max(worst, difference)
		if !(difference <= tolerance) {
			t.Errorf("got %.7g, want %.7g: %v", got, want, row)
		}
	}
}

func TestPublishedRayleighTables(t *testing.T) {
	check := agreement(t)
	for _, rows := range opticstest.Group(opticstest.Read(t, "rayleigh-published.csv"), "source") {
		var a angles
		sun := a.index(rows[0].Number("mu_sun"))
		for _, row := range rows {
			a.index(row.Number("mu_view"))
		}
		s := NewPolarised(20, a)
		solution := s.Atmosphere(Layer{Air: rows[0].Number("tau")}).Over(s.Black())
		for _, row := range rows {
			got := solution.Reflectance(sun, a.index(row.Number("mu_view")), row.Number("relative_azimuth"))
			check(row, got, row.Number("rho"), 1e-4)
		}
	}
}

func TestNASAsRayleighTables(t *testing.T) {
	check := agreement(t)
	all := opticstest.Read(t, "rayleigh-nasa.csv")
	a := zenithsOf(all)
	s := NewPolarised(16, a)
	surfaces := map[float64]*Surface{}
	for _, sigma := range []float64{0.1, 0.15, 0.2} { // the table's flat sea is not modelled
		surfaces[sigma] = s.Surface(Sea{Index: 1.333, SlopeVariance: sigma * sigma, Shadowing: true})
	}
	for _, band := range opticstest.Group(all, "band_nm") {
		air := s.Atmosphere(Layer{Air: band[0].Number("tau_r"), Depolarisation: band[0].Number("depolarisation")})
		tolerance := 0.02
		if band[0].Number("band_nm") <= 490 {
			tolerance = 0.01
		}
		for _, rows := range opticstest.Group(band, "sigma") {
			surface := surfaces[rows[0].Number("sigma")]
			if surface == nil {
				continue
			}
			solution := air.Over(surface)
			for _, row := range rows {
				sun, view := a.index(row.Cos("solar_zenith")), a.index(row.Cos("sensor_zenith"))
				for column, azimuth := range map[string]float64{"0": 0, "60": 60, "120": 120, "180": 180} {
					check(row, solution.Reflectance(sun, view, azimuth), row.Number("rho_raa"+column), tolerance)
				}
			}
		}
	}
}

func TestGlintAgreesWithOSOAA(t *testing.T) {
	check := agreement(t)
	for _, rows := range opticstest.Group(opticstest.Read(t, "osoaa-glint.csv"), "wind_ms", "tau_r") {
		a := zenithsOf(rows)
		s := NewPolarised(12, a)
		sea := CoxMunk(rows[0].Number("wind_ms"))
		tau := rows[0].Number("tau_r")
		solution := s.Atmosphere(Layer{Air: tau, Depolarisation: 0.0279}).Over(s.Surface(sea))
		for _, row := range rows {
			muSun, muView := row.Cos("solar_zenith"), row.Cos("sensor_zenith")
			cos := -muSun*muView - math.Sqrt((1-muSun*muSun)*(1-muView*muView))*row.Cos("relative_azimuth")
			got := solution.Reflectance(a.index(muSun), a.index(muView), row.Number("relative_azimuth"))
			got += sea.Glint(muSun, muView, cos) * math.Exp(-tau/muSun-tau/muView)
			check(row, got, row.Number("rho_no_aerosol"), 0.005)
		}
	}
}

// henyeyGreenstein has a phase function whose moments are known.
func henyeyGreenstein(g float64, moments int) Particles {
	p := Particles{Albedo: 1, Phase: func(cos float64) float64 { return (1 - g*g) / math.Pow(1+g*g-2*g*cos, 1.5) }}
	for l := range moments {
		p.Moments = append(p.Moments, math.Pow(g, float64(l)))
	}
	return p
}

func TestAerosolThatDoesNotAbsorbConservesLight(t *testing.T) {
	s := NewScalar(12, []float64{1, 0.3})
	aerosol := Layer{Air: 0.05, Aerosol: 0.8, Particles: henyeyGreenstein(0.85, s.Moments())}
	solution := s.Atmosphere(Layer{Air: 0.2}, aerosol).Over(s.Black())
	for sun := range 2 {
		sum := solution.Transmittance(sun)
		for k, weight := range s.weights {
			sum += weight * solution.modes[0][k*s.size()+s.row(sun)]
		}
		if math.Abs(sum-1) > 1e-3 {
			t.Errorf("sun %d: reflection and transmission add up to %g", sun, sum)
		}
	}
}

func TestThinAerosolScattersOnce(t *testing.T) {
	const tau, muSun, muView = 1e-4, 0.8, 0.6
	s := NewScalar(8, []float64{muSun, muView})
	particles := henyeyGreenstein(0.9, s.Moments())
	solution := s.Atmosphere(Layer{Aerosol: tau, Particles: particles}).Over(s.Black())
	for azimuth, cos := range map[float64]float64{0: -0.96, 90: -0.48, 180: 0} {
		got, want := solution.Reflectance(0, 1, azimuth), tau*particles.Phase(cos)/(4*muSun*muView)
		if math.Abs(got/want-1) > 2e-3 {
			t.Errorf("azimuth %g: got %g, want %g", azimuth, got, want)
		}
	}
}
