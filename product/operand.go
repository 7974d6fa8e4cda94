package product

import (
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Operand returns what a name stands for in a formula or a comparison. That is
// the first of these that the product has, in any letter case:
//
//   - a parameter, also one of the part of the scene that lent its flags;
//   - lat or lon, in degrees;
//   - solz, sola, senz or sena, or the full name of one of these angles, in degrees;
//   - a flag, or the word default, as 1 where it holds and 0 elsewhere.
//
// The field of a [Bins] is one line with a pixel for each bin, and holds means.
// The error for any other name is an [*UnknownParameterError].
func Operand(p Product, name string) (*Field, error) {
	var f *Field
	switch p := p.(type) {
	case *Swath:
		f = p.operand(name)
	case *Map:
		f = firstNamed(name, p.Fields, p.coordinates())
	case *Bins:
		f = firstNamed(name, p.means(), p.coordinates())
	}
	if f == nil {
		return nil, &UnknownParameterError{name, Names(p.Parameters())}
	}
	return f, nil
}

// operandAliases gives the names that NASA's programs use.
var operandAliases = map[string]string{
	"latitude":  "lat",
	"longitude": "lon",
	"solz":      "solar_zenith_angle",
	"sola":      "solar_azimuth_angle",
	"senz":      "sensor_zenith_angle",
	"sena":      "sensor_azimuth_angle",
}

func firstNamed(name string, lists ...[]*Field) *Field {
	fields := slices.DeleteFunc(slices.Concat(lists...), func(f *Field) bool { return f == nil })
	names := Names(fields)
	i := indexOfName(names, name)
	if alias, ok := operandAliases[strings.ToLower(name)]; ok && i < 0 {
		i = indexOfName(names, alias)
	}
	if i < 0 {
		return nil
	}
	return fields[i]
}

func imageDims(w Window) []dataset.Dim {
	return []dataset.Dim{{Name: "line", Len: w.Lines}, {Name: "pixel", Len: w.Pixels}}
}

// wholeOf returns the window that covers the fields that [Operand] returns for a product.
func wholeOf(p Product) Window {
	switch p := p.(type) {
	case *Swath:
		return p.Whole()
	case *Map:
		return p.Whole()
	case *Bins:
		return Window{Lines: 1, Pixels: p.Len()}
	}
	return Window{}
}

// ComputeField returns a field of a product's size whose values a function
// gives. For a [Bins] it is one line with a pixel for each bin.
func ComputeField(of Product, p Parameter, read func(dst []float32, w Window) error) *Field {
	return NewField(p, dataset.Compute(p.Name, imageDims(wholeOf(of)), func(dst []float32, s dataset.Slab) error {
		return read(dst[:s.Len()], WindowOf(s))
	}))
}

func coordinateFields(of Product, at Positions) []*Field {
	if at == nil {
		return nil
	}
	return []*Field{
		ComputeField(of, Parameter{Name: "lat", LongName: "Latitude", Units: "degrees_north"},
			func(dst []float32, w Window) error { return at(dst, nil, w) }),
		ComputeField(of, Parameter{Name: "lon", LongName: "Longitude", Units: "degrees_east"},
			func(dst []float32, w Window) error { return at(nil, dst, w) }),
	}
}

func (s *Swath) operand(name string) *Field {
	var lent []*Field
	if s.FlagsFrom != nil {
		lent = s.FlagsFrom.Fields
	}
	a := s.Angles
	angles := []*Field{a.SolarZenith, a.SolarAzimuth, a.SensorZenith, a.SensorAzimuth}
	if f := firstNamed(name, s.Fields, lent, coordinateFields(s, s.Positions), angles); f != nil || s.Flags == nil {
		return f
	}
	flag, err := flags.Parse(name)
	if err != nil || flag.Comparisons() != nil {
		return nil
	}
	mask, err := s.BindMask(nil, flag)
	if err != nil {
		return nil
	}
	p := Parameter{Name: flag.String(), LongName: "Flag " + flag.String(), Units: "1", Categorical: true}
	return ComputeField(s, p, func(dst []float32, w Window) error {
		matches := scratch.Get[bool](len(dst))
		defer matches.Release()
		if err := mask.Read(matches.Values, nil, w); err != nil {
			return err
		}
		clear(dst)
		for i, match := range matches.Values {
			if match {
				dst[i] = 1
			}
		}
		return nil
	})
}

func (m *Map) coordinates() []*Field {
	return coordinateFields(m, func(lat, lon []float32, w Window) error {
		m.Grid.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
		return nil
	})
}

func (b *Bins) coordinates() []*Field {
	return coordinateFields(b, func(lat, lon []float32, w Window) error {
		y, x := scratch.Get[float64](w.Len()), scratch.Get[float64](w.Len())
		defer y.Release()
		defer x.Release()
		if err := b.Centres(y.Values, x.Values, w.Pixel); err != nil {
			return err
		}
		for i := range w.Len() {
			if lat != nil {
				lat[i] = float32(y.Values[i])
			}
			if lon != nil {
				lon[i] = float32(x.Values[i])
			}
		}
		return nil
	})
}

// means returns the mean of each parameter, and the counts and the quality level, as fields of one line.
func (b *Bins) means() []*Field {
	var fields []*Field
	add := func(p Parameter, v *dataset.Variable) {
		fields = append(fields, ComputeField(b, p, func(dst []float32, w Window) error {
			return dataset.Read(dst, v, dataset.Span(w.Pixel, w.Len()))
		}))
	}
	for _, f := range b.Fields {
		add(f.Parameter, b.Mean(f))
	}
	add(Parameter{Name: "nobs", Units: "1"}, b.NObs)
	add(Parameter{Name: "nscenes", Units: "1"}, b.NScenes)
	if b.Quality != nil {
		add(Parameter{Name: binQuality, Categorical: true}, b.Quality)
	}
	return fields
}

// binQuality is NASA's name for [Bins.Quality].
const binQuality = "qual_l3"
