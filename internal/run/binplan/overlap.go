package binplan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/binning"
)

// slightOverlap is how far the times of consecutive scenes may run into each other.
const slightOverlap = 2 * time.Second

// clash is two inputs of which one very likely holds observations of the other.
type clash struct{ kept, refused *input }

// rejectOverlaps deals with inputs that cover the same days and hours. Bins do
// not say which scenes they hold, so what is probably counted twice is refused,
// and what only may be gets a warning.
func (r *run) rejectOverlaps(inputs []*input) {
	var clashes []clash
	var running []*input
	for _, in := range byStart(inputs) {
		running = slices.DeleteFunc(running, func(earlier *input) bool { return earlier.end.Before(in.start) })
		warned := false
		for _, earlier := range running {
			switch {
			case r.AllowOverlap || !overlap(earlier, in):
			case !mayBeParts(earlier, in):
				pair := []*input{earlier, in}
				slices.SortFunc(pair, compareClaims)
				clashes = append(clashes, clash{pair[0], pair[1]})
			case !warned:
				warned = true
				in.record.Warn("it overlaps " + earlier.file.Path + " in time; both are added, " +
					"so any observation that they share counts twice")
			}
		}
		running = append(running, in)
	}
	slices.SortStableFunc(clashes, func(a, b clash) int { return compareClaims(a.kept, b.kept) })
	for _, c := range clashes {
		if !c.kept.rejected && !c.refused.rejected {
			c.refused.reject(fmt.Errorf("it covers the same time as %s, so observations would count twice; "+
				"give only one of them, or option AllowOverlap if they share none", c.kept.file.Path))
		}
	}
}

// overlap reports whether b, which begins while a lasts, can share observations with it.
func overlap(a, b *input) bool {
	switch {
	case a.end.Sub(b.start) <= slightOverlap && b.end.After(a.end):
		return false
	case a.isSwath && b.isSwath:
		return sameKindOfScene(a, b)
	case a.shard.N == b.shard.N && a.shard.K != b.shard.K:
		return false
	}
	return a.span().Start.Before(b.span().End) && b.span().Start.Before(a.span().End)
}

// mayBeParts reports whether two inputs look like pieces of one whole: regions
// or sets of scenes that someone binned apart, or two stations' scenes.
func mayBeParts(a, b *input) bool {
	if a.isSwath || b.isSwath {
		return a.isSwath == b.isSwath
	}
	anySpans := a.days[0].Kind == binning.All && b.days[0].Kind == binning.All
	return a.shard == b.shard && (a.span() == b.span() || anySpans)
}

// compareClaims puts first the input to keep: a swath, the longer period, the fewer shards.
func compareClaims(a, b *input) int {
	length := func(in *input) time.Duration {
		if in.isSwath {
			return math.MaxInt64
		}
		return in.span().End.Sub(in.span().Start)
	}
	return cmp.Or(cmp.Compare(length(b), length(a)), cmp.Compare(a.shard.N, b.shard.N), compareInputs(a, b))
}
