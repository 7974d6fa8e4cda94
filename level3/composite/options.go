package composite

import (
	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
)

// Options say what to bin, and how. The zero Options bin every parameter as
// NASA's l2bin would at 9 km.
type Options struct {
	// Params names the parameters. None means all of a product's.
	Params []string
	// Region, if not nil, keeps the bins whose centres it accepts. It may be
	// called from several goroutines at once.
	Region func(lat, lon float64) bool

	// The rest apply to swaths alone.

	Rows int          // of the grid; 0 means [binning.DefaultRows]
	Sums binning.Sums // 0 means linear
	Mask flags.Expr   // the pixels to leave out; the zero Expr means default
	Day  binning.DayRule
}
