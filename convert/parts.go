package convert

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/eos"
	"github.com/octsconv/octsconv/internal/layout/jaxa"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// productsOfHDF4 returns the one product of an HDF4 file, or the grids and swaths of an HDF-EOS file.
func productsOfHDF4(root *dataset.Group, opts product.Options) ([]product.Product, error) {
	p, err := interpret(root, product.FormatHDF4, opts)
	if err != nil {
		return nil, err
	}
	if c, ok := p.(*product.Container); ok {
		eos.AddParts(c)
		return partsOf(c), nil
	}
	return []product.Product{p}, nil
}

// partsOf returns the parts of a container, or the container itself if it has none.
func partsOf(c *product.Container) []product.Product {
	if len(c.Parts) == 0 {
		return []product.Product{c}
	}
	products := make([]product.Product, len(c.Parts))
	for i, part := range c.Parts {
		products[i] = part.Product
	}
	return products
}

// convertedEOS returns the grids and swaths in our netCDF of an HDF-EOS file, with the
// values that it has now. It returns nil for any other file, and for one that has been cut
// or rearranged, of which only its own coordinates can tell.
func convertedEOS(root *dataset.Group, opts product.Options) []product.Product {
	if scene.MetadataText(root.Attrs, "StructMetadata") == "" {
		return nil
	}
	whole := cf.ReadContainer(root)
	source, err := cf.Restore(root)
	if whole == nil || err != nil || source.Format != product.FormatHDF4 {
		return nil
	}
	opts.Scaling = cmp.Or(opts.Scaling, cf.ChosenScaling(root))
	products, err := productsOfHDF4(source.Root, opts)
	if err != nil || products[0].About().Within == nil || cf.PartsHaveMoved(root, products[0].About().Within) {
		return nil
	}
	for _, part := range products[0].About().Within.Parts {
		whole.Parts = append(whole.Parts, product.Part{Name: part.Name, Product: part.Product})
		info := part.Product.About()
		info.Within = whole
		info.History = whole.History
	}
	whole.Format = product.FormatNetCDF
	return products
}

// readUnmarked reads a file that no signature identifies, if its name does.
func (f *File) readUnmarked(in contents) error {
	foreign := explainForeign(in)
	m, err := jaxa.Read(in, in.size, filepath.Base(f.Path), f.options)
	if errors.Is(err, product.ErrOtherLayout) || damage.IsWebPage(in.head) {
		return foreign
	}
	if err == nil {
		f.Products = []product.Product{m}
	}
	return err
}
