package convert

import (
	"errors"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

// layouts lists the readers of what a dataset may hold.
var layouts = []scene.Layout[product.Product]{
	ceos.Read, layout(level1.Read), layout(level2.Read), layout(level3.ReadBins), layout(level3.ReadMap),
}

func layout[P product.Product](read scene.Layout[P]) scene.Layout[product.Product] {
	return func(root *dataset.Group, opts product.Options) (product.Product, error) { return read(root, opts) }
}

// interpret returns the product that a dataset holds, or else a container.
func interpret(root *dataset.Group, format product.Format, opts product.Options) (product.Product, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	p, err := scene.FirstLayout(root, opts, layouts...)
	if err == nil {
		p.About().Format = format
		return p, nil
	}
	if !errors.Is(err, product.ErrOtherLayout) {
		return nil, err
	}
	c := &product.Container{Info: product.Info{Format: format, Source: root}}
	for g := range root.All() {
		for _, t := range g.Tables {
			if t.External != nil && t.External.Err != nil {
				c.Warn("left out the table " + t.Name + ": " + t.External.Err.Error())
			}
		}
	}
	if format == product.FormatHDF4 {
		c.Scaling = opts.Scaling
		scene.ReportHDF4Rules(&c.Info)
	}
	return c, nil
}
