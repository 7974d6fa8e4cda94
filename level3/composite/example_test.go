package composite_test

import (
	"fmt"
	"log"

	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

func Example() {
	// Two synthetic scenes across the date line. Real ones come from convert.Open.
	first, second := scene(0), scene(7)

	options := composite.Options{Params: []string{"chlor_a"}, Rows: 180}
	a, counts, err := composite.Swaths(options, first)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counts.Total(), "pixels give", a.Len(), "bins")

	b, _, err := composite.Swaths(options, second)
	if err != nil {
		log.Fatal(err)
	}
	both, err := composite.Bins(options, a, b)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(product.FileName(both))
	// Output:
	// 36000 pixels give 12 bins
	// ADEOS_OCTS.19970331_19970403.L3b.CU.OC
}
