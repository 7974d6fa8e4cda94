package cf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// isoPeriods are the kinds of period as ISO 8601 durations.
var isoPeriods = map[string]binning.PeriodKind{
	"P1D": binning.Day, "PT24H": binning.Day, "P7D": binning.Week, "P1W": binning.Week, "P8D": binning.EightDay,
	"P1M": binning.Month, "P3M": binning.Season, "P1Y": binning.Year,
}

// statedPeriod returns the kind of period that global attributes give each of that many steps, or zero.
func statedPeriod(attrs dataset.Attrs, steps int) binning.PeriodKind {
	ours, _ := binning.ParsePeriodKind(attrs.Text("period"))
	resolution := isoPeriods[globalText(attrs, "time_coverage_resolution")]
	duration := isoPeriods[globalText(attrs, "time_coverage_duration")]
	if steps > 1 {
		duration = 0
	}
	nasa := scene.PeriodKind(globalText(attrs, "temporal_range", "Product_Type", "Product Type"))
	return cmp.Or(ours, duration, resolution, nasa)
}

// guessSpans returns what times without bounds stand for, and says what it took for granted.
func (t timeAxis) guessSpans(whole *product.Info, times []time.Time) []interval {
	if start, end := whole.Span(); len(times) == 1 && t.standsForWhole(times[0], interval{start, end}) {
		return []interval{{start, end}}
	}
	kind := t.guessKind(times)
	spans := make([]interval, len(times))
	for i, at := range times {
		spans[i] = interval{at, at}
		if kind != 0 {
			spans[i] = spanOf(kind, at)
		}
	}
	if kind == 0 {
		return spans
	}
	lacks := "has no bounds"
	if whole.Layout == product.LayoutCF {
		lacks = "has lost its bounds"
	}
	remark := fmt.Sprintf("time axis %s, so each time is taken to stand for its %v", lacks, kind)
	whole.Assume("The " + remark + ".")
	if kind != t.stated || whole.Layout == product.LayoutCF {
		whole.Warn("the " + remark)
	}
	return spans
}

// spanOf returns the period of that kind which a time marks. Weeks are marked by their middle, as we write them.
func spanOf(kind binning.PeriodKind, at time.Time) interval {
	p := binning.PeriodOf(kind, at, at.Add(-3*day).Weekday())
	return interval{p.Start, p.End}
}

// standsForWhole reports whether one time stands for all that the global attributes
// cover. It does not if it was cut from a longer series that left them behind.
func (t timeAxis) standsForWhole(at time.Time, whole interval) bool {
	length := whole.end.Sub(whole.start)
	if whole.start.IsZero() || at.Before(whole.start.Add(-time.Second)) || at.After(whole.end.Add(time.Second)) {
		return false
	}
	if t.stated != 0 && t.stated != binning.All {
		own := spanOf(t.stated, at)
		return length > 0 && (own.end.Sub(own.start)-length).Abs() <= day/2
	}
	fromMiddle := at.Sub(whole.start.Add(length / 2)).Abs()
	marksIt := fromMiddle <= day && length <= 366*day || at.Sub(whole.start) <= day/2 && length <= 32*day
	return length > 0 && (marksIt || length <= day)
}

// guessKind returns the kind of period that times stand for, or zero if they are instants.
// Their spacing counts for more than what is stated, which resampling leaves behind.
func (t timeAxis) guessKind(times []time.Time) binning.PeriodKind {
	times = slices.SortedFunc(slices.Values(times), time.Time.Compare)
	for _, kind := range []binning.PeriodKind{binning.Year, binning.Month, binning.EightDay} {
		distinct, adjacent := inPeriods(kind, times)
		marked := !slices.ContainsFunc(times, func(at time.Time) bool { return !marks(at, kind) })
		// Two times can be a period apart by chance.
		byChance := len(times) == 2 && t.stated != 0 && t.stated != kind || kind == binning.Year && t.stated != 0
		if distinct && marked && (kind == t.stated || adjacent && !byChance) {
			return kind
		}
	}
	if slices.Contains([]binning.PeriodKind{binning.Day, binning.EightDay}, t.stated) {
		if distinct, _ := inPeriods(t.stated, times); distinct {
			return t.stated
		}
	}
	timeOfDay := func(at time.Time) time.Duration { return at.Sub(at.Truncate(day)) }
	if t.stated == binning.Week && timeOfDay(times[0]) == day/2 {
		return binning.Week
	}
	distinct, _ := inPeriods(binning.Day, times)
	regular := !slices.ContainsFunc(times, func(at time.Time) bool { return timeOfDay(at) != timeOfDay(times[0]) })
	if distinct && regular && (len(times) > 2 || timeOfDay(times[0])%(day/2) == 0) {
		return binning.Day
	}
	return 0
}

// inPeriods reports whether sorted times each have a period to themselves, and whether any two of those adjoin.
func inPeriods(kind binning.PeriodKind, times []time.Time) (distinct, adjacent bool) {
	for i := 1; i < len(times); i++ {
		before, after := spanOf(kind, times[i-1]), spanOf(kind, times[i])
		if before == after {
			return false, false
		}
		adjacent = adjacent || before.end.Equal(after.start)
	}
	return true, adjacent
}

// marks reports whether a time is on the first day of its period or at its middle. pandas
// marks a month or a year by its last day.
func marks(at time.Time, kind binning.PeriodKind) bool {
	s := spanOf(kind, at)
	fromMiddle := at.Sub(s.start.Add(s.end.Sub(s.start) / 2)).Abs()
	if kind == binning.EightDay {
		return at.Sub(s.start) < day || fromMiddle <= day*3/2
	}
	return at.Sub(s.start) < day || fromMiddle <= 2*day || s.end.Sub(at) <= day
}

// globalText returns the first of some global attributes that has text. In a file
// that we converted, the source's own stands aside under the prefix original_.
func globalText(attrs dataset.Attrs, names ...string) string {
	for _, name := range names {
		if text := cmp.Or(attrs.Text("original_"+name), attrs.Text(name)); text != "" {
			return text
		}
	}
	return ""
}

// parseTime reads a time in a global attribute, in any of the forms of ISO 8601 that files have.
func parseTime(text string) time.Time {
	if t := scene.ParseTime(text); !t.IsZero() {
		return t
	}
	plain := strings.NewReplacer("-", "", ":", "", "T", "", " ", "", "UTC", "", "Z", "").Replace(text)
	for _, layout := range []string{"20060102150405", "200601021504", "20060102"} {
		if t, err := time.Parse(layout, plain); err == nil {
			return t
		}
	}
	return time.Time{}
}
