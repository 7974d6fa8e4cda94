package resample

import (
	"image/color"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/globe"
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
	var bytes int64 // that bands can save
	if m.Grid.Kind.Cylindrical() && m.Grid.Rotation == 0 {
		bytes = 4 * int64(m.Grid.Rows) * int64(m.Grid.Cols)
	}
	load := func(f *product.Field, top, bottom int) (*raster, error) {
		r := &raster{to: t, grid: m.Grid, locator: source}
		return r, r.load(f, top, bottom)
	}
	for _, f := range m.Fields {
		var field *product.Field
		averaged := opts.averages(f.Parameter, out)
		if averaged {
			field = t.averagedField(f, bytes, func(a *average) error {
				r, err := load(f, a.top, a.bottom)
				if err == nil {
					r.addTo(a)
				}
				return err
			})
		} else {
			field = mapExactly(f, func(part *product.Field) *product.Field {
				return t.bandedField(part, t.bandRows(bytes), func(top, bottom int) (layer, error) {
					return load(part, top, bottom)
				})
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
	to         *target
	grid       mapproj.Grid
	locator    *mapproj.Locator
	values     []float32
	first, end int // values holds the rows from first up to end
}

// load reads the rows at the latitudes of the target's rows from top up to bottom.
func (r *raster) load(f *product.Field, top, bottom int) (err error) {
	r.end = r.grid.Rows
	if south, north := r.to.latitudes(top, bottom); r.upright() && north-south < 180 {
		// A pole may have no row, which leaves that end as it is.
		if row, _ := r.locator.Cell(north, 0); !math.IsNaN(row) {
			r.first = within(row-1, r.grid.Rows)
		}
		if row, _ := r.locator.Cell(south, 0); !math.IsNaN(row) {
			r.end = within(row+2, r.grid.Rows)
		}
	}
	r.values, err = readPart[float32](f.Values(), r.first, r.end)
	return err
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
	if row < r.first || row >= r.end || col < 0 {
		return noData
	}
	return r.values[(row-r.first)*r.grid.Cols+col]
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
	r.corners(below, r.first)
	for row := r.first; row < r.end; row++ {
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
	return max(-90, min(y, 90)), globe.Wrap(x)
}

// eastward returns how far east lies from west, going east: more than 0, up to 360.
func eastward(west, east float64) float64 {
	if width := math.Mod(east-west+720, 360); width > 0 {
		return width
	}
	return 360
}
