package convert

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/product"
)

// OpenContainer opens an HDF4 or netCDF file as a [product.Container], whatever
// its layout. It shows what is in a file that [Open] refuses as a product.
func OpenContainer(ctx context.Context, path string) (*File, error) {
	o := new(Opener)
	f, err := o.OpenContainer(ctx, path)
	if err != nil {
		return nil, errors.Join(err, o.Close())
	}
	f.closers = slices.Insert(f.closers, 0, io.Closer(o))
	return f, nil
}

// OpenContainer is like the function of that name, for the Opener's files.
func (o *Opener) OpenContainer(ctx context.Context, path string) (*File, error) {
	f := &File{Path: path, opener: o}
	c := &product.Container{}
	in, err := f.unwrap(ctx)
	switch {
	case err != nil:
	case filetree.Kind(in.head) != "":
		err = explainForeign(in)
	case hdfmap.Detect(in.head):
		c.Format = product.FormatHDF4
		c.Source, err = f.openHDF4(in)
	case netcdf.Detect(in.head):
		c.Format = product.FormatNetCDF
		c.Source, err = netcdf.NewReader(in, in.size)
	default:
		err = explainForeign(in)
	}
	if err == nil {
		err = checkExpansion(c.Source, in.size)
	}
	if err != nil {
		_ = f.Close()
		return nil, err
	}
	f.Products = []product.Product{c}
	return f, nil
}
