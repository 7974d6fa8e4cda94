// Package transfer solves radiative transfer in a plane-parallel atmosphere over
// a rough sea, by doubling and adding (Hansen and Travis 1974, Space Sci. Rev. 16, 527).
//
// Reflectance is pi L / (F0 cos(solar zenith)). Relative azimuth is the sensor's
// less the sun's, seen from the ground: 0 has the sun behind the sensor.
package transfer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// Solver holds the directions in which radiance is found. The Gauss angles come
// first. The wanted zenith angles follow with no weight, so they change no integral.
type Solver struct {
	gauss   int
	cosines []float64
	stokes  int       // 3 for I, Q and U; 1 for I alone
	weights []float64 // 2 mu w, for each Stokes parameter of each Gauss angle
	// thinnest is the greatest optical thickness that is taken to scatter only once.
	thinnest float64
}

// NewPolarised returns a solver for air alone, with so many Gauss angles in a
// hemisphere. Its results are for the zenith angles that have the given cosines.
func NewPolarised(gauss int, cosines []float64) *Solver { return newSolver(gauss, cosines, 3, 1e-6) }

// NewScalar returns a solver for air and aerosol that neglects polarisation.
func NewScalar(gauss int, cosines []float64) *Solver { return newSolver(gauss, cosines, 1, 5e-5) }

func newSolver(gauss int, cosines []float64, stokes int, thinnest float64) *Solver {
	nodes, weights := make([]float64, gauss), make([]float64, gauss)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	s := &Solver{gauss: gauss, cosines: slices.Concat(nodes, cosines), stokes: stokes, thinnest: thinnest}
	for i, mu := range nodes {
		for range stokes {
			s.weights = append(s.weights, 2*mu*weights[i])
		}
	}
	return s
}

// Moments returns the number of Legendre moments that a [Particles] must have.
func (s *Solver) Moments() int { return 2*s.gauss + 1 }

// modes returns the number of Fourier modes in azimuth that scattering can make.
func (s *Solver) modes() int {
	if s.stokes > 1 {
		return airModes
	}
	return 2 * s.gauss
}

// size returns the number of rows of a matrix: one for each Stokes parameter of each direction.
func (s *Solver) size() int { return s.stokes * len(s.cosines) }

// row returns the row of the intensity at wanted angle i.
func (s *Solver) row(i int) int { return s.stokes * (s.gauss + i) }

// matrix is one Fourier mode of a reflection or transmission function, by rows.
// A row is an outgoing direction, and a column an incoming one.
type matrix []float64

func (s *Solver) newMatrix() matrix { return make(matrix, s.size()*s.size()) }

// addProduct adds to dst the effect of b and then a: their product, integrated over the directions between.
func (s *Solver) addProduct(dst, a, b matrix) {
	n, w := s.size(), s.weights
	for i := range n {
		out, left := dst[i*n:][:n], a[i*n:]
		k := 0
		for ; k+4 <= len(w); k += 4 { // four at once doubles the speed
			a0, a1, a2, a3 := left[k]*w[k], left[k+1]*w[k+1], left[k+2]*w[k+2], left[k+3]*w[k+3]
			b0, b1, b2, b3 := b[k*n:][:n], b[(k+1)*n:][:n], b[(k+2)*n:][:n], b[(k+3)*n:][:n]
			for j := range out {
				out[j] += a0*b0[j] + a1*b1[j] + a2*b2[j] + a3*b3[j]
			}
		}
		for ; k < len(w); k++ {
			for j, x := range b[k*n:][:n] {
				out[j] += left[k] * w[k] * x
			}
		}
	}
}

// addAfterDirect adds to dst the effect of a direct transmittance and then a.
func addAfterDirect(dst, a matrix, direct []float64) {
	n := len(direct)
	for i := range n {
		out := dst[i*n:][:n]
		for j, x := range a[i*n:][:n] {
			out[j] += x * direct[j]
		}
	}
}

