package validate

import (
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/ceos"
)

// forCEOS drops what only the HDF form has, if the product is from a CEOS volume:
// a name and tie points. A Level-1 volume may also hold any choice of bands.
func (d description) forCEOS(root *dataset.Group) description {
	if !ceos.Is(root) {
		return d
	}
	for _, list := range [][]item{d.attrs, d.arrays} {
		for i, it := range list {
			switch {
			case slices.Contains([]string{"Product Name", "pxl", "det", "lat", "lon"}, it.name),
				strings.HasPrefix(it.name, "l1b_"):
				list[i].optional = true
			case it.name == "l1a_data", strings.HasSuffix(it.name, "Saturated Pixels"):
				list[i].shape = append([]int{0}, it.shape[1:]...)
			}
		}
	}
	return d
}

// reportLosses fails for each band or run of lines that a CEOS volume lacks.
func reportLosses(f *finding, root *dataset.Group) {
	for _, loss := range ceos.Losses(root) {
		f.fail(loss)
	}
}
