package station

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/product"
)

// Copies of a scene agree this well: formats keep times to the second, and
// positions that are interpolated may put a point in the next pixel.
const (
	twinTime    = 2 * time.Second
	twinDegrees = 0.1
)

// judge gives the rows of one point their reasons for rejection.
func (e *extraction) judge(rows []row) {
	if !e.judging || rows[0].finding == nil {
		return
	}
	for i := range rows {
		r := &rows[i]
		if r.judged == nil {
			r.judged = e.judgedIn(r.Parameters)
		}
		if e.byDepth != nil {
			r.rejected = e.byDepth[r.point]
		}
		if r.rejected == "" {
			r.rejected = e.Limits.Judge(*r.Match, max(1, e.Window), r.Parameters, r.judged)
		}
		if r.rejected == "" && slices.ContainsFunc(sameTimeBefore(rows, i), func(earlier row) bool {
			return earlier.rejected == "" && areTwins(earlier, *r) && hasAllJudged(earlier, *r)
		}) {
			r.rejected = matchup.Duplicate
		}
	}
	if e.Limits.Closest {
		keepClosest(rows)
	}
}

// judgedIn returns the indices of the parameters that decide on a product's windows.
func (e *extraction) judgedIn(parameters []product.Parameter) []int {
	var judged []int
	for i, p := range parameters {
		isIt := func(name string) bool { return strings.EqualFold(name, p.Name) }
		if !p.Categorical && slices.ContainsFunc(e.named, isIt) {
			judged = append(judged, i)
		}
	}
	if judged == nil {
		return matchup.Judged(parameters)
	}
	return judged
}

// sameTimeBefore returns the rows before one that could be its twins.
func sameTimeBefore(rows []row, i int) []row {
	first := i
	for first > 0 && rows[i].Time.Sub(rows[first-1].Time) <= twinTime {
		first--
	}
	return rows[first:i]
}

// areTwins reports whether two rows of one point and time hold the same observation, from two files.
func areTwins(a, b row) bool {
	p, q := a.origin, b.origin
	if p.coverage == "" || q.coverage == "" {
		p.coverage = q.coverage
	}
	return p == q && a.source != b.source && !a.Time.IsZero() && math.Abs(a.Lat-b.Lat) < twinDegrees
}

// hasAllJudged reports whether a row has every parameter by which another is judged. If
// not, it cannot stand in for that one: the two may be the colour and the temperature of one overpass.
func hasAllJudged(r, other row) bool {
	for parameter, slot := range other.slots {
		if _, has := r.slots[parameter]; !has && slices.Contains(other.judged, slot) {
			return false
		}
	}
	return true
}

// keepClosest rejects each accepted row for which one nearer in time can stand in.
// Between rows that are equally near, the more nearly vertical view wins.
func keepClosest(rows []row) {
	var accepted []*row
	for i := range rows {
		if rows[i].rejected == "" {
			accepted = append(accepted, &rows[i])
		}
	}
	slices.SortStableFunc(accepted, func(a, b *row) int {
		byTime := cmp.Compare(a.TimeDifference.Abs(), b.TimeDifference.Abs())
		return cmp.Or(byTime, cmp.Compare(a.SensorZenith, b.SensorZenith))
	})
	var kept []*row
	for _, r := range accepted {
		if slices.ContainsFunc(kept, func(closer *row) bool { return hasAllJudged(*closer, *r) }) {
			r.rejected = matchup.NotClosest
		} else {
			kept = append(kept, r)
		}
	}
}
