package currents

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Counts says what became of the templates. Each is counted under the first test that removed it.
type Counts struct {
	Templates int `json:"templates"`
	// Cloudy have data in under 60% of their pixels, in either image, or no pattern.
	Cloudy int `json:"cloudy"`
	// BeyondSearch correlate best at the end of the search.
	BeyondSearch   int `json:"beyond_search"`
	LowCorrelation int `json:"low_correlation"`
	// NotReciprocal, when tracked back, land over 3 pixels from where they began.
	NotReciprocal int `json:"not_reciprocal"`
	// Isolated agree with under 2 of their 8 neighbours, to 0.1 m/s or one pixel.
	Isolated int `json:"isolated"`
	Kept     int `json:"kept"`
}

// match is what became of one template.
type match struct {
	peak
	corner     point
	reciprocal bool // it is strong enough, and tracks back
	kept       bool
}

// matcher tracks a lattice of templates from one image to another of the same size.
type matcher struct {
	Options
	first, second *image
	// reachAt returns the lags to search from a pixel.
	reachAt func(point) point
	// agreement is how far, in pixels, the displacements of neighbours may differ.
	agreement float64

	lattice point   // its rows and columns
	matches []match // row by row
}

// tileSide is the side, in pixels, of the part of the lattice that is searched at once. It fits the cache.
const tileSide = 240

func (m *matcher) run(ctx context.Context) error {
	along := func(pixels int) int { return max(0, pixels-m.Template+m.Step) / m.Step }
	m.lattice = point{along(m.first.rows), along(m.first.cols)}
	m.matches = make([]match, m.lattice.row*m.lattice.col)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	side := max(1, tileSide/m.Step)
	for row := 0; row < m.lattice.row; row += side {
		for col := 0; col < m.lattice.col; col += side {
			group.Go(func() error {
				if ctx.Err() == nil {
					m.matchTile(point{row, col}, point{min(row+side, m.lattice.row), min(col+side, m.lattice.col)})
				}
				return ctx.Err()
			})
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for i := range m.matches {
		m.matches[i].kept = m.matches[i].reciprocal && m.agreeingNeighbours(i) >= 2
	}
	return nil
}

// matchTile tracks the templates from one place in the lattice up to another, there and back.
func (m *matcher) matchTile(from, to point) {
	var templates []*match
	var corners []point
	for row := from.row; row < to.row; row++ {
		for col := from.col; col < to.col; col++ {
			t := &m.matches[row*m.lattice.col+col]
			t.corner = point{row * m.Step, col * m.Step}
			if m.first.clearIn(t.corner, m.Template) >= leastPairs(m.Template) {
				templates = append(templates, t)
				corners = append(corners, t.corner)
			}
		}
	}
	if len(templates) == 0 {
		return
	}
	// On a grid of degrees, the row nearest the pole has the narrowest pixels.
	top, bottom := m.reachAt(corners[0]), m.reachAt(corners[len(corners)-1])
	reach := point{max(top.row, bottom.row), max(top.col, bottom.col)}
	forward := search{m.first, m.second, m.Template, reach}
	var strong []*match
	var landings []point
	for i, p := range forward.peaks(corners) {
		templates[i].peak = p
		landing := corners[i].add(p.lag)
		if p.outcome == peakFound && p.r >= m.MinCorrelation && m.second.clearIn(landing, m.Template) > 0 {
			strong = append(strong, templates[i])
			landings = append(landings, landing)
		}
	}
	const farthestReturn = 3 // pixels
	backward := search{m.second, m.first, m.Template, reach}
	for i, back := range backward.peaks(landings) {
		miss := strong[i].lag.add(back.lag)
		strong[i].reciprocal = back.outcome == peakFound &&
			miss.row*miss.row+miss.col*miss.col <= farthestReturn*farthestReturn
	}
}

func (m *matcher) agreeingNeighbours(index int) int {
	own, at := &m.matches[index], point{index / m.lattice.col, index % m.lattice.col}
	n := 0
	for row := max(0, at.row-1); row < min(m.lattice.row, at.row+2); row++ {
		for col := max(0, at.col-1); col < min(m.lattice.col, at.col+2); col++ {
			other := &m.matches[row*m.lattice.col+col]
			if other != own && other.reciprocal && math.Hypot(other.rows-own.rows, other.cols-own.cols) <= m.agreement {
				n++
			}
		}
	}
	return n
}

func (m *matcher) counts() Counts {
	c := Counts{Templates: len(m.matches)}
	for i := range m.matches {
		switch t := &m.matches[i]; {
		case t.outcome == noCorrelation:
			c.Cloudy++
		case t.outcome == onRim:
			c.BeyondSearch++
		case t.r < m.MinCorrelation:
			c.LowCorrelation++
		case !t.reciprocal:
			c.NotReciprocal++
		case !t.kept:
			c.Isolated++
		default:
			c.Kept++
		}
	}
	return c
}
