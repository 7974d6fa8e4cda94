// Package level1 reads Level-1 scenes: counts (1A) and radiances (1B), in
// NASDA's layouts for OCTS and in NASA's.
package level1

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/scene"
	"github.com/octsconv/octsconv/product"
)

// Read returns the scene that a dataset holds, or [product.ErrOtherLayout].
func Read(root *dataset.Group, opts product.Options) (*product.Swath, error) {
	return scene.FirstLayout(root, opts, readNASDA1A, readNASDA1B, readNASA)
}
