package cf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

const (
	varCRS = "crs"
	// attrGrid is the first cell's centre, the cell size and the rotation, exactly.
	attrGrid = "octsconv_grid"
)

// addSeries adds maps of the same parameters on one grid, in order of time.
func (b *builder) addSeries(products []product.Product) error {
	var maps []*product.Map
	for _, p := range products {
		m, ok := p.(*product.Map)
		if !ok {
			return errors.New("only maps can share a netCDF file; give a directory as the output")
		}
		maps = append(maps, m)
	}
	maps, err := product.NewSeries(maps...)
	if err != nil {
		return err
	}
	b.info = maps[0].Info
	b.info.Source, b.info.Orbit, b.info.Attrs = nil, 0, nil
	for _, m := range maps[1:] {
		b.extend(&m.Info)
	}
	mergeLabels(&b.info, maps)
	return b.addMaps(maps)
}

// extend takes one more member of a series into the description of the whole.
func (b *builder) extend(next *product.Info) {
	info := &b.info
	if next.Start.Before(info.Start) {
		info.Start = next.Start
	}
	if next.End.After(info.End) {
		info.End = next.End
	}
	if next.Period.Kind != info.Period.Kind {
		info.Period.Kind = binning.All
	}
	if next.Period.End.After(info.Period.End) {
		info.Period.End = next.Period.End
	}
	if next.Title != info.Title {
		info.Title = ""
	}
	info.History = product.CommonHistory(info.History, next.History)
	info.Synthetic = info.Synthetic || next.Synthetic
	for _, text := range next.Assumptions {
		info.Assume(text)
	}
}

func (b *builder) addMaps(maps []*product.Map) error {
	first, infos := maps[0], make([]*product.Info, len(maps))
	for i, m := range maps {
		if err := m.Check(); err != nil {
			return err
		}
		infos[i] = &m.Info
	}
	b.addGlobals(kindMap, first.Bounds(), true)
	if first.Misfit != 0 {
		b.root.Attrs.Set(dataset.NumberAttr("grid_misfit", first.Misfit))
	}
	var dims []dataset.Dim
	var labels []string
	start, _ := infos[0].Span()
	timed := !start.IsZero()
	if timed {
		dims = []dataset.Dim{b.names.ownDim("time", len(maps))}
		dims[0].Unlimited = true // so that NCO can join files
		b.addTimes(infos, dims)
		labels = b.addStepLabels(maps, dims[0])
	}
	plane, coordinates := b.addGrid(first.Grid)
	dims = append(dims, plane...)
	for i, f := range first.Fields {
		values, attrs, back := encodeLayers(maps, i)
		if !timed {
			values = values.Index(0, 0)
		}
		attrs.Set(texts("grid_mapping", varCRS, "coordinates", words(strings.Join(labels, " "), coordinates))...)
		if f.Quality != nil && first.Field(f.Quality.Name) != nil {
			attrs.SetText(attrQuality, f.Quality.Name)
		}
		if out := b.put(f.Name, values, dims, attrs...); back != nil && back.CountBits == 0 && !f.InSpectrum {
			back.Timed, back.Roll = timed, first.FirstColumn
			b.claim(f.Origin, out, *back)
		}
	}
	return nil
}

// encodeLayers stacks one field of each map. A series is decoded, since each
// map may be packed in its own way.
func encodeLayers(maps []*product.Map, field int) (*dataset.Variable, dataset.Attrs, *placement) {
	layers := make([]*dataset.Variable, len(maps))
	var attrs dataset.Attrs
	var back *placement
	// Words of 32 flags do not fit a float32, and stay as they are if all are stored alike.
	first := maps[0].Fields[field]
	words := !slices.ContainsFunc(maps, func(m *product.Map) bool {
		f := m.Fields[field]
		return !f.HoldsWords() || f.Stored.Type != first.Stored.Type || f.Encoding.Fill != first.Encoding.Fill
	})
	for i, m := range slices.Backward(maps) {
		f := m.Fields[field]
		if len(maps) > 1 && !words {
			f = &product.Field{Parameter: f.Parameter, Stored: f.Values(), Attrs: f.Attrs}
		}
		layers[i], attrs, back = encode(f, measurement)
	}
	return dataset.Stack("time", layers[0], layers[1:]...), attrs, back
}

