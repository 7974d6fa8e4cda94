package validate_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/validate"
)

func ExampleProduct() {
	// One line of four pixels, of which one is land and two are cloud.
	dims := []dataset.Dim{{Name: "line", Len: 1}, {Name: "pixel", Len: 4}}
	scene := &product.Swath{Lines: 1, Pixels: 4, Times: make([]time.Time, 1), Flags: &product.FlagField{
		Name: "l2_flags", Set: flags.NASA([]string{"LAND", "CLDICE"}),
		Stored: dataset.New("l2_flags", dims, []uint16{1, 2, 2, 0}), Percentages: []float64{50, 25},
	}}
	report, err := validate.Product(context.Background(), scene, validate.Options{Tolerance: validate.DefaultTolerance})
	if err != nil {
		log.Fatal(err)
	}
	for _, check := range report {
		if check.Status == validate.Failed {
			fmt.Printf("%s\n%s\n%s\n%s\n", check.Name, check.Faults[0], check.Faults[1], check.Cause)
		}
	}
	// Output:
	// flag-percentages
	// LAND: 50.0000% stored, 25.0000% counted
	// CLDICE: 25.0000% stored, 50.0000% counted
	// reversed bit order: the stored percentages are the counted ones from last to first
}
