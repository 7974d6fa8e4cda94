package cf

import (
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// hasMeaning reports whether netCDF programs act on a variable's attribute of
// that name. What a source means by it is not to be taken on trust.
func hasMeaning(name string) bool {
	switch name {
	case "units", "standard_name", "calendar", "scale_factor", "add_offset", "_FillValue", "missing_value",
		"valid_range", "valid_min", "valid_max", "coordinates", "bounds", "grid_mapping", "ancillary_variables",
		"cell_methods", "cell_measures", "compress", "axis", "positive", "_Unsigned", "_Encoding", "dtype",
		"flag_masks", "flag_values", "flag_meanings", attrContent:
		return true
	}
	return false
}

// carryAttrs adds a source's attributes to out, and returns where each went.
// One whose name is taken, or that must stand aside, gets the prefix original_.
func (b *builder) carryAttrs(out *dataset.Attrs, source dataset.Attrs, aside func(string) bool) []attrRecord {
	records := make([]attrRecord, len(source))
	values := make(map[string]dataset.Array, len(*out)+len(source))
	for _, a := range *out {
		values[a.Name] = a.Value
	}
	taken := func(name string) bool { return values[name].Type().Valid() }
	for i, a := range source {
		record := attrRecord{Name: rawText(a.Name), Type: a.Value.Type(), Hints: a.Hints}
		value := a.Value
		if record.Type == dataset.Char {
			text := value.Text()
			record.NULs = value.Len() - len(text)
			text, record.Latin1 = asUTF8(text)
			value = dataset.TextOf(text)
		}
		name := a.Name
		if !values[name].Equal(value) {
			name = b.names.clean(strings.TrimPrefix(name, "_"))
			if strings.HasPrefix(a.Name, "_") && !b.names.strict {
				name = b.names.clean(a.Name)
			}
			if taken(name) || aside(name) || aside(a.Name) || netcdf.ReservedAttr(name) {
				name = numbered("original_"+strings.TrimPrefix(name, "_"), taken)
			}
			*out = append(*out, dataset.Attr{Name: name, Value: value})
			values[name] = value
		}
		if name != a.Name {
			record.As = name
		}
		records[i] = record
	}
	return records
}

// interpret returns the type and the CF attributes for an array of the source that is carried as it is.
func (b *carrier) interpret(v *dataset.Variable) (dataset.Type, dataset.Attrs) {
	if b.isForeignNetCDF() || v.Type == dataset.Char {
		return v.Type, nil
	}
	view, raw := b.rules.AsCF(v)
	attrs := view.Attrs
	if !raw {
		attrs.SetText("units", unitsOf(v))
	}
	attrs.Set(b.positionAttrs(v)...)
	meanings := v.Attrs.Text("flag_meanings")
	for _, name := range []string{"flag_masks", "flag_values"} {
		value, _ := v.Attrs.Get(name)
		if value.Type() == v.Type && value.Len() == len(strings.Fields(meanings)) {
			attrs.Set(dataset.Attr{Name: name, Value: value.As(view.Type)})
			attrs.Set(texts("flag_meanings", meanings)...)
		}
	}
	return view.Type, attrs
}

var timeSince = regexp.MustCompile(
	`^(milliseconds|seconds|minutes|hours|days) since \d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$`,
)

// unitsOf returns the array's units as UDUNITS spells them, or "" if they are not known.
func unitsOf(v *dataset.Variable) string {
	stated := v.Attrs.Text("units")
	about := strings.ToLower(v.Attrs.Text("long_name"))
	switch {
	case timeSince.MatchString(stated):
		return stated
	case stated == "degrees" && strings.Contains(about, "temperature"):
		return "degC"
	case stated == "sec" && strings.Contains(about, "mounting"):
		return "arc_second"
	}
	respelled, _ := units.Respell(stated)
	return respelled
}

// isForeignNetCDF reports whether the source is a netCDF file of no known
// layout, whose attributes mean what they will mean here.
func (b *builder) isForeignNetCDF() bool {
	return b.info.Level == "" && b.info.Format == product.FormatNetCDF
}