// addGrid adds the axes and the grid mapping, and returns the dimensions and
// the names of any further coordinates.
func (b *builder) addGrid(g mapproj.Grid) (dims []dataset.Dim, coordinates string) {
	b.addMapping(g)
	rows, cols := latitude, longitude
	if g.Kind != mapproj.Equirectangular || g.Rotation != 0 {
		rows = product.Parameter{Name: "y", LongName: "Northing", StandardName: "projection_y_coordinate", Units: "m"}
		cols = product.Parameter{Name: "x", LongName: "Easting", StandardName: "projection_x_coordinate", Units: "m"}
	}
	dims = []dataset.Dim{b.names.ownDim(rows.Name, g.Rows), b.names.ownDim(cols.Name, g.Cols)}
	if g.Rotation == 0 {
		b.addAxis(rows, "Y", dims[0], g.Even(), func(row float64) float64 {
			if g.Even() {
				return g.Y0 - float64(row*g.DY) // the conversion keeps all processors to one rounding
			}
			_, y := g.XY(row, 0)
			return y
		})
		b.addAxis(cols, "X", dims[1], g.Even(), func(col float64) float64 {
			if g.Even() {
				return g.X0 + float64(col*g.DX)
			}
			x, _ := g.XY(0, col)
			return x
		})
	}
	if rows == latitude || b.opts.NoGeolocation && g.Rotation == 0 {
		return dims, ""
	}
	centres := func(lat, lon []float32, w product.Window) error {
		g.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
		return nil
	}
	b.addPositions(&product.Swath{Positions: centres}, dims)
	return dims, "lat lon"
}

// addAxis adds the coordinate at each index of a dimension, and its bounds unless the grid is even.
func (b *builder) addAxis(p product.Parameter, axis string, dim dataset.Dim, even bool, at func(float64) float64) {
	values := make([]float64, dim.Len)
	for i := range values {
		values[i] = at(float64(i))
	}
	v := dataset.New(b.names.take(b.root, p.Name), []dataset.Dim{dim}, values)
	v.Attrs = append(parameterAttrs(p, coordinate), dataset.TextAttr("axis", axis))
	b.root.Variables = append(b.root.Variables, v)
	if even {
		return
	}
	edges := make([]float64, 0, 2*dim.Len)
	for i := range dim.Len {
		edges = append(edges, at(float64(i)-0.5), at(float64(i)+0.5))
	}
	bounds := dataset.New(b.names.take(b.root, p.Name+"_bnds"), []dataset.Dim{dim, b.names.ownDim("bnds", 2)}, edges)
	v.Attrs.SetText("bounds", bounds.Name)
	b.root.Variables = append(b.root.Variables, bounds)
}

func (b *builder) addMapping(g mapproj.Grid) {
	name, numbers := g.CF()
	attrs := texts("grid_mapping_name", name, "long_name", g.Name())
	for _, a := range numbers {
		attrs.Set(dataset.NumberAttr(a.Name, a.Values...))
	}
	attrs.SetText("crs_wkt", g.WKT())
	if g.Even() {
		attrs.Set(dataset.NumberAttr(attrGrid, g.X0, g.Y0, g.DX, g.DY, g.Rotation))
	}
	if g.Rotation != 0 {
		// Axes cannot describe a turned grid, but GDAL reads this.
		x, y := g.XY(-0.5, -0.5)
		sin, cos := math.Sincos(g.Rotation * math.Pi / 180)
		attrs.SetText(
			"GeoTransform", strings.Trim(fmt.Sprint([]float64{x, g.DX * cos, g.DY * sin, y, g.DX * sin, -g.DY * cos}), "[]"),
		)
	}
	b.put(varCRS, dataset.New(varCRS, nil, []int32{0}), nil, attrs...)
}
