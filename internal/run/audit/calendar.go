package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/validate"
)

// calendar shows the days on which there are products of one kind.
type calendar struct {
	Kind    string
	Months  []month
	Days    int // that have a product
	GapDays int
	Gaps    string
	Most    int // products on one day
}

// month is a row of a calendar. A row without Days stands for a run of months without a product.
type month struct {
	Label string
	Days  []day
}

type day struct {
	Date     time.Time
	Class    string // gap, outside, or n1 to n4 by the number of products
	Products int
	Errors   int
}

// longestPeriod is in days. A product that claims more has a wrong date, and counts on its first day.
const longestPeriod = 50 * 366

func calendarsOf(files []examined) []*calendar {
	kinds := map[string]map[time.Time]day{}
	for _, e := range files {
		for i := range e.entries {
			first, last := daysOf(&e.entries[i])
			if first.IsZero() {
				continue
			}
			if last.After(first.AddDate(0, 0, longestPeriod)) {
				last = first
			}
			kind := cmp.Or(kindOf(&e.entries[i]), "Other")
			if kinds[kind] == nil {
				kinds[kind] = map[time.Time]day{}
			}
			for date := first; !date.After(last); date = date.AddDate(0, 0, 1) {
				d := kinds[kind][date]
				d.Products++
				if e.Checks.Severity() == validate.SeverityError {
					d.Errors++
				}
				kinds[kind][date] = d
			}
		}
	}
	var calendars []*calendar
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		calendars = append(calendars, newCalendar(kind, kinds[kind]))
	}
	return calendars
}

func newCalendar(kind string, days map[time.Time]day) *calendar {
	dates := slices.SortedFunc(maps.Keys(days), time.Time.Compare)
	c := &calendar{Kind: kind, Days: len(dates)}
	var gaps abridged.List
	for i, date := range dates {
		c.Most = max(c.Most, days[date].Products)
		if i == 0 {
			continue
		}
		from, to := dates[i-1].AddDate(0, 0, 1), date.AddDate(0, 0, -1)
		c.GapDays += int((date.Unix() - from.Unix()) / 86400)
		if from.Equal(to) {
			gaps.Addf("%s", dayOf(from))
		} else if from.Before(to) {
			gaps.Addf("%s to %s", dayOf(from), dayOf(to))
		}
	}
	c.Gaps = gaps.String()
	var next time.Time // the month after the last row
	for _, date := range dates {
		start := date.AddDate(0, 0, 1-date.Day())
		if !next.IsZero() && start.Before(next) {
			continue
		}
		if !next.IsZero() && start.After(next) {
			empty := 12*(start.Year()-next.Year()) + int(start.Month()-next.Month())
			c.Months = append(c.Months, month{Label: fmt.Sprintf("No product in %s", counted(empty, "month"))})
		}
		c.Months = append(c.Months, c.month(start, days, dates[0], dates[len(dates)-1]))
		next = start.AddDate(0, 1, 0)
	}
	return c
}

func (c *calendar) month(start time.Time, days map[time.Time]day, first, last time.Time) month {
	const shades = 4
	m := month{Label: start.Format("2006 Jan")}
	for date := start; date.Month() == start.Month(); date = date.AddDate(0, 0, 1) {
		d := days[date]
		d.Date = date
		switch {
		case d.Products > 0:
			d.Class = fmt.Sprint("n", (shades*d.Products+c.Most-1)/c.Most)
		case date.Before(first) || date.After(last):
			d.Class = "outside"
		default:
			d.Class = "gap"
		}
		m.Days = append(m.Days, d)
	}
	return m
}
