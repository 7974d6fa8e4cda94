package resample

import "github.com/octsconv/octsconv/product"

// Neighbouring pixels meet halfway between their centres, unless the step between
// them, as a multiple of the usual one, shows that they are not neighbours on the ground.
const (
	widestStep   = 2.5  // within a line; beyond it a position is wrong
	longestStep  = 1.75 // between lines; a missing line makes 2
	shortestStep = 0.25 // between lines; below it scans overlap, or the sensor tilts back
)

// scanLine is the geometry of one line. Its slices have an element for each
// boundary between pixels, the two outer ones included.
type scanLine struct {
	known []bool   // whether the pixel after the boundary has a position
	sides []vector // the middle of the boundary
	ahead []vector // the usual step to the next line
}

// tracer outlines the pixels of a swath, line by line.
type tracer struct {
	swath   *product.Swath
	spacing *spacing
	target  *target

	centres []vector // of the lines that were read and are not traced yet
	buffer  []vector
}

// stripLines is how many lines of positions are read at a time.
const stripLines = 40

// trace calls visit with the index and the footprint of each pixel that has one.
func (t *tracer) trace(visit func(pixel int, f footprint)) error {
	n := t.swath.Pixels + 1
	t.buffer = make([]vector, stripLines*t.swath.Pixels)
	line, next := newScanLine(n), newScanLine(n)
	top, bottom, nextTop := make([]corner, n), make([]corner, n), make([]corner, n)
	behind, step := make([]vector, n), make([]vector, n) // NaN where the lines do not adjoin
	if err := t.load(line, 0); err != nil {
		return err
	}
	for j := range behind {
		behind[j] = nowhere
	}
	for i := range t.swath.Lines {
		if err := t.load(next, i+1); err != nil {
			return err
		}
		for j, side := range line.sides {
			step[j] = line.stepTo(next, j)
			// A side with no neighbour reaches as far as the other side does.
			reach := firstKnown(step[j], behind[j], line.ahead[j]).times(0.5)
			if !behind[j].known() {
				top[j] = t.corner(side.minus(reach))
			}
			bottom[j] = t.corner(side.plus(reach))
			nextTop[j] = bottom[j]
		}
		for j, known := range line.known {
			if known {
				visit(i*t.swath.Pixels+j, footprint{&top[j], &top[j+1], &bottom[j+1], &bottom[j]})
			}
		}
		line, next = next, line
		top, nextTop = nextTop, top
		behind, step = step, behind
	}
	return nil
}

func newScanLine(boundaries int) *scanLine {
	return &scanLine{make([]bool, boundaries), make([]vector, boundaries), make([]vector, boundaries)}
}

func (t *tracer) corner(at vector) corner { return corner{at, t.target.vertex(at.position())} }

func firstKnown(a, b, c vector) vector {
	switch {
	case a.known():
		return a
	case b.known():
		return b
	}
	return c
}

// stepTo returns the step to the next line at a boundary, or NaN if the two do not adjoin there.
func (l *scanLine) stepTo(next *scanLine, j int) vector {
	step := next.sides[j].minus(l.sides[j])
	usual := l.ahead[j].dot(l.ahead[j])
	if step.dot(l.ahead[j]) >= shortestStep*usual && step.dot(step) <= longestStep*longestStep*usual {
		return step
	}
	return nowhere
}

// load works out line i. Lines are loaded in order; the one past the last has no positions.
func (t *tracer) load(l *scanLine, i int) error {
	pixels := t.swath.Pixels
	if len(t.centres) == 0 && i < t.swath.Lines {
		t.centres = t.buffer[:min(stripLines, t.swath.Lines-i)*pixels]
		if err := readCentres(t.centres, t.swath, i); err != nil {
			return err
		}
	}
	centres := t.centres[:min(pixels, len(t.centres))]
	t.centres = t.centres[len(centres):]
	at := func(j int) vector {
		if j < 0 || j >= len(centres) {
			return nowhere
		}
		return centres[j]
	}
	for j := range l.sides {
		left, right := at(j-1), at(j)
		l.known[j] = right.known()
		if !left.known() {
			left = right.times(2).minus(at(j + 1))
		} else if !right.known() {
			right = left.times(2).minus(at(j - 2))
		}
		column := max(j-1, 0)
		across := right.minus(left)
		width := across.length()
		l.sides[j] = left.plus(right).times(0.5)
		if !(width <= widestStep*t.spacing.across[column]) {
			l.sides[j] = nowhere
		}
		l.ahead[j] = l.sides[j].cross(across).times(t.spacing.forward * t.spacing.along[column] / width)
	}
	return nil
}
