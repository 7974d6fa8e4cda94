package validate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

// whyNoFlags says why a scene has no word of flags.
func whyNoFlags(swath *product.Swath) string {
	if level2.LacksFlags(swath) {
		return "the flags are in the scene's OC2 product, which was not found"
	}
	return "the scene has no Level-2 flags"
}

func checkPercentages(s *subject, swath *product.Swath, f *finding) error {
	words := swath.Flags
	if words == nil {
		f.skip(whyNoFlags(swath))
		return nil
	}
	if len(words.Percentages) != len(words.Set.Flags) ||
		!slices.ContainsFunc(words.Percentages, func(x float64) bool { return !math.IsNaN(x) }) {
		f.skip("the file stores no flag percentages")
		return nil
	}
	counter, _, err := words.Count(s.ctx, swath.Whole())
	if err != nil {
		return err
	}
	s.covered(words.Stored, words.Origin)
	p := percentages{words.Percentages, counter.Percentages(), s.Tolerance}
	compared, worst := 0, 0.0
	for i, stored := range p.stored {
		if math.IsNaN(stored) {
			continue
		}
		compared, worst = compared+1, max(worst, math.Abs(stored-p.counted[i]))
		if name := words.Set.Flags[i].Name; !p.agree(stored, p.counted[i]) {
			f.fail(fmt.Sprintf("%s: %.4f%% stored, %.4f%% counted", name, stored, p.counted[i]))
			f.figure(name+".stored", stored)
			f.figure(name+".counted", p.counted[i])
		}
	}
	f.Detail = fmt.Sprintf(
		"%d flags recounted in %d pixels, at most %.4f points off (tolerance %g)",
		compared, counter.Total(), worst, s.Tolerance,
	)
	f.figure("flags", float64(compared))
	f.figure("pixels", float64(counter.Total()))
	f.figure("largest_difference", worst)
	if f.Status == Failed {
		p.tolerance = DefaultTolerance // under a wide one, any cause would fit
		f.Cause = p.cause(s, swath)
	}
	return nil
}

// percentages are those of each flag. A stored one is NaN if the file gives none.
type percentages struct {
	stored, counted []float64
	tolerance       float64
}

func (p percentages) agree(stored, counted float64) bool {
	const rounding = 2e-7 // of float32
	return math.Abs(stored-counted) <= p.tolerance+rounding*counted
}

// are reports whether every stored percentage is as expected.
func (p percentages) are(expected func(flag int) float64) bool {
	for i, stored := range p.stored {
		if !math.IsNaN(stored) && !p.agree(stored, expected(i)) {
			return false
		}
	}
	return true
}

func (p percentages) cause(s *subject, swath *product.Swath) string {
	n, ratio := len(p.counted), p.ratio()
	switch {
	case p.are(func(i int) float64 { return p.counted[i] }):
		return "the stored percentages were rounded"
	case p.are(func(int) float64 { return 0 }):
		return "the percentages were never filled in: all are 0"
	case p.are(func(i int) float64 { return p.counted[n-1-i] }):
		return "reversed bit order: the stored percentages are the counted ones from last to first"
	case n == 16 && p.are(func(i int) float64 { return p.counted[i^8] }):
		return "the two bytes of each flag word are swapped"
	case math.Abs(100*ratio-1) < 1e-3:
		return "another denominator: the file stores fractions of 1, not percentages"
	case ratio > 0:
		pixels := float64(swath.Whole().Len())
		return fmt.Sprintf(
			"another denominator: the stored percentages are of about %.0f pixels, not the scene's %.0f",
			pixels/ratio, pixels,
		)
	case isExtract(s, swath):
		return "a regional extract that kept the percentages of its parent scene"
	}
	return ""
}

// ratio returns the one factor that turns the counted percentages into the
// stored ones, or 0. A single flag in use would fit any.
func (p percentages) ratio() float64 {
	stored, counted, used := 0.0, 0.0, 0
	for i, x := range p.stored {
		if x > 0 && p.counted[i] > 0 {
			stored, counted, used = stored+x, counted+p.counted[i], used+1
		}
	}
	if used < 2 || !p.are(func(i int) float64 { return p.counted[i] * stored / counted }) {
		return 0
	}
	return stored / counted
}

// isExtract reports whether a scene shows signs of having been cut from a larger one.
func isExtract(s *subject, swath *product.Swath) bool {
	root := s.source()
	for _, a := range root.Attrs {
		if strings.HasPrefix(strings.ToLower(a.Name), "extract") {
			return true
		}
	}
	return spansMore(swath) || strings.Contains(nasa.Text(root, "History"), "extract")
}
