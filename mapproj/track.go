package mapproj

import (
	"cmp"
	"math"
	"slices"
)

// track interpolates along the swath: it turns tie rows into the knots of any line.
type track struct {
	lines  []float64
	cols   int
	knots  []knot
	states []rowState
	// joined[i] says that rows i and i+1 are of one stretch.
	joined []bool
	// speed[i] is the mean motion between them, in radians a line.
	speed []float64
	// reach is how many lines a stretch may be extrapolated.
	reach float64
}

func newTrack(ties TiePoints) *track {
	rows := len(ties.Lines)
	t := &track{
		lines: slices.Clone(ties.Lines), cols: len(ties.Pixels), reach: widestStep(ties.Lines),
		joined: make([]bool, rows-1), speed: make([]float64, rows-1),
	}
	t.knots, t.states = ties.splines()
	for i := range t.joined {
		t.speed[i] = t.meanOver(func(col int) vector { return t.velocity(i, col) })
		t.joined[i] = t.states[i] != rowMissing && t.states[i+1] != rowMissing && finite(t.speed[i])
	}
	for _, row := range ties.Breaks {
		if row > 0 {
			t.joined[row-1] = false
		}
	}
	var jumps []int
	for i, joined := range t.joined {
		if joined && t.jumps(i) {
			jumps = append(jumps, i)
		}
	}
	for _, i := range jumps {
		t.joined[i] = false
	}
	return t
}

// velocity returns the motion of a tie column from a row to the next, per line.
func (t *track) velocity(row, col int) vector {
	i := row*t.cols + col
	return t.knots[i+t.cols].point.minus(t.knots[i].point).times(1 / (t.lines[row+1] - t.lines[row]))
}

// meanOver returns the mean length of f over the columns where it is valid.
func (t *track) meanOver(f func(col int) vector) float64 {
	sum, n := 0.0, 0.0
	for col := range t.cols {
		if v := f(col); v.valid() {
			sum, n = sum+v.length(), n+1
		}
	}
	return sum / n
}

// jumps reports whether the motion from row i to the next is unlike the usual
// motion nearby. One lost scan doubles it, so half of that is the threshold.
func (t *track) jumps(i int) bool {
	const (
		window = 4
		noise  = 10 / meanRadius // of a difference of float32 positions
	)
	// Between adjacent lines the scans may overlap, which is no guide to the motion.
	adjacent := func(j int) bool { return t.lines[j+1]-t.lines[j] <= 1 }
	nearby := make([]int, 0, 2*window+1)
	for j := max(i-window, 0); j <= min(i+window, len(t.joined)-1); j++ {
		if t.joined[j] && (j == i || !adjacent(j)) {
			nearby = append(nearby, j)
		}
	}
	if adjacent(i) && len(nearby) > 1 {
		nearby = slices.DeleteFunc(nearby, adjacent)
	}
	slices.SortStableFunc(nearby, func(a, b int) int { return cmp.Compare(t.speed[a], t.speed[b]) })
	usual := nearby[(len(nearby)-1)/2]
	change := t.meanOver(func(col int) vector { return t.velocity(i, col).minus(t.velocity(usual, col)) })
	// Following the Earth's curve turns the velocity by the arc travelled.
	arc := t.speed[usual] * math.Abs(t.lines[i]+t.lines[i+1]-t.lines[usual]-t.lines[usual+1]) / 2
	return change > t.speed[usual]*(0.5+arc)+noise
}

func (t *track) isJoined(i int) bool { return i >= 0 && i < len(t.joined) && t.joined[i] }

// stencil is the weighted sum of n tie rows that gives a line. With n = 0 the line has no position.
type stencil struct {
	first, n int
	weights  [4]float64
}

// straightArc is the longest step, in radians, over which a straight line
// follows the track of any pixel to a few metres.
const straightArc = 25e3 / meanRadius

func (t *track) stencil(line float64) stencil {
	after, exact := slices.BinarySearch(t.lines, line)
	before := after - 1
	if !exact && t.isJoined(before) {
		return t.within(before, line)
	}
	// Halfway goes to the earlier row: a scan's tie row is in its first half.
	row := after
	if after == len(t.lines) || before >= 0 && line-t.lines[before] <= t.lines[after]-line {
		row = before
	}
	switch {
	case t.states[row] == rowMissing || math.Abs(line-t.lines[row]) > t.reach:
	case exact:
		return t.lagrange(row, 1, line)
	case row == before && t.isJoined(row-1):
		return t.within(row-1, line)
	case row == after && t.isJoined(row):
		return t.within(row, line)
	}
	return stencil{}
}

// within returns the stencil of a line between or near the joined rows i and i+1:
// those two, and where they are far apart up to two more of their stretch.
func (t *track) within(i int, line float64) stencil {
	first, last := i, i+1
	step := t.lines[last] - t.lines[first]
	if t.speed[i]*step > straightArc {
		// A row much closer than the step would magnify its own error.
		serves := func(pair, row int) bool {
			return t.isJoined(pair) && t.states[row] == rowWhole && t.lines[pair+1]-t.lines[pair] >= step/4
		}
		for range 2 {
			if last-first < 3 && serves(first-1, first-1) {
				first--
			}
			if last-first < 3 && serves(last, last+1) {
				last++
			}
		}
	}
	return t.lagrange(first, last-first+1, line)
}

func (t *track) lagrange(first, n int, line float64) stencil {
	s, at := stencil{first: first, n: n}, t.lines[first:][:n]
	for i := range at {
		s.weights[i] = 1
		for j := range at {
			if j != i {
				s.weights[i] *= (line - at[j]) / (at[i] - at[j])
			}
		}
	}
	return s
}

// blend sets k to a line's knot at a tie column. Splines are linear in their
// points, so the knots of a line are those of the spline through its points.
func (t *track) blend(k *knot, s *stencil, col int) {
	var point, slope vector
	for i, w := range s.weights[:s.n] {
		tie := &t.knots[(s.first+i)*t.cols+col]
		point, slope = point.plus(tie.point.times(w)), slope.plus(tie.slope.times(w))
	}
	k.point, k.slope = point, slope
}
