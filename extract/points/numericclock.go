package points

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// Clock says what a time of day with a decimal mark, such as 6.32, counts. Without
// one the column's heading and values decide, and a doubt is a warning.
type Clock string

// The ways to count a time of day.
const (
	DecimalHours Clock = "hours" // 6.5 is 06:30
	HoursMinutes Clock = "hh.mm" // 6.30 is 06:30
	DayFraction  Clock = "days"  // 0.25 is 06:00, as a spreadsheet keeps it

	digitsClock Clock = "hhmm" // 630 is 06:30, and 63000 too
)

// ParseClock reads "hours", "hh.mm" or "days".
func ParseClock(text string) (Clock, error) {
	if c := Clock(strings.ToLower(text)); c == DecimalHours || c == HoursMinutes || c == DayFraction {
		return c, nil
	}
	return "", fmt.Errorf("unknown clock %q: use hours, hh.mm or days", text)
}

// clockNumber reads a time of day that is a bare number, with either decimal mark.
func clockNumber(text string) (x float64, whole, fraction string, ok bool) {
	text = strings.Replace(text, ",", ".", 1)
	x, ok = plain(text)
	whole, fraction, _ = strings.Cut(text, ".")
	return x, whole, fraction, ok && x >= 0
}

// numericClocks is what the bare numbers in a column of times have in common.
type numericClocks struct {
	example    string // the first with a fraction
	greatest   float64
	digits     int  // the most before the decimal mark
	notMinutes bool // some fraction cannot be a number of minutes
}

func surveyClocks(read cellReader, rows []row) numericClocks {
	var n numericClocks
	for _, r := range rows {
		x, whole, fraction, ok := clockNumber(read(r.cells))
		if !ok {
			continue
		}
		n.greatest = max(n.greatest, x)
		n.digits = max(n.digits, len(whole))
		n.notMinutes = n.notMinutes || len(fraction) > 2 || fraction >= "6"
		if n.example == "" && x != math.Trunc(x) {
			n.example = read(r.cells)
		}
	}
	return n
}

// guess returns the way that the numbers count, and whether another would fit them too.
func (n numericClocks) guess(h heading) (clock Clock, doubtful bool) {
	switch {
	case n.digits > 2:
		return digitsClock, false
	case h.says("mm min") && !n.notMinutes:
		return HoursMinutes, false
	case n.example == "" || h.says("decimal dec h hr hrs hour hours"):
		return DecimalHours, false
	case n.greatest <= 1:
		return DayFraction, !h.says("day days fraction")
	}
	return DecimalHours, !n.notMinutes
}

// withColons returns a reader that respells the bare numbers among some times of day.
func (c *timeColumns) withColons(read cellReader, h heading, rows []row, given Clock) cellReader {
	numbers := surveyClocks(read, rows)
	clock, doubtful := numbers.guess(h)
	if given != "" && clock != digitsClock {
		clock = given
	} else if doubtful {
		other := map[Clock]Clock{DecimalHours: HoursMinutes, DayFraction: DecimalHours}[clock]
		c.warnings = append(c.warnings, fmt.Sprintf(
			"the time %s in the column %.40q was taken for %.5s; for %.5s, give option Clock %s",
			numbers.example, h.name, clock.respell(numbers.example, 0), other.respell(numbers.example, 0), other))
	}
	return func(cells []string) string { return clock.respell(read(cells), numbers.digits) }
}

// respell returns a bare number as hh:mm:ss, and any other text as it is. digits
// is the length of the longest number, which shows where leading zeros were lost.
func (c Clock) respell(text string, digits int) string {
	x, whole, fraction, ok := clockNumber(text)
	switch {
	case !ok:
		return text
	case c == digitsClock:
		whole = strings.Repeat("0", max(0, digits+digits%2-len(whole))) + whole
		if strings.Trim(fraction, "0") != "" {
			return whole + "." + fraction
		}
		return whole
	case c == HoursMinutes && len(fraction) <= 2:
		return whole + ":" + (fraction + "00")[:2]
	case c == HoursMinutes:
		return text
	case c == DayFraction:
		x *= 24
	}
	if x > 24 {
		return text
	}
	return clockText(x)
}

// clockText spells hours from 0 to 24, to the millisecond.
func clockText(hours float64) string {
	d := time.Duration(hours * float64(time.Hour)).Round(time.Millisecond)
	return fmt.Sprintf("%02d:%02d:%06.3f", d/time.Hour, d%time.Hour/time.Minute, (d % time.Minute).Seconds())
}

// dayZeros are the dates that programs give to a time of day that has none: those of
// Excel, LibreOffice, Access, Python and Unix. None is the date of an observation.
var dayZeros = []string{
	"1899-12-30", "1899-12-31", "1900-01-00", "1900-01-01", "1904-01-01", "1970-01-01", "0000-00-00", "0000-01-01",
	"0001-01-01", "1899/12/30", "1899/12/31", "1900/1/0", "1900/01/00", "1900/1/1", "1900/01/01",
	"12/30/1899", "12/31/1899", "30/12/1899", "31/12/1899", "30.12.1899", "31.12.1899",
	"1/0/1900", "01/00/1900", "0/1/1900", "00/01/1900", "00.01.1900",
	"1/1/1900", "01/01/1900", "01.01.1900", "1/1/1904", "01/01/1904", "1/1/1970", "01/01/1970", "01.01.1970",
}

var errDayZero = errors.New("has a spreadsheet's day zero in place of its date: add a column of dates")

// cutDayZero returns what follows such a date, and whether the text begins with one.
func cutDayZero(text string) (clock string, found bool) {
	for _, zero := range dayZeros {
		if rest, ok := strings.CutPrefix(text, zero); ok && (rest == "" || !isDigit(rest[0])) {
			return strings.TrimLeft(rest, " T"), true
		}
	}
	return text, false
}
