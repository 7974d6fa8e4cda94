package transfer

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/fastmath"
)

// Sea is black water under flat facets with Gaussian slopes, alike in all directions.
type Sea struct {
	Index         float64 // of refraction
	SlopeVariance float64 // the mean square slope, which must be 0.003 or more for 20 Gauss angles
	Shadowing     bool    // waves hide each other, as in Smith (1967)
}

// CoxMunk returns the sea of Cox and Munk (1954) for a wind in m/s.
func CoxMunk(wind float64) Sea { return Sea{Index: 1.34, SlopeVariance: 0.003 + 0.00512*wind} }

// Glint returns the reflectance for unpolarised light, given the cosines of the
// two zenith angles and of the scattering angle.
func (s Sea) Glint(muSun, muView, cosScattering float64) float64 {
	cosIncidence := math.Sqrt((1 - cosScattering) / 2)
	share := s.facets(muSun, muView, cosIncidence)
	if share == 0 {
		return 0
	}
	across, within := s.fresnel(cosIncidence)
	return share * (across*across + within*within) / 2
}

// facets returns the reflectance that the sea would have if its facets were perfect mirrors.
func (s Sea) facets(muIn, muOut, cosIncidence float64) float64 {
	secant := 2 * cosIncidence / (muIn + muOut) // of the facet's tilt
	exponent := (secant*secant - 1) / s.SlopeVariance
	if exponent > 25 { // the reflectance is below 1e-8
		return 0
	}
	share := fastmath.Exp(-exponent) * secant * secant * secant * secant / (4 * s.SlopeVariance * muIn * muOut)
	if s.Shadowing {
		share /= 1 + s.shadow(muIn) + s.shadow(muOut)
	}
	return share
}

func (s Sea) shadow(mu float64) float64 {
	a := mu / math.Sqrt((1-mu*mu)*s.SlopeVariance)
	return (math.Exp(-a*a)/(a*math.SqrtPi) - math.Erfc(a)) / 2
}

// fresnel returns the amplitudes that are reflected across and within the plane of incidence.
func (s Sea) fresnel(cos float64) (across, within float64) {
	square := s.Index * s.Index
	refracted := math.Sqrt(square - 1 + cos*cos) // the index times the cosine of the angle of refraction
	return (cos - refracted) / (cos + refracted), (square*cos - refracted) / (square*cos + refracted)
}

func (s Sea) reflect(out, in ray) mueller {
	cosIncidence := math.Sqrt(max(1-out.direction.dot(in.direction), 0) / 2)
	share := s.facets(-in.direction[2], out.direction[2], cosIncidence)
	if share == 0 {
		return mueller{}
	}
	normal := in.direction.cross(out.direction) // to the plane of incidence
	if length := math.Sqrt(normal.dot(normal)); length > 1e-9 {
		normal = vector{normal[0] / length, normal[1] / length, normal[2] / length}
	} else {
		normal = in.axes[1]
	}
	withinIn, withinOut := normal.cross(in.direction), normal.cross(out.direction)
	across, within := s.fresnel(cosIncidence)
	return muellerOf(share, out, in, func(a, b vector) float64 {
		return across*a.dot(normal)*b.dot(normal) + within*a.dot(withinOut)*b.dot(withinIn)
	})
}

// Surface is the lower boundary, in the directions of one solver.
type Surface struct {
	sea   *Sea // nil for black ground
	modes []matrix
}

// Black returns ground that reflects nothing.
func (s *Solver) Black() *Surface {
	return &Surface{modes: s.fourier(s.modes(), 1, nil, nil)}
}

// Surface returns the surface of a sea.
func (s *Solver) Surface(sea Sea) *Surface {
	// The azimuths crowd towards 0, where the reflection of grazing light is very narrow.
	nodes := make([]azimuthNode, 256)
	for i := range nodes {
		u := (float64(i) + 0.5) / float64(len(nodes))
		nodes[i] = azimuthNode{math.Pi * u * u * u, 3 * u * u / float64(len(nodes))}
	}
	return &Surface{&sea, s.fourier(s.modes(), 1, nodes, sea.reflect)}
}
