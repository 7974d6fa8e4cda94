package level3

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// summed returns bins whose means run evenly from low to high.
func summed(name string, n int, low, high float64, sums binning.Sums) *product.Bins {
	dims, values, weights := []dataset.Dim{{Name: "bin", Len: n}}, make([]float64, n), make([]float64, n)
	for i := range values {
		x := low + (high-low)*float64(i)/float64(n)
		if sums == binning.Log {
			x = math.Log(x)
		}
		values[i], weights[i] = 3*x, 3
	}
	w := dataset.New("weights", dims, weights)
	return &product.Bins{
		Number:  w,
		Weights: w,
		Fields:  []*product.BinField{{Parameter: product.Parameter{Name: name}, Sum: dataset.New(name, dims, values)}},
	}
}

func TestSumsAreToldFromTheDataOrNotAtAll(t *testing.T) {
	for _, c := range []struct {
		name      string
		bins      int
		low, high float64
		tells     bool
	}{
		{"SST", 1, 280, 300, true},
		{"K_490", 5, 0.02, 0.3, true},
		{"chlor_a", 9000, 0.05, 3, true},
		{"vegetation", 50, 0.05, 0.8, true},
		{"chlor_a", 9000, 2, 30, false}, // a coast, where both readings are plausible
		{"chlor_a", 20, 1.05, 1.4, false},
		{"nLw_443", 9000, 0.5, 2, false},
	} {
		for _, kind := range []binning.Sums{binning.Linear, binning.Log} {
			b, want := summed(c.name, c.bins, c.low, c.high, kind), kind
			if !c.tells {
				want = 0
			}
			if err := decideSums(b, 0, 0); err != nil || b.Sums != want {
				t.Errorf("%v sums of %+v are read as %v (%v)", kind, c, b.Sums, err)
			}
		}
	}
}

func TestTheUsersWordOnSumsHoldsWithAWarning(t *testing.T) {
	b := summed("SST", 9, 280, 300, binning.Log)
	if err := decideSums(b, binning.Linear, 0); err != nil || b.Sums != binning.Linear || len(b.Warnings) != 1 ||
		len(b.Assumptions) != 1 {
		t.Errorf("%v, %q, %q, %v", b.Sums, b.Warnings, b.Assumptions, err)
	}
}

func TestOneNegativeSumDoesNotMakeLogarithms(t *testing.T) {
	for _, usual := range []binning.Sums{0, binning.Linear} {
		b := summed("chlor_a", 400, -0.001, 3, binning.Linear)
		if err := decideSums(b, 0, usual); err != nil || b.Sums != usual {
			t.Errorf("where %v sums are usual, they are read as %v (%v)", usual, b.Sums, err)
		}
	}
	b := summed("chlor_a", 400, 0.05, 3, binning.Log)
	if err := decideSums(b, 0, binning.Linear); err != nil || b.Sums != binning.Log || len(b.Warnings) != 1 {
		t.Errorf("unusual sums are read as %v, with the warnings %q (%v)", b.Sums, b.Warnings, err)
	}
}
