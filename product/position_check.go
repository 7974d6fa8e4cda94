package product

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/mapproj"
)

// PositionFaults lists the lines, from 0 and ascending, whose stored positions cannot be right.
type PositionFaults struct {
	Zero   []int // lines at latitude 0, longitude 0, which some programs write for no position
	Astray []int // lines far from their neighbours
}

// Lines returns all the faulty lines, ascending.
func (f PositionFaults) Lines() []int {
	return slices.Sorted(slices.Values(slices.Concat(f.Zero, f.Astray)))
}

// String counts the faults of each kind. It is empty if there are none.
func (f PositionFaults) String() string {
	var kinds []string
	if len(f.Zero) > 0 {
		kinds = append(kinds, fmt.Sprintf("%s at latitude 0, longitude 0", countLines(f.Zero)))
	}
	if len(f.Astray) > 0 {
		kinds = append(kinds, fmt.Sprintf("%s far from the rest of the swath", countLines(f.Astray)))
	}
	return strings.Join(kinds, ", and ")
}

func countLines(lines []int) string {
	if len(lines) == 1 {
		return fmt.Sprintf("1 line (line %d) lies", lines[0])
	}
	return fmt.Sprintf("%d lines (from line %d) lie", len(lines), lines[0])
}

// WarnOfPositions checks the positions, unless that has been done, and adds a
// warning if any line is left out. A failure to read them is left to what uses them.
func (s *Swath) WarnOfPositions() {
	if s.Faults == nil {
		return
	}
	if faults, err := s.Faults(); err == nil && faults.String() != "" {
		s.Warn(fmt.Sprintf("of %d lines, %v; those positions are not believed, and their pixels are left out",
			s.Lines, faults))
	}
}

// CheckPositions makes the swath's Positions give no position for a line that
// [FindPositionFaults] objects to, nor for a pixel at 0, 0 in a line that is far
// from there, and sets Faults. The check runs once, when either is first used.
func (s *Swath) CheckPositions() {
	if s.Positions == nil {
		return
	}
	stored, whole, times := s.Positions, s.Whole(), s.Times
	check := sync.OnceValues(func() (*lineSamples, error) { return sampleLines(stored, whole, times) })
	s.Faults = func() (PositionFaults, error) {
		samples, err := check()
		if err != nil {
			return PositionFaults{}, err
		}
		return samples.faults, nil
	}
	s.Positions = func(lat, lon []float32, w Window) error {
		samples, err := check()
		if err != nil {
			return err
		}
		return samples.read(stored, lat, lon, w)
	}
}

// FindPositionFaults judges each line of a swath by its first, middle and last
// position. The swath may step sideways by a change of tilt, and ahead over a gap
// in time. A line is astray if it is further off than those explain, or if it
// is one of a few that leave the track, after which the swath goes on as before.
// times may be nil.
func FindPositionFaults(at Positions, whole Window, times []time.Time) (PositionFaults, error) {
	samples, err := sampleLines(at, whole, times)
	if err != nil {
		return PositionFaults{}, err
	}
	return samples.faults, nil
}

// lineSamples are the first, middle and last position of each line, and the verdict on them.
type lineSamples struct {
	columns []track
	faults  PositionFaults
	faulty  []bool
}

func sampleLines(at Positions, whole Window, times []time.Time) (*lineSamples, error) {
	columns, err := readColumns(at, whole, times)
	if err != nil {
		return nil, err
	}
	s := &lineSamples{columns: columns, faulty: make([]bool, whole.Lines)}
	for line := range whole.Lines {
		if s.zerosIn(line) > 1 {
			s.faults.Zero = append(s.faults.Zero, line)
			s.faulty[line] = true
		}
	}
	for _, t := range s.columns {
		for _, line := range t.astray(s.faulty) {
			s.faults.Astray = append(s.faults.Astray, line)
			s.faulty[line] = true
		}
	}
	slices.Sort(s.faults.Astray)
	return s, nil
}

// readColumns returns the first, middle and last position of each line. It reads
// whole strips, since a column of a plain array costs a system call for each line.
func readColumns(at Positions, whole Window, times []time.Time) ([]track, error) {
	pixels := slices.Compact([]int{0, whole.Pixels / 2, whole.Pixels - 1})
	columns := make([]track, len(pixels))
	for i := range columns {
		columns[i] = track{lat: make([]float32, whole.Lines), lon: make([]float32, whole.Lines), times: times}
	}
	lat := scratch.Get[float32](max(stripLen, whole.Pixels))
	defer lat.Release()
	lon := scratch.Get[float32](len(lat.Values))
	defer lon.Release()
	for strip := range whole.Strips(stripLen) {
		if err := at(lat.Values[:strip.Len()], lon.Values[:strip.Len()], strip); err != nil {
			return nil, err
		}
		for i, pixel := range pixels {
			for line := range strip.Lines {
				columns[i].lat[strip.Line+line] = lat.Values[line*whole.Pixels+pixel]
				columns[i].lon[strip.Line+line] = lon.Values[line*whole.Pixels+pixel]
			}
		}
	}
	return columns, nil
}

func (s *lineSamples) zerosIn(line int) (n int) {
	for _, t := range s.columns {
		if t.lat[line] == 0 && t.lon[line] == 0 {
			n++
		}
	}
	return n
}

