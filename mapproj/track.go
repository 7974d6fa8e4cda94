package mapproj

import (
	"math"
	"slices"
)

// track interpolates along the swath: it turns tie rows into the knots of any line.
type track struct {
	lines []float64
	cols  int
	ties  []tie
	rows  []tieRow
	// joined[i] says that rows i and i+1 are of one stretch.
	joined []bool
	// reach is how many lines a stretch may be extrapolated.
	reach float64
}

func newTrack(ties TiePoints) *track {
	rows := len(ties.Lines)
	t := &track{
		lines: slices.Clone(ties.Lines), cols: len(ties.Pixels), reach: widestStep(ties.Lines),
		ties: make([]tie, len(ties.Lat)), rows: make([]tieRow, rows), joined: make([]bool, rows-1),
	}
	m := motion{track: t, points: make([]vector, len(ties.Lat)), speed: make([]float64, rows-1)}
	fitter := newRowFitter(ties)
	for i := range t.rows {
		t.rows[i] = fitter.fit(t.tiesOf(i), m.pointsOf(i), i)
	}
	m.join(ties.Breaks)
	return t
}

func (t *track) tiesOf(row int) []tie { return t.ties[row*t.cols:][:t.cols] }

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
	case t.rows[row].state == rowMissing || math.Abs(line-t.lines[row]) > t.reach:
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
	if t.rows[i].stride > straightArc {
		// A row much closer than the step would magnify its own error.
		serves := func(pair, row int) bool {
			return t.isJoined(pair) && t.rows[row].state == rowWhole && t.lines[pair+1]-t.lines[pair] >= step/4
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
		tie := t.tiesOf(s.first + i)[col].knot()
		point, slope = point.plus(tie.point.times(w)), slope.plus(tie.slope.times(w))
	}
	k.point, k.slope = point, slope
}
