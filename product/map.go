package product

import (
	"fmt"
	"image/color"

	"github.com/octsconv/octsconv/mapproj"
)

// Map is a product on a regular grid. The lines of its fields are the grid's
// rows, from the top.
type Map struct {
	Info
	Grid   mapproj.Grid
	Fields []*Field

	// Misfit is how far, in cells, the grid lies at worst from the positions
	// that the file gives for it.
	Misfit float64
	// Palettes holds the file's own colours for each stored byte, by field name.
	Palettes map[string][]color.RGBA
	// FirstColumn is the column of each field's Origin that its Stored begins
	// with, where the file does not start at the grid's western edge.
	FirstColumn int
}

// Parameters lists the map's fields.
func (m *Map) Parameters() []Parameter { return parameters(m.Fields) }

// Whole returns the window that covers the map.
func (m *Map) Whole() Window { return Window{Lines: m.Grid.Rows, Pixels: m.Grid.Cols} }

// Field returns the field of that name, or nil.
func (m *Map) Field(name string) *Field { return fieldNamed(m.Fields, name) }

// Bounds returns the box around the map's outer edges.
func (m *Map) Bounds() Bounds {
	south, north, west, east := m.Grid.Bounds()
	return Bounds{south, north, west, east}
}

// Check reports whether the grid is sound and every field fits it.
func (m *Map) Check() error {
	if err := m.Grid.Validate(); err != nil {
		return fmt.Errorf("the map's grid: %w", err)
	}
	return checkFields(m.Fields, m.Grid.Rows, m.Grid.Cols)
}
