package product

import (
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
)

// Layout names the family of formats that a product was read from.
type Layout string

// The layouts. Readers of tapes and volumes name their own.
const (
	LayoutNASDA Layout = "NASDA"
	LayoutNASA  Layout = "NASA"
	LayoutCF    Layout = "octsconv"
	// LayoutForeignCF is any other program's grid or swath, read by the CF conventions alone.
	LayoutForeignCF Layout = "CF"
)

// Format names a kind of file.
type Format string

// The general formats. Readers of tapes and volumes name their own.
const (
	FormatHDF4   Format = "HDF4"
	FormatNetCDF Format = "netCDF"
	FormatZarr   Format = "Zarr"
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

// TimeOfDay tells apart the products that are made separately of day and night, as SST is.
type TimeOfDay string

// The times of day. The zero TimeOfDay is that of a product which makes no such distinction.
const (
	Daytime   TimeOfDay = "day"
	Nighttime TimeOfDay = "night"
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

	TimeOfDay TimeOfDay

	Synthetic   bool     // not an observation
	Mask        string   // the flag expression whose pixels were left out
	Incomplete  string   // what it lacks of the product that it was made from, if anything
	History     []string // what was done to it, oldest first, without paths or clock times
	Inherited   []string // the lines of History that were read from its file
	Assumptions []string // what the file does not say and was taken to be so
	Warnings    []string // what a user should hear on opening it

	Attrs  dataset.Attrs  // further global attributes for its outputs
	Source *dataset.Group // all that its file holds; nil for a product that was computed

	// Scaling is the rule that the caller chose for the arrays of Source, if any.
	Scaling Scaling
	// Parts lists the grids and swaths that a [Container] has among its arrays.
	Parts []Part
	// Within is the container that the product is a [Part] of, or nil.
	Within *Container
}

// About returns i.
func (i *Info) About() *Info { return i }

// Family returns the suite without its part number: products of one family
// belong in one composite, as OC1 and OC2 do.
func (i *Info) Family() string {
	p, _ := partOf(i.Suite)
	return p.family
}

// Assume records an assumption, once.
func (i *Info) Assume(text string) { i.Assumptions = appendNew(i.Assumptions, text) }

// IsNight reports whether the product is that of the night.
func (i *Info) IsNight() bool { return i.TimeOfDay == Nighttime }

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
	d.Level = level
	// The rest describes the file that i was read from.
	d.Title, d.Incomplete = "", ""
	d.Layout, d.Format = "", ""
	d.Source, d.Within = nil, nil
	d.Attrs, d.Warnings = nil, nil
	d.History = append(slices.Clip(d.History), step)
	return d
}
