package job_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// BenchmarkCatalog lists copies of small synthetic products. The rate, and the
// bytes allocated for each product, should be the same for few and for many.
func BenchmarkCatalog(b *testing.B) {
	for _, layout := range []struct {
		name   string
		packed bool
		files  map[string]string // from a pattern of names to the sample
	}{
		{"scenes", false, map[string]string{"%d/L2OC2G": "L2OC2G"}},
		{"flat-main", false, map[string]string{"day%d.main": "L3BOCD", "day%d.x02": "L3BOCD.x02"}},
		{"tar.gz", true, map[string]string{"%d/L3MOCCR": "L3MOCCR"}},
	} {
		for _, n := range []int{2000, 20000} {
			b.Run(fmt.Sprintf("%s/%d", layout.name, n), func(b *testing.B) {
				input := manyCopies(b, layout.files, n, layout.packed)
				opts := job.CatalogOptions{Table: io.Discard}
				b.ReportAllocs()
				for b.Loop() {
					run, err := job.Runner{}.Catalog(b.Context(), job.Files(input), opts)
					if listed := run.Count(report.Read); err != nil || listed != n {
						b.Fatalf("%d of %d were listed: %v", listed, n, err)
					}
				}
				b.ReportMetric(float64(n*b.N)/b.Elapsed().Seconds(), "products/s")
			})
		}
	}
}

// manyCopies returns a folder, or a compressed tar, of n copies of each sample.
func manyCopies(b *testing.B, files map[string]string, n int, packed bool) string {
	dir := b.TempDir()
	check := func(errs ...error) {
		if err := errors.Join(errs...); err != nil {
			b.Fatal(err)
		}
	}
	var order bytes.Buffer
	compressed := gzip.NewWriter(&order)
	members := tar.NewWriter(compressed)
	for pattern, sample := range files {
		data, err := os.ReadFile(testenv.Sample(sample))
		check(err)
		for i := range n {
			name := fmt.Sprintf(pattern, i)
			if path := filepath.Join(dir, name); !packed {
				check(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666))
				continue
			}
			check(members.WriteHeader(&tar.Header{Name: name, Size: int64(len(data))}))
			_, err := members.Write(data)
			check(err)
		}
	}
	if packed {
		check(members.Close(), compressed.Close())
		check(os.WriteFile(filepath.Join(dir, "order.tar.gz"), order.Bytes(), 0o666))
	}
	return dir
}
