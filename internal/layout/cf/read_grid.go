package cf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// mappingOf returns the grid mapping of some variables, or nil. Where none names
// one, as after arithmetic in xarray, it is the file's only mapping.
func (x *index) mappingOf(images []*dataset.Variable, f frame) *dataset.Variable {
	for _, v := range images {
		// The extended form is "crs: x y other: lat lon".
		var mapping string
		for word := range strings.FieldsSeq(v.Attrs.Text("grid_mapping")) {
			if name, isName := strings.CutSuffix(word, ":"); isName || mapping == "" {
				mapping = name
			} else if word == f.x.Name {
				break
			}
		}
		if found := x.resolve(v, mapping); found != nil {
			return found
		}
	}
	if len(x.mappings) == 1 {
		return x.mappings[0]
	}
	return nil
}

// readProjection returns the projection of a frame's axes, and the factor that brings them to its units.
func (x *index) readProjection(f frame, mapping *dataset.Variable) (p mapproj.Projection, scale float64, err error) {
	var attrs dataset.Attrs
	if mapping != nil {
		attrs = mapping.Attrs
	}
	name := attrs.Text("grid_mapping_name")
	geographic := x.roles[f.y] == roleLatitude
	switch {
	case geographic && name == "rotated_latitude_longitude":
		return p, 0, errors.New("its latitudes and longitudes are about a rotated pole")
	case geographic && name != "latitude_longitude":
		name, attrs = "latitude_longitude", nil // a cylindrical map can have both
	case name == "":
		return p, 0, fmt.Errorf("no grid_mapping_name says which projection %q and %q belong to", f.y.Name, f.x.Name)
	}
	scale = 1
	if name == "latitude_longitude" {
		err = checkDegrees(f)
	} else {
		scale, err = metresIn(f)
	}
	p, mappingErr := mapproj.FromCF(name, func(attr string) []float64 {
		values, unreadable := scene.AttrNumbers(attrs, attr)
		err = cmp.Or(err, unreadable)
		if len(values) == 1 && strings.HasPrefix(attr, "false_") {
			values[0] *= scale
		}
		// pyproj leaves out the pole where the standard parallel implies it.
		parallel, hasParallel := attrs.Float("standard_parallel")
		if values == nil && hasParallel && name == "polar_stereographic" && attr == "latitude_of_projection_origin" {
			return []float64{math.Copysign(90, parallel)}
		}
		return values
	})
	return p, scale, cmp.Or(mappingErr, err)
}

func checkDegrees(f frame) error {
	for _, v := range []*dataset.Variable{f.y, f.x} {
		if units := v.Attrs.Text("units"); units != "" && !strings.HasPrefix(strings.ToLower(units), "deg") {
			return fmt.Errorf("%q is in %q, not degrees", v.Name, units)
		}
	}
	return nil
}

func metresIn(f frame) (float64, error) {
	metres := func(v *dataset.Variable) float64 {
		return map[string]float64{
			"m": 1, "meter": 1, "metre": 1, "km": 1000, "kilometer": 1000, "kilometre": 1000,
		}[strings.TrimSuffix(strings.ToLower(v.Attrs.Text("units")), "s")]
	}
	if metres(f.x) == 0 || metres(f.x) != metres(f.y) {
		return 1, fmt.Errorf(
			"%q is in %q and %q in %q, not both in m or km", f.y.Name, f.y.Attrs.Text("units"), f.x.Name,
			f.x.Attrs.Text("units"),
		)
	}
	return metres(f.x), nil
}

