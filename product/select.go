package product

import (
	"fmt"
	"slices"
	"strings"
)

// UnknownParameterError is a request for a parameter that a product lacks.
type UnknownParameterError struct {
	Name  string
	Known []string
}

func (e *UnknownParameterError) Error() string {
	if len(e.Known) == 0 {
		return fmt.Sprintf("no parameter %q: the product has none", e.Name)
	}
	return fmt.Sprintf("no parameter %q: the product has %s", e.Name, strings.Join(e.Known, ", "))
}

// Select returns the named items in the order of the names, or all of them if
// there are no names. Letter case counts only where it tells two items apart.
func Select[T interface{ parameter() Parameter }](items []T, names []string) ([]T, error) {
	if len(names) == 0 {
		return items, nil
	}
	known := Names(items)
	var picked []T
	taken := make([]bool, len(items))
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			i = slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
		}
		if i < 0 {
			return nil, &UnknownParameterError{name, known}
		}
		if !taken[i] {
			picked, taken[i] = append(picked, items[i]), true
		}
	}
	return picked, nil
}

// Names returns the names of parameters, fields or binned fields.
func Names[T interface{ parameter() Parameter }](items []T) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.parameter().Name
	}
	return names
}

func parameters[T interface{ parameter() Parameter }](items []T) []Parameter {
	list := make([]Parameter, len(items))
	for i, item := range items {
		list[i] = item.parameter()
	}
	return list
}
