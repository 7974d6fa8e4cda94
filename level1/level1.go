package level1

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Read returns the scene that a dataset holds, or [product.ErrOtherLayout].
func Read(root *dataset.Group, opts product.Options) (*product.Swath, error) {
	return scene.FirstLayout(root, opts, readNASDA1A, readNASDA1B, readNASA)
}
