package resample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/flags"
)

// Options say what to map and how. The zero Options map every parameter by [Nearest].
type Options struct {
	Params []string // none for all
	Method Method
	Stat   Stat // any but Mean needs bins
	// Mask leaves out the pixels of a swath whose flags match it. The zero Expr
	// stands for the mask that the product is binned with.
	Mask flags.Expr
}

// Method is a way to give a cell its value.
type Method uint8

const (
	// Nearest takes the bin or pixel at the cell's centre.
	Nearest Method = iota
	// AreaMean averages the bins or pixels that have data, each weighted by the
	// area that it shares with the cell.
	AreaMean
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
	methodNames = []string{Nearest: "nearest", AreaMean: "mean"}
	statNames   = []string{Mean: "mean", Stdev: "stdev", NObs: "nobs", NScenes: "nscenes"}
)

// String returns nearest or mean.
func (m Method) String() string { return nameOf(m, methodNames) }

// String returns mean, stdev, nobs or nscenes.
func (s Stat) String() string { return nameOf(s, statNames) }

// ParseMethod is the inverse of [Method.String].
func ParseMethod(name string) (Method, error) {
	return parseName[Method]("resampling method", name, methodNames)
}

// ParseStat is the inverse of [Stat.String].
func ParseStat(name string) (Stat, error) { return parseName[Stat]("statistic", name, statNames) }

func nameOf[T ~uint8](value T, names []string) string {
	if int(value) >= len(names) {
		return fmt.Sprint(uint8(value))
	}
	return names[value]
}

func parseName[T ~uint8](what, name string, names []string) (T, error) {
	i := slices.Index(names, strings.ToLower(name))
	if i < 0 {
		return 0, fmt.Errorf("unknown %s %q: choose from %s", what, name, strings.Join(names, ", "))
	}
	return T(i), nil
}
