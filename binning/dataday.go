package binning

import (
	"math"
	"time"
)

// DayRule decides the data day of a pixel: the date under which it is binned.
type DayRule uint8

const (
	// LocalDay is the date of the local mean solar time, UTC + longitude/15 h.
	// It splits a daylight pass at the date line and not at midnight UTC.
	LocalDay DayRule = iota
	// UTCDay is the date in UTC.
	UTCDay
)

// String returns "local" or "utc".
func (r DayRule) String() string {
	if r == UTCDay {
		return "utc"
	}
	return "local"
}

// ParseDayRule reads "local" or "utc".
func ParseDayRule(text string) (DayRule, error) { return parseName("day rule", text, LocalDay, UTCDay) }

// Date returns the data day, as a midnight in UTC, of a pixel seen at time t and
// at a longitude from -360 to 360. It is at most one day from the UTC date.
func (r DayRule) Date(t time.Time, lon float64) time.Time {
	day := midnight(t)
	before, after := r.midnights(t.Sub(day))
	switch lon = wrap(lon); {
	case lon < before:
		return day.AddDate(0, 0, -1)
	case lon >= after:
		return day.AddDate(0, 0, 1)
	}
	return day
}

// midnights returns, for a UTC time of day, the longitude west of which it is
// still the day before, and that from which it is already the day after.
func (r DayRule) midnights(clock time.Duration) (before, after float64) {
	if r == UTCDay {
		return math.Inf(-1), math.Inf(1)
	}
	const perDegree = float64(24 * time.Hour / 360)
	return float64(-clock) / perDegree, float64(24*time.Hour-clock) / perDegree
}
