package cf

import (
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

const (
	dimLine  = "line"
	dimPixel = "pixel"

	// attrBands names the field that each layer of a variable of three dimensions is.
	attrBands    = "band_names"
	positionFill = -999
)

var (
	latitude  = product.Parameter{Name: "lat", LongName: "Latitude", StandardName: "latitude", Units: "degrees_north"}
	longitude = product.Parameter{Name: "lon", LongName: "Longitude", StandardName: "longitude", Units: "degrees_east"}
)

func (b *builder) addSwath(s *product.Swath) error {
	if err := s.Check(); err != nil {
		return err
	}
	bounds, bounded, err := s.Bounds()
	if err != nil && !b.opts.NoGeolocation { // which is the way to save a scene whose tie points are damaged
		return err
	}
	b.addGlobals(kindSwath, bounds, bounded)
	dims := []dataset.Dim{b.names.ownDim(dimLine, s.Lines), b.names.ownDim(dimPixel, s.Pixels)}
	b.addLineTimes(s, dims[0])
	coordinates := "time"
	if s.Positions != nil && !b.opts.NoGeolocation {
		b.addPositions(s, dims)
		coordinates = "time lat lon"
	}
	for _, name := range []string{latitude.Name, longitude.Name} {
		b.names.take(b.root, name)
	}
	b.addSwathFields(s, dims, coordinates)
	b.addAngles(s, dims, coordinates)
	return nil
}

func (b *builder) addLineTimes(s *product.Swath, lines dataset.Dim) {
	const fill = -1e15
	day, values := s.Start.UTC().Truncate(24*time.Hour), make([]float64, len(s.Times))
	if s.Start.IsZero() {
		day = time.Unix(0, 0).UTC()
	}
	attrs := timeAttrs("Time of the scan line", "milliseconds", day)
	for i, t := range s.Times {
		values[i] = float64(t.Sub(day).Microseconds()) / 1e3
		if t.IsZero() {
			values[i] = fill
			attrs.Set(dataset.NumberAttr("_FillValue", fill))
		}
	}
	dims := []dataset.Dim{lines}
	b.put("time", dataset.New("time", dims, values), dims, attrs...)
}

func (b *builder) addPositions(s *product.Swath, dims []dataset.Dim) {
	for i, p := range []product.Parameter{latitude, longitude} {
		attrs := parameterAttrs(p, coordinate)
		attrs.SetText("comment", s.Approximate)
		origin, fill := []*dataset.Variable{s.LatOrigin, s.LonOrigin}[i], float64(positionFill)
		values := origin
		if origin == nil {
			values = filled(positions(s.Positions, dims, i), positionFill)
		} else if own, ok := origin.Attrs.Float("_FillValue"); ok {
			fill = own
		}
		attrs.Set(number("_FillValue", fill, dataset.Float32))
		attrs.Set(dataset.NumberAttr("valid_range", [][]float32{{-90, 90}, {-180, 360}}[i]...))
		b.claim(origin, b.put(p.Name, values, dims, attrs...), placement{})
	}
}

// positions returns the latitudes (0) or the longitudes (1) as a variable.
func positions(of product.Positions, dims []dataset.Dim, which int) *dataset.Variable {
	return dataset.Compute([]string{"lat", "lon"}[which], dims, func(dst []float32, s dataset.Slab) error {
		var out [2][]float32
		out[which] = dst
		return of(out[0], out[1], product.WindowOf(s))
	})
}

func (b *builder) addSwathFields(s *product.Swath, dims []dataset.Dim, coordinates string) {
	type added struct {
		field *product.Field
		out   *dataset.Variable
		back  *placement
	}
	var fields []added
	for _, f := range withQuality(s.Fields) {
		if f.InSpectrum && f.Origin != nil { // the array is carried whole
			b.names.share(f.Stored.Dims, dims)
			continue
		}
		if f.Origin != nil && len(f.Origin.Dims) == 3 && b.addBands(s, f, dims, coordinates) {
			continue
		}
		values, attrs, back := encode(f, measurement)
		attrs.SetText("coordinates", coordinates)
		if !f.DefaultMask.IsZero() {
			attrs.SetText(attrDefaultMask, f.DefaultMask.String())
		}
		if f.Categorical {
			attrs.Set(codeAttrs(values)...)
		}
		if f.Quality != nil {
			attrs.SetText(attrQuality, f.Quality.Name)
		}
		fields = append(fields, added{f, b.put(f.Name, values, dims, attrs...), back})
	}
	var shared *dataset.Variable
	if s.Flags != nil {
		shared, _ = b.addFlags(s.Flags, dims, false, coordinates)
		shared.Attrs.SetText(attrDayNight, string(s.TimeOfDay))
		if s.DayAndNight {
			shared.Attrs.SetText(attrDayNight, "mixed")
		}
	}
	for _, a := range fields {
		words, shift := shared, 0
		if a.field.Flags != nil {
			words, shift = b.addFlags(a.field.Flags, dims, true, coordinates)
		}
		if words != nil {
			a.out.Attrs.SetText("ancillary_variables", words.Name)
		}
		origin, own := a.field.Origin, s.FlagsOf(a.field)
		if a.back == nil || origin == nil || !slices.Equal(origin.Shape(), a.out.Shape()) {
			continue
		}
		if a.back.CountBits != 0 {
			if own == nil || own.Origin != origin || int(own.Bits|a.back.CountBits) != 1<<(8*origin.Type.Size())-1 {
				continue // the two would not make up the words again
			}
			a.back.Flags, a.back.FlagShift = words.Name, shift
		}
		b.names.share(origin.Dims, dims)
		b.claim(origin, a.out, *a.back)
	}
}

// codeAttrs returns the attributes that name the classes or the bits in a variable, if they agree with each other.
func codeAttrs(v *dataset.Variable) dataset.Attrs {
	meanings := v.Attrs.Text("flag_meanings")
	for _, name := range []string{"flag_values", "flag_masks"} {
		if codes, ok := v.Attrs.Get(name); ok && codes.Type() == v.Type && codes.Len() == len(strings.Fields(meanings)) {
			return append(texts("flag_meanings", meanings), dataset.Attr{Name: name, Value: codes})
		}
	}
	return nil
}

// withQuality returns the fields and the quality levels that they need.
func withQuality(fields []*product.Field) []*product.Field {
	all := slices.Clone(fields)
	for _, f := range fields {
		if f.Quality != nil && !slices.Contains(product.Names(all), f.Quality.Name) {
			levels := *f.Quality
			levels.Origin = nil // which is no longer in the source
			all = append(all, &levels)
		}
	}
	return all
}

// addBands keeps an array of bands by lines by pixels whole, if each layer is a
// field, and reports whether it stands for f.
func (b *builder) addBands(s *product.Swath, f *product.Field, dims []dataset.Dim, coordinates string) bool {
	if _, done := b.claims[f.Origin]; done {
		return true
	}
	layers := slices.DeleteFunc(slices.Clone(s.Fields), func(other *product.Field) bool {
		return other.Origin != f.Origin
	})
	if !slices.Equal(f.Origin.Shape(), []int{len(layers), s.Lines, s.Pixels}) || f.Encoding != (product.Encoding{}) {
		return false
	}
	attrs := texts("long_name", "Level-1A counts", "units", f.Units, attrContent, measurement,
		"coordinates", coordinates, attrBands, strings.Join(product.Names(layers), " "))
	dims = append([]dataset.Dim{b.names.ownDim("band", len(layers))}, dims...)
	b.names.share(f.Origin.Dims[1:], dims[1:])
	b.claim(f.Origin, b.put(f.Origin.Name, f.Origin, dims, attrs...), placement{})
	return true
}

func (b *builder) addAngles(s *product.Swath, dims []dataset.Dim, coordinates string) {
	// A cut has lost the orbit that the angles of a whole scene are worked out from again.
	wanted := b.opts.Angles || b.info.Attrs.Has("source_window") && !b.opts.NoGeolocation
	a := s.Angles
	for _, f := range []*product.Field{a.SolarZenith, a.SolarAzimuth, a.SensorZenith, a.SensorAzimuth} {
		alreadyOurs := f != nil && f.Origin != nil && b.info.Layout == product.LayoutCF
		if f == nil || !wanted && !alreadyOurs {
			continue
		}
		values, attrs, back := encode(f, auxiliary)
		attrs.SetText("coordinates", coordinates)
		if out := b.put(f.Name, values, dims, attrs...); back != nil {
			b.claim(f.Origin, out, *back)
		}
	}
}
