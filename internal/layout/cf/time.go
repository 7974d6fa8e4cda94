package cf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

const varBounds = "time_bnds"

func timeAttrs(longName, unit string, epoch time.Time) dataset.Attrs {
	return texts("long_name", longName, "standard_name", "time", "units", unit+" since "+epoch.Format(time.DateTime),
		"calendar", "standard", "units_metadata", "leap_seconds: none", attrContent, coordinate)
}

// span returns the time that a product stands for: its period, or else its observations.
func span(info *product.Info) (start, end time.Time) {
	if p := info.Period; !p.Start.IsZero() && !p.End.IsZero() {
		return p.Start, p.End
	}
	return info.Start, cmp.Or(info.End, info.Start)
}

// addTimes adds the middle and the bounds of each product's span, along dims,
// which is empty for a scalar.
func (b *builder) addTimes(infos []*product.Info, dims []dataset.Dim) {
	var middles, bounds []float64
	for _, info := range infos {
		start, end := span(info)
		from, to := math.Floor(float64(start.UnixMilli())/1e3), math.Ceil(float64(end.UnixMilli())/1e3)
		middles, bounds = append(middles, math.Floor((from+to)/2)), append(bounds, from, to)
	}
	v := dataset.New(b.names.take(b.root, "time"), dims, middles)
	v.Attrs = append(timeAttrs("Time", "seconds", time.Unix(0, 0).UTC()), texts("axis", "T", "bounds", varBounds)...)
	edges := dataset.New(
		b.names.take(b.root, varBounds), append(dims[:len(dims):len(dims)], b.names.ownDim("bnds", 2)), bounds,
	)
	b.root.Variables = append(b.root.Variables, v, edges)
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
