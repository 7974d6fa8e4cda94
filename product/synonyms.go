package product

import (
	"slices"
	"strings"
)

// synonyms respells the start of a name in lower case as NASA has it today.
var synonyms = [][2]string{{"k_", "kd_"}, {"tau_", "aot_"}, {"czcs_pigment", "pigment"}, {"vegetation", "ndvi"}}

func usualName(name string) string {
	name = strings.ToLower(name)
	for _, s := range synonyms {
		if rest, ok := strings.CutPrefix(name, s[0]); ok {
			return s[1] + rest
		}
	}
	return name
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
