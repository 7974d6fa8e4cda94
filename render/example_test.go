package render_test

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"log"
	"math"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
)

// syntheticMap stands in for a map from convert.Open or resample.Onto.
func syntheticMap() *product.Map {
	grid := mapproj.Grid{Cols: 40, Rows: 30, X0: 120.5, Y0: 49.5, DX: 1, DY: 1}
	grid.Ellipsoid = mapproj.WGS84
	values := make([]float32, grid.Rows*grid.Cols)
	for i := range values {
		values[i] = float32(5 * math.Exp(-float64(i/grid.Cols)/6))
	}
	dims := []dataset.Dim{{Name: "lat", Len: grid.Rows}, {Name: "lon", Len: grid.Cols}}
	field := product.NewField(product.Describe("chlor_a", "", ""), dataset.New("chlor_a", dims, values))
	return &product.Map{Info: product.Info{Synthetic: true}, Grid: grid, Fields: []*product.Field{field}}
}

func ExampleFigure() {
	figure := render.NewFigure(syntheticMap(), render.Options{Palette: render.Inferno, Width: 800})
	figure.Arrows = render.Arrows{Vectors: []render.Arrow{{Lat: 33, Lon: 140, East: 0.8, North: 0.3}}, Units: "m s-1"}
	var file bytes.Buffer
	if err := figure.Write(context.Background(), &file, render.PNG); err != nil {
		log.Fatal(err)
	}
	config, err := png.DecodeConfig(&file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(figure.Param, "is drawn", config.Width, "pixels wide")
	// Output: chlor_a is drawn 784 pixels wide
}

func ExampleWritePlots() {
	april := time.Date(1997, time.April, 1, 0, 0, 0, 0, time.UTC)
	plot := render.Plot{
		Title: "Oyashio",
		Y:     render.Axis{Label: render.AxisLabel(product.Describe("chlor_a", "", "")), Log: true},
		Series: []render.Series{{
			Times: []time.Time{april, april.AddDate(0, 1, 0), april.AddDate(0, 2, 0)},
			Y:     []float64{0.8, 3.1, 1.2},
			Style: render.LineAndDots,
		}},
		Synthetic: true,
	}
	var file strings.Builder
	if err := render.WritePlots(&file, render.SVG, plot); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(file.String(), ">Oyashio</text>"))
	// Output: true
}
