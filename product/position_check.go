package product

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/octsconv/octsconv/internal/base/scratch"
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
	c := &positionCheck{stored: s.Positions, whole: s.Whole(), times: s.Times}
	s.check = c
	s.Faults = c.faults
	s.Positions = c.positions
}

// InOnePass calls use, and checks the positions as use reads them rather than before, so that
// they are not decompressed twice. If the check then finds a fault, it calls use again, with the
// faulty positions left out. So use must change nothing that outlasts it but its result, and
// nothing else may read the swath's positions meanwhile.
func (s *Swath) InOnePass(use func() error) error {
	if s.check == nil {
		return use()
	}
	s.check.setTrusting(true)
	err := use()
	s.check.setTrusting(false)
	if s.check.wasRightToTrust() {
		return err
	}
	return use()
}

// FindPositionFaults judges each line of a swath by its first, middle and last
// position. The swath may step sideways by a change of tilt, and ahead over a gap
// in time. A line is astray if it is further off than those explain, or if it
// is one of a few that leave the track, after which the swath goes on as before.
// times may be nil.
func FindPositionFaults(at Positions, whole Window, times []time.Time) (PositionFaults, error) {
	return (&positionCheck{stored: at, whole: whole, times: times}).faults()
}

// positionCheck is the check of one swath's stored positions.
type positionCheck struct {
	stored Positions
	whole  Window
	times  []time.Time

	mu      sync.Mutex
	samples *lineSamples // nil until a position is read
	judged  bool
	err     error // of reading the samples
	// While it is trusting and has not judged, positions are given as they are stored.
	trusting, trusted bool
	trustedZeros      []int // lines of which a latitude and a longitude of 0 were so given
}

func (c *positionCheck) setTrusting(trusting bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.trusting = trusting
}

// wasRightToTrust reports whether the check would have changed none of the positions that were given without it.
func (c *positionCheck) wasRightToTrust() bool {
	if !c.trusted {
		return true
	}
	c.trusted = false
	samples, err := c.judge()
	isAway := func(line int) bool { return !samples.reachesOrigin(line) }
	return err == nil && !slices.Contains(samples.faulty, true) && !slices.ContainsFunc(c.trustedZeros, isAway)
}

func (c *positionCheck) faults() (PositionFaults, error) {
	samples, err := c.judge()
	return samples.faults, err
}

func (c *positionCheck) positions(lat, lon []float32, w Window) error {
	if given, err := c.trust(lat, lon, w); given {
		return err
	}
	samples, err := c.judge()
	if err != nil {
		return err
	}
	return samples.read(c.stored, lat, lon, w)
}

// trust gives the stored positions if it may, and takes its samples from them.
func (c *positionCheck) trust(lat, lon []float32, w Window) (given bool, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.trusting || c.judged {
		return false, nil
	}
	c.trusted = true
	if err := c.stored(lat, lon, w); err != nil {
		return true, err
	}
	for i := range w.Lines {
		if mayHoldOrigin(rowOf(lat, i, w.Pixels), rowOf(lon, i, w.Pixels)) {
			c.trustedZeros = append(c.trustedZeros, w.Line+i)
		}
	}
	if lat != nil && lon != nil && w.Pixels == c.whole.Pixels {
		c.sample(lat, lon, w)
	}
	return true, nil
}

// sample notes the positions of whole lines.
func (c *positionCheck) sample(lat, lon []float32, w Window) {
	s := c.lineSamples()
	for i := range w.Lines {
		for _, t := range s.columns {
			t.lat[w.Line+i] = lat[i*w.Pixels+t.pixel]
			t.lon[w.Line+i] = lon[i*w.Pixels+t.pixel]
		}
		s.sampled[w.Line+i] = true
	}
}

func (c *positionCheck) lineSamples() *lineSamples {
	if c.samples == nil {
		lines, pixels := c.whole.Lines, c.whole.Pixels
		c.samples = &lineSamples{sampled: make([]bool, lines), faulty: make([]bool, lines)}
		for _, pixel := range slices.Compact([]int{0, pixels / 2, pixels - 1}) {
			t := track{pixel: pixel, lat: make([]float32, lines), lon: make([]float32, lines), times: c.times}
			c.samples.columns = append(c.samples.columns, t)
		}
	}
	return c.samples
}

// judge returns the samples with the verdict on them, which is empty after an error. They do not change afterwards.
func (c *positionCheck) judge() (*lineSamples, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.judged {
		c.judged = true
		c.err = c.sampleTheRest()
		if c.err == nil {
			c.samples.findFaults()
		}
	}
	return c.samples, c.err
}

// sampleTheRest reads the lines that have not been sampled.
func (c *positionCheck) sampleTheRest() error {
	// A short gap lies in chunks that are in the cache, from which columns take a tenth off the time
	// of an extraction. Otherwise whole lines are read, which lets each chunk go once it is used.
	const shortGap = 32
	sampled := c.lineSamples().sampled
	for line := 0; line < len(sampled); line++ {
		gap := Window{Line: line, Pixels: c.whole.Pixels}
		for ; line < len(sampled) && !sampled[line]; line++ {
			gap.Lines++
		}
		var err error
		switch {
		case gap.Lines > shortGap || gap == c.whole:
			err = c.sampleLines(gap)
		case gap.Lines > 0:
			err = c.sampleColumns(gap)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *positionCheck) sampleLines(lines Window) error {
	lat := scratch.Get[float32](max(stripLen, lines.Pixels))
	defer lat.Release()
	lon := scratch.Get[float32](len(lat.Values))
	defer lon.Release()
	for w := range lines.Strips(stripLen) {
		if err := c.stored(lat.Values[:w.Len()], lon.Values[:w.Len()], w); err != nil {
			return err
		}
		c.sample(lat.Values, lon.Values, w)
	}
	return nil
}

func (c *positionCheck) sampleColumns(lines Window) error {
	for _, t := range c.samples.columns {
		w := Window{Line: lines.Line, Lines: lines.Lines, Pixel: t.pixel, Pixels: 1}
		if err := c.stored(t.lat[w.Line:][:w.Lines], t.lon[w.Line:][:w.Lines], w); err != nil {
			return err
		}
	}
	return nil
}
