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
var layouts = []func(*dataset.Group, product.Options) (product.Product, error){
	ceos.Read, layout(level1.Read), layout(level2.Read), layout(level3.ReadBins), layout(level3.ReadMap),
}

func layout[P product.Product](
	read func(*dataset.Group, product.Options) (P, error),
) func(*dataset.Group, product.Options) (product.Product, error) {
	return func(root *dataset.Group, opts product.Options) (product.Product, error) { return read(root, opts) }
}

// interpret returns the product that a dataset holds, or else a container.
func interpret(root *dataset.Group, format product.Format, opts product.Options) (product.Product, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	for _, read := range layouts {
		p, err := read(root, opts)
		if errors.Is(err, product.ErrOtherLayout) {
			continue
		} else if err != nil {
			return nil, err
		}
		p.About().Format = format
		return p, nil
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
