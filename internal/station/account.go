package station

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/product"
)

// tally counts what a user should hear of the rows.
type tally struct {
	unmatched abridged.List // points
	deep      abridged.List // points in a product, from below the surface layer
	thin      int           // rows whose window has values, in under half of its pixels
	noAngle   int           // rows that a limit on an angle could not be tested on
	hasValue  map[int]bool  // by parameter, whether any row does
}

// count takes account of the rows of one point.
func (e *extraction) count(rows []row) {
	point := rows[0].point
	if rows[0].finding == nil {
		p := e.Points.Point(point)
		e.tally.unmatched.Addf("%v (%.7g, %.7g)", place{e.Points, point}, p.Lat, p.Lon)
		return
	}
	if e.depths != nil && e.depths[point] > matchup.SurfaceDepth {
		e.tally.deep.Addf("%v", place{e.Points, point})
	}
	for _, r := range rows {
		e.countRow(r)
	}
	for _, c := range e.comparisons {
		c.add(e, rows)
	}
}

func (e *extraction) countRow(r row) {
	e.Rows++
	if r.rejected != "" {
		e.Rejected[r.rejected]++
	}
	untested := func(angle float64, limit *float64) bool { return limit != nil && math.IsNaN(angle) }
	if untested(r.SensorZenith, e.Limits.MaxSensorZenith) || untested(r.SolarZenith, e.Limits.MaxSolarZenith) {
		e.tally.noAngle++
	}
	isThin := func(v extract.Value) bool { return v.Valid > 0 && matchup.ValidFraction(*r.Match, v, e.Window) < 0.5 }
	if slices.ContainsFunc(r.Values, isThin) {
		e.tally.thin++
	}
	if e.tally.hasValue == nil {
		e.tally.hasValue = map[int]bool{}
	}
	if len(e.tally.hasValue) == len(e.layout.parameters) {
		return
	}
	for parameter, slot := range r.slots {
		if r.Values[slot].Valid > 0 {
			e.tally.hasValue[parameter] = true
		}
	}
}

// account warns of what is missing from the table, or doubtful in it.
func (e *extraction) account(ctx context.Context) {
	t := &e.tally
	if t.unmatched.Len() > 0 {
		where := "outside every product"
		if e.Within > 0 && e.Points.HasTimes() {
			where += " of their time"
		}
		if e.layout.binned {
			where += ", or in empty bins"
		}
		e.warn("%d of %d points are %s: %v", t.unmatched.Len(), e.Points.Len(), where, &t.unmatched)
	}
	if e.Rows == 0 {
		e.warn("the table is empty of values: %s", e.whyNoRows(ctx))
		return
	}
	e.warnOfEmptyColumns()
	if t.deep.Len() > 0 && e.Limits.MaxDepth == nil {
		e.warn("%d of the matched samples are from deeper than %g m, which a satellite hardly sees (%v): "+
			"reject them with option MaxDepth", t.deep.Len(), matchup.SurfaceDepth, &t.deep)
	}
	if t.thin > 0 && e.Limits.MinValid == nil {
		e.warn("in %d of %d rows under half of the window is valid: reject them with option MinValid 0.5",
			t.thin, e.Rows)
	}
	if t.noAngle > 0 {
		e.warn("%d of %d rows were not held to a limit on a zenith angle, as their products do not give it",
			t.noAngle, e.Rows)
	}
	rejected := 0
	for _, n := range e.Rejected {
		rejected += n
	}
	if rejected == e.Rows {
		e.warn("every row is rejected: %v", e.Rejected)
	}
}

func (e *extraction) warnOfEmptyColumns() {
	var empty []string
	for i, p := range e.layout.parameters {
		if !e.tally.hasValue[i] {
			empty = append(empty, p.Name)
		}
	}
	if empty == nil {
		return
	}
	cause := "the products have no data at the points"
	if !e.Mask.IsNone() || e.Quality != nil {
		cause += ", or only data that option Mask or option Quality leaves out (see the column product_flags)"
	}
	e.warn("no row has a value of %s: %s", product.Summarise(empty), cause)
}

// whyNoRows searches again, at any time and then with the coordinates exchanged, for why
// no point met a product. Within 90 degrees of Greenwich, nothing else can show that they are swapped.
func (e *extraction) whyNoRows(ctx context.Context) string {
	places := e.block(0)
	anyMatch := func(o extract.Options) bool {
		findings, _ := e.laterSearch(ctx, places, o) // a failure only leaves the cause unknown
		return slices.ContainsFunc(findings, func(f *finding) bool { return len(f.Matches) > 0 })
	}
	anyTime := e.Options.Options
	anyTime.Within = 0
	if e.Within > 0 && e.Points.HasTimes() && anyMatch(anyTime) {
		const layout = time.DateOnly + " 15:04"
		return fmt.Sprintf("some points lie in a product, but none within %v of its time; "+
			"the products are from %s to %s UTC",
			e.Within, e.layout.start.UTC().Format(layout), e.layout.end.UTC().Format(layout))
	}
	const outside = "no point lies in any product"
	for i, p := range places {
		if math.Abs(p.Lon) > 90 {
			return outside
		}
		places[i].Lat, places[i].Lon = p.Lon, p.Lat
	}
	if !anyMatch(e.Options.Options) {
		return outside
	}
	remedy := "if they are, mend the header or give option Swap"
	if e.Points.Path == "" {
		remedy = "a place is LAT,LON"
	}
	return outside + ", but some would be inside with latitude and longitude swapped; " + remedy
}
