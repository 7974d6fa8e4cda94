package cf

import (
	"math"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/codec/lanes"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// floatFill stands for no data in computed values. NCO cannot work with NaN.
const floatFill = -32767

// attrContent is ACDD's kind of a variable. Every variable of our making has it,
// but for bounds and the grid mapping.
const attrContent = "coverage_content_type"

// The kinds of content.
const (
	measurement = "physicalMeasurement"
	quality     = "qualityInformation"
	auxiliary   = "auxiliaryInformation"
	coordinate  = "coordinate"
)

func parameterAttrs(p product.Parameter, content string) dataset.Attrs {
	attrs := texts("long_name", p.LongName, "standard_name", p.StandardName, "units", p.Units, attrContent, content)
	if p.Wavelength != 0 {
		attrs.Set(dataset.NumberAttr("wavelength", p.Wavelength), dataset.TextAttr("wavelength_units", "nm"))
	}
	return attrs
}

// encode returns a field's values as they are to be stored, with their
// attributes, and the way back to what the source stores, if there is one.
func encode(f *product.Field, content string) (values *dataset.Variable, attrs dataset.Attrs, back *placement) {
	if f.Categorical {
		content = quality
	}
	e, attrs := f.Encoding, parameterAttrs(f.Parameter, content)
	switch {
	case e.Base != 0:
		values = filled(f.Values(), floatFill)
		attrs.Set(dataset.NumberAttr[float32]("_FillValue", floatFill))
		if f.Stored.Type.IsInteger() && f.Stored.Type.Size() <= 2 && e.Valid == nil && e.Bits == 0 {
			back = &placement{Log: &logScaling{Base: e.Base, Slope: e.Scale(), Intercept: e.Intercept, Counts: f.Stored.Type}}
			if e.HasFill {
				back.Log.Fill = &e.Fill
			}
		}
	case f.Stored.Type.IsFloat() && (!e.HasFill || math.IsNaN(e.Fill)) && f.Origin == nil:
		values = filled(f.Values(), floatFill)
		attrs.Set(dataset.NumberAttr[float32]("_FillValue", floatFill))
	default:
		values, back = lowBits(f.Stored, e.Bits), &placement{CountBits: e.Bits}
		attrs.Set(packingAttrs(e, values.Type)...)
	}
	attrs.Set(f.Attrs...)
	for _, name := range []string{"flag_values", "flag_masks"} {
		if codes, ok := attrs.Get(name); ok && codes.Type() != dataset.Char {
			attrs.Set(dataset.Attr{Name: name, Value: codes.As(values.Type)})
		}
	}
	noteTemperature(&attrs)
	return values, attrs, back
}

// noteTemperature says whether a temperature is a point on its scale, as CF asks.
func noteTemperature(attrs *dataset.Attrs) {
	if !units.Convertible(attrs.Text("units"), "K") {
		return
	}
	attrs.SetText("units_metadata", "temperature: on_scale")
	if strings.Contains(attrs.Text("cell_methods"), "standard_deviation") {
		attrs.SetText("units_metadata", "temperature: difference")
	}
}

func packingAttrs(e product.Encoding, stored dataset.Type) dataset.Attrs {
	var attrs dataset.Attrs
	if e.Scaled() {
		unpacked := dataset.Float64
		if (stored.Size() <= 2 || stored == dataset.Float32) && fits(e.Scale(), dataset.Float32) &&
			fits(e.Intercept, dataset.Float32) {
			unpacked = dataset.Float32
		}
		attrs.Set(number("scale_factor", e.Scale(), unpacked), number("add_offset", e.Intercept, unpacked))
	}
	if e.HasFill && (stored.IsFloat() || fits(e.Fill, stored)) {
		attrs.Set(number("_FillValue", e.Fill, stored))
	}
	if e.Valid != nil {
		for i, limit := range []float64{e.Valid.Min, e.Valid.Max} {
			if !math.IsInf(limit, 0) && (stored.IsFloat() || fits(limit, stored)) {
				attrs.Set(number([]string{"valid_min", "valid_max"}[i], limit, stored))
			}
		}
	}
	return attrs
}

func number(name string, x float64, t dataset.Type) dataset.Attr {
	return dataset.Attr{Name: name, Value: dataset.ArrayOf(x).As(t)}
}

// fits reports whether the type holds x exactly.
func fits(x float64, t dataset.Type) bool {
	return dataset.Values[float64](dataset.ArrayOf(x).As(t))[0] == x
}

// filled returns float32 values with the fill in place of NaN.
func filled(v *dataset.Variable, fill float32) *dataset.Variable {
	return dataset.Compute(v.Name, v.Dims, func(dst []float32, s dataset.Slab) error {
		if err := dataset.Read(dst, v, s); err != nil {
			return err
		}
		lanes.ReplaceNaN(dst, fill)
		return nil
	})
}
