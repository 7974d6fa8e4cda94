package netcdf

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

const binsInADay = 1_400_000

// dayOfBins returns nine synthetic variables that compress as a day's bins do.
func dayOfBins() *dataset.Group {
	rng, dims := rand.New(rand.NewPCG(1, 2)), []dataset.Dim{fixedDim("bin", binsInADay)}
	root := new(dataset.Group)
	add := func(t dataset.Type, value func(i float64) float64) {
		values := make([]float64, binsInADay)
		for i := range values {
			values[i] = value(float64(i))
		}
		root.Variables = append(root.Variables, dataset.New(fmt.Sprint("v", len(root.Variables)), dims, values).As(t))
	}
	add(dataset.Uint32, func(i float64) float64 { return 3*i + 3*rng.Float64() })
	add(dataset.Int32, func(float64) float64 { return float64(1 + rng.IntN(12)) })
	add(dataset.Int32, func(float64) float64 { return 1 + rng.ExpFloat64()/3 })
	add(dataset.Float32, func(float64) float64 { return math.Sqrt(float64(1 + rng.IntN(12))) })
	for range 5 {
		add(dataset.Float32, func(i float64) float64 { return math.Exp(math.Sin(i/300) + rng.NormFloat64()/5) })
	}
	return root
}

func benchmarkStrips(b *testing.B, path string) {
	for _, slabLen := range []int{1 << 14, binsInADay} {
		b.Run(fmt.Sprint(slabLen), func(b *testing.B) {
			for b.Loop() {
				variables, size := everyVariable(openFile(b, path)), 0
				for _, v := range variables {
					size += v.Len() * v.Type.Size()
				}
				b.SetBytes(int64(size))
				readStrips(b, variables, slabLen)
			}
		})
	}
}

func BenchmarkReadOurBins(b *testing.B) {
	benchmarkStrips(b, writeTemp(b, dayOfBins(), WriteOptions{}))
}

// NASA keeps bins as records in very small chunks.
func BenchmarkReadNASABins(b *testing.B) {
	path := filepath.Join(b.TempDir(), "bins.nc")
	testenv.Python(b, "netCDF4", `import netCDF4, numpy as np, sys
with netCDF4.Dataset(sys.argv[1]) as flat, netCDF4.Dataset(sys.argv[2], "w") as d:
    d.createDimension("bin", None)
    for i, types in (0, "u4,i2,i2,f4,f4"), (5, "f4,f4"), (7, "f4,f4"):
        records = np.zeros(len(flat["v0"]), types)
        for j, name in enumerate(records.dtype.names):
            records[name] = flat[f"v{i + j}"][:]
        kind = d.createCompoundType(records.dtype, f"type{i}")
        d.createVariable(f"table{i}", kind, ("bin",), zlib=True, chunksizes=(256,))[:] = records`,
		writeTemp(b, dayOfBins(), WriteOptions{}), path)
	benchmarkStrips(b, path)
}

func BenchmarkOpen(b *testing.B) {
	file := readFile(b, testenv.Shared(b, "data/real/nasa-netcdf/A2007146203500.L2_LAC_OC.x.nc"))
	for b.Loop() {
		if _, err := NewReader(bytes.NewReader(file), int64(len(file))); err != nil {
			b.Fatal(err)
		}
	}
}
