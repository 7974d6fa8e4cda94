package job

import "github.com/octsconv/octsconv/product"

// Inputs say what to read.
type Inputs struct {
	// Paths lists files, directories, which are searched in depth, and files of
	// names, with @ before them.
	Paths []string
	Read  product.Options
}

// Files returns the inputs at those paths, read with the default options.
func Files(paths ...string) Inputs { return Inputs{Paths: paths} }
