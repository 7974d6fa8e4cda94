package write

import (
	"context"
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

func writeNASA(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	bins, ok := products[0].(*product.Bins)
	if !ok {
		return errors.New(`the format nasa holds only bins; make them with "octsconv bin", or choose netcdf`)
	}
	root, err := level3.BuildNASABins(bins, opts.build())
	if err != nil {
		return err
	}
	opts.recordDigest(root, "source_sha256")
	root.Attrs.Set(cf.UserGlobals(opts.Attributes)...)
	if err := warnOfEditedMeans(bins, &opts); err != nil {
		return err
	}
	if err := netcdf.Write(ctx, out.Main(), root, netcdf.WriteOptions{Workers: opts.Workers}); err != nil ||
		!opts.Verify {
		return err
	}
	written, err := readNetCDF(out.Main())
	if err == nil {
		err = dataset.Compare(root, written)
	}
	if err != nil {
		return fmt.Errorf("verifying the output: %w", err)
	}
	return nil
}
