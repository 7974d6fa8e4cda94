package job_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func binAndMap(ctx context.Context, archive, results string) ([]string, error) {
	var runner job.Runner
	bins := job.Output{Path: filepath.Join(results, "bins")}
	_, err := runner.Bin(ctx, job.Files(archive), bins, job.BinOptions{Params: []string{"chlor_a"}})
	if err != nil {
		return nil, err
	}
	maps := job.Output{Path: filepath.Join(results, "maps"), WriteOptions: convert.WriteOptions{Format: "geotiff"}}
	run, err := runner.Map(ctx, job.Files(bins.Path), maps, job.MapOptions{Projected: true})
	return run.Outputs(), err
}

// Bin a folder into days, and map each day.
func Example() {
	results, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(results)
	maps, err := binAndMap(context.Background(), "../testdata/synthetic/L2OC2G", results)
	for _, path := range maps {
		fmt.Println(filepath.Base(path))
	}
	fmt.Println(err)
	// Output:
	// ADEOS_OCTS.19970414.L3m.DAY.OC.chlor_a.tif
	// <nil>
}

// Follow a run as it works.
func ExampleRunner_Info() {
	runner := job.Runner{Progress: func(event report.Event) {
		if d, ok := event.(report.Description); ok && d.Status == report.Read {
			fmt.Println(filepath.Base(d.Input), d.Products[0].Kind, d.Products[0].Suite)
		}
	}}
	run, err := runner.Info(context.Background(), job.Files("../testdata/synthetic/L2STG", "absent"))
	fmt.Println(run.Count(report.Failed), err != nil)
	// Output:
	// L2STG swath SST
	// 1 true
}
