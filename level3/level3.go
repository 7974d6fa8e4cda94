package level3

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// ReadBins returns the binned product that a dataset holds, or
// [product.ErrOtherLayout]. Parameters whose external files cannot be read are
// listed as absent, with a warning.
func ReadBins(root *dataset.Group, opts product.Options) (*product.Bins, error) {
	return scene.FirstLayout(root, opts, readNASDABins, readNASABins)
}

// ReadMap returns the map that a dataset holds, or [product.ErrOtherLayout].
func ReadMap(root *dataset.Group, opts product.Options) (*product.Map, error) {
	return scene.FirstLayout(root, opts, readNASDABinnedMap, readNASDAMap, readNASAImage, readNASAMap)
}
