package validate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/product"
)

// whyNoFlags says why a scene has no word of flags.
func whyNoFlags(swath *product.Swath) string {
	if swath.MissingFlags() != nil {
		return "the flags are in the scene's " + swath.FlagsSuite() + " product, which was not found"
	}
	return "the scene has no Level-2 flags"
}

func checkPercentages(s *subject, swath *product.Swath, f *finding) error {
	words := swath.Flags
	if words == nil {
		f.skip(whyNoFlags(swath))
		return nil
	}
	stored := words.Percentages
	if len(stored) != len(words.Set.Flags) {
		stored = slices.Repeat([]float64{math.NaN()}, len(words.Set.Flags))
	}
	anyStored := slices.ContainsFunc(stored, func(x float64) bool { return !math.IsNaN(x) })
	counter, _, err := words.Count(s.ctx, swath.Whole())
	if err == nil {
		s.covered(words.Stored, words.Origin)
		f.Flags = percentages{stored, counter.Percentages(), s.Tolerance}.list(words.Set)
	}
	if !anyStored { // if the flags cannot be read, another check tells
		f.skip("the file stores no flag percentages")
		return nil
	}
	if err != nil {
		f.advice = damagedFile
		return err
	}
	p := percentages{stored, counter.Percentages(), s.Tolerance}
	compared := 0
	worst := 0.0
	for i, stored := range p.stored {
		if math.IsNaN(stored) {
			continue
		}
		compared++
		worst = max(worst, math.Abs(stored-p.counted[i]))
		if name := words.Set.Flags[i].Name; !p.agree(stored, p.counted[i]) {
			f.failf("%s: %.4f%% stored, %.4f%% counted", name, stored, p.counted[i])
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
		switch f.Cause {
		case parentPercentages:
			f.advice = otherParent
		case roundedPercentages, unfilledPercentages:
			f.advice = advice{severity: SeverityInfo, remedy: "use the recounted percentages"}
		}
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

func (p percentages) list(set flags.Set) []FlagPercentage {
	list := make([]FlagPercentage, len(p.counted))
	for i, counted := range p.counted {
		agree := math.IsNaN(p.stored[i]) || p.agree(p.stored[i], counted)
		list[i] = FlagPercentage{set.Flags[i].Name, float32(p.stored[i]), float32(counted), agree}
	}
	return list
}

// The causes that harm no value.
const (
	roundedPercentages  = "the stored percentages were rounded"
	unfilledPercentages = "the percentages were never filled in: all are 0"
	parentPercentages   = "a regional extract that kept the percentages of its parent scene"
)

func (p percentages) cause(s *subject, swath *product.Swath) string {
	n := len(p.counted)
	ratio := p.ratio()
	switch {
	case p.are(func(i int) float64 { return p.counted[i] }):
		return roundedPercentages
	case p.are(func(int) float64 { return 0 }):
		return unfilledPercentages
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
		return parentPercentages
	}
	return ""
}

// ratio returns the one factor that turns the counted percentages into the
// stored ones, or 0. A single flag in use would fit any.
func (p percentages) ratio() float64 {
	stored, counted, used := 0.0, 0.0, 0
	for i, x := range p.stored {
		if x > 0 && p.counted[i] > 0 {
			stored += x
			counted += p.counted[i]
			used++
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
