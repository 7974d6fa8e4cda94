package cf

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"time"

	"github.com/octsconv/octsconv/dataset"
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

var timeUnits = regexp.MustCompile(`^(\w+?)s? since (\d+-\d+-\d+)(?:[ T](\d+:\d+:[\d.]+))?(?:Z| UTC|\+00:00)?$`)

// readTimes returns the values of v, in the units of the variable clock, as
// times: zero where there is none. Programs that rewrite a file often change the units.
func readTimes(v, clock *dataset.Variable) ([]time.Time, error) {
	parts := timeUnits.FindStringSubmatch(clock.Attrs.Text("units"))
	if parts == nil {
		return nil, fmt.Errorf("variable %q has the units %q, which are not of time", clock.Name, clock.Attrs.Text("units"))
	}
	msec := map[string]float64{"nanosecond": 1e-6, "microsecond": 1e-3, "millisecond": 1, "second": 1e3, "minute": 60e3, "hour": 3600e3, "day": 86400e3}[parts[1]]
	epoch, err := time.Parse("2006-1-2 15:4:5", parts[2]+" "+cmp.Or(parts[3], "0:0:0"))
	if err != nil || msec == 0 {
		return nil, fmt.Errorf("variable %q has the units %q, which are not supported", clock.Name, parts[0])
	}
	values, err := dataset.ReadAll[float64](v)
	fill, hasFill := clock.Attrs.Float("_FillValue")
	times := make([]time.Time, len(values))
	for i, x := range values {
		if offset := math.Round(x * msec * 1e3); (!hasFill || x != fill) && math.Abs(offset) < 1e17 {
			times[i] = time.UnixMicro(epoch.UnixMicro() + int64(offset)).UTC()
		}
	}
	return times, err
}
