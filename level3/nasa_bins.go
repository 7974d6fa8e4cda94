package level3

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/nasa"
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
	if nasa.IsHDF4(root) {
		// The first SeaWiFS products summed logarithms.
		return b, decideSums(b, opts.Sums, binning.Linear)
	}
	b.Sums = binning.Linear
	for _, t := range tables {
		if scheme := t.Attrs.Text("averaging_scheme"); scheme != "" && scheme != "arithmetic" {
			return nil, fmt.Errorf("table %q holds %s means; only arithmetic ones are supported", t.Name, scheme)
		}
	}
	return b, nil
}
