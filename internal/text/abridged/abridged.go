// Package abridged names the first few of many things in a message, and counts the rest.
package abridged

import (
	"fmt"
	"strings"
)

const named = 5

// List counts its items, and keeps only those that it will name. The zero List is empty.
type List struct {
	first []string
	n     int
}

// Of returns the list of those items.
func Of(items []string) *List {
	return &List{items[:min(len(items), named):min(len(items), named)], len(items)}
}

// Addf adds an item, which is formatted only if it is to be named.
func (l *List) Addf(format string, args ...any) {
	if l.n < named {
		l.first = append(l.first, fmt.Sprintf(format, args...))
	}
	l.n++
}

// Len returns the number of items.
func (l *List) Len() int { return l.n }

// Join returns the first items, as in "a, b, c, d, e, and 3 more".
func (l *List) Join(separator string) string {
	text := strings.Join(l.first, separator)
	if l.n > len(l.first) {
		text += fmt.Sprintf("%sand %d more", separator, l.n-len(l.first))
	}
	return text
}

// String joins the items with commas.
func (l *List) String() string { return l.Join(", ") }
