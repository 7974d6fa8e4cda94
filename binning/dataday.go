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
	date, edge := r.divide(t)
	if wrap(lon) >= edge {
		return date.Add(oneDay)
	}
	return date
}

const oneDay = 24 * time.Hour

// divide returns the date that holds at time t west of the longitude edge.
// From there eastward it is the next day.
func (r DayRule) divide(t time.Time) (date time.Time, edge float64) {
	if r == UTCDay {
		return midnight(t), math.Inf(1)
	}
	date = midnight(t.Add(-oneDay / 2)) // the date at 180 W
	return date, float64(oneDay-t.Sub(date)) / float64(oneDay/360)
}
