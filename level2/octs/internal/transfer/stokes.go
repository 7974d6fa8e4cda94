package transfer

import "math"

type vector [3]float64

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// ray is a direction of travel, with the axes of its Stokes parameters: in its meridian plane, and across it.
type ray struct {
	direction vector
	axes      [2]vector
}

// newRay takes the cosine of the angle from the zenith, which is negative for light that goes down.
func newRay(mu, azimuth float64) ray {
	sinZenith := math.Sqrt(1 - mu*mu)
	sin, cos := math.Sincos(azimuth)
	return ray{
		direction: vector{sinZenith * cos, sinZenith * sin, mu},
		axes:      [2]vector{{mu * cos, mu * sin, -sinZenith}, {-sin, cos, 0}},
	}
}

// mueller acts on I, Q and U.
type mueller [3][3]float64

// muellerOf returns a multiple of the matrix of real amplitudes: amplitude(out, in)
// is the field along the outgoing axis for a unit field along the incoming one.
func muellerOf(scale float64, out, in ray, amplitude func(out, in vector) float64) mueller {
	a, b := amplitude(out.axes[0], in.axes[0]), amplitude(out.axes[0], in.axes[1])
	c, d := amplitude(out.axes[1], in.axes[0]), amplitude(out.axes[1], in.axes[1])
	half := scale / 2
	return mueller{
		{half * (a*a + b*b + c*c + d*d), half * (a*a - b*b + c*c - d*d), scale * (a*b + c*d)},
		{half * (a*a + b*b - c*c - d*d), half * (a*a - b*b - c*c + d*d), scale * (a*b - c*d)},
		{scale * (a*c + b*d), scale * (a*c - b*d), scale * (a*d + b*c)},
	}
}

// azimuthNode is a point of a quadrature from 0 to pi whose weights add up to 1.
type azimuthNode struct{ azimuth, weight float64 }

// fourier returns the first modes of a matrix function of two rays. The light comes
// down, and leaves upwards if sign is 1 and downwards if it is -1. In mode m,
// I and Q vary as cos(m azimuth) and U as sin(m azimuth).
func (s *Solver) fourier(modes int, sign float64, nodes []azimuthNode, f func(out, in ray) mueller) []matrix {
	result := make([]matrix, modes)
	for m := range result {
		result[m] = s.newMatrix()
	}
	n := s.size()
	harmonics := make([]mueller, modes)
	for _, node := range nodes {
		for m := range harmonics {
			sin, cos := math.Sincos(float64(m) * node.azimuth)
			harmonics[m] = mueller{{cos, cos, -sin}, {cos, cos, -sin}, {sin, sin, cos}}
		}
		for i, muOut := range s.cosines {
			out := newRay(sign*muOut, node.azimuth)
			for j, muIn := range s.cosines {
				z := f(out, newRay(-muIn, 0))
				for m := range harmonics {
					for p := range s.stokes {
						for q := range s.stokes {
							result[m][(i*s.stokes+p)*n+j*s.stokes+q] += node.weight * harmonics[m][p][q] * z[p][q]
						}
					}
				}
			}
		}
	}
	return result
}
