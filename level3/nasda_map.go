package level3

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// readNASDAMap reads a Level-3 Map, whose grid has to be fitted to its corners.
func readNASDAMap(root *dataset.Group, opts product.Options) (*product.Map, error) {
	if !nasda.Is(root, "3map") {
		return nil, product.ErrOtherLayout
	}
	m, err := readNASDAImages(root, "map_", opts)
	if err != nil {
		return nil, err
	}
	outline, err := readOutline(root)
	if err != nil {
		return nil, err
	}
	outline.Ticks, err = readTicks(root)
	if err != nil {
		m.Warn("the grid is not checked against its " + err.Error())
	}
	outline.Rows, outline.Cols = m.Grid.Rows, m.Grid.Cols
	fit, err := mapproj.FitGrid(outline)
	if err != nil {
		return nil, fmt.Errorf("the map's grid: %w", err)
	}
	m.Grid, m.Misfit = fit.Grid, fit.Misfit
	m.Assume(fmt.Sprintf("The grid is fitted to the corners, with a misfit of %.2f pixels: %s.", fit.Misfit, fit.Assumed))
	if fit.Misfit > 0.5 {
		m.Warn(fmt.Sprintf("positions are in doubt: %s is %.1f pixels off the grid that fits best", fit.Worst, fit.Misfit))
	}
	return m, m.Check()
}

func readOutline(root *dataset.Group) (o mapproj.Outline, err error) {
	var missing []string
	number := func(name string) float64 {
		x, ok := root.Attrs.Float(name)
		if !ok {
			missing = append(missing, name)
		}
		return x
	}
	corner := func(name string) mapproj.Position {
		return mapproj.Position{Lat: number(name + " Latitude"), Lon: number(name + " Longitude")}
	}
	p := &o.Projection
	p.Lon0 = number("Reference Longitude")
	p.Lat1 = number("Reference Latitude")
	switch name := root.Attrs.Text("Map Projection"); strings.ToUpper(name) {
	case "MERCATOR":
		p.Kind = mapproj.Mercator
	case "LCC":
		p.Kind = mapproj.LambertConic
		p.Lat0 = p.Lat1
		p.Lat2 = number("Reference Latitude 2")
	case "PS":
		p.Kind = mapproj.PolarStereographic
	default:
		return o, fmt.Errorf(`"Map Projection" is %q, not Mercator, LCC or PS`, name)
	}
	o.UpperLeft, o.UpperRight = corner("Upper Left"), corner("Upper Right")
	o.LowerLeft, o.LowerRight = corner("Lower Left"), corner("Lower Right")
	if len(missing) > 0 {
		return o, fmt.Errorf("the map's grid needs the attributes %q", missing)
	}
	o.Centre = corner("Scene Center")
	if len(missing) > 0 {
		o.Centre.Lat = math.NaN()
	}
	o.Spacing, _ = root.Attrs.Float("Pixel Spacing")
	return o, nil
}

// readTicks returns the tick marks, which the file lists for the top, bottom, left and right.
func readTicks(root *dataset.Group) ([]mapproj.Tick, error) {
	values := root.Find("lat_lon_v")
	if values == nil || !scene.Has(root, "nm_mark", 4) {
		return nil, nil
	}
	counts, countsErr := scene.Numbers(root, "nm_mark", 4)
	pixels, pixelsErr := scene.Addresses(root, "pxl", values.Len())
	kinds, kindsErr := scene.Numbers(root, "lat_lon", values.Len())
	degrees, degreesErr := scene.Numbers(root, "lat_lon_v", values.Len())
	if err := errors.Join(countsErr, pixelsErr, kindsErr, degreesErr); err != nil {
		return nil, fmt.Errorf("tick marks: %w", err)
	}
	var ticks []mapproj.Tick
	for i, edge := range []mapproj.Edge{mapproj.Top, mapproj.Bottom, mapproj.Left, mapproj.Right} {
		for range min(int(counts[i]), len(degrees)-len(ticks)) {
			n := len(ticks)
			ticks = append(
				ticks, mapproj.Tick{Edge: edge, Pixel: int(pixels[n]), IsLongitude: kinds[n] == 1, Value: degrees[n]},
			)
		}
	}
	return ticks, nil
}
