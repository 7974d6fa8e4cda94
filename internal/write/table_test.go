package write

import (
	"errors"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/product"
)

func TestBinsToCSV(t *testing.T) {
	grid, err := binning.NewGrid(2)
	if err != nil {
		t.Fatal(err)
	}
	column := func(values ...float32) *dataset.Variable {
		return dataset.New("", []dataset.Dim{{Name: "bin", Len: len(values)}}, values)
	}
	// One made-up scene saw 0 in the first bin, and -3, 1, 1 and 1 in the last.
	b := &product.Bins{
		Grid:    grid,
		Number:  column(1, 6),
		NObs:    column(1, 4),
		NScenes: column(1, 1),
		Weights: column(1, 2),
		Fields: []*product.BinField{
			{Parameter: product.Parameter{Name: "=x"}, Sum: column(0, 0), SumSquared: column(0, 6)},
		},
	}
	for sums, want := range map[binning.Sums]string{
		binning.Linear: "bin_num,lat,lon,nobs,nscenes,weights,'=x,'=x_stdev\n1,-45,-120,1,1,1,0,\n6,45,120,4,1,2,0,2\n",
		binning.Log: "bin_num,lat,lon,nobs,nscenes,weights,'=x,'=x_stdev_ln\n" +
			"1,-45,-120,1,1,1,1,\n6,45,120,4,1,2,1,2\n",
		0: "",
	} {
		var got strings.Builder
		b.Sums = sums
		if err := binsToTable(t.Context(), &got, table.CSV, b, Options{}); got.String() != want ||
			errors.Is(err, product.ErrUnknownSums) != (sums == 0) {
			t.Errorf("%v sums: got %q, %v; want %q", sums, got.String(), err, want)
		}
	}
}
