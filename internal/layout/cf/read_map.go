package cf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// readMaps returns a map for each time in one of our own files. It trusts the
// coordinates over the attributes, because NCO and CDO cut the first and keep the second.
func readMaps(info product.Info) ([]product.Product, error) {
	x := newIndex(info.Source)
	f, images, err := x.mainFrame()
	if f.y == nil {
		return nil, cmp.Or(err, errors.New("the map has no variable along lat and lon, or y and x"))
	}
	mapping := x.mappingOf(images, f)
	var grid mapproj.Grid
	var order arrangement
	if !f.hasAxes() {
		grid, order, err = readTurnedGrid(f, mapping)
	} else {
		grid, order, err = x.readGrid(&info, f, mapping, true)
	}
	if err != nil {
		return nil, fmt.Errorf("the map's grid: %w", err)
	}
	times, err := x.timeAxisOf(images, f)
	if err != nil {
		return nil, err
	}
	times.stated = statedPeriod(info.Source.Attrs, times.steps())
	layers := x.readLayers(&info, images, []dataset.Dim{f.rows, f.cols, times.dim}, readOwnField)
	maps, err := mapsOf(info, grid, order, times, layers)
	if err != nil {
		return nil, err
	}
	products := make([]product.Product, len(maps))
	for i, m := range maps {
		m.Misfit, _ = info.Source.Attrs.Float("grid_misfit")
		scene.LinkQuality(m.Fields)
		for _, f := range m.Fields {
			f.Quality = cmp.Or(m.Field(f.Origin.Attrs.Text(attrQuality)), f.Quality)
		}
		products[i] = m
	}
	return products, readStepLabels(info.Source, maps)
}

// mapsOf returns a map for each step of time.
func mapsOf(
	whole product.Info, grid mapproj.Grid, order arrangement, times timeAxis, layers []layer,
) ([]*product.Map, error) {
	if times.steps() > 0 {
		const mostSampled = 8
		warnOfStaleRange(&whole, fieldsAt(layers[:min(len(layers), mostSampled)], order, times.dim, 0))
	}
	infos, err := describeSteps(whole, times, len(layers))
	if err != nil {
		return nil, err
	}
	maps := make([]*product.Map, len(infos))
	for i, info := range infos {
		maps[i] = &product.Map{Info: info, Grid: grid, Fields: fieldsAt(layers, order, times.dim, i)}
	}
	return maps, maps[0].Check()
}

// warnOfStaleRange warns if a sample of a field's floats has many outside its valid range.
// Arithmetic in xarray and NCO keeps the range, which then hides half of an anomaly.
func warnOfStaleRange(info *product.Info, fields []*product.Field) {
	const samples = 5
	for _, f := range fields {
		e, shape := f.Encoding, f.Stored.Shape()
		if e.Valid == nil || !f.Stored.Type.IsFloat() {
			continue
		}
		row, present, outside := make([]float64, shape[1]), 0, 0
		for i := range samples {
			w := product.Window{Line: (2*i + 1) * shape[0] / (2 * samples), Lines: 1, Pixels: shape[1]}
			if dataset.Read(row, f.Stored, w.Slab()) != nil {
				return // damage is reported when the values are needed
			}
			for _, x := range row {
				if math.IsNaN(x) || e.HasFill && x == e.Fill {
					continue
				}
				present++
				if x < e.Valid.Min || x > e.Valid.Max {
					outside++
				}
			}
		}
		if outside > present/10 {
			info.Warn(fmt.Sprintf(
				"many values of %s are outside its valid range, %.6g to %.6g, and are read as no data; "+
					"if they are data, as in an anomaly, delete valid_min, valid_max and valid_range",
				f.Name, e.Valid.Min, e.Valid.Max,
			))
		}
	}
}

// describeSteps is [timeAxis.describe] for steps of that many fields, each of which takes memory.
func describeSteps(whole product.Info, times timeAxis, fields int) ([]product.Info, error) {
	const mostFields = 2 * limits.Objects
	switch {
	case fields == 0:
		return nil, fmt.Errorf("it has no parameter: %s", cmp.Or(append(whole.Warnings, "there are only coordinates")...))
	case times.steps() > mostFields/fields:
		what := fmt.Sprintf("a series of %d steps of %d parameters", times.steps(), fields)
		return nil, &limits.Error{What: what, Limit: mostFields, Unit: "images"}
	}
	return times.describe(whole)
}

// readTurnedGrid returns the grid of a map that is not north-up, and so has no axes.
// It is refused if it has been cut.
func readTurnedGrid(f frame, mapping *dataset.Variable) (mapproj.Grid, arrangement, error) {
	g, order := statedGrid(mapping), asStored(f.rows, f.cols)
	if g.Rotation == 0 {
		return g, order, fmt.Errorf("the axes %s and %s are missing", f.rows.Name, f.cols.Name)
	}
	g.Rows, g.Cols = f.rows.Len, f.cols.Len
	var err error
	g.Projection, err = mapproj.FromCF(mapping.Attrs.Text("grid_mapping_name"), mapping.Attrs.Floats)
	if err != nil {
		return g, order, err
	}
	if err := checkPositions(g, order, f, 0.1); err != nil {
		return g, order, fmt.Errorf("it is turned, and lat and lon no longer agree with it: %w", err)
	}
	return g, order, nil
}

// IsUpsideDown reports whether one of our maps no longer has its rows and columns in the order that we wrote.
func IsUpsideDown(root *dataset.Group) bool {
	if root.Attrs.Text(attrKind) != kindMap {
		return false
	}
	x := newIndex(root)
	f, images, _ := x.mainFrame()
	if f.y == nil || !f.hasAxes() {
		return false
	}
	mapping := x.mappingOf(images, f)
	g, order, err := x.readGrid(new(product.Info), f, mapping, true)
	transposed := slices.Index(images[0].Dims, f.cols) < slices.Index(images[0].Dims, f.rows)
	rolled := g.Kind == mapproj.Equirectangular && g.DX*float64(g.Cols) > 359 && g.X0 != statedGrid(mapping).X0
	return err == nil && (order.rows != nil || order.cols != nil || transposed || rolled)
}
