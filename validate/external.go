package validate

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

const foreignFile = "an external file of another product, which has the same name"

func checkExternalFiles(s *subject, f *finding) error {
	root := s.source()
	files := map[string][]*dataset.Table{}
	for _, t := range tablesOf(root, func(t *dataset.Table) bool { return t.External != nil }) {
		name := hdfmap.ExternalBase(t.External.Name)
		files[name] = append(files[name], t)
	}
	if len(files) == 0 {
		if b, ok := s.product.(*product.Bins); ok && len(b.Absent) > 0 {
			f.fail("the sums of " + strings.Join(b.Absent, ", ") + " were missing from its source")
		}
		f.skip("the product has no external files")
		return nil
	}
	binned := root.FindTable("BinList") != nil
	bySums := map[binning.Sums][]string{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		tables := files[name]
		if err := unreadable(tables); errors.Is(err, fs.ErrNotExist) {
			f.failf("%q is missing, and with it %s", name, namesOf(tables))
		} else if err != nil {
			f.fail(err.Error())
		} else if binned {
			checkOwnership(f, root, name, tables)
			kind := sumsShownBy(root, tables)
			bySums[kind] = append(bySums[kind], name)
		}
	}
	if linear, log := bySums[binning.Linear], bySums[binning.Log]; linear != nil && log != nil {
		f.failf("there are sums of values in %s, and of logarithms in %s",
			strings.Join(linear, ", "), strings.Join(log, ", "))
		f.Cause = foreignFile
	}
	f.Detail = fmt.Sprintf("%d files", len(files))
	f.figure("files", float64(len(files)))
	return nil
}

func unreadable(tables []*dataset.Table) error {
	for _, t := range tables {
		if t.External.Err != nil {
			return t.External.Err
		}
	}
	return nil
}

func namesOf(tables []*dataset.Table) string {
	names := make([]string, len(tables))
	for i, t := range tables {
		names[i] = t.Name
	}
	return strings.Join(names, ", ")
}

// checkOwnership compares a file's size and header with those that the main file implies.
func checkOwnership(f *finding, root *dataset.Group, name string, tables []*dataset.Table) {
	var end int64
	var header []byte
	for _, t := range tables {
		size := 0
		for _, v := range t.Columns {
			size += v.Len() * v.Type.Size()
		}
		end = max(end, t.External.Offset+int64(size))
		if header == nil {
			header = t.External.Header
		}
	}
	if x := tables[0].External; x.Path != "" && x.Size > end {
		f.failf("%q has %d bytes, and this product's records end at %d", name, x.Size, end)
		f.Cause = foreignFile
	}
	header, _, _ = bytes.Cut(header, []byte{0})
	stem := func(name string) string {
		stem, _, _ := strings.Cut(hdfmap.ExternalBase(strings.TrimSpace(name)), ".")
		return strings.ToUpper(stem)
	}
	// The header has the product's name, or else the file's own.
	owner := stem(string(header))
	product := root.Attrs.Text("Product Name")
	if owner != "" && owner != stem(product) && owner != stem(name) {
		f.failf("%q has the header of %.40q, not of %q", name, header, product)
		f.Cause = foreignFile
	}
}

// sumsShownBy returns the kind of sums that some of a product's tables show, or zero.
func sumsShownBy(root *dataset.Group, tables []*dataset.Table) binning.Sums {
	part := &dataset.Group{
		Attrs:  root.Attrs,
		Tables: append(tablesOf(root, func(t *dataset.Table) bool { return !holdsSums(t) }), tables...),
	}
	b, err := level3.ReadBins(part, product.Options{})
	if err != nil || b.Layout != product.LayoutNASDA {
		return 0
	}
	return b.Sums
}
