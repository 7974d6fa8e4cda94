package extract

import (
	"cmp"
	"math"
	"slices"

	"github.com/octsconv/octsconv/product"
)

const (
	// maxReach bounds the metres from a point to its pixel, whatever the positions claim.
	maxReach = 50e3
	// reachSlack allows for pixels that grow along the scan.
	reachSlack = 1.1
	// maxStretch is how many times further apart lines may be than pixels, before
	// the space between them counts as a gap.
	maxStretch = 3
)

func (q query) swath(s *product.Swath) (*Result, error) {
	if s.Positions == nil {
		return nil, product.ErrNoPositions
	}
	narrowed, err := product.Narrow(s, q.Parameters, q.Mask)
	if err != nil {
		return nil, err
	}
	fields := narrowed.(*product.Swath).Fields
	result := new(Result)
	result.Matches, err = q.locate(s)
	if err != nil {
		return nil, err
	}
	if err := q.readImages(result, fields, image{Window: s.Whole()}); err != nil || s.Flags == nil {
		return result, err
	}
	result.FlagSet = s.Flags.Set
	words := make([]uint32, max(1, q.Window*q.Window))
	for i := range result.Matches {
		m := &result.Matches[i]
		w := around(m.Line, m.Pixel, q.Window/2, s.Whole())
		if err := s.Flags.Read(words, w); err != nil {
			return nil, err
		}
		m.Flags = words[(m.Line-w.Line)*w.Pixels+m.Pixel-w.Pixel]
		for _, word := range words[:w.Len()] {
			m.WindowFlags |= word
		}
	}
	return result, nil
}

// search is the hunt for the pixel nearest to a point.
type search struct {
	point  int
	lat    float64
	target vector

	chord       float64 // to the best pixel so far
	line, pixel int     // the line is -1 until there is one
	centre      position
}

// locate matches the points to pixels, leaving their values to be read.
func (q query) locate(s *product.Swath) ([]Match, error) {
	var searches []search
	for _, i := range q.timely() {
		p := position{q.points[i].Lat, q.points[i].Lon}
		searches = append(
			searches, search{point: i, lat: p.lat, target: p.vector(), chord: maxReach / earthRadius, line: -1},
		)
	}
	if len(searches) == 0 {
		return nil, nil
	}
	r := &positionReader{Swath: s}
	if err := r.findNearest(searches); err != nil {
		return nil, err
	}
	searches = slices.DeleteFunc(searches, func(s search) bool { return s.line < 0 })
	slices.SortFunc(searches, func(a, b search) int { return cmp.Compare(a.line, b.line) })
	var matches []Match
	for _, found := range searches {
		reach, err := r.reach(found.line, found.pixel)
		if err != nil {
			return nil, err
		}
		when := q.span
		if t := s.Times[found.line]; !t.IsZero() {
			when = span{t, t, t}
		}
		if m := q.match(found.point, found.centre, when); m.Distance <= reach && q.allows(m.TimeDifference) {
			m.Line, m.Pixel = found.line, found.pixel
			matches = append(matches, m)
		}
	}
	return matches, nil
}

// findNearest reads each tile that a point may lie in, once.
func (r *positionReader) findNearest(searches []search) error {
	rows, err := r.tiles()
	if err != nil {
		return err
	}
	var near []*search
	for _, row := range rows {
		near = near[:0]
		for i := range searches {
			if row.holds(searches[i].target) {
				near = append(near, &searches[i])
			}
		}
		for _, t := range row.tiles {
			if err := r.searchTile(t, near); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *positionReader) searchTile(t tile, searches []*search) error {
	loaded := false
	for _, s := range searches {
		if !t.holds(s.target) {
			continue
		}
		if !loaded {
			if err := r.read(t.Window); err != nil {
				return err
			}
			loaded = true
		}
		for i, lat := range r.lat {
			// The difference in latitude alone rules out most pixels, without trigonometry.
			if math.Abs(float64(lat)-s.lat)*radPerDeg > 1.001*s.chord {
				continue
			}
			if chord := r.at(i).vector().chord(s.target); chord < s.chord {
				s.chord, s.line, s.pixel, s.centre = chord, t.Line+i/t.Pixels, t.Pixel+i%t.Pixels, r.at(i)
			}
		}
	}
	return nil
}

// reach returns the metres from a pixel's centre to its corners. The pixel's size
// is the median spacing of its neighbours, which a jump beside it does not stretch.
func (r *positionReader) reach(line, pixel int) (float64, error) {
	w := around(line, pixel, 3, r.Whole())
	if err := r.read(w); err != nil {
		return 0, err
	}
	spacing := func(first, stride, n int) float64 {
		steps := make([]float64, n-1)
		for i := range steps {
			steps[i] = r.at(first + i*stride).distance(r.at(first + (i+1)*stride))
		}
		return upperMedian(steps)
	}
	width, height := spacing((line-w.Line)*w.Pixels, 1, w.Pixels), spacing(pixel-w.Pixel, w.Pixels, w.Lines)
	switch {
	case math.IsNaN(width) && math.IsNaN(height):
		return 0, nil
	case math.IsNaN(width):
		width = height
	case math.IsNaN(height):
		height = width
	}
	return reachSlack * math.Hypot(width, min(height, maxStretch*width)) / 2, nil
}
