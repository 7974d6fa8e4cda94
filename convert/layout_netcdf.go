package convert

import (
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/product"
)

// interpretNetCDF returns the products of a netCDF file that is not our own: by its
// agency's layout, or else by the CF conventions, or else as a container.
func interpretNetCDF(root *dataset.Group, opts product.Options) ([]product.Product, error) {
	p, err := interpret(root, product.FormatNetCDF, opts)
	if c, isContainer := p.(*product.Container); isContainer {
		return cf.Interpret(c), nil
	}
	if err == nil {
		return []product.Product{p}, nil
	}
	// A map that a server has saved again keeps its agency's title, and not its layout.
	products := cf.Interpret(&product.Container{Info: product.Info{Format: product.FormatNetCDF, Source: root}})
	if _, isMap := products[0].(*product.Map); isMap && opts.Validate() == nil {
		return products, nil
	}
	return nil, err
}
