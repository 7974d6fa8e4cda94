package scene

import "sort"

// calendar is one of CF's ways to count days.
type calendar uint8

const (
	mixed calendar = iota // Julian up to 1582-10-04, Gregorian from 1582-10-15
	gregorian
	julian
	noLeap
	allLeap
	days360
)

var calendars = map[string]calendar{
	"": mixed, "standard": mixed, "gregorian": mixed, "utc": mixed, "tai": mixed,
	"proleptic_gregorian": gregorian, "iso8601": gregorian,
	"julian": julian,
	"noleap": noLeap, "365_day": noLeap,
	"all_leap": allLeap, "366_day": allLeap,
	"360_day": days360,
}

type date struct{ year, month, day int }

func floorDiv(a, b int) int {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}

// days numbers a date within its calendar. The Julian and the Gregorian number of one day are equal.
func (c calendar) days(d date) int {
	// Years that start in March have their leap day last.
	months := 12*d.year + d.month - 3
	year := floorDiv(months, 12)
	days := 365*year + (153*(months-12*year)+2)/5 + d.day
	switch {
	case c == days360:
		return 30*months + d.day
	case c == noLeap:
		return days
	case c == allLeap:
		return days + year
	case c == julian, c == mixed && 10000*d.year+100*d.month+d.day < 15821015:
		return days + floorDiv(year, 4) - 2
	}
	return days + floorDiv(year, 4) - floorDiv(year, 100) + floorDiv(year, 400)
}

// date is the inverse of days.
func (c calendar) date(days int) date {
	// The month's count from year 0 lies between those that months of 31 and of 30 days give.
	low := min(days/31, days/30) - 12
	high := max(days/31, days/30) + 12
	first := func(months int) date { return date{floorDiv(months, 12), months - 12*floorDiv(months, 12) + 1, 1} }
	d := first(low + sort.Search(high-low, func(i int) bool { return c.days(first(low+i)) > days }) - 1)
	d.day += days - c.days(d)
	if c == mixed && d.year == 1582 && d.month == 10 && d.day > 4 {
		d.day += 10
	}
	return d
}

func (c calendar) has(d date) bool { return c.date(c.days(d)) == d }

// addMonths moves a date by whole months, to the month's last day at most.
func (c calendar) addMonths(d date, n int) date {
	months := 12*d.year + d.month - 1 + n
	d.year = floorDiv(months, 12)
	d.month = months - 12*d.year + 1
	for d.day > 28 && !c.has(d) {
		d.day--
	}
	return d
}
