package validate

import (
	"fmt"
	"time"

	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

func stamp(t time.Time) string { return t.Format("2006-01-02 15:04:05.000") }

func checkTimeOrder(s *subject, swath *product.Swath, f *finding) error {
	var backward, untimed offenders
	var before time.Time
	missing := missingScans(s.source())
	timed := 0
	for line, t := range swath.Times {
		switch {
		case !t.IsZero():
			if t.Before(before) {
				backward.add(func() string {
					return fmt.Sprintf("line %d at %s, after %s", line, stamp(t), stamp(before))
				})
			}
			before = t
			timed++
		case s.isNASDA() && (len(missing) == 0 || missing[line*len(missing)/swath.Lines] == 0):
			untimed.add(func() string { return fmt.Sprintf("line %d", line) })
		}
	}
	backward.report(f, "lines that are earlier than the one before")
	untimed.report(f, "lines without a valid time that are not marked as missing")
	f.Detail = fmt.Sprintf("%d of %d lines have a time", timed, swath.Lines)
	f.figure("lines", float64(swath.Lines))
	f.figure("timed_lines", float64(timed))
	if timed == 0 {
		f.skip("no line has a time")
	}
	return nil
}

func checkTimeAttributes(s *subject, f *finding) error {
	info := s.product.About()
	attrs := s.source().Attrs
	for _, end := range []string{"Start", "End"} {
		spelt := attrs.Text(end + " Time")
		numbers := scene.AttrTime(attrs, end)
		if spelt != "" && attrs.Has(end+" Millisec") && scene.ParseTime(spelt).Sub(numbers).Abs() > time.Millisecond {
			f.failf("%q is %q, but its year, day and millisecond give %s", end+" Time", spelt, stamp(numbers))
		}
	}
	if info.Start.IsZero() || info.End.IsZero() {
		f.skip("the product states no start and end")
		return nil
	}
	f.Detail = stamp(info.Start) + " to " + stamp(info.End)
	if info.End.Before(info.Start) {
		f.fail("the end is before the start")
	}
	// A data day reaches into the days on either side.
	const day = 24 * time.Hour
	if p := info.Period; !p.Start.IsZero() && (info.Start.Before(p.Start.Add(-day)) || info.End.After(p.End.Add(day))) {
		f.failf("the observations are not within the period %s to %s",
			p.Start.Format(time.DateOnly), p.Last().Format(time.DateOnly))
	}
	if swath, ok := s.product.(*product.Swath); ok && len(swath.Times) > 0 {
		compareEnd(f, "start", "first", swath.Start, swath.Times[0], scanTime(swath))
		compareEnd(f, "end", "last", swath.End, swath.Times[len(swath.Times)-1], scanTime(swath))
		if f.Status == Failed && spansMore(swath) {
			f.Cause = "a regional extract that kept the start and end of its parent scene"
			f.advice = otherParent
		}
	}
	return nil
}

// scanTime is how far a stated time may be from a line's: either end of a scan
// will do. MODIS has the slowest of the other scanners.
func scanTime(swath *product.Swath) time.Duration {
	if swath.Sensor == "OCTS" {
		return nasda.ScanPeriod
	}
	return 1500 * time.Millisecond
}

func compareEnd(f *finding, end, which string, stated, line time.Time, allowance time.Duration) {
	if line.IsZero() {
		return
	}
	f.figure(end+"_difference_s", stated.Sub(line).Seconds())
	if stated.Sub(line).Abs() > allowance {
		f.failf("the stated %s is %s, but the %s line is of %s", end, stamp(stated), which, stamp(line))
	}
}

// spansMore reports whether the stated times enclose those of the lines, and more.
func spansMore(swath *product.Swath) bool {
	first, last := swath.Times[0], swath.Times[len(swath.Times)-1]
	before := first.Sub(swath.Start)
	after := swath.End.Sub(last)
	allowance := scanTime(swath)
	return !first.IsZero() && !last.IsZero() && min(before, after) >= -allowance && max(before, after) > allowance
}
