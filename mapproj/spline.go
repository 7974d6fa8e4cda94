package mapproj

// knot is a point of a curve and the curve's derivative there, per pixel.
// An invalid one has a NaN point.
type knot struct{ point, slope vector }

// splineSolver finds the slopes of not-a-knot cubic splines on fixed abscissae,
// whose tridiagonal system it has factored once.
type splineSolver struct {
	step                  []float64
	lower, inverse, upper []float64 // the multipliers, reciprocal pivots and superdiagonal
	secant                []vector
}

func newSplineSolver(x []float64) *splineSolver {
	n := len(x)
	s := &splineSolver{step: make([]float64, n-1), secant: make([]vector, n-1)}
	h := s.step
	for i := range h {
		h[i] = x[i+1] - x[i]
	}
	if n < 4 {
		return s
	}
	s.lower = make([]float64, n)
	s.inverse = make([]float64, n)
	s.upper = make([]float64, n)
	s.inverse[0], s.upper[0] = 1/h[1], h[0]+h[1]
	for i := 1; i < n; i++ {
		below, diagonal := h[n-2]+h[n-3], h[n-3]
		if i < n-1 {
			below = h[i]
			diagonal = 2 * (h[i-1] + h[i])
			s.upper[i] = h[i-1]
		}
		s.lower[i] = below * s.inverse[i-1]
		s.inverse[i] = 1 / (diagonal - s.lower[i]*s.upper[i-1])
	}
	return s
}

// solve sets the slopes of the knots from their points. Three knots make a
// parabola and two a line.
func (s *splineSolver) solve(k []knot) {
	n := len(k)
	h := s.step
	d := s.secant
	for i := range d {
		d[i] = k[i+1].point.minus(k[i].point).times(1 / h[i])
	}
	switch n {
	case 1:
		return
	case 2:
		k[0].slope, k[1].slope = d[0], d[0]
		return
	case 3:
		bend := d[1].minus(d[0]).times(1 / (h[0] + h[1]))
		k[0].slope = d[0].minus(bend.times(h[0]))
		k[1].slope = d[0].plus(bend.times(h[0]))
		k[2].slope = d[1].plus(bend.times(h[1]))
		return
	}
	k[0].slope = notAKnot(h[0], h[1], d[0], d[1])
	for i := 1; i < n-1; i++ {
		k[i].slope = d[i-1].times(3 * h[i]).plus(d[i].times(3 * h[i-1])).minus(k[i-1].slope.times(s.lower[i]))
	}
	last := notAKnot(h[n-2], h[n-3], d[n-2], d[n-3])
	k[n-1].slope = last.minus(k[n-2].slope.times(s.lower[n-1])).times(s.inverse[n-1])
	for i := n - 2; i >= 0; i-- {
		k[i].slope = k[i].slope.minus(k[i+1].slope.times(s.upper[i])).times(s.inverse[i])
	}
}

// notAKnot returns the right-hand side of the equation that makes one cubic of
// the two intervals at an end, from their steps and secants.
func notAKnot(outerStep, innerStep float64, outer, inner vector) vector {
	both := outerStep + innerStep
	return outer.times((outerStep + 2*both) * innerStep / both).plus(inner.times(outerStep * outerStep / both))
}

// cubic is one interval of a spline: c0 + c1 t + c2 t² + c3 t³ for t from 0 to 1.
type cubic struct {
	c0, c1, c2, c3 vector
	start, width   float64 // in pixels
}

func (c *cubic) set(a, b *knot, start, width float64) {
	rise := b.point.minus(a.point)
	first := a.slope.times(width)
	last := b.slope.times(width)
	c.c0 = a.point
	c.c1 = first
	c.c3 = first.plus(last).minus(rise.times(2))
	c.c2 = rise.minus(first).minus(c.c3)
	c.start, c.width = start, width
}

func (c *cubic) point(pixel float64) vector {
	t := (pixel - c.start) / c.width
	return c.c3.times(t).plus(c.c2).times(t).plus(c.c1).times(t).plus(c.c0)
}

func (c *cubic) slope(pixel float64) vector {
	t := (pixel - c.start) / c.width
	return c.c3.times(1.5 * t).plus(c.c2).times(2 * t).plus(c.c1).times(1 / c.width)
}
