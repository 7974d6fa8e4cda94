package write

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

// writeHDF4 rebuilds the HDF4 file that a product came from, if there was one,
// and otherwise puts it in NASDA's layout.
func writeHDF4(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	p := products[0]
	root, err := originalHDF4(p.About(), &opts)
	if err != nil {
		return err
	}
	isNew := root == nil
	if isNew {
		root, err = buildNASDA(p, opts.build())
		if err != nil {
			return err
		}
		opts.recordDigest(root, "octsconv Source SHA-256")
	} else if p.About().Layout == product.LayoutCF && hasMoved(p, root) {
		opts.warn(
			"the coordinates or times are not those that the rebuilt product's tie points and attributes give; " +
				"an edit to them does not arrive, and reordered values are now misplaced",
		)
	}
	if err := warnOfEditedMeans(p, &opts); err != nil {
		return err
	}
	root = nameExternals(root, filepath.Base(out.Path()), isNew || opts.SharedFolder)
	if err := checkExternals(root, out.Path(), &opts); err != nil {
		return err
	}
	err = hdfmap.Write(ctx, out.Main(), root, hdfmap.WriteOptions{
		Name:       root.Attrs.Text("Product Name"),
		External:   func(name string) (io.WriterAt, error) { return out.Beside(name) },
		KeepAbsent: true,
	})
	if err != nil || !opts.Verify {
		return err
	}
	if err := verifyHDF4(out, root); err != nil {
		return fmt.Errorf("verifying the output: %w", err)
	}
	return nil
}

// originalHDF4 returns the HDF4 file that a product is the whole of, or nil.
func originalHDF4(info *product.Info, opts *Options) (*dataset.Group, error) {
	switch {
	case info.Source == nil || info.Within != nil:
		return nil, nil
	case info.Layout != product.LayoutCF:
		if info.Format != product.FormatHDF4 || info.Incomplete != "" {
			return nil, nil
		}
		return info.Source, nil
	case info.Incomplete != "" && !info.Source.Attrs.Has("incomplete"):
		return nil, nil // the file is whole, and a part of it was asked for
	}
	original, err := cf.Restore(info.Source)
	switch {
	case errors.Is(err, cf.ErrNoSource):
		if strings.Contains(info.Source.Attrs.Text("source"), "read from "+string(product.FormatHDF4)) {
			opts.warn(
				"the file has lost its groups, as it does when xarray saves it, " +
					"so this is a new product and not its source; edit the file in place to rebuild that",
			)
		}
		return nil, nil
	case err != nil || original.Format != product.FormatHDF4:
		return nil, err
	case cf.IsUpsideDown(info.Source):
		return nil, errors.New(
			"the map's rows have been reversed, so its source would be rebuilt upside down; reverse them again",
		)
	}
	return original.Root, nil
}

// warnOfEditedMeans is for the layouts that hold only sums.
func warnOfEditedMeans(p product.Product, opts *Options) error {
	b, ok := p.(*product.Bins)
	if !ok {
		return nil
	}
	remarks, err := cf.EditedMeans(b, b.Len())
	for _, text := range remarks {
		opts.warn(text)
	}
	return err
}

func buildNASDA(p product.Product, opts product.BuildOptions) (*dataset.Group, error) {
	switch p := p.(type) {
	case *product.Swath:
		if p.Level == product.Level2 {
			return level2.BuildNASDA(p, opts)
		}
		return level1.BuildNASDA(p, opts)
	case *product.Bins:
		return level3.BuildNASDABins(p, opts)
	case *product.Map:
		return level3.BuildNASDAMap(p, opts)
	}
	return nil, errors.New("a file of no known layout can be written as HDF4 only whole, and only if it came from HDF4")
}

func (o *Options) build() product.BuildOptions {
	return product.BuildOptions{Created: o.Created, Warn: o.Warn}
}

// recordDigest adds the source's SHA-256, if it was taken, to a product in an agency's layout.
func (o *Options) recordDigest(root *dataset.Group, name string) {
	if o.SourceSHA256 != "" {
		root.Attrs.SetText(name, o.SourceSHA256+"\x00")
	}
}
