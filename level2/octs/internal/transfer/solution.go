package transfer

import (
	"math"
	"slices"
)

// Atmosphere is layers that are ready to be put over a surface.
type Atmosphere struct {
	solver *Solver
	layers []scaledLayer // from the top
	slabs  [][]slab      // by layer and mode
}

// Atmosphere solves each of the layers, which are listed from the top.
func (s *Solver) Atmosphere(layers ...Layer) *Atmosphere {
	a := &Atmosphere{solver: s}
	for _, l := range layers {
		scaled := s.scale(l)
		a.layers = append(a.layers, scaled)
		a.slabs = append(a.slabs, s.slabs(scaled))
	}
	return a
}

// Solution is the light field for a sun at each of the solver's wanted angles, which its methods take by index.
type Solution struct {
	*Atmosphere
	sea        *Sea
	modes      []matrix  // of the reflection at the top, without the direct glint
	irradiance []float64 // at the surface, for unit irradiance at the top from each direction
}

// Over puts the atmosphere on a surface.
func (a *Atmosphere) Over(surface *Surface) *Solution {
	s := a.solver
	n := s.size()
	solution := &Solution{Atmosphere: a, sea: surface.sea, irradiance: make([]float64, n)}
	for i := 0; i < n; i += s.stokes {
		solution.irradiance[i] = 1
	}
	direct := s.direct(a.scaledThickness())
	for m, ground := range surface.modes {
		reflection := ground
		for _, slabs := range slices.Backward(a.slabs) {
			var down matrix
			reflection, down = s.add(slabs[m], reflection)
			if m == 0 {
				solution.irradiance = s.irradianceUnder(slabs[m], down, solution.irradiance)
			}
		}
		// The glint has many more modes than were solved, so it is taken out of each.
		for i := range reflection {
			reflection[i] -= direct[i/n] * ground[i] * direct[i%n]
		}
		solution.modes = append(solution.modes, reflection)
	}
	return solution
}

// irradianceUnder returns the irradiance at the surface for light that enters a
// slab, given that for light which leaves the slab's base.
func (s *Solver) irradianceUnder(top slab, down matrix, below []float64) []float64 {
	n := s.size()
	irradiance := make([]float64, n)
	for j := range irradiance {
		irradiance[j] = below[j] * top.direct[j]
		for k, weight := range s.weights {
			irradiance[j] += below[k] * weight * down[k*n+j]
		}
	}
	return irradiance
}

func (a *Atmosphere) scaledThickness() (sum float64) {
	for _, l := range a.layers {
		sum += l.thickness
	}
	return sum
}

// Harmonic returns the coefficient of cos(m relative azimuth) in the reflectance. Air alone has three.
func (s *Solution) Harmonic(m, sun, view int) float64 {
	x := s.modes[m][s.solver.row(view)*s.solver.size()+s.solver.row(sun)]
	switch {
	case m == 0:
		return x
	case m%2 == 1: // the modes are in the azimuth of travel, which for sunlight is opposite to the sun's
		return -2 * x
	}
	return 2 * x
}

// Reflectance returns the path reflectance for a relative azimuth in degrees: all
// that leaves the top, but for the sunlight that the sea mirrors and nothing scatters.
func (s *Solution) Reflectance(sun, view int, azimuth float64) float64 {
	cosAzimuth := math.Cos(azimuth * math.Pi / 180)
	var sum float64
	previous, cos := cosAzimuth, 1.0
	for m := range s.modes {
		sum += s.Harmonic(m, sun, view) * cos
		previous, cos = cos, 2*cosAzimuth*cos-previous
	}

	// Single scattering gets the exact phase function (Nakajima and Tanaka 1988, JQSRT 40, 51).
	muSun, muView := s.solver.cosines[s.solver.gauss+sun], s.solver.cosines[s.solver.gauss+view]
	cosScattering := -muSun*muView - math.Sqrt((1-muSun*muSun)*(1-muView*muView))*cosAzimuth
	airMass := 1/muSun + 1/muView
	scaledDirect, direct := 1.0, 1.0
	for _, l := range s.layers {
		through := math.Exp(-l.thickness * airMass)
		sum += scaledDirect * (1 - through) * l.truncationError(cosScattering) / (4 * (muSun + muView))
		scaledDirect *= through
		direct *= math.Exp(-(l.Air + l.Aerosol) * airMass)
	}
	if s.sea != nil {
		// Glint that was scattered into the forward peak is part of the path.
		sum += (scaledDirect - direct) * s.sea.Glint(muSun, muView, cosScattering)
	}
	return sum
}

// Transmittance returns the irradiance at the surface over that at the top. By
// reciprocity it is also the transmittance upwards of a uniform water-leaving radiance.
func (s *Solution) Transmittance(zenith int) float64 { return s.irradiance[s.solver.row(zenith)] }

// SphericalAlbedo returns the part of uniform light that the lowest layer sends back down.
func (a *Atmosphere) SphericalAlbedo() (albedo float64) {
	s := a.solver
	reflection := a.slabs[len(a.slabs)-1][0].reflection
	for i := 0; i < len(s.weights); i += s.stokes {
		for j := 0; j < len(s.weights); j += s.stokes {
			albedo += s.weights[i] * s.weights[j] * reflection[i*s.size()+j]
		}
	}
	return albedo
}
