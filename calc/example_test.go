package calc_test

import (
	"fmt"
	"log"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

func ExampleOptions_Apply() {
	dims := []dataset.Dim{{Name: "line", Len: 1}, {Name: "pixel", Len: 3}}
	kelvins := dataset.New("SST", dims, []float64{275.15, 293.15, 302.15})
	sst := product.NewField(product.Describe("SST", "", "kelvin"), kelvins)
	scene := &product.Swath{Lines: 1, Pixels: 3, Fields: []*product.Field{sst}}

	excess, err := calc.Parse("excess = SST > 10 ? SST - 10 : nan")
	if err != nil {
		log.Fatal(err)
	}
	opts := calc.Options{Formulas: []calc.Formula{excess}, Units: []calc.Conversion{{Param: "SST", Units: "degC"}}}
	result, err := opts.Apply(scene)
	if err != nil {
		log.Fatal(err)
	}
	values := make([]float32, 3)
	if err := result.(*product.Swath).Field("excess").Read(values, scene.Whole()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", values)
	// Output: [NaN 10.0 19.0]
}
