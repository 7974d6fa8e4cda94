package convert

import (
	"context"

	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/product"
)

// OpenContainer opens an HDF4 or netCDF file as a [product.Container], whatever
// its layout. It shows what is in a file that [Open] refuses as a product.
func OpenContainer(ctx context.Context, path string) (*File, error) {
	f, c := &File{Path: path}, &product.Container{}
	in, err := f.unwrap(ctx)
	switch {
	case err != nil:
	case hdfmap.Detect(in.head):
		var file *hdfmap.File
		file, err = hdfmap.NewReader(in, in.size, path)
		if err == nil {
			f.closers, c.Format, c.Source = append(f.closers, file), product.FormatHDF4, file.Root
		}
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
