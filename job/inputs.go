package job

import (
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/product"
)

// Inputs say what to read.
type Inputs struct {
	// Paths lists files, directories, which are searched in depth, and files of
	// names, with @ before them.
	Paths []string
	// Where chooses among their products. A file that has none of those is skipped.
	Where Selection
	Read  product.Options
}

// Selection chooses products by place, time and sensor.
type Selection = catalog.Selection

// Files returns the inputs at those paths, read with the default options.
func Files(paths ...string) Inputs { return Inputs{Paths: paths} }
