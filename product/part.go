package product

import (
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// Part is a grid or a swath among the arrays of a [Container], as HDF-EOS files have them.
type Part struct {
	Name    string  // as the file calls it
	Product Product // a [*Map] or a [*Swath], whose Within is the container

	// Arrays are those of the container's Source that lie on it, unless they say so themselves, as CF's do.
	Arrays []PlacedArray
	// Latitude and Longitude are the arrays that hold a swath's positions as plain degrees, if any do.
	Latitude, Longitude *dataset.Variable
	// ReversedRows and ReversedColumns say that the arrays run against a map's grid.
	ReversedRows, ReversedColumns bool
}

// PlacedArray is an array, and its axes that run along the lines and the pixels of a [Part].
type PlacedArray struct {
	Variable            *dataset.Variable
	LineAxis, PixelAxis int
}

// Whole returns the container that the products are all the parts of, unchanged, or else nil.
func Whole(products []Product) *Container {
	if len(products) == 0 {
		return nil
	}
	c := products[0].About().Within
	if c == nil || !slices.EqualFunc(c.Parts, products, func(part Part, p Product) bool { return part.Product == p }) {
		return nil
	}
	return c
}

// NarrowWhole returns the container that the products are all the parts of, with only
// the named arrays and their coordinates, or whole if there are no names. It
// returns nil if there is no such container, or a name is not that of an array.
func NarrowWhole(products []Product, names []string) *Container {
	c := Whole(products)
	if c == nil || len(names) == 0 {
		return c
	}
	names = slices.Clone(names)
	for i := 0; i < len(names); i++ {
		for _, name := range coordinatesOf(c.Source, names[i]) {
			if !slices.Contains(names, name) && c.Source.Find(name) != nil {
				names = append(names, name)
			}
		}
	}
	narrowed, err := narrowContainer(*c, names)
	if err != nil {
		return nil
	}
	return narrowed
}

// coordinatesOf returns the names of the variables that an array's CF attributes refer to.
func coordinatesOf(root *dataset.Group, array string) (names []string) {
	for g := range root.All() {
		for _, v := range g.Variables {
			if !strings.EqualFold(v.Name, array) {
				continue
			}
			for _, attr := range []string{"coordinates", "bounds", "climatology", "grid_mapping"} {
				names = append(names, strings.Fields(strings.ReplaceAll(v.Attrs.Text(attr), ":", " "))...)
			}
			for _, d := range v.Dims {
				names = append(names, d.Name)
			}
		}
	}
	return names
}

// Having returns the products, less any part of a container that has none of the
// named parameters while another part has some.
func Having(products []Product, names []string) []Product {
	lacksAll := func(p Product) bool {
		has := func(name string) bool {
			_, err := Select(p.Parameters(), []string{name})
			return err == nil
		}
		return p.About().Within != nil && !slices.ContainsFunc(names, has)
	}
	if kept := slices.DeleteFunc(slices.Clone(products), lacksAll); len(kept) > 0 {
		return kept
	}
	return products
}
