package cells

import (
	"context"
	"math"

	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

func (c *Cover) findInSwath(ctx context.Context, s *product.Swath, regions []*region.Region) error {
	for w := range s.Whole().Strips(stripLen) {
		if err := ctx.Err(); err != nil {
			return err
		}
		n, err := readNeighbourhood(s, w)
		if err != nil {
			return err
		}
		strip := Strip{w, make([][]Run, len(regions))}
		for cell := range w.Len() {
			lat, lon := float64(n.lat[n.first+cell]), float64(n.lon[n.first+cell])
			area := 0.0
			for i, r := range regions {
				if math.IsNaN(lat+lon) || r != nil && !r.Contains(lat, lon) {
					continue
				}
				if area == 0 {
					area = n.area(n.first + cell)
				}
				if area > 0 {
					strip.Runs[i] = append(strip.Runs[i], Run{int32(cell), int32(cell + 1), float32(area)})
				}
			}
		}
		c.add(strip)
	}
	for i, r := range regions {
		c.Area[i] = c.areaOf(i)
		if r != nil {
			c.Area[i], _ = measure(r, nil)
		}
	}
	return nil
}

// neighbourhood is the positions of some whole lines, and of the line on either side.
type neighbourhood struct {
	lat, lon []float32
	vectors  []vector // each is zero until it is needed
	pixels   int
	first    int // the index of the first pixel of the lines themselves
}

func readNeighbourhood(s *product.Swath, w product.Window) (*neighbourhood, error) {
	top := max(0, w.Line-1)
	wider := product.Window{Line: top, Lines: min(s.Lines, w.Line+w.Lines+1) - top, Pixels: s.Pixels}
	n := &neighbourhood{
		lat:    make([]float32, wider.Len()),
		lon:    make([]float32, wider.Len()),
		pixels: s.Pixels,
		first:  (w.Line - top) * s.Pixels,
	}
	return n, s.Positions(n.lat, n.lon, wider)
}

func (n *neighbourhood) vector(i int) vector {
	if n.vectors == nil {
		n.vectors = make([]vector, len(n.lat))
	}
	if n.vectors[i] == (vector{}) {
		n.vectors[i] = vectorOf(float64(n.lat[i]), float64(n.lon[i]))
	}
	return n.vectors[i]
}

// area returns that of a pixel, from the steps to its neighbours along and across the scan.
// A pixel with neighbours one way only is square, and one with none has no area.
func (n *neighbourhood) area(i int) float64 {
	lineStart := i - i%n.pixels
	along, hasAlong := n.shorterStep(i, 1, lineStart, lineStart+n.pixels)
	across, hasAcross := n.shorterStep(i, n.pixels, 0, len(n.lat))
	if hasAlong && hasAcross {
		return spanned(along, across)
	}
	return along.lengthSquared() + across.lengthSquared()
}

// shorterStep returns the shorter of the steps to the pixels a stride before and after one, among
// those from first up to end. The longer may be the gap that a tilt or lost lines leave.
func (n *neighbourhood) shorterStep(i, stride, first, end int) (shorter vector, found bool) {
	for _, other := range [2]int{i - stride, i + stride} {
		if other < first || other >= end {
			continue
		}
		step := n.vector(other).minus(n.vector(i))
		if length := step.lengthSquared(); length > 0 && (!found || length < shorter.lengthSquared()) {
			shorter = step
			found = true
		}
	}
	return shorter, found
}
