package resample_test

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// MODIS's and OCTS's scans overlap towards the edge of the swath, where pixels are several times larger.
func TestScannersLeaveNoHoles(t *testing.T) {
	for path, largest := range map[string]float64{ // the farthest that a pixel reaches from its centre, in metres
		"real/nasa-hdf4/bowtiepixelgeocoding_test_product.L2_sub": 3000,
		"real/nasa-netcdf/A2007146203500.L2_LAC_OC.x.nc":          6000, // over mountains
		"octs/level2/lac-tilted/L2STL":                            1500,
		"octs/level2/polar/L2STG":                                 8000,
	} {
		t.Run(path, func(t *testing.T) {
			owners, lat, lon, grid, pixels := mapIndices(t, testenv.Shared(t, "data/"+path))
			projector, _ := grid.Projector()
			// The swath's outer edge has notches between scans, which are not holes.
			inner := func(cell int) bool { return owners[cell] >= 0 && (int(owners[cell])+1)%pixels > 1 }
			holes, farthest := 0, 0.0
			for i, owner := range owners {
				row, col := i/grid.Cols, i%grid.Cols
				if owner >= 0 {
					x, y := projector.Forward(float64(lat[int(owner)]), float64(lon[int(owner)]))
					cellX, cellY := grid.XY(float64(row), float64(col))
					farthest = max(farthest, math.Hypot(x-cellX, y-cellY))
				} else if row > 0 && col > 0 && row < grid.Rows-1 && col < grid.Cols-1 &&
					inner(i-1) && inner(i+1) && inner(i-grid.Cols) && inner(i+grid.Cols) {
					holes++
				}
			}
			if holes > 0 || farthest == 0 || farthest > largest {
				t.Errorf("%d holes, and a cell %.0f m from its pixel", holes, farthest)
			}
		})
	}
}

// mapIndices returns the index of the pixel that each cell takes, and the pixels' positions.
func mapIndices(t *testing.T, path string) (owners, lat, lon []float32, grid mapproj.Grid, pixels int) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	f, err := convert.Open(t.Context(), path)
	check(err)
	defer f.Close()
	s := *f.Products[0].(*product.Swath)
	indices := make([]float32, s.Whole().Len())
	for i := range indices {
		indices[i] = float32(i)
	}
	s.Flags, s.Fields = nil, []*product.Field{{Stored: dataset.New("index", s.Fields[0].Stored.Dims, indices)}}
	lat, lon = make([]float32, len(indices)), make([]float32, len(indices))
	check(s.Positions(lat, lon, s.Whole()))
	data, err := resample.Survey(&s)
	check(err)
	grid, _, err = resample.GridSpec{Kind: mapproj.LambertConic, Cols: 800, Rows: 600}.Fit(data)
	check(err)
	m, err := resample.Onto(&s, grid, resample.Options{})
	check(err)
	owners, err = dataset.ReadAll[float32](m.Fields[0].Stored)
	check(err)
	return owners, lat, lon, grid, s.Pixels
}
