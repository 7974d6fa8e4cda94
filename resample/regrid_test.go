package resample

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func mapOf[T dataset.Number](spec GridSpec, value func(i int) T) *product.Map {
	grid, _, _ := spec.Fit(new(Coverage))
	values := make([]T, grid.Cols*grid.Rows)
	for i := range values {
		values[i] = value(i)
	}
	stored := dataset.New("v", []dataset.Dim{{Name: "y", Len: grid.Rows}, {Name: "x", Len: grid.Cols}}, values)
	return &product.Map{Grid: grid, Fields: []*product.Field{product.NewField(product.Parameter{Name: "v"}, stored)}}
}

func TestMapsBetweenProjections(t *testing.T) {
	for from, source := range regions {
		m := mapOf(source, func(i int) float32 { return float32(i) })
		locator := must(m.Grid.Locator())
		for _, spec := range []GridSpec{{Cols: 90, Rows: 70}, {Kind: mapproj.PolarStereographic, Cols: 90, Rows: 70}} {
			filled := 0
			eachCell(t, m, fit(t, spec, m), Options{}, func(lat, lon float64, value float32) {
				row, col := locator.Cell(lat, lon)
				row, col = math.Floor(row+0.5), math.Floor(col+0.5)
				inside := row >= 0 && row < float64(m.Grid.Rows) && col >= 0 && col < float64(m.Grid.Cols)
				if inside == isNaN(value) || inside && float64(value) != row*float64(m.Grid.Cols)+col {
					t.Fatalf("%s to %v: row %v, column %v gives %v", from, spec.Kind, row, col, value)
				}
				if inside {
					filled++
				}
			})
			if filled < 90*70/3 {
				t.Errorf("%s to %v fills only %d cells", from, spec.Kind, filled)
			}
		}
	}
}

func TestAreaMeanOfMapsAgreesWithFineSampling(t *testing.T) {
	value := func(i int) float32 { return float32(i * i % 11) }
	checkAreaMean(t, mapOf(regions["pacific"], value), regions["ps south"], 0.1)
	checkAreaMean(t, mapOf(regions["ps north"], value), GridSpec{Bounds: box(-180, 72, 180, 90)}, 0.1)
	checkAreaMean(t, mapOf(regions["lcc south"], value), GridSpec{Bounds: box(170, -50, -175, -35)}, 0.1)
}

func TestAreaMeanDoesNotLeakIntoAdjoiningCells(t *testing.T) {
	m := mapOf(GridSpec{Bounds: box(10, 10, 11, 11), Cols: 12, Rows: 12}, func(int) float32 { return 1 })
	eachCell(
		t,
		m,
		fit(t, GridSpec{Bounds: box(9, 9, 12, 12), Cols: 9, Rows: 9}, m),
		Options{Method: AreaMean},
		func(lat, lon float64, value float32) {
			if inside := lat > 10 && lat < 11 && lon > 10 && lon < 11; inside != (value == 1) {
				t.Errorf("%.2f, %.2f has %v", lat, lon, value)
			}
		},
	)
}

func TestBytesKeepTheirScalingAndPalette(t *testing.T) {
	m := mapOf(GridSpec{Bounds: box(0, 0, 16, 16), Cols: 16, Rows: 16}, func(i int) uint8 { return uint8(i) })
	m.Fields[0].Encoding = product.Encoding{Slope: 0.015, Intercept: -2, Base: 10, HasFill: true}
	m.Palettes = map[string][]color.RGBA{"v": make([]color.RGBA, 256)}
	grid := fit(t, GridSpec{Bounds: box(0, -1, 16, 16), Cols: 16, Rows: 17}, m)
	out := must(Onto(m, grid, Options{}))
	want := append(must(dataset.ReadAll[uint8](m.Fields[0].Stored)), make([]uint8, 16)...)
	if f := out.Fields[0]; f.Stored.Type != dataset.Uint8 || f.Encoding != m.Fields[0].Encoding ||
		!slices.Equal(must(dataset.ReadAll[uint8](f.Stored)), want) ||
		out.Palettes["v"] == nil {
		t.Errorf("the bytes, their scaling or their palette changed: %+v", f)
	}
	if must(Onto(m, grid, Options{Method: AreaMean})).Palettes["v"] != nil {
		t.Error("means are not bytes, and yet have the bytes' palette")
	}
}
