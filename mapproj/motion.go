package mapproj

import (
	"math"
	"slices"
)

// motion divides a track into stretches, by how its tie points move from row to row.
type motion struct {
	*track
	points []vector
	// speed[i] is the mean motion from row i to the next, in radians a line.
	speed []float64
}

func (m *motion) pointsOf(row int) []vector { return m.points[row*m.cols:][:m.cols] }

// join sets the track's joined and strides, and gives up stray rows.
func (m *motion) join(breaks []int) {
	for i := range m.joined {
		m.measure(i)
		m.joined[i] = m.rows[i].state != rowMissing && m.rows[i+1].state != rowMissing && finite(m.speed[i])
	}
	for _, row := range breaks {
		if row > 0 {
			m.joined[row-1] = false
		}
	}
	var jumps []int
	for i, joined := range m.joined {
		if joined && m.differs(i, i+1, m.usual(i)) {
			jumps = append(jumps, i)
		}
	}
	for k, i := range jumps {
		// A row that leaves the track, only for the next to return to it, is corrupt.
		if k > 0 && jumps[k-1] == i-1 && !m.differs(i-1, i+1, m.usual(i)) {
			m.rows[i].state = rowMissing
		}
	}
	for _, i := range jumps {
		m.joined[i] = false
	}
}

func (m *motion) measure(i int) {
	var sum, n, longest float64
	next := m.pointsOf(i + 1)
	for col, point := range m.pointsOf(i) {
		if arc := next[col].minus(point).length(); !math.IsNaN(arc) {
			sum += arc
			n++
			longest = greater(longest, arc)
		}
	}
	m.speed[i], m.rows[i].stride = sum/n/(m.lines[i+1]-m.lines[i]), longest
}

// usual returns the row near i whose motion to the next is the median.
func (m *motion) usual(i int) int {
	const window = 4
	nearby := make([]int, 0, 2*window+1)
	for j := max(i-window, 0); j <= min(i+window, len(m.joined)-1); j++ {
		// Between adjacent lines the scans may overlap, which is no guide to the motion.
		if m.joined[j] && m.lines[j+1]-m.lines[j] > 1 {
			at := len(nearby)
			for at > 0 && m.speed[nearby[at-1]] > m.speed[j] {
				at--
			}
			nearby = slices.Insert(nearby, at, j)
		}
	}
	if len(nearby) == 0 {
		return i
	}
	return nearby[(len(nearby)-1)/2]
}

// differs reports whether any tie column moves between two rows unlike it does
// after the usual row. One lost scan doubles the motion, so half of it is the threshold.
func (m *motion) differs(from, to, usual int) bool {
	const noise = 10 / meanRadius // of a difference of float32 positions
	perLine, perUsualLine := 1/(m.lines[to]-m.lines[from]), 1/(m.lines[usual+1]-m.lines[usual])
	// Following the Earth's curve turns the velocity by the arc travelled.
	arc := m.speed[usual] * math.Abs(m.lines[from]+m.lines[to]-m.lines[usual]-m.lines[usual+1]) / 2
	limit := m.speed[usual]*(0.5+arc) + noise
	end := m.pointsOf(to)
	usualStart := m.pointsOf(usual)
	usualEnd := m.pointsOf(usual + 1)
	for col, start := range m.pointsOf(from) {
		change := end[col].minus(start).times(perLine).minus(usualEnd[col].minus(usualStart[col]).times(perUsualLine))
		if change.dot(change) > limit*limit {
			return true
		}
	}
	return false
}
