// Package write puts products into a file of any format.
package write

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/zarr"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
)

// Format is a kind of output, as --format spells it.
type Format string

// The formats.
const (
	NetCDF  Format = "netcdf"
	Zarr    Format = "zarr"
	HDF4    Format = "hdf4"
	NASA    Format = "nasa"
	GeoTIFF Format = "geotiff"
	PNG     Format = "png"
	CSV     Format = "csv"
	Parquet Format = "parquet"

	References Format = "references"
)

// writer fills an output. Unless it says otherwise in the table, it gets one product.
type writer func(context.Context, *output.Set, []product.Product, Options) error

type entry struct {
	format     Format
	extensions []string // the first is the one to give
	write      writer
	// writeFolder takes the place of write for a format whose output is a folder.
	writeFolder func(context.Context, *output.Folder, []product.Product, Options) error

	series     bool // takes several products
	verifies   bool // heeds Options.Verify
	containers bool // holds all of a container, and so all its parts
	attributes bool // heeds Options.Attributes
}

// formats lists the formats. Of those that share an extension, it means the first.
var formats = []entry{
	{
		format: NetCDF, extensions: []string{".nc", ".nc4"}, write: writeNetCDF,
		series: true, verifies: true, containers: true, attributes: true,
	},

	{
		format: Zarr, extensions: []string{zarr.Extension}, writeFolder: writeZarr,
		series: true, verifies: true, containers: true, attributes: true,
	},

	{format: HDF4, extensions: []string{".hdf", ".h4"}, write: writeHDF4, containers: true, verifies: true},

	{format: References, extensions: []string{".json"}, write: writeReferences, containers: true},

	{format: NASA, extensions: []string{".nc"}, write: writeNASA, verifies: true, attributes: true},

	{format: GeoTIFF, extensions: []string{".tif", ".tiff"}, write: writeGeoTIFF},

	{format: PNG, extensions: []string{".png"}, write: writePNG},

	{format: SVG, extensions: []string{".svg"}, write: writePNG},

	{format: PDF, extensions: []string{".pdf"}, write: writePNG},

	{format: GIF, extensions: []string{".gif"}, write: writeGIF, series: true},

	{format: CSV, extensions: []string{".csv"}, write: writeCSV},

	{format: Parquet, extensions: []string{".parquet"}, write: writeParquet, attributes: true},
}

func (f Format) entry() entry {
	for _, e := range formats {
		if e.format == f {
			return e
		}
	}
	return entry{extensions: []string{""}}
}

// ParseFormat returns the format of that name.
func ParseFormat(name string) (Format, error) {
	var names []string
	for _, e := range formats {
		if strings.EqualFold(name, string(e.format)) {
			return e.format, nil
		}
		names = append(names, string(e.format))
	}
	return "", fmt.Errorf("no format %q: there are %s", name, strings.Join(names, ", "))
}

// FormatOf returns the format that a path's extension stands for, or "".
func FormatOf(path string) Format {
	for _, e := range formats {
		if e.format.Fits(path) {
			return e.format
		}
	}
	return ""
}

// foreignExtensions are well known as those of files, and may stand for no format that a job writes.
var foreignExtensions = strings.Fields(`.jpg .jpeg .gif .bmp .webp .svg .pdf .eps .ps .mp4 .jp2 .gtiff .geotiff .cog
	.h5 .hdf5 .he5 .hdf4 .he4 .cdf .nc3 .netcdf .grb .grib .grib2 .mat .npy .npz .parquet
	.txt .tsv .dat .asc .xls .xlsx .json .geojson .xml .html .kml .kmz .shp .gpkg .zip .gz .bz2 .tar .tgz`)

