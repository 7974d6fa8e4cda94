package compute

import (
	"strconv"

	"github.com/octsconv/octsconv/level2/octs/internal/mie"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/level2/octs/internal/transfer"
)

// The aerosol is solved without polarisation, at the standard pressure and one
// wind. It is mixed with the air of the lowest 2 km, under the rest.
const (
	aerosolWind = 5 // m/s
	airAbove    = 0.78
	lastBand    = tables.Bands - 1
)

// thicknesses are the aerosol's optical thicknesses in the last band at which it is solved.
var thicknesses = [...]float64{0.002, 0.015, 0.06, 0.15, 0.3, 0.55, 0.9}

// typicalThickness is the index of the thickness at which the transmittance is exact.
const typicalThickness = 3

// saltShare is sea salt's share of the particles by number, by the first letter of a model's name.
var saltShare = map[byte]float64{'O': 1, 'M': 0.01, 'C': 0.005, 'T': 0}

type aerosolSolver struct {
	*transfer.Solver
	sea    *transfer.Surface
	optics map[opticsKey]*mie.Optics // models of one humidity share their components
}

type opticsKey struct {
	component
	band int
}

func newAerosolSolver() aerosolSolver {
	s := transfer.NewScalar(16, zenithCosines())
	return aerosolSolver{s, s.Surface(transfer.CoxMunk(aerosolWind)), map[opticsKey]*mie.Optics{}}
}

func (s aerosolSolver) componentOptics(c component, band int) *mie.Optics {
	key := opticsKey{c, band}
	if s.optics[key] == nil {
		var weights [2]float64
		first := tables.Weights(weights[:], indexWavelengths[:], tables.Wavelength[band])
		var index complex128
		for i, weight := range weights {
			index += complex(weight*c.refraction[first+i], weight*c.absorption[first+i])
		}
		s.optics[key] = mie.LogNormal(c.modeRadius, c.sigma, tables.Wavelength[band]/1000, index)
	}
	return s.optics[key]
}

func (s aerosolSolver) modelOptics(model, band int) *mie.Optics {
	name := tables.ModelNames[model]
	humidity, _ := strconv.Atoi(name[1:]) // each name is a letter and a number
	salt := saltShare[name[0]]
	mixture := new(mie.Optics)
	if salt < 1 {
		mixture.Add(1-salt, s.componentOptics(fine[humidity], band))
	}
	if salt > 0 {
		mixture.Add(salt, s.componentOptics(seaSalt[humidity], band))
	}
	return mixture
}

// response is the aerosol reflectance over the last band's optical thickness, at each of the thicknesses.
type response [len(thicknesses)]float64

// at returns the response at any thickness.
func (r *response) at(thickness float64) (value float64) {
	var weights [4]float64
	first := tables.Weights(weights[:], thicknesses[:], thickness)
	for i, weight := range weights {
		value += weight * r[first+i]
	}
	return value
}

// thickness returns the optical thickness that gives an aerosol reflectance.
func (r *response) thickness(reflectance float64) float64 {
	low, high := 0.0, 1.5*thicknesses[len(thicknesses)-1]
	for i, node := range thicknesses {
		if node*r[i] >= reflectance {
			high = node
			break
		}
		low = node
	}
	for range 30 {
		if middle := (low + high) / 2; middle*r.at(middle) < reflectance {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

type responses [tables.Pairs][tables.Azimuths]response

// solve returns a model's responses in a band, and sets its extinction and attenuation there.
func (s aerosolSolver) solve(t *tables.Tables, model, band int) *responses {
	optics := s.modelOptics(model, band)
	extinction := optics.Extinction / s.modelOptics(model, lastBand).Extinction
	t.Extinction[model][band] = float32(extinction)
	upper := transfer.Layer{Air: airAbove * tables.AirThickness[band], Depolarisation: tables.Depolarisation[band]}
	lower := transfer.Layer{
		Air:            (1 - airAbove) * tables.AirThickness[band],
		Depolarisation: tables.Depolarisation[band],
		Particles: transfer.Particles{
			Albedo:  optics.Scattering / optics.Extinction,
			Moments: optics.Moments(s.Moments()),
			Phase:   optics.Phase,
		},
	}
	clean := s.Atmosphere(upper, lower).Over(s.sea)
	r := new(responses)
	for i, thickness := range thicknesses {
		lower.Aerosol = thickness * extinction
		hazy := s.Atmosphere(upper, lower).Over(s.sea)
		for sun := range tables.Zeniths {
			if i == typicalThickness {
				t.Attenuation[sun][model][band] = float32((clean.Transmittance(sun)/hazy.Transmittance(sun) - 1) / thickness)
			}
			for view := range sun + 1 {
				for node := range tables.Azimuths {
					azimuth := float64(node) * tables.AzimuthStep
					reflectance := hazy.Reflectance(sun, view, azimuth) - clean.Reflectance(sun, view, azimuth)
					r[tables.Pair(sun, view)][node][i] = reflectance / thickness
				}
			}
		}
	}
	return r
}

// fill sets a model's optical thickness, and its reflectance in some of the bands before the last.
func (s aerosolSolver) fill(t *tables.Tables, model int, bands ...int) {
	last := s.solve(t, model, lastBand)
	others := make([]*responses, len(bands))
	for i, band := range bands {
		others[i] = s.solve(t, model, band)
	}
	for pair := range tables.Pairs {
		for azimuth := range tables.Azimuths {
			node := &t.Aerosol[pair][azimuth]
			for load, reflectance := range tables.Loads {
				thickness := last[pair][azimuth].thickness(reflectance)
				node[tables.Thickness][model][load] = float32(thickness / reflectance)
				for i, band := range bands {
					node[band][model][load] = float32(thickness * others[i][pair][azimuth].at(thickness) / reflectance)
				}
			}
		}
	}
}
