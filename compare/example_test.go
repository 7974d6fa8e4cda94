package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// strip returns a synthetic map of cells along the equator, which stands in for one that was read from a file.
func strip(name, units string, values ...float32) *product.Map {
	dims := []dataset.Dim{{Name: "lat", Len: 1}, {Name: "lon", Len: len(values)}}
	geographic := mapproj.Projection{Ellipsoid: mapproj.WGS84}
	return &product.Map{
		Grid:   mapproj.Grid{Projection: geographic, Cols: len(values), Rows: 1, DX: 1, DY: 1},
		Fields: []*product.Field{product.NewField(product.Describe(name, "", units), dataset.New(name, dims, values))},
	}
}

func ExampleAlign() {
	octs := strip("SST", "kelvin", 300.15, 301.15, 303.15)
	other := strip("sst", "degC", 26.5, 27.5, 29.5)

	pair, err := compare.Align(octs, []product.Product{other}, compare.Options{})
	if err != nil {
		log.Fatal(err)
	}
	agreements, err := pair.Agreements(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	stats := agreements[0].Stats()
	fmt.Printf("bias %.2f K, slope %.2f\n", stats.Bias, stats.LeastSquares.Slope)
	fmt.Println(product.Names(pair.Product().Parameters()))
	// Output:
	// bias 0.50 K, slope 1.00
	// [SST_difference SST_ratio]
}
