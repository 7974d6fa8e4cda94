package job_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/job"
)

func ExampleRunner_Extract() {
	stations, err := points.Parse([]byte("station,lat,lon\nA,9.3,-178\n"), points.Options{})
	if err != nil {
		log.Fatal(err)
	}
	run, err := job.Runner{}.Extract(context.Background(),
		job.Files("../testdata/synthetic/L2OC2G"),
		job.TableOutput{Writer: os.Stdout},
		job.ExtractOptions{Points: stations, Options: extract.Options{Parameters: []string{"chlor_a"}}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(run.Rows, "row")
	// Output:
	// station,lat,lon,source,product_time,distance_km,chlor_a,product_flags,product_line,product_pixel,product_bin
	// A,9.3,-178,../testdata/synthetic/L2OC2G,1997-04-14T22:39:42.202Z,1.251,0.07,,7,77,
	// 1 row
}
