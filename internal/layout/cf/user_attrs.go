package cf

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
)

// describingGlobals are those of our global attributes that only describe a file, so that a user may reword them.
var describingGlobals = strings.Fields(`title summary source comment id naming_authority product_version
	date_created date_modified standard_name_vocabulary geospatial_bounds geospatial_bounds_crs
	geospatial_lat_resolution geospatial_lon_resolution platform instrument`)

// CheckAttribute reports whether a user may set an attribute: a global one, or
// VARIABLE:NAME. Those that change how the file is read are refused.
func CheckAttribute(key, value string) error {
	variable, name, ofVariable := strings.Cut(key, ":")
	if !ofVariable {
		name = key
	}
	governs := isOurGlobal(name) && !slices.Contains(describingGlobals, name)
	if variable != "" && ofVariable {
		governs = hasMeaning(name) && !slices.Contains([]string{"standard_name", "cell_methods", attrContent}, name)
	}
	switch {
	case !netcdf.ValidName(name) || name[0] == '_' || netcdf.ReservedAttr(name):
		return fmt.Errorf("%q cannot name an attribute", name)
	case governs || strings.HasPrefix(name, "octsconv_"):
		return fmt.Errorf("the attribute %s says how the file is to be read, and cannot be set", key)
	case strings.TrimSpace(value) == "":
		return fmt.Errorf("the attribute %s has no value", key)
	}
	return nil
}

// UserGlobals returns the global attributes that the user gave, by name. They are
// text, except for the two that ACDD wants as numbers.
func UserGlobals(given map[string]string) dataset.Attrs {
	var attrs dataset.Attrs
	for _, key := range slices.Sorted(maps.Keys(given)) {
		name := strings.TrimPrefix(key, ":")
		x, err := strconv.ParseFloat(given[key], 64)
		switch {
		case strings.Contains(name, ":"):
		case (name == "geospatial_vertical_min" || name == "geospatial_vertical_max") && err == nil && !math.IsNaN(x):
			attrs.Set(dataset.NumberAttr(name, x))
		default:
			attrs.Set(texts(name, given[key])...)
		}
	}
	return attrs
}

// SetUserVariableAttrs gives the variables of the root group the attributes that the
// user gave for them. It tells warn, unless that is nil, of a variable that is not there.
func SetUserVariableAttrs(root *dataset.Group, given map[string]string, warn func(string)) {
	for _, key := range slices.Sorted(maps.Keys(given)) {
		variable, name, ok := strings.Cut(key, ":")
		if !ok || variable == "" {
			continue
		}
		i := slices.IndexFunc(root.Variables, func(v *dataset.Variable) bool { return v.Name == variable })
		if i < 0 {
			if warn != nil {
				warn(fmt.Sprintf("the attribute %s is not set, as the output has no variable %s", key, variable))
			}
			continue
		}
		v := root.Variables[i].Clone() // it may be the source's own
		v.Attrs.Set(texts(name, given[key])...)
		root.Variables[i] = v
	}
}
