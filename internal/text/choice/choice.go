// Package choice reads the name of one of a few choices.
package choice

import (
	"fmt"
	"strings"
)

// Parse returns the choice whose String is text, in any letter case.
func Parse[T fmt.Stringer](what, text string, choices ...T) (T, error) {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = choice.String()
		if strings.EqualFold(names[i], text) {
			return choice, nil
		}
	}
	var zero T
	return zero, fmt.Errorf("unknown %s %q: choose from %s", what, text, strings.Join(names, ", "))
}
