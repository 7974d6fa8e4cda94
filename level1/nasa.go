package level1

import (
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// readNASA reads the Level 1B of any sensor, and the Level 1A of CZCS.
func readNASA(root *dataset.Group, _ product.Options) (*product.Swath, error) {
	if nasa.Is(root, "1b") {
		return nasa.ReadSwath(root, product.Level1B)
	}
	if !nasa.Is(root, "1a") || root.Find("band1") == nil {
		return nil, product.ErrOtherLayout
	}
	s, err := nasa.ReadSwath(root, product.Level1A)
	if err != nil {
		return nil, err
	}
	for _, f := range s.Fields {
		if band, ok := strings.CutPrefix(f.Name, "band"); ok {
			f.Parameter, f.Encoding = scene.Counts(f.Name, band), product.Encoding{}
		}
	}
	product.NameBands(s.Sensor, s.Fields)
	return s, nil
}
