package inwater

import (
	"cmp"
	"fmt"
	"strings"
)

// Coefficients names a set of algorithms. The zero value stands for [R2022].
type Coefficients string

// The sets.
const (
	// R2022 gives chlor_a, chl_ocx, Kd_490 and poc as in NASA's reprocessing of 2022.
	R2022 Coefficients = "r2022"
	// R2018 gives the same as in NASA's reprocessing of 2018.
	R2018 Coefficients = "r2018"
	// NASDA gives chlor_a, CZCS_pigment and K_490 by NASDA's algorithms for OCTS (Kishino et al. 1998).
	NASDA Coefficients = "nasda"
)

// ParseCoefficients returns the set of that name, in any letter case.
func ParseCoefficients(name string) (Coefficients, error) {
	c := Coefficients(strings.ToLower(name))
	return c, c.Validate()
}

// Validate reports whether there is such a set.
func (c Coefficients) Validate() error {
	switch c {
	case "", R2022, R2018, NASDA:
		return nil
	}
	return fmt.Errorf("there are no coefficients %q, only %s, %s and %s", string(c), R2022, R2018, NASDA)
}

// String returns the name of the set.
func (c Coefficients) String() string { return string(cmp.Or(c, R2022)) }
