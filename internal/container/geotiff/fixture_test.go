package geotiff

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// pattern gives the value of a cell of a synthetic field.
type pattern func(row, col int) float32

var noData = float32(math.NaN())

// numbered tells every cell from every other.
func numbered(row, col int) float32 { return float32(row*4096 + col) }

// cloudy has holes of every size, from single cells to whole tiles.
func cloudy(row, col int) float32 {
	if (row*7+col*13)%5 == 0 || (row/9+col/14)%3 == 0 || row < 256 && col < 256 {
		return noData
	}
	return float32(math.Exp(math.Sin(float64(row)/31) + math.Cos(float64(col*row)/9000)))
}

func syntheticMap(g mapproj.Grid, patterns ...pattern) *product.Map {
	m := &product.Map{Info: product.Info{Synthetic: true}, Grid: g}
	for i, value := range patterns {
		name := []string{"chlor_a", "SST", "K_490"}[i%3]
		dims := []dataset.Dim{{Name: "y", Len: g.Rows}, {Name: "x", Len: g.Cols}}
		values := dataset.Compute(name, dims, func(dst []float32, s dataset.Slab) error {
			w := product.WindowOf(s)
			for j := range dst {
				dst[j] = value(w.Line+j/w.Pixels, w.Pixel+j%w.Pixels)
			}
			return nil
		})
		m.Fields = append(m.Fields, product.NewField(product.Describe(name, "", ""), values))
	}
	return m
}

func globalGrid(cols, rows int) mapproj.Grid {
	dx, dy := 360/float64(cols), 180/float64(rows)
	return mapproj.Grid{
		Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84},
		Cols:       cols, Rows: rows, X0: dx/2 - 180, Y0: 90 - dy/2, DX: dx, DY: dy,
	}
}

func encoded(t testing.TB, m *product.Map, opts Options) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Write(t.Context(), &file, m, opts); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func saved(t *testing.T, file []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.tif")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
