// Package scene holds what the readers of NASDA's and NASA's layouts share:
// their ways to spell times, and the geometry of a swath.
package scene

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

const day = 24 * time.Hour

// Date returns the time some milliseconds into a day of a year, or the zero
// time if there is no such day. The milliseconds may run on into the next day.
func Date(year, yearDay int, msec float64) time.Time {
	if year < 1950 || year > 2200 || yearDay < 1 || !(msec >= 0 && msec < 2*86400e3) {
		return time.Time{}
	}
	date := time.Date(year, 1, yearDay, 0, 0, 0, 0, time.UTC)
	if date.Year() != year {
		return time.Time{}
	}
	return date.Add(time.Duration(math.Round(msec)) * time.Millisecond)
}

// AttrTime returns the time that the attributes with a prefix such as "Start"
// give, as numbers or else as text, or the zero time.
func AttrTime(attrs dataset.Attrs, prefix string) time.Time {
	year, _ := attrs.Int(prefix + " Year")
	yearDay, _ := attrs.Int(prefix + " Day")
	msec, _ := attrs.Float(prefix + " Millisec")
	if t := Date(year, yearDay, msec); !t.IsZero() {
		return t
	}
	return ParseTime(attrs.Text(prefix + " Time"))
}

// ParseTime reads NASDA's "19970410 04:08:28.123", NASA's "1997100040828123"
// and ISO 8601. It returns the zero time for anything else.
func ParseTime(text string) time.Time {
	if _, err := strconv.ParseUint(text, 10, 64); err == nil && len(text) == 16 {
		text = text[:13] + "." + text[13:]
	}
	for _, layout := range []string{"20060102 15:04:05", "2006002150405", time.RFC3339, "2006-01-02T15:04:05"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t.UTC()
		}
	}
	return time.Time{}
}

// TimesOfDay turns milliseconds of the day into times, zero where there is
// none. Whether the count restarts at midnight or runs on, each time is the one
// nearest the scene's start.
func TimesOfDay(msec []float64, start, end time.Time) []time.Time {
	const reach = 3 * time.Hour // longer than an orbit
	times := make([]time.Time, len(msec))
	midnight := start.Truncate(day)
	for i, ms := range msec {
		if !(ms >= 0 && ms < 2*86400e3) {
			continue
		}
		t := midnight.Add(time.Duration(math.Round(ms)) * time.Millisecond)
		t = t.Add(-t.Sub(start).Round(day))
		blank := ms == 0 && (t.Before(start) || t.After(end)) // as a missing frame leaves it
		if !blank && t.Sub(start).Abs() < reach {
			times[i] = t
		}
	}
	return times
}

// SetTimes gives the swath the times of its lines, warns of lines that have
// none, and takes its start and end from them if it lacks those.
func SetTimes(s *product.Swath, times []time.Time) {
	s.Times = times
	missing := 0
	var last time.Time
	for _, t := range times {
		if t.IsZero() {
			missing++
			continue
		}
		last = t
		if s.Start.IsZero() {
			s.Start = t
		}
	}
	if s.End.IsZero() {
		s.End = last
	}
	if missing > 0 {
		s.Warn(fmt.Sprintf("%d of %d lines have no valid time", missing, len(times)))
	}
}

// AttrPeriod returns the period that the "Period Start" and "Period End"
// attributes give, or the zero period.
func AttrPeriod(attrs dataset.Attrs) binning.Period {
	return Period(AttrTime(attrs, "Period Start"), AttrTime(attrs, "Period End"), PeriodKind(attrs.Text("Product Type")))
}

// PeriodKind returns the kind of period that either agency means by a word, or zero.
func PeriodKind(word string) binning.PeriodKind {
	return map[string]binning.PeriodKind{
		"day": binning.Day, "D": binning.Day, "DAY": binning.Day,
		"8-day": binning.EightDay, "8D": binning.EightDay,
		"month": binning.Month, "MO": binning.Month,
		"year": binning.Year, "YR": binning.Year,
	}[word]
}

// Period returns the period from the first to the last day. Products often give
// only the days that have data, so it is the whole period of the stated kind if
// one holds them all.
func Period(first, last time.Time, stated binning.PeriodKind) binning.Period {
	if first.IsZero() || last.Before(first) {
		return binning.Period{}
	}
	if p := binning.PeriodOf(stated, first, 0); stated != 0 && p.Contains(last) {
		return p
	}
	start, end := first.Truncate(day), last.Truncate(day).Add(day)
	for kind := binning.Day; kind < binning.All; kind++ {
		if p := binning.PeriodOf(kind, start, start.Weekday()); p.Start.Equal(start) && p.End.Equal(end) {
			return p
		}
	}
	return binning.Period{Kind: binning.All, Start: start, End: end}
}
