package resample

import (
	"fmt"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/text/choice"
	"github.com/octsconv/octsconv/product"
)

// Options say what to map and how. The zero Options map every parameter by [Nearest].
type Options struct {
	// Params names the parameters; none for all. Of a swath it may also name a flag,
	// which is mapped as 0 or 1, the word of all flags, or an angle.
	Params []string
	Method Method
	Stat   Stat // any but Mean needs bins
	// Stats, unless empty, lists the statistics to map, in place of Stat.
	Stats []Stat
	// Mask leaves out the pixels that match it. The zero Expr stands for the mask that the product is binned with.
	Mask flags.Expr
	// Quality is the worst quality level that is kept. See [product.Screen].
	Quality *int
	// Overlays add the fields overlay_1, overlay_2 and so on, which are 1 where the expression holds and 0 elsewhere.
	Overlays []flags.Expr
}

func (o Options) screen() product.Screen {
	return product.Screen{Mask: o.Mask, Quality: o.Quality}.OrDefault()
}

func (o Options) stats() []Stat {
	if len(o.Stats) == 0 {
		return []Stat{o.Stat}
	}
	return o.Stats
}

// averages reports whether a parameter is averaged, and notes in the map one that cannot be.
func (o Options) averages(p product.Parameter, out *product.Map) bool {
	if o.Method != Nearest && p.Categorical {
		out.History = append(out.History, p.Name+" is categorical, so it is taken at each cell's centre")
	}
	return o.Method != Nearest && !p.Categorical
}

// Method is a way to give a cell its value. A categorical parameter is always mapped by [Nearest].
type Method uint8

const (
	// Nearest takes the bin or pixel at the cell's centre.
	Nearest Method = iota
	// AreaMean averages the bins or pixels that have data, each weighted by the
	// area that it shares with the cell.
	AreaMean
	// Weighted is AreaMean in which a bin also counts by its weight: Σ(o·sum) / Σ(o·weights) for the overlaps o
	// in square degrees. That is l3mapgen's interp=area. Pixels and cells have equal weights.
	Weighted
)

// Stat is a statistic of the observations in a bin.
type Stat uint8

const (
	// Mean is the weighted mean: the geometric one for logarithmic sums.
	Mean Stat = iota
	// Stdev is the standard deviation, in the parameter's units. For logarithmic
	// sums it is that of the log-normal distribution which they describe. A bin
	// with one observation has none.
	Stdev
	// NObs is the number of pixels.
	NObs
	// NScenes is the number of scenes.
	NScenes
)

var (
	methodNames = []string{Nearest: "nearest", AreaMean: "mean", Weighted: "weighted"}
	statNames   = []string{Mean: "mean", Stdev: "stdev", NObs: "nobs", NScenes: "nscenes"}
)

// String returns nearest, mean or weighted.
func (m Method) String() string { return nameOf(m, methodNames) }

// String returns mean, stdev, nobs or nscenes.
func (s Stat) String() string { return nameOf(s, statNames) }

// ParseMethod is the inverse of [Method.String].
func ParseMethod(name string) (Method, error) {
	return choice.Parse("resampling method", name, Nearest, AreaMean, Weighted)
}

// ParseStat is the inverse of [Stat.String].
func ParseStat(name string) (Stat, error) {
	return choice.Parse("statistic", name, Mean, Stdev, NObs, NScenes)
}

func nameOf[T ~uint8](value T, names []string) string {
	if int(value) >= len(names) {
		return fmt.Sprint(uint8(value))
	}
	return names[value]
}
