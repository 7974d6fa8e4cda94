package product

import (
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Bins is a product on the SEAGrid: a list of the filled bins, in ascending
// order. Every variable has one element for each of them.
type Bins struct {
	Info
	Grid *binning.Grid
	Sums binning.Sums // zero if neither the file nor its data tell
	Keep binning.Keep // the rule of a maximum or minimum composite; zero for means

	Number   *dataset.Variable
	NObs     *dataset.Variable // pixels in the bin
	NScenes  *dataset.Variable
	Weights  *dataset.Variable
	TimeRec  *dataset.Variable // nil if the file has none
	FlagsSet *dataset.Variable // every flag that a pixel in the bin had; nil if the file has none
	Fields   []*BinField
	// Quality is the quality level of the observations in each bin, from 0 for the
	// best to [binning.Ungraded]; nil if the product has none.
	Quality *dataset.Variable

	// TimeIsSum says that TimeRec is a sum of times. Otherwise it is a word
	// whose bits are not documented.
	TimeIsSum bool
	// FlagSet names the bits of FlagsSet. It is empty if they are not known.
	FlagSet flags.Set
	// Absent lists the parameters whose sums are in files that cannot be read.
	Absent []string
	// Origins gives, for each of the variables here that is a view, the variable
	// of Source that it shows.
	Origins map[*dataset.Variable]*dataset.Variable
}

// BinField is one parameter of a binned product.
type BinField struct {
	Parameter
	Sum, SumSquared *dataset.Variable
}

// ErrUnknownSums is the refusal to work out means without knowing what was summed.
var ErrUnknownSums = errors.New(
	"neither the file nor its data tell whether its bins sum values or their logarithms; " +
		"say which with option Sums linear or option Sums log",
)

// Parameters lists the product's fields.
func (b *Bins) Parameters() []Parameter { return parameters(b.Fields) }

// Len returns the number of filled bins.
func (b *Bins) Len() int { return b.Number.Len() }

// Days returns the days that the bins stand for: their Period, or for want of one
// the UTC dates of their observations. It is zero without either.
func (b *Bins) Days() binning.Period {
	if !b.Period.Start.IsZero() && !b.Period.End.IsZero() {
		return b.Period
	}
	if b.Start.IsZero() {
		return binning.Period{}
	}
	first := binning.PeriodOf(binning.Day, b.Start, 0)
	if b.End.Before(first.End) {
		return first
	}
	return binning.Period{Kind: binning.All, Start: first.Start, End: binning.PeriodOf(binning.Day, b.End, 0).End}
}

// Check reports whether the variables agree in length.
func (b *Bins) Check() error {
	required := []*dataset.Variable{b.Number, b.NObs, b.NScenes, b.Weights}
	for _, f := range b.Fields {
		required = append(required, f.Sum, f.SumSquared)
	}
	if b.Grid == nil || slices.Contains(required, nil) {
		return errors.New("the bins lack their grid, numbers, counts, weights or sums")
	}
	if b.Len() > b.Grid.Bins() {
		return fmt.Errorf("there are %d bins, on a grid of only %d", b.Len(), b.Grid.Bins())
	}
	for _, v := range append(required, b.TimeRec, b.FlagsSet, b.Quality) {
		if v != nil && (!slices.Equal(v.Shape(), []int{b.Len()}) || v.Type == dataset.Char) {
			return fmt.Errorf("%q has %v values of %v for %d bins", v.Name, v.Shape(), v.Type, b.Len())
		}
	}
	return nil
}

// Mean returns the field's mean in each bin, as float32: the geometric mean for
// logarithmic sums. Reading it fails with [ErrUnknownSums] if Sums is zero.
func (b *Bins) Mean(f *BinField) *dataset.Variable {
	return dataset.Compute(f.Name, b.Number.Dims, func(dst []float32, s dataset.Slab) error {
		if b.Sums == 0 {
			return ErrUnknownSums
		}
		sums, weights := scratch.Get[float64](len(dst)), scratch.Get[float64](len(dst))
		defer sums.Release()
		defer weights.Release()
		if err := dataset.Read(sums.Values, f.Sum, s); err != nil {
			return err
		}
		if err := dataset.Read(weights.Values, b.Weights, s); err != nil {
			return err
		}
		for i, sum := range sums.Values {
			dst[i] = float32(b.Sums.Mean(sum, weights.Values[i]))
		}
		return nil
	})
}

// Centres fills lat and lon with the centres of len(lat) bins, from the one at
// index start in the list. A bin number that is not on the grid is an error.
func (b *Bins) Centres(lat, lon []float64, start int) error {
	numbers := scratch.Get[uint32](len(lat))
	defer numbers.Release()
	if err := b.readNumbers(numbers.Values, start); err != nil {
		return err
	}
	b.Grid.CentreEach(lat, lon, numbers.Values)
	return nil
}

func (b *Bins) readNumbers(dst []uint32, start int) error {
	if err := dataset.Read(dst, b.Number, dataset.Span(start, len(dst))); err != nil {
		return err
	}
	bins := uint32(b.Grid.Bins())
	for i, bin := range dst {
		if bin < 1 || bin > bins {
			return fmt.Errorf("record %d names bin %d, which a grid of %d rows does not have",
				start+i, bin, b.Grid.Rows())
		}
	}
	return nil
}

// Bounds returns the box around the centres of the bins, or false if there are none.
func (b *Bins) Bounds() (Bounds, bool, error) {
	const step = 1 << 14
	var extent Extent
	n := min(step, b.Len())
	lat, lon, numbers := make([]float64, n), make([]float64, n), make([]uint32, n)
	for s := range b.Number.Slabs(step) {
		bins := numbers[:s.Len()]
		if err := b.readNumbers(bins, s.Start[0]); err != nil {
			return Bounds{}, false, err
		}
		if bounds, ok := extent.Bounds(); ok && bounds.West == -180 && bounds.East == 180 {
			bins = []uint32{slices.Min(bins), slices.Max(bins)} // only the latitudes can still change
		}
		b.Grid.CentreEach(lat, lon, bins)
		for i := range bins {
			extent.Add(lat[i], lon[i])
		}
	}
	bounds, ok := extent.Bounds()
	return bounds, ok, nil
}
