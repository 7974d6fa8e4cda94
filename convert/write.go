package convert

import (
	"context"
	"fmt"

	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
)

// WriteOptions say how to write a product. The zero value will do.
type WriteOptions struct {
	// Format is netcdf, hdf4, nasa, geotiff, png or csv. If it is empty, the
	// path's extension decides.
	Format string

	NoGeolocation bool // netCDF: leave out the position of each pixel
	Angles        bool // netCDF: add the sun's and the sensor's angles to a swath
	Verify        bool // read the output back and compare it
	Overwrite     bool // replace a file that is there

	// Warn, unless nil, is told what a user should hear.
	Warn func(string)
}

// Write writes a product, or a series of maps, to a file that appears whole or
// not at all. To write part of a product, see [product.Narrow].
func Write(ctx context.Context, path string, opts WriteOptions, products ...product.Product) error {
	format := write.FormatOf(path)
	if opts.Format != "" {
		var err error
		if format, err = write.ParseFormat(opts.Format); err != nil {
			return err
		}
	} else if format == "" {
		return fmt.Errorf("the extension of %s names no format", path)
	}
	created, err := release.Now()
	if err != nil {
		return err
	}
	_, err = write.Products(ctx, &output.Plan{Path: path, Overwrite: opts.Overwrite, Durable: opts.Verify}, products, write.Options{
		Format: format, Verify: opts.Verify, Warn: opts.Warn,
		Options: cf.Options{NoGeolocation: opts.NoGeolocation, Angles: opts.Angles, Software: release.Software(), Created: created},
	})
	return err
}
