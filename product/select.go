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
	return fmt.Sprintf("no parameter %q: the product has %s", e.Name, Summarise(e.Known))
}

// Select returns the named items in the order of the names, or all of them if
// there are no names. Letter case counts only where it tells two items apart.
// A name that no item has stands for its spectrum: Rrs for Rrs_412, Rrs_443 and so on.
func Select[T interface{ parameter() Parameter }](items []T, names []string) ([]T, error) {
	if len(names) == 0 {
		return items, nil
	}
	known := Names(items)
	var picked []T
	taken := make([]bool, len(items))
	for _, name := range names {
		found := indexesOf(known, name)
		if found == nil {
			return nil, &UnknownParameterError{name, known}
		}
		for _, i := range found {
			if !taken[i] {
				picked = append(picked, items[i])
				taken[i] = true
			}
		}
	}
	return picked, nil
}

// Present returns those of the names that [Select] finds among the known ones.
func Present(known, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return indexesOf(known, name) == nil })
}

func indexesOf(known []string, name string) (found []int) {
	if i := indexOfName(known, name); i >= 0 {
		return []int{i}
	}
	for i, k := range known {
		if stem, ok := spectrumOf(k); ok && strings.EqualFold(stem, name) {
			found = append(found, i)
		}
	}
	return found
}

func indexOfName(known []string, name string) int {
	if i := slices.Index(known, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
}

// spectrumOf returns what comes before the wavelength in a name such as Rrs_443.
func spectrumOf(name string) (stem string, ok bool) {
	i := strings.LastIndexByte(name, '_')
	if i < 1 || wavelengthIn(name) == 0 {
		return "", false
	}
	return name[:i], true
}

// Summarise lists names for a message, with a long spectrum by its ends alone.
func Summarise(names []string) string {
	const longest = 12
	var items []string
	for len(names) > 0 {
		stem, isBand := spectrumOf(names[0])
		n := 1
		for isBand && n < len(names) {
			if next, _ := spectrumOf(names[n]); next != stem {
				break
			}
			n++
		}
		if n > longest {
			items = append(items, fmt.Sprintf("%s to %s (%d bands)", names[0], names[n-1], n))
		} else {
			items = append(items, names[:n]...)
		}
		names = names[n:]
	}
	return strings.Join(items, ", ")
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
