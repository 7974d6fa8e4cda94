package scene

import (
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// CFEncoding returns the encoding that a variable's CF attributes describe.
func CFEncoding(v *dataset.Variable) product.Encoding {
	var e product.Encoding
	e.Slope, _ = v.Attrs.Float("scale_factor")
	e.Intercept, _ = v.Attrs.Float("add_offset")
	e.Fill, e.HasFill = v.Attrs.Float("_FillValue")
	if !e.HasFill {
		e.Fill, e.HasFill = v.Attrs.Float("missing_value")
	}
	valid := product.Range{Min: math.Inf(-1), Max: math.Inf(1)}
	if both := v.Attrs.Floats("valid_range"); len(both) == 2 {
		valid = product.Range{Min: both[0], Max: both[1]}
	}
	if low, ok := v.Attrs.Float("valid_min"); ok {
		valid.Min = low
	}
	if high, ok := v.Attrs.Float("valid_max"); ok {
		valid.Max = high
	}
	if e.Scaled() && v.Type.IsInteger() && hasFloatLimits(v) {
		// The limits are in the values' units, as NCO leaves them when it packs a variable.
		low, high := (valid.Min-e.Intercept)/e.Scale(), (valid.Max-e.Intercept)/e.Scale()
		valid = product.Range{Min: math.Floor(min(low, high)), Max: math.Ceil(max(low, high))}
	}
	if valid.Min < valid.Max && (!math.IsInf(valid.Min, 0) || !math.IsInf(valid.Max, 0)) {
		e.Valid = &valid
	}
	return e
}

func hasFloatLimits(v *dataset.Variable) bool {
	return slices.ContainsFunc([]string{"valid_range", "valid_min", "valid_max"}, func(name string) bool {
		limit, ok := v.Attrs.Get(name)
		return ok && limit.Type().IsFloat()
	})
}

// Field returns the field that an array holds, described by its attributes.
func Field(name string, v *dataset.Variable, e product.Encoding) *product.Field {
	p := product.Describe(name, v.Attrs.Text("long_name"), v.Attrs.Text("units"))
	p.Categorical = p.Categorical || HoldsCodes(v)
	return &product.Field{Parameter: p, Stored: v, Encoding: e, Origin: v}
}

// HoldsCodes reports whether a variable's CF attributes say that it holds classes or bits.
func HoldsCodes(v *dataset.Variable) bool {
	return (v.Attrs.Has("flag_values") || v.Attrs.Has("flag_masks")) && !v.Attrs.Has("scale_factor")
}

// Counts returns the parameter of a band that is not calibrated.
func Counts(name, band string) product.Parameter {
	return product.Parameter{Name: name, LongName: "Level-1A counts of band " + band, Units: "count"}
}
