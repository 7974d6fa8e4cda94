package transfer

import "math"

// Layer is a homogeneous mixture of air and aerosol.
type Layer struct {
	Air            float64 // optical thickness
	Depolarisation float64 // of the air
	Aerosol        float64 // optical thickness; a polarised solver takes none
	Particles      Particles
}

// Particles are the optics of an aerosol.
type Particles struct {
	Albedo  float64   // of single scattering
	Moments []float64 // the means of the first [Solver.Moments] Legendre polynomials under the phase function
	Phase   func(cosScattering float64) float64
}

// airModes is the number of Fourier modes, and of Legendre terms, of scattering by air.
const airModes = 3

// dipoleShare returns the part of the air's scattering that is a dipole's. The rest is isotropic and unpolarised.
func (l Layer) dipoleShare() float64 { return (1 - l.Depolarisation) / (1 + l.Depolarisation/2) }

// scaledLayer is a layer whose forward peak counts as unscattered: the delta-M
// method of Wiscombe (1977), J. Atmos. Sci. 34, 1408.
type scaledLayer struct {
	Layer
	thickness float64
	// terms are the Legendre coefficients of the albedo times the phase function; aerosolTerms are the aerosol's part.
	terms, aerosolTerms []float64
}

func (s *Solver) scale(l Layer) scaledLayer {
	scaled := scaledLayer{Layer: l, thickness: l.Air, terms: make([]float64, s.modes())}
	if l.Aerosol > 0 {
		scattering := l.Aerosol * l.Particles.Albedo
		peak := l.Particles.Moments[s.modes()]
		scaled.thickness += l.Aerosol - scattering*peak
		for n, moment := range l.Particles.Moments[:s.modes()] {
			scaled.aerosolTerms = append(scaled.aerosolTerms, float64(2*n+1)*(moment-peak)*scattering/scaled.thickness)
		}
		copy(scaled.terms, scaled.aerosolTerms)
	}
	scaled.terms[0] += l.Air / scaled.thickness
	scaled.terms[2] += l.Air / scaled.thickness * l.dipoleShare() / 2
	return scaled
}

// truncationError returns what the aerosol's Legendre terms lack of its albedo times its phase function.
func (l scaledLayer) truncationError(cos float64) float64 {
	if l.Aerosol == 0 {
		return 0
	}
	lack := l.Aerosol * l.Particles.Albedo / l.thickness * l.Particles.Phase(cos)
	previous, p := 0.0, 1.0
	for n, term := range l.aerosolTerms {
		lack -= term * p
		previous, p = p, (float64(2*n+1)*cos*p-float64(n)*previous)/float64(n+1)
	}
	return lack
}

// slabs returns each Fourier mode of a layer.
func (s *Solver) slabs(l scaledLayer) []slab {
	phase := s.scalarPhase
	if s.stokes > 1 {
		phase = s.polarisedPhase
	}
	backward, forward := phase(l, 1), phase(l, -1)
	slabs := make([]slab, s.modes())
	for m := range slabs {
		slabs[m] = s.newSlab(l.thickness, backward[m], forward[m])
	}
	return slabs
}

// polarisedPhase returns the modes of the air's phase matrix. The sign is as for [Solver.fourier].
func (s *Solver) polarisedPhase(l scaledLayer, sign float64) []matrix {
	nodes := make([]azimuthNode, airModes) // exact for so few modes
	for i := range nodes {
		nodes[i] = azimuthNode{math.Pi * (float64(i) + 0.5) / airModes, 1.0 / airModes}
	}
	dipole := l.dipoleShare()
	return s.fourier(airModes, sign, nodes, func(out, in ray) mueller {
		z := muellerOf(1.5*dipole, out, in, vector.dot)
		z[0][0] += 1 - dipole
		return z
	})
}

// scalarPhase returns the modes of the phase function, by the addition theorem.
func (s *Solver) scalarPhase(l scaledLayer, sign float64) []matrix {
	n := s.size()
	modes := make([]matrix, s.modes())
	for m := range modes {
		modes[m] = s.newMatrix()
		functions := make([][]float64, n)
		for i, mu := range s.cosines {
			functions[i] = associatedLegendre(m, len(l.terms), mu)
		}
		parity := 1.0
		for degree := m; degree < len(l.terms); degree++ {
			for i, out := range functions {
				weight := parity * l.terms[degree] * out[degree]
				for j, in := range functions {
					modes[m][i*n+j] += weight * in[degree]
				}
			}
			parity *= -sign
		}
	}
	return modes
}

// associatedLegendre returns sqrt((l-m)! / (l+m)!) P(l, m, mu) for each degree l below n.
func associatedLegendre(m, n int, mu float64) []float64 {
	previous, p := 0.0, 1.0
	for k := 1; k <= m; k++ {
		p *= math.Sqrt((1 - mu*mu) * float64(2*k-1) / float64(2*k))
	}
	values := make([]float64, n)
	for l := m; l < n; l++ {
		values[l] = p
		next := float64(2*l+1)*mu*p - math.Sqrt(float64(l*l-m*m))*previous
		previous, p = p, next/math.Sqrt(float64((l+1)*(l+1)-m*m))
	}
	return values
}
