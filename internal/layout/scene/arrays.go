package scene

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// Array returns the numeric array of that name and rank, in or below root.
func Array(root *dataset.Group, name string, rank int) (*dataset.Variable, error) {
	v := root.Find(name)
	switch {
	case v == nil:
		return nil, fmt.Errorf("array %q is missing", name)
	case len(v.Dims) != rank || v.Type == dataset.Char:
		return nil, fmt.Errorf("array %q is %v of shape %v, not numbers in %d dimensions", name, v.Type, v.Shape(), rank)
	}
	return v, nil
}

// Numbers returns every value of a small array, which must have n of them.
func Numbers(root *dataset.Group, name string, n int) ([]float64, error) {
	v := root.Find(name)
	switch {
	case v == nil:
		return nil, fmt.Errorf("array %q is missing", name)
	case v.Len() != n || v.Type == dataset.Char:
		return nil, fmt.Errorf("array %q has %d values of %v, not %d numbers", name, v.Len(), v.Type, n)
	}
	return dataset.ReadAll[float64](v)
}

// Has reports whether there is a numeric array of that name with n values.
func Has(root *dataset.Group, name string, n int) bool {
	v := root.Find(name)
	return v != nil && v.Len() == n && v.Type != dataset.Char
}

// Arrays returns the variables in and below root that pass the test, in order.
func Arrays(root *dataset.Group, wanted func(*dataset.Variable) bool) []*dataset.Variable {
	var found []*dataset.Variable
	seen := map[string]bool{}
	for g := range root.All() {
		for _, v := range g.Variables {
			if !seen[v.Name] && wanted(v) {
				found = append(found, v)
				seen[v.Name] = true
			}
		}
	}
	return found
}

// Letters returns the letters and digits of a title in lower case: producers
// differ in the rest.
func Letters(title string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' || r >= 'a' && r <= 'z' {
			return r
		}
		return -1
	}, strings.ToLower(title))
}

// Synthetic reports whether the attributes mark a product as not an observation.
func Synthetic(attrs dataset.Attrs) bool {
	for _, name := range []string{"Processing Control", "comment"} {
		if strings.HasPrefix(strings.ToLower(attrs.Text(name)), "synthetic") {
			return true
		}
	}
	return false
}
