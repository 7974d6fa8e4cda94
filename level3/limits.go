package level3

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// gridOfLimits returns the equidistant cylindrical grid whose outer edges the
// attributes give. Equal western and eastern limits go right round.
func gridOfLimits(root *dataset.Group, rows, cols int) (mapproj.Grid, error) {
	var limits [4]float64
	names := []string{"Northernmost Latitude", "Southernmost Latitude", "Westernmost Longitude", "Easternmost Longitude"}
	for i, name := range names {
		var ok bool
		limits[i], ok = nasa.Float(root, name)
		if !ok {
			return mapproj.Grid{}, fmt.Errorf("attribute %q is missing", name)
		}
	}
	north, south, west, east := limits[0], limits[1], limits[2], limits[3]
	if east <= west {
		east += 360
	}
	return geographic(rows, cols, west, north, (east-west)/float64(cols), (north-south)/float64(rows)), nil
}

func geographic(rows, cols int, west, north, dx, dy float64) mapproj.Grid {
	if west >= 180 {
		west -= 360
	}
	return mapproj.Grid{
		Projection: mapproj.Projection{Kind: mapproj.Equirectangular, Ellipsoid: mapproj.WGS84},
		Rows:       rows, Cols: cols, X0: west + dx/2, Y0: north - dy/2, DX: dx, DY: dy,
	}
}

// placeByLimits gives a map whose grid has its size the grid of its limits, and
// checks that against the stated steps.
func placeByLimits(m *product.Map) (err error) {
	m.Grid, err = gridOfLimits(m.Source, m.Grid.Rows, m.Grid.Cols)
	if err != nil {
		return err
	}
	if err := m.Check(); err != nil {
		return err
	}
	g := m.Grid
	if step, ok := nasa.Float(m.Source, "Latitude Step"); ok {
		m.Misfit = math.Abs(step/g.DY-1) * float64(g.Rows)
	}
	if step, ok := nasa.Float(m.Source, "Longitude Step"); ok {
		m.Misfit = max(m.Misfit, math.Abs(step/g.DX-1)*float64(g.Cols))
	}
	if m.Misfit > 0.5 {
		m.Warn(
			fmt.Sprintf(
				"positions are in doubt: the map's steps and its limits disagree by %.1f pixels; the limits are used",
				m.Misfit,
			),
		)
	}
	startAtDateLine(m)
	return nil
}

// startAtDateLine turns a map that goes right round so that its longitudes
// ascend within -180..180.
func startAtDateLine(m *product.Map) {
	g := &m.Grid
	if math.Abs(g.DX*float64(g.Cols)-360) > g.DX/100 {
		return
	}
	first := int(math.Ceil((180-g.X0)/g.DX-1e-6)) % g.Cols
	if first <= 0 {
		return
	}
	m.FirstColumn, g.X0 = first, g.X0+float64(first)*g.DX-360
	for _, f := range m.Fields {
		f.Stored = f.Stored.Roll(first)
	}
}
