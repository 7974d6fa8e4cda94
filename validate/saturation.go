package validate

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// The highest counts of NASDA's Level 1.
const (
	fullScale1A = 1023
	fullScale1B = 8191
)

func checkSaturation(s *subject, swath *product.Swath, f *finding) error {
	root := s.source()
	saturated := root.Attrs.Floats("Saturated Pixels")
	others := root.Attrs.Floats("Non-Saturated Pixels")
	original, ok := s.original.(*product.Swath)
	if !ok || !s.isNASDA() || saturated == nil || others == nil {
		f.skip("the file does not count its saturated pixels")
		return nil
	}
	if bands := len(original.Fields); len(saturated) != bands || len(others) != bands {
		return fmt.Errorf(
			"there are %d and %d counts of saturated and other pixels for %d bands",
			len(saturated), len(others), bands,
		)
	}
	pixels := float64(swath.Whole().Len())
	total := 0.0
	gaps, _ := root.Attrs.Int("Missing Frames")
	for i, band := range original.Fields {
		if sum := saturated[i] + others[i]; sum > pixels || sum < pixels && gaps == 0 {
			f.failf("%s: %.0f saturated and %.0f other pixels are not the %.0f of the scene",
				band.Name, saturated[i], others[i], pixels)
		}
		counts, err := countSaturated(s, band)
		if err != nil {
			return err
		}
		total += saturated[i]
		if !slices.Contains(counts, int64(saturated[i])) {
			f.failf("%s: %.0f saturated pixels are stated, and %d are at full scale",
				band.Name, saturated[i], counts[0])
		}
	}
	f.Detail = fmt.Sprintf("%.0f saturated pixels stated in %d bands", total, len(saturated))
	f.figure("saturated", total)
	return nil
}

// countSaturated returns the pixels at full scale, and for Level 1B also those
// with each of the three undocumented bits, one of which may mark saturation.
func countSaturated(s *subject, band *product.Field) ([]int64, error) {
	bits := uint16(0xFFFF)
	top := uint16(fullScale1A)
	var marks *flags.Counter
	if band.Flags != nil {
		bits = fullScale1B
		top = fullScale1B
		marks = flags.NewCounter(band.Flags.Set)
	}
	counts := []int64{0}
	err := stream(s, func(_ int, columns [][]uint16) {
		counts[0] += countEqual(columns[0], bits, top)
		if marks != nil {
			marks.Add16(columns[0])
		}
	}, band.Stored)
	if err != nil {
		return nil, err
	}
	s.covered(band.Stored, band.Origin)
	if marks != nil {
		// A bit that is never set would excuse any file that states no saturation.
		counts = append(counts, slices.DeleteFunc(marks.Counts(), func(n int64) bool { return n == 0 })...)
	}
	return counts, nil
}

// countEqual counts the words whose bits have that value, four at a time.
func countEqual(words []uint16, bits, value uint16) (n int64) {
	const lanes, low = 0x0001_0001_0001_0001, 0x7FFF_7FFF_7FFF_7FFF
	whole := len(words) &^ 3
	keep := uint64(bits) * lanes
	want := uint64(value) * lanes
	fours := dataset.ArrayOver(dataset.Uint64, dataset.ArrayOf(words[:whole]...).Bytes())
	for _, four := range dataset.Values[uint64](fours) {
		x := four&keep ^ want
		equal := ^(x&low + low | x | low) >> 15 // 1 in each lane that is 0
		n += int64(equal * lanes >> 48)
	}
	for _, word := range words[whole:] {
		if word&bits == value {
			n++
		}
	}
	return n
}
