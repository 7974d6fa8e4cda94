package points

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// readTimes gives the rows their times.
func (t *Table) readTimes(headings []heading, o Options) error {
	c, err := findTimes(headings, t.rows, o)
	if err != nil || c.text == nil {
		return err
	}
	stamps, err := t.readStamps(c)
	if err != nil {
		return err
	}
	order, err := t.dateOrder(stamps, c, cmp.Or(o.DateOrder, c.statedOrder()))
	if err != nil {
		return err
	}
	zone, err := c.zone(o.Zone, stamps)
	if err != nil {
		return err
	}
	t.times = make([]interval, t.Len())
	for i, s := range stamps {
		day := s.dates[order]
		if day == 0 {
			continue
		}
		if err := t.checkDate(c, i, day); err != nil {
			return err
		}
		t.times[i].start = day.midnight(cmp.Or(s.zone, zone)).Add(s.clock).UTC()
		if !s.hasClock {
			t.times[i].span = 24 * time.Hour
		}
	}
	t.Warnings = append(t.Warnings, c.warnings...)
	return nil
}

// readStamps returns the stamp of each row, which is zero if the row has no time.
func (t *Table) readStamps(c timeColumns) ([]stamp, error) {
	stamps := make([]stamp, t.Len())
	for i, r := range t.rows {
		text := c.text(r.cells)
		if text == "" {
			continue
		}
		if c.meridiem >= 0 && strings.Contains(text, ":") && !isMissing(r.cells[c.meridiem]) {
			text += " " + r.cells[c.meridiem]
		}
		var err error
		stamps[i], err = parseStamp(text)
		if _, zero := cutDayZero(text); zero {
			err = errDayZero
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %.40q %w", t.Place(i), text, err)
		}
	}
	return stamps, nil
}

// checkDate refuses a time whose day is not that in the row's column of dates. Programs
// complete a bare time of day with today's date; a local date may be one day off.
func (t *Table) checkDate(c timeColumns, i int, got day) error {
	if c.date == nil {
		return nil
	}
	cells := t.rows[i].cells
	stated, _ := parseStamp(c.date(cells)) // one that is missing or unreadable has no dates
	agrees := func(d day) bool { return d != 0 && d >= got-1 && d <= got+1 }
	if stated.dates == (dates{}) || slices.ContainsFunc(stated.dates[:], agrees) {
		return nil
	}
	return fmt.Errorf("%s: the time %.40q is not on the date %.40q: "+
		"name the column that is right with option TimeColumn",
		t.Place(i), c.text(cells), c.date(cells))
}

// dateOrder returns the index of an order that all the dates fit, if every such
// order reads them alike.
func (t *Table) dateOrder(stamps []stamp, c timeColumns, given DateOrder) (int, error) {
	orders := []int{0, 1, 2}
	reason := "the dates above it: write them all alike"
	if given != "" {
		given, err := ParseDateOrder(string(given))
		if err != nil {
			return 0, err
		}
		orders = []int{slices.Index(dateOrders, given)}
		reason = "the order " + string(given)
	}
	for i, s := range stamps {
		if s.dates == (dates{}) {
			continue
		}
		orders = slices.DeleteFunc(orders, func(order int) bool { return s.dates[order] == 0 })
		if len(orders) == 0 {
			return 0, fmt.Errorf("%s: the date in %.40q does not fit %s", t.Place(i), c.text(t.Cells(i)), reason)
		}
	}
	for i, s := range stamps {
		for _, other := range orders[1:] {
			if a, b := s.dates[orders[0]], s.dates[other]; a != b {
				return 0, fmt.Errorf("%s: the date in %.40q is ambiguous: "+
					"give option DateOrder %s for %v, or option DateOrder %s for %v",
					t.Place(i), c.text(t.Cells(i)), dateOrders[orders[0]], a, dateOrders[other], b)
			}
		}
	}
	return orders[0], nil
}

// statedOrder returns the order that a heading such as "Date (dd/mm/yy)" gives.
func (c timeColumns) statedOrder() DateOrder {
	for _, h := range c.headings {
		var initials string
		for _, word := range slices.Concat(h.words, h.unitWords) {
			if vocabulary("d dd m mm mon mmm yy yyyy").has(word) && len(initials) < 3 {
				initials += word[:1]
			}
		}
		if order, err := ParseDateOrder(initials); err == nil {
			return order
		}
	}
	return ""
}
