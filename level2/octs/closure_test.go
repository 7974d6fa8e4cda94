package octs

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level2/octs/internal/mie"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/level2/octs/internal/transfer"
)

// The reference cases have thin aerosol, and keep away from the glint and from large angles.
// This sky is our solver's own, so it tests the tables and their interpolation, not the physics.
// Its aerosol, wind and angles lie between the tables' nodes, and reach the limits of the flags.
func TestASkyBetweenTheNodes(t *testing.T) {
	testenv.Slow(t)
	const wind, thickness, water = 8.0, 0.22, 0.02
	zeniths := []float64{9, 23, 26, 38.5, 51, 58, 69}
	var cosines []float64
	for _, zenith := range zeniths {
		cosines = append(cosines, math.Cos(zenith*radiansPerDegree))
	}
	solver := transfer.NewScalar(16, cosines)
	sea := solver.Surface(transfer.CoxMunk(wind))
	var clean, hazy [bands]*transfer.Solution
	var extinction spectrum
	for _, b := range []int{b862, b765, b443} {
		// Shettle and Fenn's components at a humidity of 80%, which no model has.
		optics := new(mie.Optics)
		optics.Add(0.993, mie.LogNormal(0.03274, 0.35, tables.Wavelength[b]/1000, 1.44+0.004i))
		optics.Add(0.007, mie.LogNormal(0.318, 0.4, tables.Wavelength[b]/1000, 1.353))
		extinction[b] = optics.Extinction
		upper := transfer.Layer{Air: 0.78 * tables.AirThickness[b]}
		lower := transfer.Layer{Air: 0.22 * tables.AirThickness[b], Particles: transfer.Particles{
			Albedo: optics.Scattering / optics.Extinction, Moments: optics.Moments(solver.Moments()), Phase: optics.Phase,
		}}
		clean[b] = solver.Atmosphere(upper, lower).Over(sea)
		lower.Aerosol = thickness * extinction[b] / extinction[b862]
		hazy[b] = solver.Atmosphere(upper, lower).Over(sea)
	}
	a := must(newAir(weather{pressure: DefaultPressure, wind: wind}))
	var errors []float64
	for sun, sunZenith := range zeniths {
		for view, viewZenith := range zeniths[:6] {
			for azimuth := 3.0; azimuth < 180; azimuth += 16 {
				p := pixel{geometry: geometry{sunZenith, viewZenith, azimuth}}
				a.cross(&p.crossing, p.geometry)
				reflectance := p.rayleigh
				for _, b := range []int{b862, b765, b443} {
					reflectance[b] += hazy[b].Reflectance(sun, view, azimuth) - clean[b].Reflectance(sun, view, azimuth) +
						a.dimmedGlint(&p, b, thickness*extinction[b]/extinction[b862])
				}
				reflectance[b443] += water * hazy[b443].Transmittance(sun) * hazy[b443].Transmittance(view)
				for b := range reflectance {
					p.overhead[b] = reflectance[b] * p.muSun
				}
				a.correct(&p)
				if p.flags&noValues == 0 {
					errors = append(errors, math.Pi*p.rrs[b443]-water)
				}
			}
		}
	}
	median, most, largest := quantiles(errors)
	t.Logf("pi Rrs_443 errs by %.4f, %.4f, %.4f in %d geometries", median, most, largest, len(errors))
	if len(errors) < 200 || most > 0.002 || largest > 0.003 {
		t.Errorf("pi Rrs_443 errs by %.4f in 90%% of %d geometries, and %.4f in all", most, len(errors), largest)
	}
}
