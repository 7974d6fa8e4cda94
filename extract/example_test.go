package extract_test

import (
	"fmt"
	"log"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func ExampleAt() {
	// A synthetic map stands in for a product that was read from a file.
	dims := []dataset.Dim{{Name: "lat", Len: 2}, {Name: "lon", Len: 2}}
	chlorophyll := dataset.New("chlor_a", dims, []float32{0.25, 0.5, 1, 2})
	m := &product.Map{
		Grid: mapproj.Grid{
			Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84},
			Cols:       2,
			Rows:       2,
			X0:         140,
			Y0:         35,
			DX:         0.1,
			DY:         0.1,
		},
		Fields: []*product.Field{product.NewField(product.Describe("chlor_a", "", ""), chlorophyll)},
	}

	stations := []extract.Point{{Lat: 20, Lon: 120}, {Lat: 34.91, Lon: 140}}
	result, err := extract.At(m, stations, extract.Options{Window: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, match := range result.Matches {
		v := match.Values[0]
		fmt.Printf("station %d: %g at %.0f m, median %g of %d\n",
			match.Point, v.Centre, match.Distance, v.Median, v.Valid)
	}
	// Output: station 1: 1 at 1112 m, median 0.75 of 4
}
