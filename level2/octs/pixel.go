package octs

import (
	"math"

	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
)

// pixel is one place on its way through the correction.
type pixel struct {
	geometry
	// overhead is the reflectance at the top of the atmosphere, times the cosine of the solar zenith angle.
	overhead spectrum
	flags    uint32

	crossing
	table aerosolTable
	// residual is the reflectance without the gases, the air and the whitecaps.
	residual spectrum

	// The results, which hold unless a flag of noValues is set.
	mixture
	ratios    spectrum // of the mixture, as in aerosolNode
	aerosol   spectrum // reflectance
	thickness float64  // of the aerosol, in band 8
	rrs       [waterBands]float64
	stored    inwater.Rrs // rrs as it is read back
}

// firstThickness is the aerosol that is taken to dim the glint until it has been found.
const firstThickness = 0.1

// correct sets the flags and the results of a pixel that has its geometry, its reflectances and the flags of its input.
func (a *air) correct(p *pixel) {
	p.flags |= flagIf(p.sunZenith > mostSunZenith, lowSunBit) | flagIf(p.viewZenith > mostViewZenith, highViewBit)
	tabulated := func(zenith float64) bool { return zenith >= 0 && zenith <= tables.MaxZenith }
	if !(tabulated(p.sunZenith) && tabulated(p.viewZenith) && p.azimuth >= 0 && p.azimuth <= 180) {
		p.flags |= failedBit
	}
	if p.flags&(failedBit|landBit) != 0 {
		return
	}
	a.removeAir(p)
	p.flags |= flagIf(p.glint*p.muSun > math.Pi*mostGlint, glintBit)
	p.flags |= flagIf(p.residual[b862]/p.diffuse[b862]-a.dimmedGlint(p, b862, firstThickness) > mostClear, cloudBit)
	if p.flags&noValues != 0 {
		return
	}
	a.findAerosol(p)
	if p.flags&noValues == 0 {
		a.findWater(p)
	}
}

func (a *air) removeAir(p *pixel) {
	a.cross(&p.crossing, p.geometry)
	secant := 1 / p.muSun
	for band, overhead := range &p.overhead {
		p.residual[band] = overhead*secant*p.ozone[band] - p.rayleigh[band]
	}
	if a.gases == AllGases {
		high, low := a.oxygenHigh.at(p.airMass), a.oxygenLow.at(p.airMass)
		p.residual[b765] = (p.residual[b765] + (1-high)*p.rayleigh[b765]) / low
	}
	for band, whitecaps := range &a.whitecaps {
		p.residual[band] -= whitecaps * p.diffuse[band]
	}
}

// dimmedGlint returns the glint that reaches the sensor through an aerosol's optical thickness.
func (a *air) dimmedGlint(p *pixel, band int, aerosol float64) float64 {
	return p.glint * a.transmittances.at((a.thickness[band]+aerosol)*p.airMass)
}

// findAerosol takes the water as black in bands 7 and 8. The aerosol dims the
// glint, which changes what is left for the aerosol, so the two are found in turn.
func (a *air) findAerosol(p *pixel) {
	const mostTurns = 10
	const tolerance = 2e-5 // in the reflectance of the glint
	p.table.setGeometry(a.aerosol, p.geometry)
	p.mixture = maritime
	p.thickness = firstThickness
	for range mostTurns {
		before := p.thickness
		p.aerosol[b862] = p.residual[b862] - a.dimmedGlint(p, b862, before)
		p.aerosol[b765] = p.residual[b765] - a.dimmedGlint(p, b765, before*p.of(&a.tables.Extinction, b765))
		load := max(p.aerosol[b862], 0)
		p.table.setLoad(load)
		p.mixture = maritime
		if load >= faintAerosol {
			p.mixture = p.table.bracket(p.aerosol[b765] / load)
		}
		p.table.mix(&p.ratios, p.mixture)
		p.thickness = load * p.ratios[tables.Thickness]
		if math.Abs(p.thickness-before)*p.airMass*p.glint < tolerance {
			break
		}
	}
	load := p.aerosol[b862]
	usual := load < faintAerosol || p.aerosol[b765] >= leastEpsilon*load && p.aerosol[b765] <= mostEpsilon*load
	p.flags |= flagIf(load < leastAerosol, failedBit) | flagIf(!usual, oddAerosolBit)
	p.flags |= flagIf(p.thickness > mostThickness, thickAerosolBit)
}

func (a *air) findWater(p *pixel) {
	var down, up [waterBands]float64
	p.attenuation(&down, a.tables, p.sunZenith)
	p.attenuation(&up, a.tables, p.viewZenith)
	for band := range p.rrs {
		p.aerosol[band] = p.aerosol[b862] * p.ratios[band]
		glint := a.dimmedGlint(p, band, p.thickness*p.of(&a.tables.Extinction, band))
		// With t the transmittance and S the spherical albedo, the water adds t rho / (1 - S rho).
		water := (p.residual[band] - glint - p.aerosol[band]) * (1 + down[band]*p.thickness) * (1 + up[band]*p.thickness)
		p.rrs[band] = water / (math.Pi * (p.diffuse[band] + a.sphericalAlbedo[band]*water))
		p.flags |= flagIf(band <= b565 && water < 0, negativeBit)
	}
	p.flags |= flagIf(p.rrs[b565]*tables.SolarFlux[b565] < leastGreen, lowRadianceBit)
}

// angstrom returns the exponent of the aerosol's optical thickness from 443 to 862 nm.
func (a *air) angstrom(p *pixel) float64 {
	return lerp(a.angstroms[p.first], a.angstroms[p.second], p.share)
}
