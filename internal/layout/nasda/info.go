// Package nasda holds what NASDA's HDF products of OCTS have in common at every level.
package nasda

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Is reports whether root is one of NASDA's products whose title goes on from
// "OCTS Level-" with those letters and digits. NASA's OCTS products have such
// titles too, but neither of the other marks.
func Is(root *dataset.Group, kind string) bool {
	return strings.HasPrefix(scene.Letters(root.Attrs.Text("Title")), "octslevel"+kind) &&
		(root.Attrs.Has("Data Sub-type") || root.Attrs.Has("Lines per Scan"))
}

// Info returns what the global attributes say of a product.
func Info(root *dataset.Group, level product.Level) product.Info {
	orbit, _ := root.Attrs.Int("Orbit Number")
	info := product.Info{
		Title:     root.Attrs.Text("Title"),
		Layout:    product.LayoutNASDA,
		Platform:  "ADEOS",
		Sensor:    "OCTS",
		Level:     level,
		Suite:     suite(root.Attrs.Text("Data Sub-type")),
		Coverage:  root.Attrs.Text("Data Type"),
		Orbit:     orbit,
		Start:     scene.AttrTime(root.Attrs, "Start"),
		End:       scene.AttrTime(root.Attrs, "End"),
		Period:    scene.AttrPeriod(root.Attrs),
		Synthetic: scene.Synthetic(root.Attrs),
		Source:    root,
	}
	readNotes(&info, root.Attrs)
	return info
}

func suite(subType string) string {
	for _, known := range [...]struct{ start, suite string }{
		{"oceancolor1", "OC1"}, {"oceancolor2", "OC2"}, {"oceancolo", "OC"},
		{"vegetation", "VI"}, {"seasurface", "SST"}, {"visible", "VN"}, {"thermal", "TI"},
	} {
		if strings.HasPrefix(scene.Letters(subType), known.start) {
			return known.suite
		}
	}
	return ""
}

// FlagSet returns the flags of a family of products, or none.
func FlagSet(family string) flags.Set {
	switch family {
	case "OC":
		return flags.NASDAOceanColour()
	case "VI":
		return flags.NASDAVegetation()
	case "SST":
		return flags.NASDASST()
	}
	return flags.Set{}
}

// Field returns the field of a scene's array whose counts fill the given bits
// of each word, or all if that is 0.
func Field(v *dataset.Variable, bits uint32) (*product.Field, error) {
	slope, _ := v.Attrs.Float("slope")
	intercept, ok := v.Attrs.Float("intercept")
	if !ok || !Scales(slope, intercept) {
		return nil, fmt.Errorf("array %q has no usable slope and intercept", v.Name)
	}
	f := scene.Field(v.Name, v, product.Encoding{Slope: slope, Intercept: intercept, Bits: bits})
	if bits != 0 && v.Type.Size() != 2 {
		return nil, fmt.Errorf("array %q is of %v, not of 16-bit words", v.Name, v.Type)
	}
	f.Stored = Unsigned(v)
	return f, nil
}

// Scales reports whether a slope and an intercept can be those of a product.
func Scales(slope, intercept float64) bool {
	return slope != 0 && ieee.IsFinite(slope+intercept)
}

// Unsigned returns v with its integers read as unsigned, which all of NASDA's counts are.
func Unsigned(v *dataset.Variable) *dataset.Variable {
	if v.Type == v.Type.Unsigned() {
		return v
	}
	return v.As(v.Type.Unsigned())
}
