package catalog

import (
	"errors"
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// Entry is what a catalogue says of one product. What the product does not state is zero.
type Entry struct {
	Source
	// Name is that of the product's outputs, as by [product.FileName].
	Name string

	Format    product.Format
	Platform  string
	Sensor    string
	Level     product.Level
	Suite     string
	Coverage  string
	TimeOfDay product.TimeOfDay
	Orbit     int
	Synthetic bool

	Start, End time.Time      // of the observations, or else of the period
	Period     binning.Period // that a composite stands for

	// Footprint is that of [region.Footprint], and nil if there are no positions.
	Footprint orb.MultiPolygon
	Bounds    product.Bounds // around the footprint

	Lines, Pixels int // of a swath or a map
	Bins          int
	Parameters    []string

	// Usable is nil unless it was counted.
	Usable *Share
}

// Source is the file of an [Entry].
type Source struct {
	File  string
	Bytes int64 // as it is stored, without its external files
	// Archive is the tar or zip file that holds it, or empty.
	Archive string
	// Others lists the further files that the product is read from.
	Others []string
}

// Describe returns the entry of a product. It reads positions and no values.
// The entry is whole but for its footprint even if that cannot be read.
func Describe(p product.Product, source Source) (Entry, error) {
	info := p.About()
	e := Entry{
		Source:     source,
		Name:       product.FileName(p),
		Format:     info.Format,
		Platform:   info.Platform,
		Sensor:     info.Sensor,
		Level:      info.Level,
		Suite:      info.Suite,
		Coverage:   info.Coverage,
		TimeOfDay:  info.TimeOfDay,
		Orbit:      info.Orbit,
		Synthetic:  info.Synthetic,
		Start:      info.Start,
		End:        info.End,
		Period:     info.Period,
		Parameters: product.Names(p.Parameters()),
	}
	if e.Start.IsZero() {
		e.Start, e.End = info.Span()
	}
	if e.End.Before(e.Start) {
		e.End = e.Start
	}
	switch p := p.(type) {
	case *product.Swath:
		e.Lines, e.Pixels = p.Lines, p.Pixels
	case *product.Map:
		e.Lines, e.Pixels = p.Grid.Rows, p.Grid.Cols
	case *product.Bins:
		e.Bins = p.Len()
	}
	footprint, err := region.Footprint(p)
	if errors.Is(err, product.ErrNoPositions) {
		return e, nil
	}
	if err != nil {
		return e, err
	}
	b := footprint.Bounds()
	e.Bounds = product.Bounds{South: round(b.South), North: round(b.North), West: round(b.West), East: round(b.East)}
	e.Footprint = footprint.Polygons()
	for _, polygon := range e.Footprint {
		for i, point := range polygon[0] {
			polygon[0][i] = orb.Point{round(point.Lon()), round(point.Lat())}
		}
	}
	return e, nil
}

// round keeps five decimals of a degree, which is a metre.
func round(degrees float64) float64 { return math.Round(degrees*1e5)/1e5 + 0 }
