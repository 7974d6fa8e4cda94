package level3

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// decideSums sets what the bins add up, where the file does not say: what the
// user says, else what the data show, else what is usual, if anything is.
func decideSums(b *product.Bins, told, usual binning.Sums) error {
	shown, why, err := sumsShown(b)
	switch {
	case err != nil:
		return err
	case told != 0:
		b.Sums, why = told, "as the user said"
		if shown != 0 && shown != told {
			b.Warn(fmt.Sprintf("reading the sums as %v, though the data show them to be %v", told, shown))
		}
	case shown != 0:
		b.Sums = shown
		if usual != 0 && shown != usual {
			b.Warn(fmt.Sprintf(
				"reading the sums as %v, %s, though this layout usually has %v ones (option Sums overrides)",
				shown, why, usual))
		}
	case usual != 0:
		b.Sums, why = usual, "as is usual for this layout"
	default:
		return nil
	}
	b.Assume(fmt.Sprintf(
		"The file does not say what its bins add up; the sums are taken to be %v, %s (--sums overrides).", b.Sums, why))
	return nil
}

// heedSums sets what the bins add up, where the file says it.
func heedSums(b *product.Bins, stated, told binning.Sums) {
	b.Sums = stated
	if told != 0 && told != stated {
		b.Warn(fmt.Sprintf("the file says that its sums are %v, so they are not read as %v", stated, told))
	}
}

// sumsShown returns the kind of sums that the parameters show, with the reason,
// or zero if none shows it or two disagree.
func sumsShown(b *product.Bins) (kind binning.Sums, why string, err error) {
	for _, f := range b.Fields {
		test := sumsTest(f.Name)
		if test == nil {
			continue
		}
		means, err := sampleMeans(b, f)
		if err != nil {
			return 0, "", err
		}
		if len(means) == 0 {
			continue
		}
		switch shown := test(means); {
		case shown == 0 || shown == kind:
		case kind != 0:
			return 0, "", nil
		default:
			kind, why = shown, "as the range of "+f.Name+" shows"
		}
	}
	return kind, why, nil
}

// sumsTest returns how a parameter's sorted values of sum/weights tell the kind
// of sums, or nil. Radiances do not: they can be negative, or above 1.
func sumsTest(name string) func(means []float64) binning.Sums {
	switch quantity, _, _ := strings.Cut(strings.ToLower(name), "_"); {
	case name == "SST":
		return func(m []float64) binning.Sums {
			median := m[len(m)/2]
			return verdict(median > 250 && median < 320, median > math.Log(250) && median < math.Log(320))
		}
	case name == "VI" || name == "vegetation":
		// An index is below 1, so its logarithm is negative.
		return func(m []float64) binning.Sums { return verdict(m[len(m)-1] > 0.01, m[0] < -1.01) }
	case quantity == "k" || quantity == "kd" || quantity == "tau":
		// As logarithms, values from 0 to 1 would be of far thicker water or air than can be observed.
		return func(m []float64) binning.Sums { return verdict(m[0] >= 0 && m[len(m)/2] < 0.7, manyNegative(m)) }
	case name == "chlor_a" || name == "CZCS_pigment":
		// As logarithms, many values just above 0 would have neighbours below it.
		return func(m []float64) binning.Sums {
			return verdict(m[0] >= 0 && len(m) >= 100 && m[len(m)/20] < 0.4, manyNegative(m))
		}
	}
	return nil
}

// manyNegative takes no notice of a few sums that are damaged or stand for no data.
func manyNegative(sorted []float64) bool { return sorted[len(sorted)/20] < 0 }

func verdict(linear, log bool) binning.Sums {
	switch {
	case linear == log:
		return 0
	case linear:
		return binning.Linear
	}
	return binning.Log
}

// sampleMeans returns sum/weights of runs of bins from south to north, sorted.
func sampleMeans(b *product.Bins, f *product.BinField) ([]float64, error) {
	const runs, runLen = 8, 512
	var means []float64
	sums, weights := make([]float64, runLen), make([]float64, runLen)
	for start := 0; start < b.Len(); start += max(b.Len()/runs, runLen) {
		span := dataset.Span(start, min(runLen, b.Len()-start))
		if err := dataset.Read(sums, f.Sum, span); err != nil {
			return nil, err
		}
		if err := dataset.Read(weights, b.Weights, span); err != nil {
			return nil, err
		}
		for i, sum := range sums[:span.Len()] {
			if weights[i] > 0 && !math.IsNaN(sum) {
				means = append(means, sum/weights[i])
			}
		}
	}
	slices.Sort(means)
	return means, nil
}
