// Package compute works out the tables of the atmospheric correction.
package compute

import (
	"math"

	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/level2/octs/internal/transfer"
)

// All returns all of the tables, and reports each step before it is taken.
func All(report func(step string)) *tables.Tables {
	t := new(tables.Tables)
	report("air")
	air := newAirSolver(tables.Winds[:])
	for pressure := range tables.Pressures {
		for band := range tables.Bands {
			air.fill(t.Air[pressure][:], tables.Pressures[pressure], band)
		}
	}
	aerosol := newAerosolSolver()
	for model, name := range tables.ModelNames {
		report("aerosol " + name)
		aerosol.fill(t, model, 0, 1, 2, 3, 4, 5, 6)
	}
	return t
}

func zenithCosines() []float64 {
	cosines := make([]float64, tables.Zeniths)
	for i := range cosines {
		cosines[i] = math.Cos(float64(i) * tables.ZenithStep * math.Pi / 180)
	}
	return cosines
}

// airSolver solves for air alone over the sea at several winds.
type airSolver struct {
	*transfer.Solver
	seas []*transfer.Surface
}

func newAirSolver(winds []float64) airSolver {
	s := airSolver{Solver: transfer.NewPolarised(24, zenithCosines())}
	for _, wind := range winds {
		s.seas = append(s.seas, s.Surface(transfer.CoxMunk(wind)))
	}
	return s
}

// fill sets one band in the table of each wind.
func (s airSolver) fill(byWind []tables.Air, pressure float64, band int) {
	atmosphere := s.Atmosphere(transfer.Layer{
		Air:            tables.AirThickness[band] * pressure / tables.StandardPressure,
		Depolarisation: tables.Depolarisation[band],
	})
	for wind, sea := range s.seas {
		solution := atmosphere.Over(sea)
		air := &byWind[wind]
		air.SphericalAlbedo[band] = float32(atmosphere.SphericalAlbedo())
		for sun := range tables.Zeniths {
			air.Transmittance[sun][band] = float32(solution.Transmittance(sun))
			for view := range sun + 1 {
				for m := range tables.Harmonics {
					air.Reflectance[tables.Pair(sun, view)][m][band] = float32(solution.Harmonic(m, sun, view))
				}
			}
		}
	}
}