// read returns the stored positions without the faulty ones.
func (s *lineSamples) read(stored Positions, lat, lon []float32, w Window) error {
	if err := stored(lat, lon, w); err != nil {
		return err
	}
	for i := range w.Lines {
		line := Window{Line: w.Line + i, Pixel: w.Pixel, Lines: 1, Pixels: w.Pixels}
		rowLat, rowLon := rowOf(lat, i, w.Pixels), rowOf(lon, i, w.Pixels)
		switch {
		case s.faulty[line.Line]:
			blank(rowLat)
			blank(rowLon)
		case (lat == nil || slices.Contains(rowLat, 0)) && (lon == nil || slices.Contains(rowLon, 0)) &&
			!s.reachesOrigin(line.Line):
			if err := blankZeros(stored, rowLat, rowLon, line); err != nil {
				return err
			}
		}
	}
	return nil
}

func rowOf(values []float32, row, pixels int) []float32 {
	if values == nil {
		return nil
	}
	return values[row*pixels:][:pixels]
}

func blank(values []float32) {
	for i := range values {
		values[i] = noData
	}
}

// reachesOrigin reports whether a line is near enough to 0, 0 to have a pixel there.
func (s *lineSamples) reachesOrigin(line int) bool {
	middle := s.columns[len(s.columns)/2]
	y, x := float64(middle.lat[line]), float64(middle.lon[line])
	reach := 0.0
	for _, t := range s.columns {
		reach = max(reach, mapproj.Distance(y, x, float64(t.lat[line]), float64(t.lon[line])))
	}
	return !(mapproj.Distance(y, x, 0, 0) > 1.1*reach)
}

// blankZeros takes the position from each pixel of a line that is at 0, 0.
func blankZeros(stored Positions, lat, lon []float32, line Window) error {
	y, x := scratch.Get[float32](line.Pixels), scratch.Get[float32](line.Pixels)
	defer y.Release()
	defer x.Release()
	if err := stored(y.Values, x.Values, line); err != nil {
		return err
	}
	for i := range line.Pixels {
		if y.Values[i] == 0 && x.Values[i] == 0 {
			y.Values[i], x.Values[i] = noData, noData
		}
	}
	copy(lat, y.Values)
	copy(lon, x.Values)
	return nil
}

// The distances are in metres.
const (
	// leastJump is more than the scans of MODIS or VIIRS overlap at the swath's edge.
	leastJump = 50e3
	// jumpSteps usual steps from line to line are a jump, where that is more than leastJump.
	jumpSteps = 20
	// tiltReach is more than the view moves when a scanner tilts from 20 degrees ahead to 20 behind.
	tiltReach = 1500e3
	// groundSpeed, in metres a second, is more than that of any low orbit.
	groundSpeed = 8e3
	// fewLines are more than a scan has, and fewer than a scanner stays at one tilt for.
	fewLines = 40
)

// track is the positions of one pixel of each line.
type track struct {
	lat, lon []float32
	times    []time.Time // may be nil
}

func (t track) distance(a, b int) float64 {
	return mapproj.Distance(float64(t.lat[a]), float64(t.lon[a]), float64(t.lat[b]), float64(t.lon[b]))
}

// seconds returns the time between two lines, or 0 if it is not known.
func (t track) seconds(a, b int) float64 {
	if max(a, b) >= len(t.times) || t.times[a].IsZero() || t.times[b].IsZero() {
		return 0
	}
	return math.Abs(t.times[a].Sub(t.times[b]).Seconds())
}

// astray splits the track where it jumps, trusts the longest stretch, and judges
// the others from there outwards. It passes over the lines that are faulty already.
func (t track) astray(faulty []bool) []int {
	var lines []int
	for line := range t.lat {
		if !faulty[line] && !math.IsNaN(float64(t.lat[line]+t.lon[line])) {
			lines = append(lines, line)
		}
	}
	if len(lines) < 3 {
		return nil
	}
	steps := make([]float64, len(lines)-1)
	for i := range steps {
		steps[i] = t.distance(lines[i], lines[i+1]) / float64(lines[i+1]-lines[i])
	}
	slices.Sort(steps)
	usual := steps[(len(steps)-1)/2]
	var stretches [][]int
	start, longest := 0, 0
	for i := 1; i <= len(lines); i++ {
		if i < len(lines) && t.continues(lines[i-1], lines[i], usual) {
			continue
		}
		stretches = append(stretches, lines[start:i])
		if i-start > len(stretches[longest]) {
			longest = len(stretches) - 1
		}
		start = i
	}
	after := t.follow(stretches[longest:], usual)
	before := stretches[:longest+1]
	slices.Reverse(before)
	for _, stretch := range before {
		slices.Reverse(stretch)
	}
	return append(t.follow(before, usual), after...)
}

// continues reports whether line b lies about where the usual steps from line a lead.
func (t track) continues(a, b int, usual float64) bool {
	return t.distance(a, b) <= max(leastJump, jumpSteps*usual)+usual*math.Abs(float64(b-a))
}

// follow returns the lines of the stretches that do not go on from the first.
func (t track) follow(stretches [][]int, usual float64) (astray []int) {
	last := stretches[0][len(stretches[0])-1]
	for i := 1; i < len(stretches); i++ {
		stretch := stretches[i]
		first := stretch[0]
		gap := t.seconds(last, first)
		reach := tiltReach + max(groundSpeed*gap, usual*math.Abs(float64(first-last)))
		// Without times, a long stretch may be another overpass.
		explained := t.distance(last, first) <= reach || gap == 0 && len(stretch) > fewLines
		if t.continues(last, first, usual) || explained && !t.returns(last, stretches[i:], usual) {
			last = stretch[len(stretch)-1]
		} else {
			astray = append(astray, stretch...)
		}
	}
	return astray
}

// returns reports whether, a few lines into the stretches, the track goes on from line last.
func (t track) returns(last int, stretches [][]int, usual float64) bool {
	passed := 0
	for _, stretch := range stretches {
		if passed > fewLines {
			break
		}
		if t.continues(last, stretch[0], usual) {
			return true
		}
		passed += len(stretch)
	}
	return false
}
