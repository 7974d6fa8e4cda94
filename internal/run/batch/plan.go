package batch

import (
	"io/fs"
	"os"
	"path/filepath"

	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
)

// Plan returns the plan for an output made from those files: Out itself if that
// is a file, or else the file of that name, without an extension, in it.
func (r *Run) Plan(name string, from []string) *output.Plan {
	path := r.Out
	if !r.OneFile {
		path = filepath.Join(r.Out, name+r.Format().Extension())
	}
	return &output.Plan{
		Path:       path,
		Key:        r.Key,
		FormerKeys: r.FormerKeys,
		Inputs:     from,
		Stat:       r.Stat,
		IsInput:    r.Reads,
		Overwrite:  r.Write.Overwrite,
		Named:      r.OneFile,
		Durable:    r.Write.Verify,
	}
}

// Format returns the format of the products that are written.
func (r *Run) Format() write.Format { return write.Format(r.Write.Format) }

// SameAsFormer reports whether the first release made the same values of these
// products as we do, so that its outputs are still up to date. It did not where
// a default has been corrected since: masks, quality levels, positions and the
// scaling of other missions' arrays.
func SameAsFormer(products ...product.Product) bool {
	for _, p := range products {
		if p.About().Within != nil { // the first release took its file for a bare container
			return false
		}
		switch p := p.(type) {
		case *product.Swath:
			if p.Layout == product.LayoutNASA || p.Layout == product.LayoutCF {
				return false
			}
		case *product.Bins:
			if p.Quality != nil {
				return false
			}
		case *product.Container:
			return false
		}
	}
	return true
}

// isOwnOutput returns the test that keeps a search from finding what this
// job has written: the output, or what the same request left in it.
func (r *Run) isOwnOutput() func(string, fs.FileInfo) bool {
	out, err := os.Stat(r.Out)
	keys := append([]string{r.Key}, r.FormerKeys...)
	return func(path string, info fs.FileInfo) bool {
		if err != nil {
			return false
		}
		if os.SameFile(info, out) {
			return info.IsDir() || output.MadeBy(path, keys)
		}
		return r.inputs.has(out) && output.MadeBy(path, keys)
	}
}
