package level3

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/product"
)

func readNASABins(root *dataset.Group, opts product.Options) (*product.Bins, error) {
	if !nasa.Is(root, "3binned") || nasa.Is(root, "3binnedmap") {
		return nil, product.ErrOtherLayout
	}
	tables := sumTables(root)
	names := make([]string, len(tables))
	for i, t := range tables {
		names[i] = t.Name
	}
	b := &product.Bins{Info: nasa.Info(root, product.Level3Binned, names)}
	units := map[string]string{"sst": "degC", "sst4": "degC"}
	for entry := range strings.SplitSeq(nasa.Text(root, "Units"), ",") {
		if name, unit, _ := strings.Cut(entry, ":"); strings.TrimSpace(unit) != "" {
			units[strings.TrimSpace(name)] = unit
		}
	}
	if err := readBinTables(b, units); err != nil {
		return nil, err
	}
	b.Keep = keepOf(root)
	if nasa.IsHDF4(root) {
		// The first SeaWiFS products summed logarithms.
		return b, decideSums(b, opts.Sums, binning.Linear)
	}
	stated, err := averagingScheme(tables)
	heedSums(b, stated, opts.Sums)
	return b, err
}

const (
	attrScheme      = "averaging_scheme"
	attrKeepParam   = "composite_prod"
	attrKeepExtreme = "composite_scheme"
)

// keepOf returns the rule of a maximum or minimum composite, which is among the
// options that its producer recorded.
func keepOf(root *dataset.Group) binning.Keep {
	for g := range root.All() {
		rule := g.Attrs.Text(attrKeepExtreme) + ":" + g.Attrs.Text(attrKeepParam)
		if keep, err := binning.ParseKeep(rule); err == nil {
			return keep
		}
	}
	return binning.Keep{}
}

// schemes names the kinds of sums as NASA does. Its geometric means are of natural logarithms.
var schemes = map[binning.Sums]string{binning.Linear: "arithmetic", binning.Log: "geometric"}

// averagingScheme returns what the tables of a netCDF product add up.
func averagingScheme(tables []*dataset.Table) (binning.Sums, error) {
	sums := binning.Linear
	for i, t := range tables {
		scheme := cmp.Or(t.Attrs.Text(attrScheme), schemes[binning.Linear])
		if i == 0 && scheme == schemes[binning.Log] {
			sums = binning.Log
		}
		switch scheme {
		case schemes[sums]:
		case schemes[binning.Linear], schemes[binning.Log]:
			return 0, fmt.Errorf("table %q holds %s means and %q %s ones; only one kind in a product is supported",
				t.Name, scheme, tables[0].Name, schemes[sums])
		default:
			return 0, fmt.Errorf("table %q holds %s means; only arithmetic and geometric ones are supported",
				t.Name, scheme)
		}
	}
	return sums, nil
}
