package matchup

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/product"
)

// Comparison asks how a parameter agrees with a column of measurements.
type Comparison struct {
	Column, Parameter string
}

// ParseComparison reads COLUMN=PARAM, or one name for both.
func ParseComparison(text string) (Comparison, error) {
	c := Comparison{text, text}
	if i := strings.LastIndex(text, "="); i >= 0 {
		c = Comparison{strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:])}
	}
	if c.Column == "" || c.Parameter == "" {
		return c, fmt.Errorf("%q is not a comparison: write COLUMN=PARAM, such as chl=chlor_a", text)
	}
	return c, nil
}

// Scale says whether values or their logarithms are compared.
type Scale string

// The scales. Without one, pigments are compared by their logarithms and the rest are not.
const (
	Linear Scale = "linear"
	Log    Scale = "log"
)

// IsLog reports whether a parameter is compared by its logarithms on this scale.
func (s Scale) IsLog(p product.Parameter) bool { return s == Log || s == "" && LogNormal(p) }

// ParseScale reads "linear" or "log".
func ParseScale(text string) (Scale, error) {
	if s := Scale(strings.ToLower(text)); s == Linear || s == Log {
		return s, nil
	}
	return "", fmt.Errorf("unknown scale %q: use linear or log", text)
}
