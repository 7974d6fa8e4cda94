package resample

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/product"
)

// spacing is how far apart a swath's pixels usually are, in radians, for each
// column. It tells a gap from the mere growth of pixels towards the edge.
type spacing struct {
	across []float64 // to the next pixel of the line
	along  []float64 // to the next line
	// forward is 1 if the swath advances to the left of its lines, and else -1.
	forward float64
}

// The spacing is measured on runs of lines spread over the swath, each long
// enough to hold whole scans.
const (
	sampleRuns  = 12
	sampleLines = 21
)

// widestPixel, in degrees, is far above any sensor's. Positions further apart are
// damaged, and each of their footprints would cover much of the map.
const widestPixel = 5

func measure(s *product.Swath) (*spacing, error) {
	across, along := make([][]float64, s.Pixels), make([][]float64, s.Pixels)
	votes := 0
	lines := min(sampleLines, s.Lines)
	centres := make([]vector, lines*s.Pixels)
	runs := min(sampleRuns, (s.Lines+lines-1)/lines)
	for run := range runs {
		if err := readCentres(centres, s, run*(s.Lines-lines)/max(runs-1, 1)); err != nil {
			return nil, err
		}
		for i, at := range centres {
			pixel := i % s.Pixels
			right := nowhere
			down := nowhere
			if pixel+1 < s.Pixels {
				right = centres[i+1].minus(at)
			}
			if i+s.Pixels < len(centres) {
				down = centres[i+s.Pixels].minus(at)
			}
			across[pixel], along[pixel] = appendLength(across[pixel], right), appendLength(along[pixel], down)
			if turn := at.cross(right).dot(down); turn > 0 {
				votes++
			} else if turn < 0 {
				votes--
			}
		}
	}
	sp := &spacing{across: usual(across), along: usual(along), forward: math.Copysign(1, float64(votes))}
	if sp.across == nil {
		return nil, product.ErrNoPositions
	}
	if sp.along == nil {
		sp.along = sp.across
	}
	if apart := max(slices.Max(sp.across), slices.Max(sp.along)) / radPerDeg; apart > widestPixel {
		return nil, fmt.Errorf(
			"the scene's positions are not those of an image: neighbouring pixels lie %.0f degrees apart",
			apart,
		)
	}
	return sp, nil
}

func appendLength(lengths []float64, step vector) []float64 {
	if length := step.length(); length > 0 {
		return append(lengths, length)
	}
	return lengths
}

// usual returns the usual length in each column, or nil if none has any; an
// empty column takes a neighbour's. It is above the median: where scans of two
// lines overlap, every other step is short, and the long ones are the pixel's size.
func usual(columns [][]float64) []float64 {
	first := slices.IndexFunc(columns, func(lengths []float64) bool { return len(lengths) > 0 })
	if first < 0 {
		return nil
	}
	result, lengths := make([]float64, len(columns)), columns[first]
	for i, own := range columns {
		if len(own) > 0 {
			lengths = own
		}
		slices.Sort(lengths)
		result[i] = lengths[(len(lengths)-1)*2/3]
	}
	return result
}

// finest returns the side of a square as large as the smallest pixel, in radians.
func (sp *spacing) finest() float64 {
	area := math.Inf(1)
	for i := range sp.across {
		area = min(area, sp.across[i]*sp.along[i])
	}
	return math.Sqrt(area)
}

// readCentres fills dst with the positions of whole lines, from the one given.
func readCentres(dst []vector, s *product.Swath, line int) error {
	lat, lon := make([]float32, len(dst)), make([]float32, len(dst))
	w := product.Window{Line: line, Lines: len(dst) / s.Pixels, Pixels: s.Pixels}
	if err := s.Positions(lat, lon, w); err != nil {
		return err
	}
	for i := range dst {
		dst[i] = unit(float64(lat[i]), float64(lon[i]))
	}
	return nil
}
