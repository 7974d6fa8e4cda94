package scene

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
)

// Clock turns the numbers of a CF time variable into times.
//
// In a calendar other than the Gregorian, a number stands for the Gregorian date
// of the same name, which is the date that CDO and xarray show.
type Clock struct {
	// Remark is what a user should hear about the reading, if anything.
	Remark string

	calendar calendar
	unit     float64 // seconds; 0 for a unit of months
	months   int     // in the unit
	digits   int     // 8, 6 or 4 for CDO's absolute times, which are YYYYMMDD, YYYYMM or YYYY
	epoch    date
	epochSec float64 // from the epoch's midnight in UTC
}

var (
	relativeTime = regexp.MustCompile(`(?i)^([a-z]+) +(?:since|after|from|ref|@) +(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?` +
		`(?:(?: +|T|_)(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?` +
		` *(?:Z|UTC|UT|GMT)? *(?:([+-]?)(\d\d?)(?::?(\d\d))?)?$`)
	absoluteDigits = map[string]int{"day as %Y%m%d.%f": 8, "month as %Y%m.%f": 6, "year as %Y.%f": 4}
)

// SecondsIn returns the seconds in a unit of time of fixed length, or 0 for any other text.
func SecondsIn(unit string) float64 {
	switch strings.ToLower(strings.TrimSpace(unit)) {
	case "nanoseconds", "nanosecond", "ns":
		return 1e-9
	case "microseconds", "microsecond", "us":
		return 1e-6
	case "milliseconds", "millisecond", "msecs", "msec", "ms":
		return 1e-3
	case "seconds", "second", "secs", "sec", "s":
		return 1
	case "minutes", "minute", "mins", "min":
		return 60
	case "hours", "hour", "hrs", "hr", "h":
		return 3600
	case "days", "day", "d":
		return 86400
	case "weeks", "week":
		return 7 * 86400
	}
	return 0
}

// HasTimeUnits reports whether a variable's units have the form of a time's, readable or not.
func HasTimeUnits(v *dataset.Variable) bool {
	units := v.Attrs.Text("units")
	return strings.Contains(strings.ToLower(units), " since ") || absoluteDigits[units] != 0 ||
		relativeTime.MatchString(units)
}

// NewClock returns the clock that the attributes units and calendar define.
func NewClock(attrs dataset.Attrs) (Clock, error) {
	var c Clock
	if attrs.Has("month_lengths") {
		return c, damage.Unsupported("a calendar defined by month_lengths")
	}
	name := strings.ToLower(attrs.Text("calendar"))
	known, ok := calendars[name]
	if !ok {
		return c, damage.Unsupported(fmt.Sprintf("the calendar %q", name))
	}
	c.calendar = known
	switch {
	case name == "julian":
		c.Remark = "dates of the julian calendar are read as the Gregorian dates of the same name"
	case name == "utc" || name == "tai" || strings.Contains(attrs.Text("units_metadata"), "leap_seconds: utc"):
		c.Remark = "the times allow for leap seconds, which are not counted here, so they may be up to 37 s late"
	}
	units := attrs.Text("units")
	c.digits = absoluteDigits[units]
	if c.digits == 0 && !c.parseRelative(units) {
		return c, damage.Unsupported(fmt.Sprintf("a time in the units %q", units))
	}
	return c, nil
}

func (c *Clock) parseRelative(units string) bool {
	parts := relativeTime.FindStringSubmatch(units)
	if parts == nil {
		return false
	}
	number := func(i int, absent string) float64 {
		x, _ := strconv.ParseFloat(cmp.Or(parts[i], absent), 64) // the pattern admits only numbers
		return x
	}
	c.unit = SecondsIn(parts[1])
	c.months = map[string]int{"month": 1, "year": 12}[strings.TrimSuffix(strings.ToLower(parts[1]), "s")]
	if c.months != 0 {
		c.Remark = fmt.Sprintf("%q is read in calendar months, as CDO reads it", units)
	}
	c.epoch = date{int(number(2, "")), int(number(3, "1")), int(number(4, "1"))}
	hour, minute, second := number(5, "0"), number(6, "0"), number(7, "0")
	zone := 3600*number(9, "0") + 60*number(10, "0")
	if parts[8] == "-" {
		zone = -zone
	}
	c.epochSec = 3600*hour + 60*minute + second - zone
	// Digits that run on from the date, as in 19700101, are not a zone.
	plainZone := parts[8] != "" || parts[9] == "" || parts[5] != "" && zone == 0
	return (c.unit != 0 || c.months != 0) && plainZone && c.calendar.has(c.epoch) &&
		hour <= 24 && minute < 60 && second < 61 && math.Abs(zone) <= 14*3600
}

