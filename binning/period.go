package binning

import (
	"time"

	"github.com/octsconv/octsconv/internal/text/choice"
)

// PeriodKind is a way to divide the calendar. The zero value means that it is
// not known.
type PeriodKind uint8

// The kinds of period.
const (
	Day      PeriodKind = iota + 1
	Week                // 7 days from a chosen weekday, across the ends of years
	EightDay            // NASA's: restarts on 1 January, so a year's last has 5 or 6 days
	Month
	Year
	All    // one period for everything
	Season // three months from 1 March, June, September or December
)

var periodNames = [...]struct{ name, code string }{
	{"unknown", ""},
	Day:      {"day", "DAY"},
	Week:     {"week", "WK"},
	EightDay: {"8day", "8D"},
	Month:    {"month", "MO"},
	Year:     {"year", "YR"},
	All:      {"all", "CU"},
	Season:   {"season", "SN"},
}

// String returns "day", "week", "8day", "month", "season", "year", "all" or "unknown".
func (k PeriodKind) String() string {
	if int(k) >= len(periodNames) {
		k = 0
	}
	return periodNames[k].name
}

// Code returns the kind as NASA's file names spell it: DAY, WK, 8D, MO, SN, YR
// or CU. An unknown kind is CU too, which stands for any span of days.
func (k PeriodKind) Code() string {
	if k == 0 || int(k) >= len(periodNames) {
		k = All
	}
	return periodNames[k].code
}

// ParsePeriodKind reads "day", "week", "8day", "month", "season", "year" or "all".
func ParsePeriodKind(text string) (PeriodKind, error) {
	return choice.Parse("period", text, Day, Week, EightDay, Month, Season, Year, All)
}

// Period is a run of whole data days. Start and End are midnights in UTC that
// stand for dates, and End is the day after the last. A zero Start or End
// leaves that side open. The periods that [PeriodOf] returns can be compared
// with == and used as map keys.
type Period struct {
	Kind       PeriodKind
	Start, End time.Time
	// Climatology says that the period is one month, 8-day period or season of
	// every year, or with [All] the whole of them. It then runs from the start of
	// the first to the end of the last, as CF's climatological bounds do.
	Climatology bool
}

// Covers reports whether a climatology stands for the time of year of t, in
// whatever year. For any other period it is [Period.Contains].
func (p Period) Covers(t time.Time) bool {
	if !p.Climatology {
		return p.Contains(t)
	}
	return p.Kind.TimeOfYear(t) == p.Kind.TimeOfYear(p.Start)
}

// PeriodOf returns the period of that kind which holds the UTC date of t.
// weekStart matters to [Week] alone. The period of [All], or of an unknown kind,
// is open on both sides, for the caller to narrow to the days that it found.
func PeriodOf(kind PeriodKind, t time.Time, weekStart time.Weekday) Period {
	day := midnight(t)
	newYear := day.AddDate(0, 0, 1-day.YearDay())
	p := Period{Kind: kind}
	switch kind {
	case Day:
		p.Start, p.End = day, day.AddDate(0, 0, 1)
	case Week:
		p.Start = day.AddDate(0, 0, -int(day.Weekday()-weekStart%7+7)%7)
		p.End = p.Start.AddDate(0, 0, 7)
	case EightDay:
		p.Start = day.AddDate(0, 0, -(day.YearDay()-1)%8)
		p.End = p.Start.AddDate(0, 0, 8)
		if p.End.Year() != day.Year() {
			p.End = newYear.AddDate(1, 0, 0)
		}
	case Month:
		p.Start = day.AddDate(0, 0, 1-day.Day())
		p.End = p.Start.AddDate(0, 1, 0)
	case Season:
		p.Start = day.AddDate(0, -int(day.Month()%3), 1-day.Day())
		p.End = p.Start.AddDate(0, 3, 0)
	case Year:
		p.Start, p.End = newYear, newYear.AddDate(1, 0, 0)
	}
	return p
}

// ClimatologyOf returns the climatology of that kind which spans some periods. They
// must be closed, and lie within the same month, 8-day period or season of their years.
func ClimatologyOf(kind PeriodKind, periods ...Period) Period {
	c := Period{Kind: kind, Climatology: true}
	for i, p := range periods {
		if kind != All {
			p = PeriodOf(kind, p.Start, 0)
		}
		if i == 0 || p.Start.Before(c.Start) {
			c.Start = p.Start
		}
		if p.End.After(c.End) {
			c.End = p.End
		}
	}
	return c
}

// TimeOfYear numbers the period of this kind that holds the UTC date of t, so that
// the same period of every year has one number: the month from 1 to 12, the 8-day
// period from 1 to 46, or the season from 1 (March to May) to 4 (December to
// February). For any other kind it is 0.
func (k PeriodKind) TimeOfYear(t time.Time) int {
	t = t.UTC()
	switch k {
	case EightDay:
		return (t.YearDay()-1)/8 + 1
	case Month:
		return int(t.Month())
	case Season:
		return (int(t.Month())+9)%12/3 + 1
	}
	return 0
}

// Contains reports whether the UTC date of t is one of the period's days.
func (p Period) Contains(t time.Time) bool {
	return (p.Start.IsZero() || !t.Before(p.Start)) && (p.End.IsZero() || t.Before(p.End))
}

// Code returns the period's kind as file names spell it: that of [PeriodKind.Code],
// or for a climatology MC (months), WC (8-day periods), SC (seasons) or CU.
func (p Period) Code() string {
	codes := map[PeriodKind]string{Month: "MC", EightDay: "WC", Season: "SC"}
	if code, ok := codes[p.Kind]; ok && p.Climatology {
		return code
	}
	return p.Kind.Code()
}

// Last returns the period's last day, or the zero time if its end is open.
func (p Period) Last() time.Time {
	if p.End.IsZero() {
		return time.Time{}
	}
	return p.End.AddDate(0, 0, -1)
}

// String returns the kind and the first and last days, such as
// "month 1997-04-01 to 1997-04-30" or "day 1997-04-10".
func (p Period) String() string {
	text := p.Kind.String()
	if p.Climatology {
		text += " climatology"
	}
	if !p.Start.IsZero() {
		text += " " + p.Start.Format(time.DateOnly)
	}
	if last := p.Last(); !last.IsZero() && !last.Equal(p.Start) {
		text += " to " + last.Format(time.DateOnly)
	}
	return text
}

func midnight(t time.Time) time.Time {
	year, month, day := t.UTC().Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
