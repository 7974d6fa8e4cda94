package product

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
)

// Product is a [*Swath], [*Bins], [*Map] or [*Container].
type Product interface {
	// About returns what every product says of itself.
	About() *Info
	// Parameters lists the quantities that the product holds.
	Parameters() []Parameter
}

// ErrOtherLayout is what a layout's reader returns for a dataset that is not of its layout.
var ErrOtherLayout = errors.New("not a product of this layout")

// Layout names the family of formats that a product was read from.
type Layout string

// The layouts. Readers of tapes and volumes name their own.
const (
	LayoutNASDA Layout = "NASDA"
	LayoutNASA  Layout = "NASA"
	LayoutCF    Layout = "octsconv"
)

// Format names a kind of file.
type Format string

// The general formats. Readers of tapes and volumes name their own.
const (
	FormatHDF4   Format = "HDF4"
	FormatNetCDF Format = "netCDF"
)

// Level is a processing level, spelled as in file names.
type Level string

// The processing levels.
const (
	Level1A      Level = "L1A"
	Level1B      Level = "L1B"
	Level2       Level = "L2"
	Level3Binned Level = "L3b"
	Level3Mapped Level = "L3m"
)

// Info identifies a product and records where it came from.
type Info struct {
	Title    string
	Layout   Layout // empty for a product that was computed
	Format   Format // of the file that it was read from; empty for a product that was computed
	Platform string // ADEOS, Nimbus-7, Aqua
	Sensor   string // OCTS, CZCS, MODIS
	Level    Level
	Suite    string // which set of parameters: OC1, OC2, OC, VI, SST, VN, TI
	Coverage string // GAC, LAC, RTC
	Orbit    int    // 0 if not known

	Start, End time.Time      // of the observations
	Period     binning.Period // that a composite stands for; zero for one scene

	Synthetic   bool     // not an observation
	Mask        string   // the flag expression whose pixels were left out
	Incomplete  string   // what it lacks of the product that it was made from, if anything
	History     []string // what was done to it, oldest first, without paths or clock times
	Assumptions []string // what the file does not say and was taken to be so
	Warnings    []string // what a user should hear on opening it

	Attrs  dataset.Attrs  // further global attributes for its outputs
	Source *dataset.Group // all that its file holds; nil for a product that was computed
}

// About returns i.
func (i *Info) About() *Info { return i }

// Family returns the suite without its part number: products of one family
// belong in one composite, as OC1 and OC2 do.
func (i *Info) Family() string {
	if i.Suite == "OC1" || i.Suite == "OC2" {
		return "OC"
	}
	return i.Suite
}

// Assume records an assumption, once.
func (i *Info) Assume(text string) { i.Assumptions = appendNew(i.Assumptions, text) }

// Warn records a warning, once.
func (i *Info) Warn(text string) { i.Warnings = appendNew(i.Warnings, text) }

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(slices.Clip(list), text)
}

// Derive returns the description of a product computed from this one: the same
// observations at another level, with one more step in its history.
func (i *Info) Derive(level Level, step string) Info {
	d := *i
	d.Title, d.Layout, d.Format, d.Incomplete, d.Level = "", "", "", "", level
	d.Source, d.Attrs, d.Warnings = nil, nil, nil
	d.History = append(slices.Clip(d.History), step)
	return d
}

// Container is a file of no known layout. Its Source is all there is to it.
type Container struct {
	Info
}

// Parameters returns nothing: what a container's arrays mean is not known.
func (*Container) Parameters() []Parameter { return nil }

// Options override what a reader would otherwise work out or assume.
type Options struct {
	// Sums says what the bins of a product add up, where it does not say so itself.
	Sums binning.Sums
	// ZeroIsData reads count 0 of a NASDA map as a value, not as no data.
	ZeroIsData bool
	// PositionBand picks the band whose positions stand for a NASDA Level-1A
	// scene that has positions for each band. Zero means its first.
	PositionBand int
}

// UnknownParameterError is a request for a parameter that a product lacks.
type UnknownParameterError struct {
	Name  string
	Known []string
}

func (e *UnknownParameterError) Error() string {
	if len(e.Known) == 0 {
		return fmt.Sprintf("no parameter %q: the product has none", e.Name)
	}
	return fmt.Sprintf("no parameter %q: the product has %s", e.Name, strings.Join(e.Known, ", "))
}

// Select returns the named items in the order of the names, or all of them if
// there are no names. Letter case counts only where it tells two items apart.
func Select[T interface{ parameter() Parameter }](items []T, names []string) ([]T, error) {
	if len(names) == 0 {
		return items, nil
	}
	known := Names(items)
	var picked []T
	taken := make([]bool, len(items))
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			i = slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
		}
		if i < 0 {
			return nil, &UnknownParameterError{name, known}
		}
		if !taken[i] {
			picked, taken[i] = append(picked, items[i]), true
		}
	}
	return picked, nil
}

// Names returns the names of parameters, fields or binned fields.
func Names[T interface{ parameter() Parameter }](items []T) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.parameter().Name
	}
	return names
}

func parameters[T interface{ parameter() Parameter }](items []T) []Parameter {
	list := make([]Parameter, len(items))
	for i, item := range items {
		list[i] = item.parameter()
	}
	return list
}