// Time returns the time that a number stands for: zero for NaN and for a number
// far outside history, as fill values are. A date that the Gregorian calendar
// lacks, such as 30 February, is an error.
func (c Clock) Time(x float64) (time.Time, error) {
	const longest = 12000 * 366 * 86400.0
	seconds := x * cmp.Or(c.unit, float64(c.months)*31*86400, 1)
	// xarray writes the least 64-bit integer for no time.
	if !(math.Abs(seconds) < longest) || x == math.MinInt64 {
		return time.Time{}, nil
	}
	days, rest, ok := c.split(x)
	if !ok {
		return time.Time{}, fmt.Errorf("the time %v is not a date", x)
	}
	// Large units leave rounding errors of microseconds, which would move a midnight into the day before.
	tick := time.Millisecond
	if c.unit != 0 && c.unit <= 1 {
		tick = time.Microsecond
	}
	carry := math.Floor(rest / 86400)
	clock := time.Duration(math.Round((rest-carry*86400)/tick.Seconds())) * tick
	days += int(carry) + int(clock/day)
	if c.calendar == mixed || c.calendar == gregorian {
		return time.Date(1970, time.January, 1+days-gregorian.days(date{1970, 1, 1}), 0, 0, 0, 0, time.UTC).
			Add(clock % day), nil
	}
	d := c.calendar.date(days)
	if !gregorian.has(d) {
		return time.Time{}, damage.Unsupported(
			fmt.Sprintf("the date %04d-%02d-%02d, which only the file's calendar has,", d.year, d.month, d.day),
		)
	}
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC).Add(clock % day), nil
}

// split returns a number as a day of the calendar and the seconds from that day's start.
func (c Clock) split(x float64) (days int, seconds float64, ok bool) {
	whole := math.Floor(x)
	n, fraction := int(whole), x-whole
	var from, to date // the span of which x has a fraction
	switch {
	case c.unit != 0:
		perDay := math.Round(86400 / c.unit)
		if perDay < 1 {
			return c.calendar.days(c.epoch), x*c.unit + c.epochSec, true
		}
		wholeDays := math.Floor(x / perDay)
		return c.calendar.days(c.epoch) + int(wholeDays), (x-wholeDays*perDay)*c.unit + c.epochSec, true
	case c.digits == 8:
		from = date{n / 10000, n / 100 % 100, n % 100}
		return c.calendar.days(from), fraction * 86400, c.calendar.has(from)
	case c.digits == 6:
		from = date{n / 100, n % 100, 1}
		to = c.calendar.addMonths(from, 1)
	case c.digits == 4:
		from = date{n, 1, 1}
		to = date{n + 1, 1, 1}
	default:
		from = c.calendar.addMonths(c.epoch, n*c.months)
		to = c.calendar.addMonths(c.epoch, (n+1)*c.months)
	}
	days = c.calendar.days(from)
	return days, fraction*float64(c.calendar.days(to)-days)*86400 + c.epochSec, c.calendar.has(from)
}

// Times returns the values of a small variable as times, zero where there is none.
func (c Clock) Times(v *dataset.Variable) ([]time.Time, error) {
	values, err := ReadUnpacked(v)
	if err != nil {
		return nil, err
	}
	times := make([]time.Time, len(values))
	for i, x := range values {
		times[i], err = c.Time(x)
		if err != nil {
			return nil, fmt.Errorf("variable %q: %w", v.Name, err)
		}
	}
	return times, nil
}