// addBeforeDirect adds to dst the effect of a and then a direct transmittance.
func addBeforeDirect(dst, a matrix, direct []float64) {
	n := len(direct)
	for i, d := range direct {
		out := dst[i*n:][:n]
		for j, x := range a[i*n:][:n] {
			out[j] += d * x
		}
	}
}

// fromBelow returns a homogeneous layer's matrix for light from below, in which U changes its sign.
func (s *Solver) fromBelow(a matrix) matrix {
	if s.stokes == 1 {
		return a
	}
	n := s.size()
	flipped := slices.Clone(a)
	for u := 2; u < n; u += 3 {
		for k := range n {
			flipped[u*n+k] *= -1
			flipped[k*n+u] *= -1
		}
	}
	return flipped
}

// slab is one Fourier mode of a homogeneous layer.
type slab struct {
	reflection, transmission matrix // diffuse
	direct                   []float64
}

// add puts a slab on a reflector. It returns the reflection of both, and the diffuse light that goes down between them.
func (s *Solver) add(top slab, below matrix) (reflection, down matrix) {
	bounce := s.newMatrix()
	s.addProduct(bounce, s.fromBelow(top.reflection), below)
	down = slices.Clone(top.transmission)
	addAfterDirect(down, bounce, top.direct)
	s.addBounces(down, bounce)

	up := bounce
	clear(up)
	addAfterDirect(up, below, top.direct)
	s.addProduct(up, below, down)

	reflection = slices.Clone(top.reflection)
	addBeforeDirect(reflection, up, top.direct)
	s.addProduct(reflection, s.fromBelow(top.transmission), up)
	return reflection, down
}

// addBounces adds to light what it becomes after one, two and more bounces, until they no longer count.
func (s *Solver) addBounces(light, bounce matrix) {
	term, next := slices.Clone(light), s.newMatrix()
	for {
		s.addProduct(next, bounce, term)
		var added, total float64
		for i, x := range next {
			light[i] += x
			added += math.Abs(x)
			total += math.Abs(light[i])
		}
		if !(added > s.thinnest/10*total) {
			return
		}
		term, next = next, term
		clear(next)
	}
}

// double returns a slab of twice the thickness.
func (s *Solver) double(half slab) slab {
	reflection, down := s.add(half, half.reflection)
	whole := slab{reflection, s.newMatrix(), make([]float64, len(half.direct))}
	addBeforeDirect(whole.transmission, down, half.direct)
	addAfterDirect(whole.transmission, half.transmission, half.direct)
	s.addProduct(whole.transmission, half.transmission, down)
	for i, d := range half.direct {
		whole.direct[i] = d * d
	}
	return whole
}

// direct returns the direct transmittance of an optical thickness, for each row.
func (s *Solver) direct(thickness float64) []float64 {
	direct := make([]float64, s.size())
	for i := range direct {
		direct[i] = math.Exp(-thickness / s.cosines[i/s.stokes])
	}
	return direct
}

// newSlab doubles a thin layer up to a thickness. It takes over the matrices of
// the phase function times the albedo, for reflection and for transmission.
func (s *Solver) newSlab(thickness float64, backward, forward matrix) slab {
	if !slices.ContainsFunc(forward, func(x float64) bool { return x != 0 }) {
		return slab{backward, forward, s.direct(thickness)}
	}
	doublings := 0
	for ; thickness > s.thinnest; thickness /= 2 {
		doublings++
	}
	// The thin layer scatters once, at its middle.
	path := s.direct(thickness / 2)
	for i := range path {
		path[i] /= s.cosines[i/s.stokes]
	}
	for i, out := range path {
		for j, in := range path {
			backward[i*len(path)+j] *= thickness / 4 * out * in
			forward[i*len(path)+j] *= thickness / 4 * out * in
		}
	}
	layer := slab{backward, forward, s.direct(thickness)}
	for range doublings {
		layer = s.double(layer)
	}
	return layer
}
