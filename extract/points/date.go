package points

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// DateOrder is the order of day, month and year. It is empty if it is not known.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

var dateOrders = []DateOrder{DayFirst, MonthFirst, YearFirst}

// ParseDateOrder reads "dmy", "mdy" or "ymd".
func ParseDateOrder(text string) (DateOrder, error) {
	if order := DateOrder(strings.ToLower(text)); slices.Contains(dateOrders, order) {
		return order, nil
	}
	return "", fmt.Errorf("unknown order of a date %q: use dmy, mdy or ymd", text)
}

var errNotDate = errors.New("is not a date and time such as 1997-04-10 04:30 or 10 Apr 1997")

// day counts the days since 1 January 1700. Zero is no day.
type day int32

const firstYear = 1700

func (d day) midnight(zone *time.Location) time.Time {
	return time.Date(firstYear, 1, 1+int(d), 0, 0, 0, 0, zone)
}

func (d day) String() string { return d.midnight(time.UTC).Format("2 January 2006") }

// dates are what a text means in each of dateOrders: zero if it is no date in that order.
type dates [3]day

func certainly(d day) dates { return dates{d, d, d} }

// parseDate reads a date in digits, or with the English name of its month.
func parseDate(text string) (dates, error) {
	numbers, month, ok := dateFields(text)
	var d dates
	switch first := len(numbers[0]); {
	case !ok:
	case month != "" && len(numbers) == 2:
		d = withNamedMonth(numbers[0], month, numbers[1], text)
	case month != "":
	case len(numbers) == 1 && first == 5:
		return d, errors.New("looks like a spreadsheet's count of days: format the column as dates and save it again")
	case len(numbers) == 1 && first == 8:
		d = certainly(date(numbers[0][:4], numbers[0][4:6], numbers[0][6:]))
	case len(numbers) == 1 && first == 7:
		d = certainly(dayOfYear(numbers[0][:4], numbers[0][4:]))
	case len(numbers) == 2 && first == 4 && len(numbers[1]) == 3:
		d = certainly(dayOfYear(numbers[0], numbers[1]))
	case len(numbers) == 3 && first == 4:
		d = certainly(date(numbers[0], numbers[1], numbers[2]))
	case len(numbers) == 3:
		a, b, c := numbers[0], numbers[1], numbers[2]
		d = dates{date(c, b, a), date(c, a, b), date(a, b, c)}
	}
	if d == (dates{}) {
		return d, errNotDate
	}
	return d, nil
}

// withNamedMonth reads the two numbers around a month's name as a day and a year.
// Only where both could be either, and the name is between them, does the order count.
func withNamedMonth(first, month, last, text string) dates {
	yearLast, yearFirst := date(last, month, first), date(first, month, last)
	switch {
	case yearLast == 0:
		return certainly(yearFirst)
	case yearFirst == 0 || !hasDigit(text[:1]):
		return certainly(yearLast)
	}
	return dates{yearLast, yearLast, yearFirst}
}

// dateFields returns the numbers in a date, at least one, and the number of the month that it names.
func dateFields(text string) (numbers []string, month string, ok bool) {
	for _, word := range strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) }) {
		starts := func(name fmt.Stringer) bool {
			return len(word) >= 3 && strings.HasPrefix(strings.ToLower(name.String()), word)
		}
		known := vocabulary("st nd rd th of at 年 月 日").has(word)
		for i := range 12 {
			if starts(time.Month(i + 1)) {
				month = strconv.Itoa(i + 1)
				known = true
			}
			known = known || starts(time.Weekday(i%7))
		}
		if !known {
			return []string{""}, "", false
		}
	}
	numbers = strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	if len(numbers) == 0 {
		return []string{""}, "", false
	}
	return numbers, month, true
}

// date returns zero if there is no such day. A year of two digits is from 1969 to 2068.
func date(year, month, dayOfMonth string) day {
	layout := "2006 1 2"
	if len(year) == 2 {
		layout = "06 1 2"
	}
	return plausible(time.Parse(layout, year+" "+month+" "+dayOfMonth))
}

func dayOfYear(year, number string) day { return plausible(time.Parse("2006 002", year+" "+number)) }

// plausible keeps 10041997 from being a day in the year 1004.
func plausible(t time.Time, err error) day {
	if err != nil || t.Year() < 1800 || t.Year() > 2200 {
		return 0
	}
	return day((t.Unix() - day(0).midnight(time.UTC).Unix()) / (24 * 60 * 60))
}
