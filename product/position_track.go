package product

import (
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/mapproj"
)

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
	pixel    int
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
	if t.isSurelyUnbroken(lines) {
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

// isSurelyUnbroken reports whether no step between those lines is as long as the least
// jump. It seldom needs trigonometry, as no step is longer than the way along the graticule.
func (t track) isSurelyUnbroken(lines []int) bool {
	const metresPerDegree = 112e3 // rounded up
	for i, b := range lines[1:] {
		a := lines[i]
		degrees := math.Abs(float64(t.lat[a]-t.lat[b])) + math.Abs(float64(t.lon[a]-t.lon[b]))
		if degrees*metresPerDegree > leastJump && t.distance(a, b) > leastJump {
			return false
		}
	}
	return true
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
