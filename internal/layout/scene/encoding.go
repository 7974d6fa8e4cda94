package scene

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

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
