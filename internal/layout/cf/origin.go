package cf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// traced is the values of a variable of a description that stands for an array of the source.
type traced struct {
	dataset.Source
	origin *dataset.Variable
	place  placement
}

// AsStored rewrites a description so that each variable which stands for an array of
// the source has that array's very bits, and returns the array of each.
//
// Where CF cannot say how those bits give values, the variable is renamed and its comment
// has the formula: NAME_counts for logarithmic scaling, and NAME_words for counts that
// share a word with flags. The description can then no longer be restored.
func AsStored(root *dataset.Group) map[*dataset.Variable]*dataset.Variable {
	root.Groups = slices.DeleteFunc(root.Groups, func(g *dataset.Group) bool { return g.Name == manifestGroup })
	root.Attrs = root.Attrs.Without(attrKind, attrVersion)
	origins := map[*dataset.Variable]*dataset.Variable{}
	for g := range root.All() {
		for _, v := range slices.Clone(g.Variables) {
			t, ok := v.Source.(traced)
			switch {
			case !ok || t.place.Roll != 0:
				continue
			case t.place.Log != nil:
				asCounts(g, v, t)
			case t.place.CountBits != 0:
				asWords(g, v, t)
			case v.Type.Size() != t.origin.Type.Size() || v.Type.IsFloat() != t.origin.Type.IsFloat():
				continue
			}
			origins[v] = t.origin
		}
	}
	return origins
}

// restate makes v the bits of its origin under another name, without the attributes that describe its values.
func restate(g *dataset.Group, v *dataset.Variable, t traced, stored dataset.Type, kind, formula string) {
	value := v.Name
	if units := v.Attrs.Text("units"); units != "" {
		value += " in " + units
	}
	comment := fmt.Sprintf("These are not values: %s = %s. %s", value, formula, v.Attrs.Text("comment"))
	longName := "Stored " + kind + " of: " + v.Attrs.Text("long_name")
	v.Name = numbered(v.Name+"_"+kind, func(name string) bool { return g.Variable(name) != nil })
	v.Type, v.Source = stored, t.origin
	if t.place.Timed {
		v.Source = dataset.Stack("time", t.origin)
	}
	v.Attrs = v.Attrs.Without("standard_name", "units", "units_metadata", "scale_factor", "add_offset", "_FillValue",
		"missing_value", "valid_range", "valid_min", "valid_max", "ancillary_variables", "cell_methods")
	v.Attrs.Set(texts("long_name", longName, "comment", strings.TrimSpace(comment))...)
}

func asCounts(g *dataset.Group, v *dataset.Variable, t traced) {
	log := t.place.Log
	restate(g, v, t, log.Counts, "counts", "value_base ** (value_slope * counts + value_intercept)")
	v.Attrs.Set(
		dataset.NumberAttr("value_base", log.Base),
		dataset.NumberAttr("value_slope", log.Slope),
		dataset.NumberAttr("value_intercept", log.Intercept),
	)
	if log.Fill != nil {
		v.Attrs.Set(number("_FillValue", *log.Fill, v.Type))
	}
}

func asWords(g *dataset.Group, v *dataset.Variable, t traced) {
	line := packing(v)
	if line == nil {
		line = []float64{1, 0}
	}
	fill, hasFill := v.Attrs.Float("_FillValue")
	restate(g, v, t, v.Type.Unsigned(), "words", "value_slope * (words & value_mask) + value_intercept")
	v.Attrs.Set(
		number("value_mask", float64(t.place.CountBits), v.Type),
		dataset.NumberAttr("value_slope", line[0]),
		dataset.NumberAttr("value_intercept", line[1]),
	)
	if hasFill {
		v.Attrs.Set(dataset.NumberAttr("value_missing_count", fill))
	}
	flags := g.Variable(t.place.Flags)
	if flags == nil {
		return
	}
	if masks := flags.Attrs.Floats("flag_masks"); masks != nil {
		for i := range masks {
			masks[i] *= float64(int(1) << t.place.FlagShift)
		}
		v.Attrs.Set(dataset.Attr{Name: "flag_masks", Value: dataset.ArrayOf(masks...).As(v.Type)})
		v.Attrs.SetText("flag_meanings", flags.Attrs.Text("flag_meanings"))
	}
	g.Variables = slices.DeleteFunc(g.Variables, func(other *dataset.Variable) bool { return other == flags })
}
