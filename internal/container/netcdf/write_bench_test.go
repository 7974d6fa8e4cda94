package netcdf

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/octsconv/octsconv/dataset"
)

// measuringWriter discards a file, and keeps its size.
type measuringWriter struct{ size atomic.Int64 }

func (w *measuringWriter) WriteAt(p []byte, _ int64) (int, error) {
	w.size.Add(int64(len(p)))
	return len(p), nil
}

func tabulated[T dataset.Number](name string, dims []dataset.Dim, value func(i int) T) *dataset.Variable {
	values := make([]T, (&dataset.Variable{Dims: dims}).Len())
	for i := range values {
		values[i] = value(i)
	}
	return dataset.New(name, dims, values)
}

// repeated returns n variables with the values of v.
func repeated(v *dataset.Variable, n int) []*dataset.Variable {
	copies := make([]*dataset.Variable, n)
	for i := range copies {
		copies[i] = v.Clone()
		copies[i].Name = fmt.Sprint(v.Name, i)
	}
	return copies
}

const scenePixels = 2222

var sceneDims = []dataset.Dim{fixedDim("line", 5000), fixedDim("pixel", scenePixels)}

func syntheticScene(rng *rand.Rand) []*dataset.Variable {
	counts := tabulated("counts", sceneDims, func(i int) uint16 {
		return uint16(1800 + 400*math.Sin(float64(i%scenePixels)/350) + 30*rng.NormFloat64())
	})
	flags := tabulated("flags", sceneDims, func(int) uint8 { return uint8(max(rng.IntN(350)-342, 0)) })
	return append(repeated(counts, 8), repeated(flags, 8)...)
}

func syntheticPositions(*rand.Rand) []*dataset.Variable {
	position := func(name string, origin, perLine, perPixel float64) *dataset.Variable {
		return tabulated(name, sceneDims, func(i int) float32 {
			return float32(
				origin + perLine*float64(i/scenePixels) + perPixel*1500*math.Tan(float64(i%scenePixels-scenePixels/2)/1500),
			)
		})
	}
	return []*dataset.Variable{position("lat", 50, -0.00617, -0.00113), position("lon", 140, -0.00191, 0.00731)}
}

func syntheticMap(rng *rand.Rand) []*dataset.Variable {
	return []*dataset.Variable{
		tabulated("map", []dataset.Dim{fixedDim("lat", 2160), fixedDim("lon", 4320)}, func(i int) float32 {
			if (i%4320+i/4320/4)%300 >= 100 || rng.IntN(10) < 4 {
				return -32767
			}
			return float32(math.Exp(rng.NormFloat64()))
		}),
	}
}

func syntheticBins(rng *rand.Rand) []*dataset.Variable {
	dims, bin := []dataset.Dim{fixedDim("bin", 1_400_000)}, uint32(0)
	variables := []*dataset.Variable{tabulated("bin_num", dims, func(int) uint32 {
		bin += 1 + uint32(max(rng.IntN(600)-545, 0))
		return bin
	})}
	variables = append(
		variables,
		repeated(tabulated("count", dims, func(int) int32 { return 1 + int32(5*rng.ExpFloat64()) }), 2)...)
	variables = append(
		variables,
		repeated(tabulated("mean", dims, func(int) float32 { return float32(math.Exp(rng.NormFloat64())) }), 5)...)
	return append(
		variables,
		repeated(tabulated("sum", dims, func(int) float64 { return math.Exp(rng.NormFloat64()) }), 4)...)
}

func syntheticSmall(*rand.Rand) []*dataset.Variable {
	line, attrs := fixedDim("line", 80), numberedAttrs(6)
	images := repeated(attributed(synthetic("image", dataset.Int16, line, fixedDim("pixel", 200)), attrs...), 8)
	return append(
		images,
		repeated(attributed(synthetic("telemetry", dataset.Float32, line, fixedDim("axis", 3)), attrs...), 42)...)
}

// BenchmarkWrite writes values that are in memory, on one core, to nowhere.
func BenchmarkWrite(b *testing.B) {
	for _, product := range []struct {
		name      string
		variables func(*rand.Rand) []*dataset.Variable
	}{
		{"scene", syntheticScene}, {"positions", syntheticPositions}, {"map", syntheticMap},
		{"bins", syntheticBins}, {"small", syntheticSmall},
	} {
		b.Run(product.name, func(b *testing.B) {
			root := &dataset.Group{Variables: product.variables(rand.New(rand.NewPCG(1, 2)))}
			var w measuringWriter
			var total int64
			opts := WriteOptions{Workers: 1, Progress: func(_, n int64) { total = n }}
			b.ReportAllocs()
			for b.Loop() {
				if err := Write(b.Context(), &w, root, opts); err != nil {
					b.Fatal(err)
				}
			}
			b.SetBytes(total)
			b.ReportMetric(100*float64(w.size.Load())/float64(total)/float64(b.N), "%size")
		})
	}
}
