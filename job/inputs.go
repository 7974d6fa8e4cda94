package job

import (
	"io/fs"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/product"
)

// Inputs say what to read.
type Inputs struct {
	// Paths lists files; directories and tar or zip archives, which are searched in
	// depth; and, with @ before them, files of names and CSV catalogues.
	Paths []string
	// FS, unless nil, holds all of those in place of the disk. Outputs go to the disk.
	FS fs.FS
	// Where chooses among their products. A file that has none of those is skipped.
	Where Selection
	Read  product.Options
	// Calc adds parameters to each product as it is read, and converts units. A product that
	// lacks a parameter for a step goes without that step, unless every input lacks it.
	Calc calc.Options
}

// Selection chooses products by place, time and sensor.
type Selection = catalog.Selection

// Files returns the inputs at those paths, read with the default options.
func Files(paths ...string) Inputs { return Inputs{Paths: paths} }
