package points

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// readTimes gives the rows their times, or none if it fails.
func (t *Table) readTimes(headings []heading, o Options) error {
	c, err := findTimes(headings, t.Rows, o.TimeColumn)
	if err != nil || c.text == nil {
		return err
	}
	stamps := make([]stamp, len(t.Rows))
	for i, r := range t.Rows {
		if text := c.text(r.Cells); text != "" {
			if c.meridiem >= 0 && strings.Contains(text, ":") && !isMissing(r.Cells[c.meridiem]) {
				text += " " + r.Cells[c.meridiem]
			}
			stamps[i], err = parseStamp(text)
			if err != nil {
				return fmt.Errorf("%s: %.40q %w", r.Place, text, err)
			}
		}
	}
	order, err := t.dateOrder(stamps, c, cmp.Or(o.DateOrder, c.statedOrder()))
	if err != nil {
		return err
	}
	zone, err := c.zone(o.Zone, stamps)
	if err != nil {
		return err
	}
	for i, s := range stamps {
		if day := s.dates[order]; !day.IsZero() {
			r := &t.Rows[i]
			r.Time, r.Span = time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, cmp.Or(s.zone, zone)).Add(
				s.clock,
			).UTC(), 0
			if !s.hasClock {
				r.Span = 24 * time.Hour
			}
		}
	}
	return nil
}

// dateOrder returns the index of an order that all the dates fit, if every such
// order reads them alike.
func (t *Table) dateOrder(stamps []stamp, c timeColumns, given DateOrder) (int, error) {
	orders, reason := []int{0, 1, 2}, "the dates above it: write them all alike"
	if given != "" {
		orders, reason = []int{slices.Index(dateOrders, given)}, "the order "+string(given)
	}
	for i, s := range stamps {
		if s.dates == (dates{}) {
			continue
		}
		orders = slices.DeleteFunc(orders, func(order int) bool { return s.dates[order].IsZero() })
		if len(orders) == 0 {
			return 0, fmt.Errorf("%s: the date in %.40q does not fit %s", t.Rows[i].Place, c.text(t.Rows[i].Cells), reason)
		}
	}
	for i, s := range stamps {
		for _, other := range orders[1:] {
			if a, b := s.dates[orders[0]], s.dates[other]; !a.Equal(b) {
				const layout = "2 January 2006"
				return 0, fmt.Errorf(
					"%s: the date in %.40q is ambiguous: give option DateOrder %s for %s, or option DateOrder %s for %s",
					t.Rows[i].Place, c.text(t.Rows[i].Cells), dateOrders[orders[0]], a.Format(layout), dateOrders[other],
					b.Format(layout),
				)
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
