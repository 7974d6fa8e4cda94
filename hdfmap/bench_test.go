package hdfmap

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func BenchmarkOpen(b *testing.B) {
	path := testenv.Shared(b, "data/octs/level2/plain/L2OC2G")
	b.ReportAllocs()
	for b.Loop() {
		f, err := Open(path)
		if err != nil {
			b.Fatal(err)
		}
		f.Close()
	}
}

func BenchmarkRead(b *testing.B) {
	grid := ramp("v", dataset.Dim{Name: "y", Len: 6000}, dataset.Dim{Name: "x", Len: 4096})
	column := ramp("c", dataset.Dim{Name: "n", Len: 4 << 20}).As(dataset.Float32)
	for _, c := range []struct {
		name    string
		root    *dataset.Group
		deflate int
	}{
		{"plain", holding(grid), 0},
		{"deflate", holding(grid), 1},
		{"column", &dataset.Group{Tables: []*dataset.Table{{Name: "t", Columns: []*dataset.Variable{column, column}}}}, 0},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "bench.hdf")
			if err := writeTree(b, path, c.root, WriteOptions{Deflate: c.deflate}); err != nil {
				b.Fatal(err)
			}
			v := allVariables(open(b, path).Root)[0]
			buffer, slabs := dataset.MakeArray(v.Type, 1<<18), slices.Collect(v.Slabs(1<<18))
			b.SetBytes(int64(v.Len() * v.Type.Size()))
			b.ReportAllocs()
			for b.Loop() {
				for _, s := range slabs {
					if err := v.ReadSlab(buffer, s); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