// UnwrittenExtension returns a warning if a path that will become a directory
// looks like the name of a file, and otherwise "".
func UnwrittenExtension(path string) string {
	extension := strings.ToLower(filepath.Ext(path))
	if !slices.Contains(foreignExtensions, extension) {
		return ""
	}
	return fmt.Sprintf(
		"%s names no format that this command writes, so %s is made a directory; "+
			"see option Format, or end the name with / to mean a directory",
		extension, path,
	)
}

// IsSetByName reports whether an output's extension alone chooses the format, for a
// job that writes those formats. The first release made a folder of any name but
// .nc, .hdf, .tif, .png and .csv, so a later extension counts only where it can be
// written, and .json only if references are asked for.
func (f Format) IsSetByName(writable []string) bool {
	if slices.Contains([]Format{NetCDF, HDF4, GeoTIFF, PNG, CSV}, f) {
		return true
	}
	return f != References && slices.Contains(writable, string(f))
}

// Fits reports whether the path has one of the format's extensions.
func (f Format) Fits(path string) bool {
	for _, extension := range f.entry().extensions {
		if strings.EqualFold(filepath.Ext(path), extension) {
			return true
		}
	}
	return false
}

// Extension returns the extension to give a file of the format.
func (f Format) Extension() string { return f.entry().extensions[0] }

// HoldsSeries reports whether one file can hold several maps.
func (f Format) HoldsSeries() bool { return f.entry().series }

// HoldsContainer reports whether one file holds all the arrays of a container.
func (f Format) HoldsContainer() bool { return f.entry().containers }

// Verifies reports whether a file can be read back and compared.
func (f Format) Verifies() bool { return f.entry().verifies }

// Products writes products as planned, and returns the files. After an error there are none.
func Products(ctx context.Context, plan *output.Plan, products []product.Product, opts Options) ([]string, error) {
	e := Format(opts.Format).entry()
	if whole := product.Whole(products); whole != nil && e.containers {
		products = []product.Product{whole}
	}
	switch {
	case e.format == "":
		return nil, fmt.Errorf("no format %q", opts.Format)
	case len(products) == 0:
		return nil, errors.New("there is no product to write")
	case len(products) > 1 && !e.series:
		return nil, fmt.Errorf(
			"a %s file holds one product, not %d; give a directory as the output",
			opts.Format, len(products),
		)
	case opts.Verify && !e.verifies:
		return nil, fmt.Errorf("a %s file cannot be verified", opts.Format)
	}
	if len(opts.Attributes) > 0 && !e.attributes {
		opts.warn(fmt.Sprintf("option Attributes is not used, as a %s file has no place for them", opts.Format))
	}
	opts.inputs = plan.Inputs
	if e.writeFolder != nil {
		out, err := plan.CreateFolder()
		if err != nil {
			return nil, err
		}
		defer out.Discard()
		return commit(ctx, out.Commit, []string{plan.Path}, e.writeFolder(ctx, out, products, opts))
	}
	out, err := plan.Create()
	if err != nil {
		return nil, err
	}
	defer out.Discard()
	err = e.write(ctx, out, products, opts)
	return commit(ctx, out.Commit, out.Paths(), err)
}

// commit gives an output its name and returns its paths, unless writing it ended in an error.
func commit(ctx context.Context, rename func() error, paths []string, err error) ([]string, error) {
	if _, reading := errors.AsType[*dataset.ReadError](err); reading && errors.Is(err, dataset.ErrUnsupported) {
		err = fmt.Errorf("%w; option SkipUnsupported converts the rest", err)
	}
	if err != nil {
		return nil, output.Explain(paths[0], err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := rename(); err != nil {
		return nil, err
	}
	return paths, nil
}

// IsStore reports whether an output of that name is one Zarr store, and not a directory to
// write into. A name that ends in a slash is one only if a store is there, as a shell completes it.
func IsStore(path string) bool {
	if !zarr.HasExtension(path) {
		return false
	}
	_, err := os.Stat(filepath.Join(path, zarr.MetadataName))
	return err == nil || !os.IsPathSeparator(path[len(path)-1])
}
