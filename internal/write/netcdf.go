package write

import (
	"context"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/product"
)

func writeNetCDF(ctx context.Context, out *output.Set, products []product.Product, opts Options) error {
	root, err := cf.Describe(products, opts.description())
	if err != nil {
		return err
	}
	warnOfNoAngles(products[0], &opts)
	err = netcdf.Write(ctx, out.Main(), root, netcdf.WriteOptions{Workers: opts.Workers})
	if err != nil || !opts.Verify {
		return err
	}
	if err := verifyNetCDF(out.Main(), root, products); err != nil {
		return fmt.Errorf("verifying the output: %w", err)
	}
	return nil
}

func warnOfNoAngles(p product.Product, opts *Options) {
	if s, ok := p.(*product.Swath); ok && opts.Angles && s.Angles.SensorZenith == nil {
		opts.warn("the file gives too little to work out all the angles; those that it cannot support are left out")
	}
}

// verifyNetCDF checks that the file reads back as it was described, and that
// the source can be restored from it to the last bit.
func verifyNetCDF(f *output.File, described *dataset.Group, products []product.Product) error {
	written, err := readNetCDF(f)
	if err != nil {
		return err
	}
	return verifyDescribed(written, described, products)
}

func verifyDescribed(written, described *dataset.Group, products []product.Product) error {
	if err := dataset.Compare(described, written); err != nil {
		return err
	}
	info := products[0].About()
	if len(products) > 1 || info.Source == nil || info.Incomplete != "" || info.Layout == product.LayoutCF ||
		info.Within != nil {
		return nil
	}
	restored, err := cf.Restore(written)
	if err != nil {
		return err
	}
	return dataset.Compare(readable(info.Source), readable(restored.Root))
}

func readNetCDF(f *output.File) (*dataset.Group, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return netcdf.NewReader(f, info.Size())
}

// readable returns the tree without the tables whose external files cannot be read.
func readable(g *dataset.Group) *dataset.Group {
	c := *g
	c.Tables = slices.DeleteFunc(
		slices.Clone(g.Tables),
		func(t *dataset.Table) bool { return t.External != nil && t.External.Err != nil },
	)
	c.Groups = make([]*dataset.Group, len(g.Groups))
	for i, child := range g.Groups {
		c.Groups[i] = readable(child)
	}
	return &c
}
