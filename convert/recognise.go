package convert

import (
	"context"
	"errors"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/crcst"
	"github.com/octsconv/octsconv/internal/layout/ocetape"
	"github.com/octsconv/octsconv/product"
)

// container is a kind of file. Its read sets the file's products.
type container struct {
	detect func(head []byte) bool
	read   func(*File, contents) error
}

// containers is a function because reading a CEOS volume recognises its other files.
func containers() []container {
	return []container{
		{hdfmap.Detect, readHDF4},
		{netcdf.Detect, readNetCDF},
		{ceos.Detect, readCEOS},
		{crcst.Format.Recognise, readTape(crcst.ReadIn)},
		{ocetape.Format.Recognise, readTape(ocetape.ReadIn)},
	}
}

func isRecognised(head []byte) bool {
	if filetree.Kind(head) != "" {
		return false
	}
	for _, c := range containers() {
		if c.detect(head) {
			return true
		}
	}
	return false
}

func (f *File) read(in contents) error {
	if filetree.Kind(in.head) != "" { // HDF5 may begin at byte 512, as a tar's first member does
		return explainForeign(in)
	}
	for _, c := range containers() {
		if c.detect(in.head) {
			return c.read(f, in)
		}
	}
	return f.readUnmarked(in)
}

func readHDF4(f *File, in contents) error {
	root, err := f.openHDF4(in)
	if err != nil {
		return err
	}
	if err := checkExpansion(root, in.size); err != nil {
		return err
	}
	dropped := f.dropUnsupported(in, root)
	f.Products, err = productsOfHDF4(root, f.options)
	dropped.report(f.Products)
	return err
}

// openHDF4 reads the structure of an HDF4 file, and notes its external files.
func (f *File) openHDF4(in contents) (*dataset.Group, error) {
	beside, name := f.beside(in)
	beside.Confined = true
	beside.Opened = func(path string, external *filetree.File) {
		f.held = append(f.held, external)
		f.addOther(path)
	}
	file, err := hdfmap.NewReaderFS(in, in.size, beside, name)
	if err != nil {
		return nil, err
	}
	f.closers = append(f.closers, file)
	return file.Root, nil
}

func (f *File) addOther(path string) {
	if !slices.Contains(f.Others, path) {
		f.Others = append(f.Others, path)
	}
}

func readNetCDF(f *File, in contents) error {
	root, cache, err := netcdf.Open(in, in.size)
	if err != nil {
		return explainDamage(in, err)
	}
	f.closers = append(f.closers, cache)
	return f.interpretCF(in, root, product.FormatNetCDF)
}

func (f *File) readStore(ctx context.Context) error {
	root, in, err := f.openStore(ctx)
	if err != nil {
		return err
	}
	return f.interpretCF(in, root, product.FormatZarr)
}

// interpretCF sets the products of a netCDF file or a Zarr store.
func (f *File) interpretCF(in contents, root *dataset.Group, format product.Format) error {
	err := checkExpansion(root, in.size)
	if err != nil {
		return err
	}
	dropped := f.dropUnsupported(in, root)
	f.Products = convertedEOS(root, f.options)
	if f.Products == nil {
		f.Products, err = cf.Read(root)
	}
	if errors.Is(err, product.ErrOtherLayout) {
		f.Products, err = interpretNetCDF(root, f.options)
	}
	if err != nil {
		return err
	}
	for _, p := range f.Products {
		p.About().Format = format
		if whole := p.About().Within; whole != nil {
			whole.Format = format
		}
	}
	dropped.report(f.Products)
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
