package product

import (
	"fmt"
	"slices"
	"strings"
)

// Scaling is the rule by which an HDF4 array's scale_factor and add_offset give
// its values. Producers differ in it. The zero Scaling is told from the file.
type Scaling string

// The rules.
const (
	ScalingHDF4   Scaling = "hdf4"   // scale_factor * (stored - add_offset)
	ScalingCF     Scaling = "cf"     // scale_factor * stored + add_offset
	ScalingDivide Scaling = "divide" // (stored - add_offset) / scale_factor
	ScalingNone   Scaling = "none"   // the stored numbers
)

// ParseScaling returns the rule of that name.
func ParseScaling(name string) (Scaling, error) {
	s := Scaling(strings.ToLower(name))
	if !slices.Contains([]Scaling{ScalingHDF4, ScalingCF, ScalingDivide, ScalingNone}, s) {
		return "", fmt.Errorf("no scaling %q: there are hdf4, cf, divide and none", name)
	}
	return s, nil
}
