package cf

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// attrScaling records the rule that the user chose for the arrays of an HDF4 source.
const attrScaling = "octsconv_scaling"

const partsSummary = "The arrays, tables and attributes of an HDF-EOS file, unchanged in value, " +
	"with the coordinates of its grids and swaths."

// ChosenScaling returns the rule that one of our files was converted with, if the user chose one.
func ChosenScaling(root *dataset.Group) product.Scaling {
	s, _ := product.ParseScaling(root.Attrs.Text(attrScaling)) // without it, the rule is told again
	return s
}

// positionAttrs returns the attributes for an array that is the latitude or longitude of a part, or nil.
func (c *carrier) positionAttrs(v *dataset.Variable) dataset.Attrs {
	for _, part := range c.info.Parts {
		switch v {
		case part.Latitude:
			return texts("standard_name", latitude.StandardName, "units", latitude.Units)
		case part.Longitude:
			return texts("standard_name", longitude.StandardName, "units", longitude.Units)
		}
	}
	return nil
}

// addParts gives the carried arrays of a container's grids and swaths their coordinates.
// It comes after them, so that what it adds takes no name of theirs.
func (c *carrier) addParts() {
	var mapTime string // the name of the one time of all the grids
	for _, part := range c.info.Parts {
		placed := slices.DeleteFunc(slices.Clone(part.Arrays), func(a product.PlacedArray) bool {
			return c.carried[a.Variable] == nil
		})
		if len(placed) == 0 {
			continue
		}
		c.root.Attrs.SetText("summary", partsSummary)
		var attrs dataset.Attrs
		switch p := part.Product.(type) {
		case *product.Map:
			if mapTime == "" {
				mapTime = c.addMapTime(&p.Info)
			}
			attrs = c.addGridPart(part, placed, p.Grid, mapTime)
		case *product.Swath:
			attrs = c.addSwathPart(part, placed, p)
		}
		for _, a := range placed {
			c.carried[a.Variable].Attrs.Set(attrs...)
		}
	}
}

// freeName returns a name that no object or dimension of the file has, and takes it.
func (c *carrier) freeName(name string) string {
	taken := func(s string) bool { return c.names.every[s] || c.names.isDim[s] }
	return c.names.take(c.root, numbered(name, taken))
}

// addCoordinate adds a variable to the root group, and returns its name.
func (c *carrier) addCoordinate(name string, values *dataset.Variable, attrs dataset.Attrs) string {
	values.Name, values.Attrs = name, attrs
	c.root.Variables = append(c.root.Variables, values)
	return name
}

// useDims puts the arrays on those dimensions of lines and pixels, and with them
// any array that no part places and that shares a dimension of theirs.
func (c *carrier) useDims(placed []product.PlacedArray, dims []dataset.Dim) {
	replaced := map[dataset.Dim]dataset.Dim{}
	for _, a := range placed {
		out := c.carried[a.Variable]
		if c.placed[out] { // several fields are merged into it
			continue
		}
		c.placed[out] = true
		for i, axis := range []int{a.LineAxis, a.PixelAxis} {
			replaced[out.Dims[axis]] = dims[i]
			out.Dims[axis] = dims[i]
		}
	}
	for _, v := range c.root.Variables {
		for axis, d := range v.Dims {
			if to, ok := replaced[d]; ok && !c.placed[v] {
				v.Dims[axis] = to
			}
		}
	}
}

func (c *carrier) addMapTime(info *product.Info) string {
	start, end := info.Span()
	if start.IsZero() {
		return ""
	}
	middle := math.Floor(float64(start.UnixMilli()+end.UnixMilli()) / 2e3)
	attrs := timeAttrs("Middle of the time that the file covers", "seconds", time.Unix(0, 0).UTC())
	return c.addCoordinate(c.freeName("time"), dataset.New("", nil, []float64{middle}), attrs)
}

func (c *carrier) addGridPart(
	part product.Part, placed []product.PlacedArray, g mapproj.Grid, mapTime string,
) dataset.Attrs {
	// row and col return the place in the grid of an element of the arrays.
	row := func(i int) int { return mirrored(i, g.Rows, part.ReversedRows) }
	col := func(j int) int { return mirrored(j, g.Cols, part.ReversedColumns) }
	ys, xs := make([]float64, g.Rows), make([]float64, g.Cols)
	for i := range ys {
		_, ys[i] = g.XY(float64(row(i)), 0)
	}
	for j := range xs {
		xs[j], _ = g.XY(0, float64(col(j)))
	}
	geographic := g.Kind == mapproj.Equirectangular
	rows, cols := latitude, longitude
	if !geographic {
		rows = product.Parameter{Name: "y", LongName: "Northing", StandardName: "projection_y_coordinate", Units: "m"}
		cols = product.Parameter{Name: "x", LongName: "Easting", StandardName: "projection_x_coordinate", Units: "m"}
	}
	dims := []dataset.Dim{c.addPartAxis(rows, "Y", ys), c.addPartAxis(cols, "X", xs)}
	c.useDims(placed, dims)
	c.addMapping(g)
	mapping := c.root.Variables[len(c.root.Variables)-1].Name
	coordinates := []string{mapTime}
	if !geographic && !c.opts.NoGeolocation {
		coordinates = append(coordinates, c.addPartPositions(dims, "", func(lat, lon []float32, w product.Window) error {
			first := min(col(w.Pixel), col(w.Pixel+w.Pixels-1))
			for i := range w.Lines {
				latRow, lonRow := rowOf(lat, i, w.Pixels), rowOf(lon, i, w.Pixels)
				g.Positions(latRow, lonRow, row(w.Line+i), first, 1, w.Pixels)
				if part.ReversedColumns {
					slices.Reverse(latRow)
					slices.Reverse(lonRow)
				}
			}
			return nil
		})...)
	}
	return texts("grid_mapping", mapping, "coordinates", words(coordinates...))
}

