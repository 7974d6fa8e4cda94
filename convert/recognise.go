package convert

import (
	"errors"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/ceos"
	"github.com/octsconv/octsconv/internal/cf"
	"github.com/octsconv/octsconv/internal/netcdf"
	"github.com/octsconv/octsconv/internal/tape/crcst"
	"github.com/octsconv/octsconv/internal/tape/ocetape"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

// containers lists the kinds of file. Each read sets the file's products.
var containers = []struct {
	detect func(head []byte) bool
	read   func(*File, contents) error
}{
	{hdfmap.Detect, readHDF4},
	{netcdf.Detect, readNetCDF},
	{ceos.Detect, readCEOS},
	{crcst.Format.Recognise, readTape(crcst.Read)},
	{ocetape.Format.Recognise, readTape(ocetape.Read)},
}

// layouts lists the readers of what a dataset may hold.
var layouts = []func(*dataset.Group, product.Options) (product.Product, error){
	ceos.Read, layout(level1.Read), layout(level2.Read), layout(level3.ReadBins), layout(level3.ReadMap),
}

func layout[P product.Product](read func(*dataset.Group, product.Options) (P, error)) func(*dataset.Group, product.Options) (product.Product, error) {
	return func(root *dataset.Group, opts product.Options) (product.Product, error) { return read(root, opts) }
}

func isRecognised(head []byte) bool {
	for _, c := range containers {
		if c.detect(head) {
			return true
		}
	}
	return false
}

func (f *File) read(in contents) error {
	for _, c := range containers {
		if c.detect(in.head) {
			return c.read(f, in)
		}
	}
	return explainForeign(in)
}

func readHDF4(f *File, in contents) error {
	file, err := hdfmap.NewReader(in, in.size, f.Path)
	if err != nil {
		return err
	}
	f.closers = append(f.closers, file)
	if err := checkExpansion(file.Root, in.size); err != nil {
		return err
	}
	for g := range file.Root.All() {
		for _, t := range g.Tables {
			if x := t.External; x != nil && x.Path != "" && !slices.Contains(f.Others, x.Path) {
				f.Others = append(f.Others, x.Path)
			}
		}
	}
	p, err := interpret(file.Root, product.FormatHDF4, f.options)
	f.Products = []product.Product{p}
	return err
}

func readNetCDF(f *File, in contents) error {
	root, err := netcdf.NewReader(in, in.size)
	if err != nil {
		return explainDamage(in, err)
	}
	if err := checkExpansion(root, in.size); err != nil {
		return err
	}
	if f.Products, err = cf.Read(root); errors.Is(err, product.ErrOtherLayout) {
		f.Products = make([]product.Product, 1)
		f.Products[0], err = interpret(root, product.FormatNetCDF, f.options)
	}
	if err != nil {
		return err
	}
	for _, p := range f.Products {
		p.About().Format = product.FormatNetCDF
	}
	warnOfUnread(f.Products[0].About(), root)
	f.restoreGeometry()
	return nil
}

func warnOfUnread(info *product.Info, root *dataset.Group) {
	note := func(hints dataset.Hints) {
		if names := hints[netcdf.HintUnread]; names != "" {
			info.Warn("left out attributes of types that are not supported: " + names)
		}
	}
	for g := range root.All() {
		note(g.Hints)
		for _, v := range g.Variables {
			note(v.Hints)
		}
		for _, t := range g.Tables {
			note(t.Hints)
		}
	}
}

// interpret returns the product that a dataset holds, or else a container.
func interpret(root *dataset.Group, format product.Format, opts product.Options) (product.Product, error) {
	for _, read := range layouts {
		p, err := read(root, opts)
		if errors.Is(err, product.ErrOtherLayout) {
			continue
		} else if err != nil {
			return nil, err
		}
		p.About().Format = format
		return p, nil
	}
	c := &product.Container{Info: product.Info{Format: format, Source: root}}
	for g := range root.All() {
		for _, t := range g.Tables {
			if t.External != nil && t.External.Err != nil {
				c.Warn("left out the table " + t.Name + ": " + t.External.Err.Error())
			}
		}
	}
	return c, nil
}
