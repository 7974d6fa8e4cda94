package job_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

func TestCompositesYieldsWhatBinWrites(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	t.Setenv("XDG_CACHE_HOME", dir)
	scene := testenv.Sample("L2OC2G")
	in := job.Files(scene, testenv.Sample("L2OC1G"), testenv.Sample("L2STG"), "absent")
	opts := job.BinOptions{Periods: []binning.PeriodKind{binning.Day, binning.Month}}

	var products []*product.Bins
	var last error
	for bins, err := range (job.Runner{}).Composites(t.Context(), in, opts) {
		if bins != nil {
			products = append(products, bins)
		}
		last = err
	}
	if failure, ok := errors.AsType[*report.InputsError](last); !ok || failure.Failed[0].Input != "absent" {
		t.Errorf("the last error is %v", last)
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("it wrote %v", entries)
	}

	var written []report.Output
	runner := job.Runner{Progress: func(event report.Event) {
		if out, ok := event.(report.Output); ok {
			written = append(written, out)
		}
	}}
	if _, err := runner.Bin(t.Context(), in, job.Output{Path: "bins"}, opts); err == nil || len(written) < 4 {
		t.Fatalf("%d products were written: %v", len(written), err)
	}
	same := func(b *product.Bins, out report.Output) bool {
		counts, err := dataset.ReadAll[int64](b.NObs) // after the iteration has ended
		var observations int64
		for _, n := range counts {
			observations += n
		}
		return err == nil && observations == out.Observations && product.FileName(b)+".nc" == filepath.Base(out.Paths[0])
	}
	if !slices.EqualFunc(products, written, same) {
		t.Errorf("the %d products are not those of %+v", len(products), written)
	}
	for _, err := range (job.Runner{}).Composites(t.Context(), in, opts) {
		if err != nil {
			t.Error(err)
		}
		break // after which nothing more may be yielded
	}
}