// readGrid returns the grid of a frame's axes, and how the file's arrays lie on it.
// The longitudes of our own maps stay where their user put them.
func (x *index) readGrid(
	info *product.Info, f frame, mapping *dataset.Variable, ours bool,
) (mapproj.Grid, arrangement, error) {
	order := arrangement{rowDim: f.rows, colDim: f.cols}
	p, scale, err := x.readProjection(f, mapping)
	if err != nil {
		return mapproj.Grid{}, order, err
	}
	rows, cols, err := x.readAxes(f, scale, p.Kind == mapproj.Equirectangular)
	if err != nil {
		return mapproj.Grid{}, order, err
	}
	if p.Kind == mapproj.Equirectangular && !ours {
		cols.beginInWest()
		cols.tidy()
		rows.tidy()
	}
	stated := statedGrid(mapping)
	if p.Kind == mapproj.Equirectangular && stated.DX == 0 {
		stated.DX = firstNumber(x.root.Attrs, "geospatial_lon_resolution")
		stated.DY = firstNumber(x.root.Attrs, "geospatial_lat_resolution")
	}
	sizeSingleCell(info, cols, stated.DX, rows)
	sizeSingleCell(info, rows, stated.DY, cols)
	if math.IsNaN(cols.step()) {
		return mapproj.Grid{}, order, errors.New("it has one cell, and nothing gives that cell's size")
	}
	var xs, ys mapproj.Axis
	xs, order.cols = cols.arranged(false)
	ys, order.rows = rows.arranged(true)
	g, err := mapproj.GridOf(p, xs, ys)
	if err == nil && g.Even() && stated.Rotation == 0 {
		g.X0 = unlessMoved(stated.X0, g.X0, g.DX)
		g.Y0 = unlessMoved(stated.Y0, g.Y0, g.DY)
		g.DX = unlessMoved(stated.DX, g.DX, g.DX)
		g.DY = unlessMoved(stated.DY, g.DY, g.DY)
	}
	order.shape = [2]int{g.Rows, g.Cols}
	return g, order, err
}

func (x *index) readAxes(f frame, scale float64, geographic bool) (rows, cols *axis, err error) {
	rows, err = x.readAxis(f.y, scale)
	if err != nil {
		return nil, nil, err
	}
	cols, err = x.readAxis(f.x, scale)
	if err != nil {
		return nil, nil, err
	}
	if geographic {
		return rows, cols, cmp.Or(rows.ascend(), cols.ascendEastward())
	}
	return rows, cols, cmp.Or(rows.ascend(), cols.ascend())
}

// sizeSingleCell gives an axis of one cell without bounds the stated width, or else that of the other axis.
func sizeSingleCell(info *product.Info, a *axis, stated float64, other *axis) {
	switch {
	case len(a.cells) > 1 || a.edges() != nil:
	case stated > 0:
		a.setWidth(stated)
	default:
		a.setWidth(other.step())
		info.Assume(fmt.Sprintf("Axis %q has one value and no bounds; its cell is taken to be square.", a.name))
	}
}

// firstNumber returns the number that an attribute is, or is with the word degrees; or 0.
func firstNumber(attrs dataset.Attrs, name string) float64 {
	x, isNumber := attrs.Float(name)
	var unit string
	if n, _ := fmt.Sscan(attrs.Text(name), &x, &unit); !isNumber && n == 2 && !strings.HasPrefix(unit, "deg") {
		return 0
	}
	return x
}

// statedGrid returns the origin, cell size and rotation that we wrote in a grid mapping, or zeros.
func statedGrid(mapping *dataset.Variable) mapproj.Grid {
	if mapping == nil {
		return mapproj.Grid{}
	}
	exact := mapping.Attrs.Floats(attrGrid)
	if len(exact) != 5 {
		return mapproj.Grid{}
	}
	return mapproj.Grid{X0: exact[0], Y0: exact[1], DX: exact[2], DY: exact[3], Rotation: exact[4]}
}

// unlessMoved returns the stated value if the found one differs from it only by rounding.
func unlessMoved(stated, found, cell float64) float64 {
	if math.Abs(found-stated) < cell*1e-9 {
		return stated
	}
	return found
}

// checkPositions compares a grid with the latitude and longitude that the file
// also gives for each cell, at its corners and its middle.
func checkPositions(g mapproj.Grid, order arrangement, stored frame, tolerance float64) error {
	lat, err := order.coordinate(stored.y)
	if err != nil {
		return err
	}
	lon, err := order.coordinate(stored.x)
	if err != nil {
		return err
	}
	read := product.StoredPositions(lat, lon)
	for _, row := range slices.Compact([]int{0, g.Rows / 2, g.Rows - 1}) {
		for _, col := range slices.Compact([]int{0, g.Cols / 2, g.Cols - 1}) {
			var at [2]float32
			if err := read(at[:1], at[1:], product.Window{Line: row, Pixel: col, Lines: 1, Pixels: 1}); err != nil {
				return err
			}
			if centre, _ := g.Centre(row, col); math.IsNaN(centre) {
				continue // off the globe
			}
			r, c := g.Cell(float64(at[0]), float64(at[1]))
			const float32Metres = 3
			if off := math.Hypot(r-float64(row), c-float64(col)); off > tolerance && off*g.DX > float32Metres {
				return fmt.Errorf(
					"its grid mapping and its variables %q and %q disagree by %.1f cells", stored.y.Name, stored.x.Name, off,
				)
			}
		}
	}
	return nil
}
