package binning

import (
	"math"
	"time"

	"github.com/octsconv/octsconv/internal/base/globe"
	"github.com/octsconv/octsconv/internal/text/choice"
)

// DayRule decides the data day of a pixel: the date under which it is binned.
type DayRule uint8

const (
	// LocalDay is the date of the local mean solar time, UTC + longitude/15 h.
	// It splits a daylight pass at the date line and not at midnight UTC.
	LocalDay DayRule = iota
	// UTCDay is the date in UTC.
	UTCDay
	// LocalNight is the date of the local mean solar time 12 hours later. So a
	// night is not split at local midnight, and has the date of its morning.
	LocalNight
)

// String returns "local", "utc" or "local night".
func (r DayRule) String() string {
	switch r {
	case UTCDay:
		return "utc"
	case LocalNight:
		return "local night"
	}
	return "local"
}

// AtNight returns the rule for the night's observations where r is that for the day's.
func (r DayRule) AtNight() DayRule {
	if r == LocalDay {
		return LocalNight
	}
	return r
}

// ParseDayRule reads "local" or "utc".
func ParseDayRule(text string) (DayRule, error) {
	return choice.Parse("day rule", text, LocalDay, UTCDay)
}

// Date returns the data day, as a midnight in UTC, of a pixel seen at time t and
// at a longitude from -360 to 360. It is at most one day from the UTC date.
func (r DayRule) Date(t time.Time, lon float64) time.Time {
	date, edge := r.divide(t)
	if globe.Wrap(lon) >= edge {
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
	if r == LocalNight {
		t = t.Add(oneDay / 2)
	}
	date = midnight(t.Add(-oneDay / 2)) // the date at 180 W
	return date, float64(oneDay-t.Sub(date)) / float64(oneDay/360)
}
