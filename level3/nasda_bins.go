package level3

import (
	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/product"
)

func readNASDABins(root *dataset.Group, opts product.Options) (*product.Bins, error) {
	if !nasda.Is(root, "3binned") || nasda.Is(root, "3binnedmap") {
		return nil, product.ErrOtherLayout
	}
	b := &product.Bins{Info: nasda.Info(root, product.Level3Binned)}
	b.FlagSet = nasda.FlagSet(b.Family())
	if err := readBinTables(b, map[string]string{"SST": "kelvin"}); err != nil {
		return nil, err
	}
	if stated, err := binning.ParseSums(root.Attrs.Text(nasda.NoteSums)); err == nil {
		heedSums(b, stated, opts.Sums)
		return b, nil
	}
	return b, decideSums(b, opts.Sums, 0)
}
