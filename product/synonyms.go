package product

import (
	"cmp"
	"slices"
	"strings"
)

// synonyms gives NASA's present name for those of NASDA, GHRSST and Copernicus, in lower case.
var synonyms = map[string]string{
	"k_490":                   "kd_490",
	"kd490":                   "kd_490",
	"tau_865":                 "aot_865",
	"czcs_pigment":            "pigment",
	"chl":                     "chlor_a",
	"sea_surface_temperature": "sst",
	"vi":                      "ndvi",
}

func usualName(name string) string {
	name = strings.ToLower(name)
	return cmp.Or(synonyms[name], name)
}

// IndexOfQuantity returns the index of the parameter that another agency's name stands for, or -1.
// It prefers the name itself, then another letter case, as SST is sst, and then a synonym, as K_490 is Kd_490.
func IndexOfQuantity(parameters []Parameter, name string) int {
	for _, spell := range []func(string) string{strings.Clone, strings.ToLower, usualName} {
		want := spell(name)
		if i := slices.IndexFunc(parameters, func(p Parameter) bool { return spell(p.Name) == want }); i >= 0 {
			return i
		}
	}
	return -1
}
