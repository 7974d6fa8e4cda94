package composite

import (
	"fmt"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// Options say what to bin, and how. The zero Options bin every parameter at 9 km,
// by the rules of NASA's published products.
type Options struct {
	// Params names the parameters. None means all of a product's that can be averaged.
	Params []string
	// Region, if not nil, keeps the bins whose centres it accepts. It may be
	// called from several goroutines at once.
	Region func(lat, lon float64) bool
	// Quality is the worst quality level to keep. Nil means [product.DefaultQuality],
	// or no limit if Mask is none. Whatever the limit, a bin keeps only its best level.
	Quality *int
	// Keep makes a maximum or minimum composite. Its parameter must be among Params.
	Keep binning.Keep
	// MinObservations makes [Swaths] and [Bins] leave out the bins that have fewer.
	MinObservations int

	// The rest apply to swaths alone.

	Rows int          // of the grid; 0 means [binning.DefaultRows]
	Sums binning.Sums // 0 means linear
	Mask flags.Expr   // the pixels to leave out; the zero Expr means default
	Day  binning.DayRule
	Days binning.Period // the data days to bin; the zero Period holds all
	// TimeOfDay picks the part to bin of a scene that has both day and night. The
	// zero value picks that of most of its pixels, with a warning.
	TimeOfDay product.TimeOfDay
	// AreaWeighting spreads each pixel over the bins that it overlaps, as
	// [binning.Block] describes, so that bins smaller than pixels have no holes.
	AreaWeighting bool
}

// worstQuality returns the highest level that is kept.
func (o *Options) worstQuality() uint8 {
	limit, limited := product.Screen{Mask: o.Mask, Quality: o.Quality}.OrDefault().Limit()
	if !limited {
		return binning.Ungraded
	}
	return uint8(min(max(limit, 0), binning.Ungraded-1))
}

// keepAmong returns o.Keep with its parameter spelled as in params.
func (o *Options) keepAmong(params []product.Parameter) (binning.Keep, error) {
	keep := o.Keep
	if keep.IsZero() {
		return keep, nil
	}
	found, err := product.Select(params, []string{keep.Param})
	if err != nil {
		return keep, fmt.Errorf("option Keep: %w", err)
	}
	if len(found) > 1 {
		return keep, fmt.Errorf("option Keep needs one parameter, and %q stands for %d", keep.Param, len(found))
	}
	keep.Param = found[0].Name
	return keep, nil
}