// rowOf returns row i of values in rows of that width, or nil if there are none.
func rowOf(values []float32, i, width int) []float32 {
	if values == nil {
		return nil
	}
	return values[i*width:][:width]
}

// mirrored returns index i of n, counted from the other end if reversed.
func mirrored(i, n int, reversed bool) int {
	if reversed {
		return n - 1 - i
	}
	return i
}

func (c *carrier) addPartAxis(p product.Parameter, axis string, values []float64) dataset.Dim {
	dim := c.names.ownDim(c.freeName(p.Name), len(values))
	attrs := append(parameterAttrs(p, coordinate), dataset.TextAttr("axis", axis))
	c.addCoordinate(dim.Name, dataset.New("", []dataset.Dim{dim}, values), attrs)
	return dim
}

// addPartPositions adds the latitude and longitude of each pixel, and returns their names.
func (c *carrier) addPartPositions(dims []dataset.Dim, comment string, of product.Positions) (names []string) {
	for i, p := range []product.Parameter{latitude, longitude} {
		attrs := parameterAttrs(p, coordinate)
		attrs.SetText("comment", comment)
		attrs.Set(dataset.NumberAttr[float32]("_FillValue", positionFill))
		values := filled(positions(of, slices.Clone(dims), i), positionFill)
		names = append(names, c.addCoordinate(c.freeName(p.Name), values, attrs))
	}
	return names
}

func (c *carrier) addSwathPart(part product.Part, placed []product.PlacedArray, s *product.Swath) dataset.Attrs {
	first := c.carried[placed[0].Variable]
	dims := []dataset.Dim{first.Dims[placed[0].LineAxis], first.Dims[placed[0].PixelAxis]}
	lat, lon := c.carried[part.Latitude], c.carried[part.Longitude]
	stored := lat != nil && lon != nil && !strings.Contains(lat.Name+lon.Name, " ")
	if stored {
		placed = append(slices.Clip(placed),
			product.PlacedArray{Variable: part.Latitude, PixelAxis: 1},
			product.PlacedArray{Variable: part.Longitude, PixelAxis: 1})
	}
	c.useDims(placed, dims)
	coordinates := []string{c.addPartTimes(s, dims[0])}
	switch {
	case stored:
		coordinates = append(coordinates, lat.Name, lon.Name)
	case !c.opts.NoGeolocation:
		comment := "From the geolocation fields of the swath, interpolated where they have another resolution."
		coordinates = append(coordinates, c.addPartPositions(dims, comment, s.Positions)...)
	}
	return texts("coordinates", words(coordinates...))
}

func (c *carrier) addPartTimes(s *product.Swath, lines dataset.Dim) string {
	const fill = -1e15
	if s.Start.IsZero() {
		return ""
	}
	day := s.Start.UTC().Truncate(24 * time.Hour)
	attrs := timeAttrs("Time of the scan line", "milliseconds", day)
	values := make([]float64, len(s.Times))
	for i, t := range s.Times {
		values[i] = float64(t.Sub(day).Milliseconds())
		if t.IsZero() {
			values[i] = fill
			attrs.Set(dataset.NumberAttr("_FillValue", fill))
		}
	}
	return c.addCoordinate(c.freeName("time"), dataset.New("", []dataset.Dim{lines}, values), attrs)
}

// ReadContainer returns one of our files as the container that it was written from, or nil if it is of another kind.
func ReadContainer(root *dataset.Group) *product.Container {
	if version, _ := root.Attrs.Int(attrVersion); version > FormatVersion || root.Attrs.Text(attrKind) != kindContainer {
		return nil
	}
	c := &product.Container{Info: readInfo(root)}
	c.Level = ""
	return c
}

// PartsHaveMoved reports whether one of our files has been rearranged, or given other
// coordinates, since it was written from a container that has these parts.
func PartsHaveMoved(root *dataset.Group, source *product.Container) bool {
	// Leaving out positions changes the numbers in the names of other coordinates.
	return differs(root, source, Options{}) && differs(root, source, Options{NoGeolocation: true})
}

func differs(root *dataset.Group, source *product.Container, opts Options) bool {
	fresh, err := Describe([]product.Product{source}, opts)
	if err != nil {
		return true
	}
	for _, want := range fresh.Variables {
		got := root.Variable(want.Name)
		if got == nil {
			continue
		}
		placed := got.Attrs.Has("coordinates") || got.Attrs.Has("grid_mapping")
		if placed && got.Attrs.Text("coordinates") != want.Attrs.Text("coordinates") {
			return true
		}
		sameName := func(a, b dataset.Dim) bool { return a.Name == b.Name }
		if placed && !slices.EqualFunc(got.Dims, want.Dims, sameName) {
			return true
		}
		if _, carried := want.Source.(traced); !carried && len(want.Dims) > 0 && !sameEnds(got, want) {
			return true
		}
	}
	return false
}

// sameEnds reports whether two variables have one shape, and nearly the same first and last number.
func sameEnds(a, b *dataset.Variable) bool {
	if !slices.Equal(a.Shape(), b.Shape()) {
		return false
	}
	first := dataset.Slab{Start: make([]int, len(a.Dims)), Count: slices.Repeat([]int{1}, len(a.Dims))}
	last := dataset.Slab{Start: a.Shape(), Count: first.Count}
	for axis := range last.Start {
		last.Start[axis]--
	}
	for _, corner := range []dataset.Slab{first, last} {
		var x, y [1]float64
		if dataset.Read(x[:], a, corner) != nil || dataset.Read(y[:], b, corner) != nil || math.Abs(x[0]-y[0]) > 1e-4 {
			return false
		}
	}
	return true
}
