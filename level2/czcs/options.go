package czcs

import (
	"errors"
	"fmt"
)

// Algorithm is one of the four production algorithms. They differ in their
// calibration and in how they find clear water.
type Algorithm int

// The algorithms.
const (
	// Algorithm1 takes the epsilons from a pixel that the user picks.
	Algorithm1 Algorithm = iota + 1
	// Algorithm2 takes them from the clear pixel with the lowest epsilon(443).
	Algorithm2
	// Algorithm3 takes them from the clear pixel with the lowest epsilon(443)/La(670).
	Algorithm3
	// Algorithm4 takes their mean, less their quartile deviation, over all clear pixels.
	Algorithm4
)

// Epsilons are the atmospheric correction factors at 443, 520 and 550 nm.
type Epsilons [3]float64

// Pixel is a place in a scene, counted from 0.
type Pixel struct{ Line, Pixel int }

// Options steer [Derive]. The zero Options run algorithm 4.
type Options struct {
	Algorithm Algorithm
	// Epsilons, if given, take the place of the search for clear water.
	Epsilons *Epsilons
	// ClearWater is the pixel for algorithm 1.
	ClearWater *Pixel
	// TapeScaling rounds the results to the 8-bit counts of the CRCST tape
	// (section 2.5), so that they can be compared with one.
	TapeScaling bool
}

// Validate reports whether the options make sense together.
func (o Options) Validate() error {
	switch {
	case o.Algorithm < 0 || o.Algorithm > Algorithm4:
		return fmt.Errorf("there is no algorithm %d, only 1 to 4", o.Algorithm)
	case o.ClearWater != nil && o.Epsilons != nil:
		return errors.New("a clear-water pixel serves to find the epsilons, so give one or the other")
	case o.ClearWater != nil && o.Algorithm != Algorithm1:
		return errors.New("only algorithm 1 takes a clear-water pixel")
	case o.Algorithm == Algorithm1 && o.ClearWater == nil && o.Epsilons == nil:
		return errors.New("algorithm 1 needs a clear-water pixel, or the epsilons")
	case o.Epsilons == nil:
		return nil
	}
	for _, e := range o.Epsilons {
		if !(e > 0 && e <= 10) {
			return fmt.Errorf("an epsilon must be above 0 and at most 10, not %g", e)
		}
	}
	return nil
}

// ErrNoClearWater is the failure to find valid epsilons in a scene, or at the
// given pixel. [Options.Epsilons] is the way round it.
var ErrNoClearWater = errors.New("no clear water")
