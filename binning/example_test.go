package binning_test

import (
	"fmt"
	"log"
	"time"

	"github.com/octsconv/octsconv/binning"
)

func ExampleGrid() {
	grid, err := binning.NewGrid(binning.DefaultRows)
	if err != nil {
		log.Fatal(err)
	}
	bin, _ := grid.Bin(0.01, 0.01)
	lat, lon := grid.Centre(bin)
	fmt.Printf("bin %d of %d is centred at %.4f N, %.4f E\n", bin, grid.Bins(), lat, lon)
	// Output: bin 2972372 of 5940422 is centred at 0.0417 N, 0.0417 E
}

func ExampleBinner() {
	grid, err := binning.NewGrid(binning.DefaultRows)
	if err != nil {
		log.Fatal(err)
	}
	binner, err := binning.NewBinner(binning.Config{Grid: grid, Sums: binning.Linear, Params: []string{"chlor_a"}})
	if err != nil {
		log.Fatal(err)
	}
	// One line across the date line, shortly before midnight UTC.
	err = binner.Add(binning.Block{
		Times:  []time.Time{time.Date(1997, 4, 10, 22, 30, 0, 0, time.UTC)},
		Lat:    []float32{0.01, 0.01, 0.01},
		Lon:    []float32{179.95, 179.99, -179.97},
		Values: [][]float32{{1, 2, 4}},
	})
	if err != nil {
		log.Fatal(err)
	}
	days, _ := binner.Finish()
	for _, day := range days {
		t := day.Table
		mean := t.Sums.Mean(t.Params[0].Sum[0], t.Weights[0])
		fmt.Printf("%s: nobs %d, mean %.1f\n", day.Date.Format(time.DateOnly), t.NObs[0], mean)
	}
	// Output:
	// 1997-04-10: nobs 1, mean 4.0
	// 1997-04-11: nobs 2, mean 1.5
}
