package write

import (
	"context"
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/zarr"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
)

// writeZarr writes the variables and attributes of the netCDF output as a store.
func writeZarr(ctx context.Context, out *output.Folder, products []product.Product, opts Options) error {
	root, err := cf.Describe(products, opts.description())
	if err != nil {
		return err
	}
	warnOfNoAngles(products[0], &opts)
	err = zarr.Write(ctx, out.Create, root, opts.Workers)
	if err != nil || !opts.Verify {
		return err
	}
	var written *dataset.Group
	written, err = zarr.Open(out.FS(), ".")
	if err == nil {
		err = verifyDescribed(written, root, products)
	}
	if err != nil {
		return fmt.Errorf("verifying the output: %w", err)
	}
	return nil
}
