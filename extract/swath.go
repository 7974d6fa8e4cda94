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
	screened, err := q.screen().Narrow(s, q.Parameters)
	if err != nil {
		return nil, err
	}
	narrowed := *screened.(*product.Swath)
	matches, err := q.locate(s)
	if err != nil {
		return nil, err
	}
	if len(q.timely()) > 0 { // otherwise no position is read
		narrowed.WarnOfPositions()
	}
	result := &Result{Matches: matches, Warnings: slices.Clone(narrowed.Warnings[len(s.Warnings):])}
	if err := q.readImages(result, narrowed.Fields, image{Window: s.Whole()}); err != nil {
		return nil, err
	}
	if s.Flags != nil {
		result.FlagSet = s.Flags.Set
		if err := q.readFlags(s, result.Matches); err != nil {
			return nil, err
		}
	}
	if q.Angles {
		return result, readAngles(s.Angles, result.Matches)
	}
	return result, nil
}

// unobservableFlags are the names that the layouts give to land and to deleted pixels.
var unobservableFlags = []string{"LAND", "LAND1", "BOWTIEDEL"}

func (q query) readFlags(s *product.Swath, matches []Match) error {
	var unobservable uint32
	for _, name := range unobservableFlags {
		bits, _ := s.Flags.Set.Mask(name)
		unobservable |= bits
	}
	words := make([]uint32, max(1, q.Window*q.Window))
	for i := range matches {
		m := &matches[i]
		w := around(m.Line, m.Pixel, q.Window/2, s.Whole())
		if err := s.Flags.Read(words, w); err != nil {
			return err
		}
		m.Flags = words[(m.Line-w.Line)*w.Pixels+m.Pixel-w.Pixel]
		for _, word := range words[:w.Len()] {
			m.WindowFlags |= word
			if word&unobservable != 0 {
				m.Unobservable++
			}
		}
	}
	return nil
}

func readAngles(angles product.Angles, matches []Match) error {
	for i := range matches {
		m := &matches[i]
		var solarErr, sensorErr error
		m.SolarZenith, solarErr = valueAt(angles.SolarZenith, m.Line, m.Pixel)
		m.SensorZenith, sensorErr = valueAt(angles.SensorZenith, m.Line, m.Pixel)
		if err := cmp.Or(solarErr, sensorErr); err != nil {
			return err
		}
	}
	return nil
}

// valueAt returns one pixel of a field, or NaN if the field is nil.
func valueAt(f *product.Field, line, pixel int) (float64, error) {
	if f == nil {
		return math.NaN(), nil
	}
	var value [1]float32
	err := f.Read(value[:], product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: 1})
	return float64(value[0]), err
}

// search looks for the pixel nearest to a point.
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
		s := search{point: i, lat: p.lat, target: p.vector(), chord: maxReach / earthRadius, line: -1}
		searches = append(searches, s)
	}
	if len(searches) == 0 {
		return nil, nil
	}
	r := &positionReader{Swath: s, deleted: s.Deleted()}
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
			if err := r.readKept(t.Window); err != nil {
				return err
			}
			loaded = true
		}
		for i, lat := range r.lat {
			// The difference in latitude alone rules out most pixels, without trigonometry.
			if !(math.Abs(float64(lat)-s.lat)*radPerDeg <= 1.001*s.chord) {
				continue
			}
			if chord := r.at(i).vector().chord(s.target); chord < s.chord {
				s.chord = chord
				s.line, s.pixel = t.Line+i/t.Pixels, t.Pixel+i%t.Pixels
				s.centre = r.at(i)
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
	width := spacing((line-w.Line)*w.Pixels, 1, w.Pixels)
	height := spacing(pixel-w.Pixel, w.Pixels, w.Lines)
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
