package convert

import (
	"context"
	"fmt"

	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
)

// WriteOptions say how to write a product. The zero value will do.
type WriteOptions struct {
	// Format is netcdf, zarr, hdf4, nasa, geotiff, png, svg, pdf, gif, csv, parquet or references.
	// If it is empty, the path's extension decides.
	Format string

	NoGeolocation bool // netCDF: leave out the position of each pixel
	Angles        bool // netCDF: add the sun's and the sensor's angles to a swath
	Verify        bool // read the output back and compare it
	Overwrite     bool // replace a file that is there

	// BaseURL is, for the format references, the address under which the folder that holds
	// all the inputs will be served. If it is empty, references give absolute paths.
	BaseURL string

	// Attributes are what only the user knows, such as creator_name and license. A
	// name is that of a global attribute, or VARIABLE:NAME. See [ParseAttribute].
	Attributes map[string]string
	// Command is recorded in the history of the output. It should hold no path.
	Command string

	// Figure says how to draw a format that is a picture.
	Figure render.Options

	// Warn, unless nil, is told what a user should hear.
	Warn func(string)
}

// FormatOf returns the format that a path's extension stands for, or "".
func FormatOf(path string) string { return string(write.FormatOf(path)) }

// Write writes a product, or a series of maps, to a file that appears whole or
// not at all. To write part of a product, see [product.Narrow].
func Write(ctx context.Context, path string, opts WriteOptions, products ...product.Product) error {
	format := write.FormatOf(path)
	if opts.Format != "" {
		var err error
		format, err = write.ParseFormat(opts.Format)
		if err != nil {
			return err
		}
	} else if format == "" {
		return fmt.Errorf("the extension of %s names no format", path)
	}
	opts.Format = string(format)
	options := write.Options{Choices: write.Choices(opts)}
	if err := options.Prepare(); err != nil {
		return err
	}
	plan := &output.Plan{Path: path, Overwrite: opts.Overwrite, Durable: opts.Verify}
	_, err := write.Products(ctx, plan, products, options)
	return err
}
