package level2

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Read returns the scene that a dataset holds, or [product.ErrOtherLayout].
// NASDA's OC1 product has no flags until it gets them from [ShareFlags].
func Read(root *dataset.Group, opts product.Options) (*product.Swath, error) {
	return scene.FirstLayout(root, opts, readNASDA, readNASA)
}

func readNASA(root *dataset.Group, _ product.Options) (*product.Swath, error) {
	if !nasa.Is(root, "2") {
		return nil, product.ErrOtherLayout
	}
	return nasa.ReadSwath(root, product.Level2)
}
