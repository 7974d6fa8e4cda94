package product

import (
	"github.com/octsconv/octsconv/dataset"
)

// Part is a grid or a swath among the arrays of a [Container], as HDF-EOS files have them.
type Part struct {
	Name    string  // as the file calls it
	Product Product // a [*Map] or a [*Swath], whose Within is the container

	// Arrays are those of the container's Source that lie on it.
	Arrays []*dataset.Variable
	// Rows and Columns are the dimensions of the arrays along its lines and pixels.
	Rows, Columns dataset.Dim
	// ReversedRows and ReversedColumns say that the arrays run against a map's grid.
	ReversedRows, ReversedColumns bool
}
