package cf

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

const varBounds = "time_bnds"

func timeAttrs(longName, unit string, epoch time.Time) dataset.Attrs {
	return texts("long_name", longName, "standard_name", "time", "units", unit+" since "+epoch.Format(time.DateTime),
		"calendar", "standard", "units_metadata", "leap_seconds: none", attrContent, coordinate)
}

// addTimes adds the middle and the bounds of each product's span, along dims,
// which is empty for a scalar. The time of a climatology lies in its first year.
func (b *builder) addTimes(infos []*product.Info, dims []dataset.Dim) {
	var middles, bounds []float64
	for _, info := range infos {
		start, end := info.Span()
		from := math.Floor(float64(start.UnixMilli()) / 1e3)
		to := math.Ceil(float64(end.UnixMilli()) / 1e3)
		bounds = append(bounds, from, to)
		if p := info.Period; isTimeOfYear(p) {
			to = float64(binning.PeriodOf(p.Kind, p.Start, 0).End.Unix())
		}
		middles = append(middles, math.Floor((from+to)/2))
	}
	attrs := timeAttrs("Time", "seconds", time.Unix(0, 0).UTC())
	v := dataset.New(b.names.take(b.root, "time"), dims, middles)
	v.Attrs = append(slices.Clone(attrs), dataset.TextAttr("axis", "T"))
	edges := dataset.New(b.names.take(b.root, varBounds), append(slices.Clip(dims), b.names.ownDim("bnds", 2)), bounds)
	switch {
	case infos[0].Period.Climatology:
		v.Attrs.SetText("climatology", varBounds)
	case len(dims) > 0:
		v.Attrs.SetText("bounds", varBounds)
	default: // checkers refuse the bounds of a scalar, so they stand by themselves
		edges.Attrs = attrs
		edges.Attrs.SetText("long_name", "Start and end of the time that the product stands for")
	}
	b.root.Variables = append(b.root.Variables, v, edges)
}

// isTimeOfYear reports whether a period is the same part of every year.
func isTimeOfYear(p binning.Period) bool { return p.Climatology && p.Kind.TimeOfYear(p.Start) != 0 }

// varTimeOffset holds a swath's TimeOffset.
const varTimeOffset = "time_offset"

func (b *builder) addTimeOffset(s *product.Swath) {
	if s.TimeOffset == nil {
		return
	}
	values, attrs, _ := encode(product.NewField(timeOffset, s.TimeOffset.Values()), auxiliary)
	dims := []dataset.Dim{b.names.ownDim(dimLine, s.Lines), b.names.ownDim(dimPixel, s.Pixels)}
	b.put(varTimeOffset, values, dims, attrs...)
}

var timeOffset = product.Parameter{
	Name: varTimeOffset, LongName: "Time of the pixel after that of its line", Units: "s",
}

func takeTimeOffset(s *product.Swath) {
	if f := s.Field(varTimeOffset); f != nil && f.Origin.Attrs.Text(attrContent) == auxiliary {
		s.TimeOffset = f
		s.Fields = slices.DeleteFunc(s.Fields, func(other *product.Field) bool { return other == f })
	}
}

// readTimes returns the values of v as times, zero where there is none. Bounds
// take their units and calendar from clock, unless they have their own.
func readTimes(v, clock *dataset.Variable) ([]time.Time, error) {
	c, err := clockOf(v, clock)
	if err != nil {
		return nil, err
	}
	return c.Times(v)
}

func clockOf(v, parent *dataset.Variable) (scene.Clock, error) {
	attrs := slices.Clone(parent.Attrs)
	attrs.Set(v.Attrs...)
	c, err := scene.NewClock(attrs)
	if err != nil {
		return c, fmt.Errorf("variable %q: %w", v.Name, err)
	}
	return c, nil
}
