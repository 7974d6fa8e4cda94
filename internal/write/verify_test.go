package write

import (
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

// sampleBins returns a product that is built anew, with that as its first field's sums of squares.
func sampleBins(t *testing.T, squares func(dst []float32, s dataset.Slab) error) []product.Product {
	t.Helper()
	f, err := hdfmap.Open(testenv.Sample("L3BOCD"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	bins, err := level3.ReadBins(f.Root, product.Options{})
	if err != nil {
		t.Fatal(err)
	}
	bins.Info, bins.Origins = bins.Derive(product.Level3Binned, "changed"), nil
	bins.Fields[0].SumSquared = dataset.Compute("", bins.Number.Dims, squares)
	return []product.Product{bins}
}

func TestVerifyFindsOneWrongValueAndLeavesNoFile(t *testing.T) {
	for _, format := range []Format{NetCDF, HDF4, NASA} {
		var reads atomic.Int32
		unsteady := sampleBins(t, func(dst []float32, _ dataset.Slab) error {
			clear(dst)
			dst[len(dst)-1] = float32(reads.Add(1))
			return nil
		})
		dir := t.TempDir()
		_, err := Products(
			t.Context(), &output.Plan{Path: filepath.Join(dir, "out")}, unsteady,
			Options{Choices: Choices{Format: string(format), Verify: true}},
		)
		if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), "verifying the output") ||
			len(left) > 0 {
			t.Errorf("%s: got %v, and the files %v", format, err, left)
		}
	}
}

func TestSumsThatCannotBeReadLeaveNoPartOfAProduct(t *testing.T) {
	dir := t.TempDir()
	broken := sampleBins(t, func([]float32, dataset.Slab) error { return os.ErrClosed })
	opts := Options{Choices: Choices{Format: string(HDF4)}}
	_, err := Products(t.Context(), &output.Plan{Path: filepath.Join(dir, "out")}, broken, opts)
	if left, _ := os.ReadDir(dir); err == nil || len(left) > 0 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}
