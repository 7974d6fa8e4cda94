package resample

import (
	"image/color"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func addMap(out, m *product.Map, t *target, opts Options) error {
	if err := m.Check(); err != nil {
		return err
	}
	if err := checkSize("a map", float64(m.Grid.Cols), float64(m.Grid.Rows)); err != nil {
		return err
	}
	source, err := m.Grid.Locator()
	if err != nil {
		return err
	}
	out.Palettes = map[string][]color.RGBA{}
	load := func(f *product.Field) (*raster, error) {
		values, err := readWhole(f.Values())
		return &raster{t, m.Grid, source, values}, err
	}
	for _, f := range m.Fields {
		var field *product.Field
		averaged := opts.averages(f.Parameter, out)
		if averaged {
			field = t.averagedField(f, func(a *average) error {
				r, err := load(f)
				if err == nil {
					r.addTo(a)
				}
				return err
			})
		} else {
			field = mapExactly(f, func(part *product.Field) *product.Field {
				return t.field(part, func() (layer, error) { return load(part) })
			})
		}
		packed := f.Stored.Type == dataset.Uint8
		if packed && !averaged && f.Encoding.HasFill {
			field.Attrs = f.Attrs
			repack(field, f.Encoding)
		}
		// The colours of a packed field belong to its bytes.
		if palette := m.Palettes[f.Name]; palette != nil && packed == (field.Stored.Type == dataset.Uint8) {
			out.Palettes[f.Name] = palette
		}
		out.Fields = append(out.Fields, field)
	}
	return nil
}

// repack stores a field as the bytes that its values came from.
func repack(f *product.Field, e product.Encoding) {
	values := f.Stored
	f.Encoding = e
	f.Stored = dataset.Compute(f.Name, values.Dims, func(dst []float32, s dataset.Slab) error {
		if err := dataset.Read(dst, values, s); err != nil {
			return err
		}
		for i, x := range dst {
			dst[i] = float32(e.Fill)
			if !isNaN(x) {
				dst[i] = float32(math.Round(e.Count(float64(x))))
			}
		}
		return nil
	}).As(dataset.Uint8)
}

// raster is the layer of [Nearest] for a map.
type raster struct {
	to      *target
	grid    mapproj.Grid
	locator *mapproj.Locator
	values  []float32
}

// upright reports whether the source's rows are parallels and its columns meridians.
func (r *raster) upright() bool { return r.grid.Kind.Cylindrical() && r.grid.Rotation == 0 }

// index returns the cell, of n, that holds a fractional row or column, or -1.
func index(x float64, n int) int {
	x += 0.5
	if !(x >= 0 && x < float64(n)) {
		return -1
	}
	return int(x)
}

func (r *raster) value(row, col int) float32 {
	if row < 0 || col < 0 {
		return noData
	}
	return r.values[row*r.grid.Cols+col]
}

func (r *raster) read(dst []float32, w product.Window) {
	if r.to.lats == nil || !r.upright() {
		r.to.sample(dst, w, func(lat, lon float64) float32 {
			row, col := r.locator.Cell(lat, lon)
			return r.value(index(row, r.grid.Rows), index(col, r.grid.Cols))
		})
		return
	}
	cols := make([]int, w.Pixels)
	for i, lon := range r.to.lons[w.Pixel:][:w.Pixels] {
		_, col := r.locator.Cell(0, lon)
		cols[i] = index(col, r.grid.Cols)
	}
	for line, lat := range r.to.lats[w.Line:][:w.Lines] {
		y, _ := r.locator.Cell(lat, 0)
		row := index(y, r.grid.Rows)
		for i, col := range cols {
			dst[line*w.Pixels+i] = r.value(row, col)
		}
	}
}

func (r *raster) addTo(a *average) {
	above, below := make([]corner, r.grid.Cols+1), make([]corner, r.grid.Cols+1)
	r.corners(below, 0)
	for row := range r.grid.Rows {
		above, below = below, above
		r.corners(below, row+1)
		for col := range r.grid.Cols {
			value := r.value(row, col)
			if isNaN(value) {
				continue
			}
			f := footprint{&above[col], &above[col+1], &below[col+1], &below[col]}
			if nw, se := f[0].vertex, f[2].vertex; r.upright() {
				a.addBox(nw.lon, se.lat, nw.lon+eastward(nw.lon, se.lon), nw.lat, 1, value)
			} else {
				corners := f.vertices()
				a.add(&corners, f.area(), value)
			}
		}
	}
}

// corners fills dst with the corners along the top of a row.
func (r *raster) corners(dst []corner, row int) {
	for col := range dst {
		lat, lon := edgePosition(r.grid, r.locator, float64(row)-0.5, float64(col)-0.5)
		if r.upright() {
			dst[col].lat, dst[col].lon = lat, lon
		} else {
			dst[col] = corner{unit(lat, lon), r.to.vertex(lat, lon)}
		}
	}
}

// edgePosition is [mapproj.Locator.Position] for the edge of a cell, which may
// lie past a pole where the cell's centre does not.
func edgePosition(g mapproj.Grid, l *mapproj.Locator, row, col float64) (lat, lon float64) {
	if g.Kind != mapproj.Equirectangular {
		lat, lon = l.Position(row, col)
		if math.IsNaN(lat) && g.Kind == mapproj.CylindricalEqualArea && g.Rotation == 0 {
			_, lon = l.Position(float64(g.Rows-1)/2, col)
			lat = math.Copysign(90, -row)
		}
		return lat, lon
	}
	x, y := g.XY(row, col)
	return max(-90, min(y, 90)), wrap(x)
}

// eastward returns how far east lies from west, going east: more than 0, up to 360.
func eastward(west, east float64) float64 {
	if width := math.Mod(east-west+720, 360); width > 0 {
		return width
	}
	return 360
}
