package series_test

import (
	"context"
	"fmt"
	"log"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
	"github.com/octsconv/octsconv/series"
)

func ExampleSummariser_Summarise() {
	// A synthetic map stands in for a product that was read from a file. Its rows
	// run from 90 N to 30 N, to 30 S and to 90 S, so the middle one is half of the globe.
	dims := []dataset.Dim{{Name: "lat", Len: 3}, {Name: "lon", Len: 2}}
	sst := dataset.New("sst", dims, []float32{4, 8, 26, 28, 2, 6})
	m := &product.Map{
		Grid: mapproj.Grid{
			Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84},
			Cols:       2, Rows: 3,
			X0: -90, Y0: 60,
			DX: 180, DY: 60,
		},
		Fields: []*product.Field{product.NewField(product.Describe("sst", "", "degC"), sst)},
	}

	west, err := region.Box(product.Bounds{West: -180, South: -90, East: 0, North: 90})
	if err != nil {
		log.Fatal(err)
	}
	summary, err := series.New(west).Summarise(context.Background(), m, series.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s := summary.Stats[0][0]
	fmt.Printf("mean %.1f of %d cells, coverage %.0f%%\n", s.Mean, s.Count, 100*s.Coverage)
	// Output: mean 14.5 of 3 cells, coverage 100%
}
