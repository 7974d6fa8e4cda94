package cf

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// readMaps returns a map for each time. It trusts the coordinates over the
// attributes, because NCO and CDO cut the first and keep the second.
func readMaps(info product.Info) ([]product.Product, error) {
	root := info.Source
	var images []*dataset.Variable
	for _, v := range root.Variables {
		if (isImage(v, "lat", "lon") || isImage(v, "y", "x")) && len(v.Dims) <= 3 && v.Name != latitude.Name &&
			v.Name != longitude.Name {
			images = append(images, v)
		}
	}
	if len(images) == 0 {
		return nil, errors.New("the map has no variable along lat and lon, or y and x")
	}
	dims := images[0].Dims
	grid, upsideDown, err := readGrid(root, dims[len(dims)-2], dims[len(dims)-1])
	if err != nil {
		return nil, fmt.Errorf("the map's grid: %w", err)
	}
	infos := []product.Info{info}
	if len(dims) == 3 {
		infos, err = readSteps(info, dims[0].Len)
		if err != nil {
			return nil, err
		}
	}
	maps := make([]product.Product, len(infos))
	for i, step := range infos {
		m := &product.Map{Info: step, Grid: grid}
		m.Misfit, _ = root.Attrs.Float("grid_misfit")
		for _, v := range images {
			f := readField(v.Name, v, v)
			if len(v.Dims) == 3 {
				f.Stored = v.Index(0, i)
			}
			if upsideDown {
				f.Stored = scene.UpsideDown(f.Stored)
			}
			m.Fields = append(m.Fields, f)
		}
		if err := m.Check(); err != nil {
			return nil, err
		}
		maps[i] = m
	}
	return maps, nil
}

func readGrid(root *dataset.Group, rows, cols dataset.Dim) (g mapproj.Grid, upsideDown bool, err error) {
	g.Rows, g.Cols, g.Ellipsoid = rows.Len, cols.Len, mapproj.WGS84
	if crs := root.Variable(varCRS); crs != nil {
		g.Projection, err = mapproj.FromCF(crs.Attrs.Text("grid_mapping_name"), crs.Attrs.Floats)
		if err != nil {
			return g, false, err
		}
		if exact := crs.Attrs.Floats(attrGrid); len(exact) == 5 {
			g.X0, g.Y0, g.DX, g.DY, g.Rotation = exact[0], exact[1], exact[2], exact[3], exact[4]
		}
	}
	if geographic := rows.Name == latitude.Name; g.Rotation == 0 && geographic != (g.Kind == mapproj.Equirectangular) {
		return g, false, errors.New("the axes do not belong to the grid mapping")
	}
	x, y := root.Variable(cols.Name), root.Variable(rows.Name)
	if g.Rotation != 0 {
		return g, false, checkTurned(root, g)
	}
	if x == nil || y == nil {
		return g, false, fmt.Errorf("the axes %s and %s are missing", rows.Name, cols.Name)
	}
	x0, dx, err := scene.Axis(x)
	if err != nil {
		return g, false, err
	}
	y0, dy, err := scene.Axis(y)
	upsideDown = dy > 0
	if upsideDown {
		y0, dy = y0+dy*float64(g.Rows-1), -dy
	}
	g.X0, g.Y0, g.DX, g.DY = unlessMoved(g.X0, x0, g.DX), unlessMoved(
		g.Y0, y0, g.DY,
	), unlessMoved(g.DX, cmp.Or(dx, g.DX), g.DX), unlessMoved(g.DY, cmp.Or(-dy, g.DY), g.DY)
	return g, upsideDown, err
}

// unlessMoved returns the stated value if the found one differs from it only by rounding.
func unlessMoved(stated, found, cell float64) float64 {
	if math.Abs(found-stated) < cell*1e-9 {
		return stated
	}
	return found
}

// checkTurned refuses a turned grid, which has no axes, if it has been cut.
func checkTurned(root *dataset.Group, g mapproj.Grid) error {
	var stored [2][1]float64
	for i, name := range []string{latitude.Name, longitude.Name} {
		v := root.Variable(name)
		if v == nil {
			return fmt.Errorf("variable %s is missing", name)
		}
		if err := dataset.Read(
			stored[i][:], v, product.Window{Line: g.Rows - 1, Pixel: g.Cols - 1, Lines: 1, Pixels: 1}.Slab(),
		); err != nil {
			return err
		}
	}
	if row, col := g.Cell(stored[0][0], stored[1][0]); !(math.Hypot(row-float64(g.Rows-1), col-float64(g.Cols-1)) < 0.1) {
		return errors.New("it is turned, and lat and lon no longer agree with it")
	}
	return nil
}

// IsUpsideDown reports whether one of our maps has been turned to run from south to north.
func IsUpsideDown(root *dataset.Group) bool {
	axis := cmp.Or(root.Variable("y"), root.Variable(latitude.Name))
	if root.Attrs.Text(attrKind) != kindMap || axis == nil || len(axis.Dims) != 1 || axis.Len() < 2 {
		return false
	}
	var first [2]float64
	return dataset.Read(first[:], axis, dataset.Span(0, 2)) == nil && first[0] < first[1]
}
