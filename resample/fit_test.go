package resample

import (
	"math"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/mapproj"
)

func TestGridsFollowTheData(t *testing.T) {
	data := func(west, south, east, north float64) *Coverage {
		c := boxCoverage(*box(west, south, east, north))
		c.spacing = 1.0 / 12
		return c
	}
	const (
		eqc      = mapproj.Equirectangular
		mercator = mapproj.Mercator
		lcc      = mapproj.LambertConic
		ps       = mapproj.PolarStereographic
	)
	for name, c := range map[string]struct {
		spec             GridSpec
		data             *Coverage
		cols, rows       int // 0 for any
		x0, dx           float64
		lon0, lat1, lat2 float64
		omitted          string
	}{
		"globe":          {data: Globe(2160), cols: 4320, rows: 2160, x0: -180 + 1.0/24, dx: 1.0 / 12},
		"nearly a globe": {data: data(-180, -70, 180, 80), cols: 4320, rows: 2160, x0: -180 + 1.0/24, dx: 1.0 / 12},
		"on the lattice": {data: data(10.01, 20.01, 10.99, 21.99), cols: 12, rows: 24, x0: 10 + 1.0/24, dx: 1.0 / 12},
		"date line":      {data: data(170, 0, -170, 10), cols: 240, rows: 120, x0: 170 + 1.0/24, dx: 1.0 / 12, lon0: 180},
		"western bounds": {
			spec: GridSpec{Bounds: box(200, 0, 210, 10)}, data: Globe(180), cols: 10, rows: 10, x0: -159.5, dx: 1,
		},
		"pacific": {
			spec: GridSpec{Lon0: new(180.0)}, data: Globe(180), cols: 360, rows: 180, x0: 0.5, dx: 1, lon0: 180,
		},
		"uneven cells": {
			spec: GridSpec{Resolution: Resolution{Degrees: 0.7}}, data: Globe(180), cols: 515, rows: 258,
			x0: -180 + 180.0/515, dx: 360.0 / 515,
		},
		"mercator": {spec: GridSpec{Kind: mercator}, data: data(170, 30, -160, 50), dx: 9277, lon0: -175, lat1: 40},
		"world mercator": {
			spec: GridSpec{Kind: mercator}, data: Globe(2160), cols: 4320, omitted: "the data beyond latitude 85",
		},
		"lcc": {
			spec: GridSpec{Kind: lcc}, data: data(120, -50, 150, -20), dx: 9277, lon0: 135, lat1: -45, lat2: -25,
		},
		"lcc, equator": {spec: GridSpec{Kind: lcc}, data: data(0, -5, 10, 5), lon0: 5, lat1: 1, lat2: 1},
		"lcc, as told": {
			spec: GridSpec{Kind: lcc, Parallels: []float64{30, 60}, Lon0: new(140.0)},
			data: data(120, 20, 150, 50), lon0: 140, lat1: 30, lat2: 60,
		},
		"ps": {spec: GridSpec{Kind: ps}, data: data(-180, -90, 180, -60), lat1: -70},
		"ps of the globe": {
			spec: GridSpec{Kind: ps, Parallels: []float64{-71}}, data: Globe(180), lat1: -71,
			omitted: "the northern hemisphere",
		},
	} {
		g, omitted, err := c.spec.Fit(c.data)
		near := func(got, want float64) bool { return want == 0 || math.Abs(got-want) < 1e-9 }
		if err != nil || omitted != c.omitted || g.Lon0 != c.lon0 || g.Lat1 != c.lat1 || g.Lat2 != c.lat2 ||
			!near(float64(g.Cols), float64(c.cols)) || !near(float64(g.Rows), float64(c.rows)) ||
			!near(g.X0, c.x0) || !near(g.DX, c.dx) {
			t.Errorf("%s: %+v, omitting %q: %v", name, g, omitted, err)
			continue
		}
		locator := must(g.Locator())
		c.data.outline(func(lat, lon float64) {
			row, col := locator.Cell(lat, lon)
			if omitted == "" && c.spec.Bounds == nil &&
				!(min(row, col) > -0.502 && row < float64(g.Rows)-0.498 && col < float64(g.Cols)-0.498) {
				t.Fatalf("%s: %v, %v falls outside, at row %v and column %v", name, lat, lon, row, col)
			}
		})
	}
}

func TestRequestsThatCannotBeMet(t *testing.T) {
	for want, spec := range map[string]GridSpec{
		"cannot reach a pole":    {Kind: mapproj.Mercator, Bounds: box(0, 60, 10, 90)},
		"opposite pole":          {Kind: mapproj.PolarStereographic, Bounds: box(-180, -90, 180, 90)},
		"is not south of":        {Bounds: box(0, 10, 10, 10)},
		"edges are both":         {Bounds: box(5, 0, 5, 10)},
		"the order is":           {Bounds: box(30, 120, 40, 140)},
		"at most 360 apart":      {Bounds: box(-180, 0, 200, 10)},
		"past the limit":         {Cols: math.MaxInt, Rows: math.MaxInt},
		"choose a coarser":       {Bounds: box(-180, -90, 180, 90), Resolution: Resolution{Metres: 1e-300}},
		"has no cells":           {Cols: 5},
		"not both":               {Cols: 5, Rows: 5, Resolution: Resolution{Degrees: 1}},
		"no reference parallel":  {Parallels: []float64{10}},
		"make no cone":           {Kind: mapproj.LambertConic, Parallels: []float64{-10, 10}},
		"cannot take 2":          {Kind: mapproj.Mercator, Parallels: []float64{5, 10}},
		"central meridian 400":   {Lon0: new(400.0)},
		"one positive angle or ": {Resolution: Resolution{Degrees: math.NaN()}},
	} {
		if err := spec.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", spec, err, want)
		}
	}
	for want, data := range map[string]*Coverage{"cannot reach a pole": boxCoverage(*box(0, 70, 90, 89)), "no data": {}} {
		if _, _, err := (GridSpec{Kind: mapproj.Mercator}).Fit(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestParseResolution(t *testing.T) {
	for text, want := range map[string]Resolution{
		"9km": {Degrees: 1.0 / 12}, "9.0km": {Metres: 9000}, "700 M": {Metres: 700}, "0.25deg": {Degrees: 0.25},
		"9": {}, "0km": {}, "-1deg": {}, "infm": {}, "km": {}, "9mi": {},
	} {
		if got, err := ParseResolution(text, mapproj.Equirectangular); got != want ||
			(err != nil) != (want == Resolution{}) {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
	}
	if got := must(ParseResolution("9km", mapproj.Mercator)); got.Metres != 9000 {
		t.Errorf("9km on a projected grid is %+v", got)
	}
}
