// This program stands for a user's own module: it validates, bins and maps a
// scene through the public packages alone.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
	"github.com/octsconv/octsconv/validate"
)

func main() {
	ctx := context.Background()
	f, err := convert.Open(ctx, os.Args[1])
	check(err)
	report, err := validate.File(ctx, f, validate.Options{Tolerance: validate.DefaultTolerance})
	check(err)
	bins, counts, err := composite.Swaths(composite.Options{Params: []string{"chlor_a"}}, f.Products[0].(*product.Swath))
	check(err)
	coverage, err := resample.Survey(bins)
	check(err)
	grid, _, err := resample.GridSpec{Kind: mapproj.Mercator}.Fit(coverage)
	check(err)
	mapped, err := resample.Onto(bins, grid, resample.Options{})
	check(err)
	check(convert.Write(ctx, os.Args[2], convert.WriteOptions{}, mapped))
	check(f.Close())
	fmt.Println(report.Valid(), counts.Total(), mapped.Fields[0].Name)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
