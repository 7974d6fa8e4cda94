package resample_test

import (
	"fmt"
	"log"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

func ExampleOnto() {
	seaGrid, _ := binning.NewGrid(180)
	bin, _ := seaGrid.Bin(35.5, 140.5)
	one := func(x float64) *dataset.Variable {
		return dataset.New("", []dataset.Dim{{Name: "bin", Len: 1}}, []float64{x})
	}
	bins := &product.Bins{
		Grid: seaGrid, Sums: binning.Linear, Number: one(float64(bin)), NObs: one(4), NScenes: one(1), Weights: one(2),
		Fields: []*product.BinField{{Parameter: product.Describe("chlor_a", "", ""), Sum: one(3), SumSquared: one(5)}},
	}

	coverage, err := resample.Survey(bins)
	if err != nil {
		log.Fatal(err)
	}
	grid, _, err := resample.GridSpec{Kind: mapproj.Mercator, Cols: 2, Rows: 2}.Fit(coverage)
	if err != nil {
		log.Fatal(err)
	}
	m, err := resample.Onto(bins, grid, resample.Options{})
	if err != nil {
		log.Fatal(err)
	}
	values := make([]float32, m.Whole().Len())
	if err := m.Field("chlor_a").Read(values, m.Whole()); err != nil {
		log.Fatal(err)
	}
	fmt.Println("true scale at", grid.Lat1, values)
	// Output: true scale at 35.5 [1.5 1.5 1.5 1.5]
}

func ExampleGridSpec_Fit() {
	grid, _, err := resample.GridSpec{}.Fit(resample.Globe(binning.DefaultRows))
	fmt.Println(grid.Cols, grid.Rows, err)
	// Output: 4320 2160 <nil>
}
