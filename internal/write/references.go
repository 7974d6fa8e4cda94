package write

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/container/kerchunk"
	"github.com/octsconv/octsconv/internal/container/unpack"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
)

// writeReferences writes what the netCDF of a product would hold as ranges of bytes in its HDF4 file.
func writeReferences(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	p := products[0]
	info := p.About()
	switch {
	case info.Format != product.FormatHDF4:
		return errors.New("references are written only for the products of HDF4 files")
	case info.Source == nil || info.Within != nil || isChanged(p):
		return errors.New("references show the values as they are stored, and cannot cut, mask or calculate")
	}
	root, err := cf.Describe([]product.Product{asStored(p)}, opts.description())
	if err != nil {
		return err
	}
	origins := cf.AsStored(root)
	var renamed []string
	for _, v := range root.Variables {
		if v.Attrs.Has("value_slope") {
			renamed = append(renamed, v.Name)
		}
	}
	if renamed != nil {
		opts.warn("references cannot decode " + product.Summarise(renamed) +
			": they are the stored numbers, and the comment of each has its formula")
	}
	addresses := map[string]string{}
	return kerchunk.Write(ctx, out.Main(), root, kerchunk.Options{
		Origins: origins,
		URL: func(path string, size int64) (address string, err error) {
			if addresses[path] == "" {
				addresses[path], err = opts.addressOf(filepath.FromSlash(path), size)
			}
			return addresses[path], err
		},
		LeftOut: func(paths []string) {
			opts.warn("left out " + product.Summarise(paths) + ": the file has no plain or deflated bytes for them, " +
				"and they are too large to inline")
		},
	})
}

// isChanged reports whether a product has values that are not those of its file.
func isChanged(p product.Product) bool {
	var fields []*product.Field
	switch p := p.(type) {
	case *product.Swath:
		fields = p.Fields
	case *product.Map:
		fields = p.Fields
	}
	return slices.ContainsFunc(fields, func(f *product.Field) bool { return f.Origin == nil })
}

// asStored returns a map that was turned to begin at the date line as its file has
// it, with longitudes that run on past 180. Any other product is returned as it is.
func asStored(p product.Product) product.Product {
	turned, ok := p.(*product.Map)
	if !ok || turned.FirstColumn == 0 {
		return p
	}
	m := *turned
	m.Grid.X0 += 360 - float64(m.FirstColumn)*m.Grid.DX
	m.Fields = slices.Clone(m.Fields)
	for i, f := range m.Fields {
		stored := *f
		stored.Stored = f.Stored.Roll(-m.FirstColumn)
		m.Fields[i] = &stored
	}
	m.FirstColumn = 0
	return &m
}

// addressOf returns where a reader will find a file that was read as having that size.
func (o *Options) addressOf(path string, size int64) (string, error) {
	if err := checkPlainFile(path, size); err != nil {
		return "", err
	}
	path, err := filepath.Abs(path)
	if o.BaseURL == "" || err != nil {
		return path, err
	}
	within, err := filepath.Rel(cmp.Or(o.InputFolder, filepath.Dir(path)), path)
	if err != nil {
		return "", err
	}
	steps := strings.Split(filepath.ToSlash(within), "/")
	if strings.HasPrefix(strings.ToLower(o.BaseURL), "http") { // other schemes take names as they are
		for i, step := range steps {
			steps[i] = url.PathEscape(step)
		}
	}
	return strings.TrimSuffix(o.BaseURL, "/") + "/" + strings.Join(steps, "/"), nil
}

// CommonFolder returns the deepest folder that is or holds each of the paths, as an absolute path.
// Paths at which there is nothing do not count.
func CommonFolder(paths []string) (common string) {
	for _, path := range paths {
		info, statErr := os.Stat(path)
		folder, absErr := filepath.Abs(path)
		if statErr != nil || absErr != nil {
			continue
		}
		if !info.IsDir() {
			folder = filepath.Dir(folder)
		}
		common = cmp.Or(common, folder)
		for common != filepath.Dir(common) && !isWithin(folder, common) {
			common = filepath.Dir(common)
		}
	}
	return common
}

func isWithin(path, folder string) bool {
	within, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(within)
}

// checkPlainFile refuses a file whose bytes on disk are not those that were read.
func checkPlainFile(path string, size int64) error {
	elsewhere := fmt.Errorf("%s is not a file of its own on disk, so no range of bytes can be given; unpack it first",
		filepath.Base(path))
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return elsewhere
	}
	if info.Size() == size {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	head := make([]byte, 16)
	n, _ := file.Read(head) // what cannot be read is no wrapper
	if wrapper, wrapped := unpack.Detect(head[:n]); wrapped {
		return fmt.Errorf("%s is compressed as a whole by %s, so no range of its bytes holds an array; unpack it first",
			filepath.Base(path), wrapper)
	}
	return elsewhere
}
