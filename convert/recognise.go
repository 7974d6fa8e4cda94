package convert

import (
	"errors"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/crcst"
	"github.com/octsconv/octsconv/internal/layout/ocetape"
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
	f.Products, err = cf.Read(root)
	if errors.Is(err, product.ErrOtherLayout) {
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
