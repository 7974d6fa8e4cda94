package mapproj_test

import (
	"fmt"
	"log"
	"time"

	"github.com/octsconv/octsconv/mapproj"
)

func ExampleProjection() {
	antarctic := mapproj.Projection{Kind: mapproj.PolarStereographic, Ellipsoid: mapproj.WGS84, Lat1: -71}
	p, err := antarctic.Projector()
	if err != nil {
		log.Fatal(err)
	}
	x, y := p.Forward(-75, 120)
	fmt.Printf("%s: %.0f m, %.0f m\n", antarctic.Name(), x, y)
	// Output: WGS 84 / Polar Stereographic: 1419228 m, -819392 m
}

func ExampleGrid() {
	pacific := mapproj.Grid{
		Projection: mapproj.Projection{Kind: mapproj.Equirectangular, Ellipsoid: mapproj.WGS84},
		Cols:       40, Rows: 20, X0: 160.5, Y0: 9.5, DX: 1, DY: 1,
	}
	fmt.Println(pacific.Bounds())
	fmt.Println(pacific.Cell(-0.5, -170.5))
	// Output:
	// -10 10 160 -160
	// 10 29
}

func ExampleInterpolator() {
	// Two tie rows of a synthetic swath that crosses the date line.
	in, err := mapproj.NewInterpolator(mapproj.TiePoints{
		Lines:  []float64{0, 2},
		Pixels: []float64{0, 4},
		Lat:    []float32{10, 10, 9.9, 9.9},
		Lon:    []float32{179.85, -179.75, 179.85, -179.75},
	}, 3, 5)
	if err != nil {
		log.Fatal(err)
	}
	lat, lon := make([]float32, 5), make([]float32, 5)
	in.Positions(lat, lon, 1, 0, 1, 5)
	fmt.Printf("%.2f\n%.2f\n", lat, lon)
	// Output:
	// [9.95 9.95 9.95 9.95 9.95]
	// [179.85 179.95 -179.95 -179.85 -179.75]
}

func ExampleFitGrid() {
	fit, err := mapproj.FitGrid(mapproj.Outline{
		Projection: mapproj.Projection{Kind: mapproj.LambertConic, Lon0: 135, Lat0: 20, Lat1: 20, Lat2: 50},
		Cols:       401, Rows: 301, Spacing: 1.4,
		UpperLeft:  mapproj.Position{Lat: 40.194768, Lon: 142.910974},
		UpperRight: mapproj.Position{Lat: 39.601389, Lon: 149.626874},
		LowerLeft:  mapproj.Position{Lat: 36.294923, Lon: 142.523464},
		LowerRight: mapproj.Position{Lat: 35.728286, Lon: 148.917276},
		Centre:     mapproj.Position{Lat: 38, Lon: 146},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\nmisfit %.2f cell\n", fit.Assumed, fit.Misfit)
	// Output:
	// WGS 84, spacing of 1.4 km, corners at cell centres, north-up
	// misfit 0.00 cell
}

func ExampleSunDirection() {
	sun := mapproj.SunDirection(time.Date(1997, time.June, 21, 12, 0, 0, 0, time.UTC))
	zenith, azimuth := mapproj.LookAngles(51.48, 0, sun)
	fmt.Printf("zenith angle %.0f°, azimuth %.0f°\n", zenith, azimuth)
	// Output: zenith angle 28°, azimuth 179°
}
