package level3

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

var requestedProduct = regexp.MustCompile(`(?i)\bPROD *= *(\w+)`)

// readNASAImage reads a Standard Mapped Image in HDF4.
func readNASAImage(root *dataset.Group, _ product.Options) (*product.Map, error) {
	if !nasa.IsHDF4(root) || !nasa.Is(root, "3standardmapped") || root.Find("l3m_data") == nil {
		return nil, product.ErrOtherLayout
	}
	if name := root.Attrs.Text("Map Projection"); name != "" && name != "Equidistant Cylindrical" {
		return nil, fmt.Errorf(`"Map Projection" is %q; only Equidistant Cylindrical is supported`, name)
	}
	image, err := scene.Array(root, "l3m_data", 2)
	if err != nil {
		return nil, err
	}
	scaling := slices.Clone(root.Attrs)
	scaling.Set(image.Attrs...)
	f := &product.Field{Stored: image, Origin: image}
	f.Encoding, err = imageScaling(scaling, 0, 1)
	if err != nil {
		return nil, err
	}
	name := imageName(root)
	f.Parameter = product.Describe(name, root.Attrs.Text("Parameter"), root.Attrs.Text("Units"))
	m := &product.Map{Info: nasa.Info(root, product.Level3Mapped, []string{name}), Fields: []*product.Field{f}}
	setImageFill(m, f)
	if measure := root.Attrs.Text("Measure"); measure != "" && measure != "Mean" {
		f.Parameter = product.Parameter{Name: name + "_" + scene.Letters(measure), LongName: measure + ": " + f.LongName}
	}
	if q := root.Find("l3m_qual"); q != nil && slices.Equal(q.Shape(), image.Shape()) {
		e := product.Encoding{Fill: math.MaxUint8, HasFill: q.Type == dataset.Uint8}
		levels := product.Describe("qual_"+name, "Quality level", "1")
		m.Fields = append(m.Fields, &product.Field{Parameter: levels, Stored: q, Encoding: e, Origin: q})
		scene.LinkQuality(m.Fields)
	}
	m.Grid.Rows, m.Grid.Cols = image.Dims[0].Len, image.Dims[1].Len
	return m, placeByLimits(m)
}

// imageName returns the parameter's name, which only the program's options give.
func imageName(root *dataset.Group) string {
	if found := requestedProduct.FindStringSubmatch(root.Attrs.Text("Input Parameters")); found != nil {
		return found[1]
	}
	usual := map[string]string{"chlorophyll a concentration": "chlor_a", "sea surface temperature": "sst"}
	return cmp.Or(usual[strings.ToLower(root.Attrs.Text("Parameter"))], "l3m_data")
}

func setImageFill(m *product.Map, f *product.Field) {
	if f.Stored.Type == dataset.Int8 {
		f.Stored = f.Stored.As(dataset.Uint8)
	}
	e := &f.Encoding
	for _, name := range []string{"Fill", "_FillValue"} {
		if fill, ok := f.Origin.Attrs.Get(name); ok && fill.Len() > 0 && fill.Type() != dataset.Char {
			e.Fill, e.HasFill = dataset.Values[float64](fill.As(f.Stored.Type))[0], true
			return
		}
	}
	usual := map[dataset.Type]float64{dataset.Uint8: math.MaxUint8, dataset.Uint16: math.MaxUint16}
	e.Fill, e.HasFill = cmp.Or(usual[f.Stored.Type], nasa.Bad), true
	m.Assume(fmt.Sprintf(
		"The file names no fill value; %.0f is taken to mean no data, as NASA's programs write it.", e.Fill))
}

// readNASAMap reads a netCDF map with axes of latitude and longitude.
func readNASAMap(root *dataset.Group, _ product.Options) (*product.Map, error) {
	lat, lon := root.Variable("lat"), root.Variable("lon")
	if nasa.IsHDF4(root) || !nasa.Is(root, "3") || lat == nil || lon == nil || len(lat.Dims) != 1 || len(lon.Dims) != 1 {
		return nil, product.ErrOtherLayout
	}
	fields, err := nasaImages(root, lat.Dims[0], lon.Dims[0])
	if err != nil {
		return nil, err
	}
	if len(fields) == 0 || lat.Len() < 2 || lon.Len() < 2 {
		return nil, product.ErrOtherLayout
	}
	m := &product.Map{Info: nasa.Info(root, product.Level3Mapped, product.Names(fields)), Fields: fields}
	product.NameBands(m.Sensor, m.Fields)
	scene.LinkQuality(m.Fields)
	y0, dy, err := scene.Axis(lat)
	if err != nil {
		return nil, err
	}
	x0, dx, err := scene.Axis(lon)
	if err != nil {
		return nil, err
	}
	rows, cols := lat.Len(), lon.Len()
	if dy > 0 {
		y0, dy = y0+dy*float64(rows-1), -dy
		for _, f := range m.Fields {
			f.Stored, f.Origin = scene.UpsideDown(f.Stored), nil
		}
	}
	m.Grid = geographic(rows, cols, x0-dx/2, y0-dy/2, dx, -dy)
	// The limits are exact where the float32 axes are not, but a subset keeps its parent's.
	if exact, err := gridOfLimits(root, rows, cols); err == nil {
		g := m.Grid
		if math.Abs(exact.X0-g.X0)+math.Abs(exact.DX-g.DX)*float64(cols) < g.DX/20 &&
			math.Abs(exact.Y0-g.Y0)+math.Abs(exact.DY-g.DY)*float64(rows) < g.DY/20 {
			m.Grid = exact
		}
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	startAtDateLine(m)
	if !slices.ContainsFunc(m.Fields, func(f *product.Field) bool { return !f.InSpectrum }) {
		// A file that holds nothing but spectra is converted with its arrays as they are.
		m.Within = &product.Container{Info: product.Info{Format: product.FormatNetCDF, Source: root}}
		m.Within.Parts = []product.Part{{Product: m}}
	}
	return m, nil
}

// nasaImages returns a field for each array along the two axes, and for each band of a spectral one.
func nasaImages(root *dataset.Group, lat, lon dataset.Dim) (fields []*product.Field, err error) {
	axes := []dataset.Dim{lat, lon}
	onAxes := func(v *dataset.Variable) bool {
		isOther := func(d dataset.Dim) bool { return d != lat && d != lon }
		return slices.Equal(slices.DeleteFunc(slices.Clone(v.Dims), isOther), axes)
	}
	for _, v := range scene.Arrays(root, onAxes) {
		more := make([]*product.Field, 1)
		if len(v.Dims) == len(axes) {
			more[0], err = nasa.ReadField(root, v)
		} else {
			more, err = scene.SpectralImages(root, v, []int{lat.Len, lon.Len})
		}
		if err != nil {
			return nil, err
		}
		fields = append(fields, more...)
	}
	return fields, nil
}
