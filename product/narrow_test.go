package product_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

func TestSelectTakesANameForItsSpectrum(t *testing.T) {
	var all []product.Parameter
	for name := range strings.FieldsSeq("Rrs_412 Rrs_442.5 Rrs_unc_412 aot aot_865 chl_2") {
		all = append(all, product.Parameter{Name: name})
	}
	for names, want := range map[string]string{
		"rrs": "[Rrs_412 Rrs_442.5]", "Rrs_442.5 Rrs Rrs_unc": "[Rrs_442.5 Rrs_412 Rrs_unc_412]", "aot": "[aot]", "chl": "[]",
	} {
		got, _ := product.Select(all, strings.Fields(names))
		if fmt.Sprint(product.Names(got)) != want {
			t.Errorf("%s selects %v, want %s", names, product.Names(got), want)
		}
	}
}

// numberedBins returns n bins whose number and mean are 1, 2 and so on, and whose quality is that modulo 5.
func numberedBins(t *testing.T, n int) *product.Bins {
	grid, err := binning.NewGrid(binning.DefaultRows)
	if err != nil {
		t.Fatal(err)
	}
	numbers, levels := make([]uint32, n), make([]uint8, n)
	for i := range numbers {
		numbers[i] = uint32(i + 1)
		levels[i] = uint8((i + 1) % 5)
	}
	dims := []dataset.Dim{{Name: "bin", Len: n}}
	number, ones := dataset.New("n", dims, numbers), dataset.New("one", dims, slices.Repeat([]float32{1}, n))
	return &product.Bins{
		Grid: grid, Sums: binning.Linear, Number: number, NObs: ones, NScenes: ones, Weights: ones,
		Quality: dataset.New("q", dims, levels),
		Fields:  []*product.BinField{{Parameter: product.Parameter{Name: "x"}, Sum: number, SumSquared: ones}},
	}
}

func TestScreenTakesBinsOffTheList(t *testing.T) {
	mask, err := flags.Parse("x > 8")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		screen product.Screen
		want   string
	}{
		{product.Screen{Mask: mask}, "[1 2 3 4 5 6 7 8] x > 8"},
		{product.Screen{Mask: flags.Default()}, "[1 2 5 6 7 10] qual_l3 > 2"},
		{product.Screen{Mask: mask, Quality: new(0)}, "[5] x > 8 | qual_l3 > 0"},
		{product.Screen{Quality: new(4)}, "[1 2 3 4 5 6 7 8 9 10] "},
	} {
		p, err := c.screen.Narrow(numberedBins(t, 10), nil)
		if err != nil {
			t.Fatal(err)
		}
		b := p.(*product.Bins)
		means, err := dataset.ReadAll[float32](b.Mean(b.Fields[0]))
		if got := fmt.Sprint(means, " ", b.Mask); got != c.want || err != nil || b.Check() != nil {
			t.Errorf("got %s, %v; want %s", got, err, c.want)
		}
	}
}

func TestFilteredBinsReadAlikeInAnySlab(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, share := range []float64{0.001, 0.5, 0.99999} {
		var want []uint32
		b, err := numberedBins(t, 200_000).Filter(func(drop []bool, start int) error {
			for i := range drop {
				drop[i] = random.Float64() > share
				if !drop[i] {
					want = append(want, uint32(start+i+1))
				}
			}
			return nil
		})
		if err != nil || b.Len() != len(want) {
			t.Fatal(err, b.Len(), len(want))
		}
		for range 20 {
			start := random.IntN(len(want))
			got := make([]uint32, 1+random.IntN(len(want)-start))
			err := dataset.Read(got, b.Number, dataset.Span(start, len(got)))
			if err != nil || !slices.Equal(got, want[start:][:len(got)]) {
				t.Fatalf("share %g: %d bins from %d differ: %v", share, len(got), start, err)
			}
		}
	}
}
