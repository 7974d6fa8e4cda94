package cf

import (
	"cmp"
	"errors"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// readSteps describes each of that many times. It trusts the axis over the
// attributes, because NCO and CDO change the first and keep the second.
func readSteps(whole product.Info, steps int) ([]product.Info, error) {
	clock := whole.Source.Variable("time")
	if clock == nil || steps == 0 || clock.Len() != steps {
		return nil, errors.New("the product has no time")
	}
	edges, err := readEdges(&whole, clock)
	if err != nil {
		return nil, err
	}
	infos := make([]product.Info, steps)
	for i := range infos {
		info, start, end := whole, edges[2*i], edges[2*i+1]
		if wholeStart, wholeEnd := span(&whole); steps > 1 || start.Sub(wholeStart).Abs() > time.Second ||
			end.Sub(wholeEnd).Abs() > time.Second {
			info.Start, info.End = start, end
			if !whole.Period.Start.IsZero() {
				info.Period = scene.Period(start, end.Add(-time.Second), whole.Period.Kind)
			}
		}
		infos[i] = info
	}
	return infos, nil
}

// readEdges returns the start and end of each time. Where a program has dropped
// the bounds, a time within the product's span stands for that span, and any
// other for its day.
func readEdges(whole *product.Info, clock *dataset.Variable) ([]time.Time, error) {
	if bounds := whole.Source.Variable(cmp.Or(clock.Attrs.Text("bounds"), varBounds)); bounds != nil &&
		bounds.Len() == 2*clock.Len() {
		return readTimes(bounds, clock)
	}
	times, err := readTimes(clock, clock)
	start, end := span(whole)
	if len(times) == 1 && !times[0].Before(start.Add(-time.Second)) && times[0].Before(end.Add(time.Millisecond)) {
		return []time.Time{start, end}, err
	}
	whole.Warn("the time axis has lost its bounds, so each time is taken to stand for its day")
	var edges []time.Time
	for _, t := range times {
		day := t.Truncate(24 * time.Hour)
		edges = append(edges, day, day.AddDate(0, 0, 1))
	}
	return edges, err
}
