package composite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// description is all that a total knows besides its bins.
type description struct {
	product.Info
	grid   *binning.Grid // nil until something is added
	sums   binning.Sums
	keep   binning.Keep
	params []product.Parameter

	flagSet  flags.Set
	hasFlags bool // every part has flag words, and of the same flags
	hasTimes bool // every part has sums of times
	graded   bool // some part has quality levels
}

// newDescription begins the description of the bins that a step makes of a product.
func newDescription(source *product.Info, step string) description {
	d := description{Info: source.Derive(product.Level3Binned, step)}
	d.Suite = source.Family()
	d.Suite = d.SuiteByTimeOfDay()
	return d
}

// admit returns why other cannot be added, if it cannot.
func (d *description) admit(other *description) error {
	if d.grid == nil {
		return nil
	}
	switch {
	case other.grid.Rows() != d.grid.Rows():
		return fmt.Errorf("cannot add bins of a %d-row grid to those of a %d-row grid",
			other.grid.Rows(), d.grid.Rows())
	case other.sums != d.sums:
		return fmt.Errorf("cannot add %v sums to %v sums", other.sums, d.sums)
	case other.keep != d.keep:
		return fmt.Errorf("cannot add bins made with option Keep %q to bins made with %q", other.keep, d.keep)
	}
	return d.admitParams(other.params)
}

func (d *description) admitParams(params []product.Parameter) error {
	if ours, theirs := product.Names(d.params), product.Names(params); !slices.Equal(theirs, ours) {
		what := "bins"
		if d.Level == product.Level3Mapped {
			what = "maps"
		}
		return fmt.Errorf("cannot add %s of %q to %[1]s of %[3]q", what, theirs, ours)
	}
	for i, p := range params {
		if want := d.params[i].Units; !SameUnits(p, d.params[i]) {
			return fmt.Errorf("cannot add %q in %q to %q in %q", p.Name, p.Units, p.Name, want)
		}
	}
	return nil
}

// SameUnits reports whether values of two parameters can be added as they are:
// their units mean the same, or one's are not known.
func SameUnits(a, b product.Parameter) bool {
	return a.Units == b.Units || a.Units == "" || b.Units == "" || units.Same(a.Units, b.Units)
}

// merge is mergeWith for a description of bins, which may still be empty.
func (d *description) merge(other *description) {
	if d.grid == nil {
		*d = *other
	}
	d.mergeWith(other)
}

// mergeWith keeps what is true of both, and every caveat of either.
func (d *description) mergeWith(other *description) {
	d.params = slices.Clone(d.params)
	for i, p := range other.params {
		d.params[i].Units = cmp.Or(d.params[i].Units, p.Units) // which every later part must then have
	}
	if checkOneKind(&d.Info, &other.Info) != nil {
		d.caution(mergedKinds)
	}
	d.Platform = common(d.Platform, other.Platform)
	d.Sensor = common(d.Sensor, other.Sensor)
	d.Suite = common(d.Suite, other.Suite)
	d.Coverage = common(d.Coverage, other.Coverage)
	d.TimeOfDay = common(d.TimeOfDay, other.TimeOfDay)
	d.Start, d.End = earlier(d.Start, other.Start), later(d.End, other.End)
	if d.Period != other.Period {
		d.Period = binning.Period{
			Kind:  binning.All,
			Start: earlier(d.Period.Start, other.Period.Start),
			End:   later(d.Period.End, other.Period.End),
		}
	}
	d.Synthetic = d.Synthetic || other.Synthetic
	d.History = product.CommonHistory(d.History, other.History)
	for _, text := range other.Warnings {
		d.Warn(text)
	}
	for _, text := range other.Assumptions {
		d.Assume(text)
	}
	if !sameMask(d.Mask, other.Mask) {
		d.Mask = ""
		d.caution(MixedMasks)
	}
	if d.graded != other.graded {
		d.graded = true
		d.caution(partlyGraded)
	}
	d.hasTimes = d.hasTimes && other.hasTimes
	d.hasFlags = d.hasFlags && other.hasFlags && slices.Equal(d.flagSet.Flags, other.flagSet.Flags)
}

// caution warns of something, and records it in the product.
func (d *description) caution(text string) {
	d.Warn(text)
	d.Assume(text)
}

const (
	mergedKinds  = "the inputs are of different sensors, or of day and night, and are merged"
	partlyGraded = "some inputs have no quality levels; they count only in the bins that no other fills, at level 255"
)

// MixedMasks is among the Assumptions of a product whose parts were masked by
// different flags. Its Mask is then empty.
const MixedMasks = "the inputs were masked by different flags, and are taken to be comparable"

// common returns a name that two parts share, or nothing.
func common[T ~string](a, b T) T {
	if strings.EqualFold(string(a), string(b)) {
		return a
	}
	return ""
}

// earlier returns the earlier of the times that are known.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
