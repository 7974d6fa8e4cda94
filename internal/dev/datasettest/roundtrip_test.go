package datasettest_test

import (
	"bytes"
	"flag"
	"os"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/dev/datasettest"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line can still set another
	os.Exit(m.Run())
}

// buffer is a file in memory.
type buffer struct {
	sync.Mutex
	data []byte
}

func (b *buffer) WriteAt(p []byte, offset int64) (int, error) {
	b.Lock()
	defer b.Unlock()
	if end := int(offset) + len(p); end > len(b.data) {
		b.data = append(b.data, make([]byte, end-len(b.data))...)
	}
	return copy(b.data[offset:], p), nil
}

func check(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAnyDatasetSurvivesHDF4(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := datasettest.Dataset(datasettest.HDF4).Draw(t, "dataset")
		var file buffer
		check(
			t, hdfmap.Write(t.Context(), &file, want, hdfmap.WriteOptions{Deflate: rapid.IntRange(0, 9).Draw(t, "deflate")}),
		)
		got, err := hdfmap.NewReader(bytes.NewReader(file.data), int64(len(file.data)), "")
		check(t, err)
		check(t, dataset.Compare(want, got.Root))
	})
}

func TestAnyDatasetSurvivesNetCDF(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := datasettest.Dataset(datasettest.NetCDF).Draw(t, "dataset")
		var file buffer
		check(t, netcdf.Write(t.Context(), &file, want, netcdf.WriteOptions{}))
		got, err := netcdf.NewReader(bytes.NewReader(file.data), int64(len(file.data)))
		check(t, err)
		check(t, dataset.Compare(want, got))
	})
}
