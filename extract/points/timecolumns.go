package points

import (
	"regexp"
	"slices"
	"strings"
)

const (
	dateNames  vocabulary = "date datetime datum fecha 日付 日時"
	clockNames vocabulary = "time timestamp zeit uhrzeit heure hora utc gmt 時刻"
	otherZones vocabulary = "local lt lst jst kst cet cest bst est edt cst cdt mst mdt pst pdt hst " +
		"ast aest aedt nzst ist"
	timeQualifiers = "date time utc gmt ut z iso yyyy yy mm dd mon mmm hh ss yyyymmdd hhmm " +
		"hhmmss ddthh thh ssz of " + otherZones
)

// cellReader returns some text of a row, or nothing if it is missing there.
type cellReader func(cells []string) string

// timeColumns say where a table keeps its times.
type timeColumns struct {
	text     cellReader // nil if it keeps none
	headings []heading
	foreign  bool // a column of time zones names one that is not UTC
	meridiem int  // the column of AM and PM, or -1
}

// findTimes prefers one column of dates, with or without one of clock times, to
// columns for the year, month and day.
func findTimes(headings []heading, rows []Row, name string) (timeColumns, error) {
	c := timeColumns{foreign: namesOtherZones(headings, rows), meridiem: meridiemColumn(headings, rows)}
	dates, _ := candidates(headings, dateNames, timeQualifiers)
	clocks, exact := candidates(headings, clockNames, timeQualifiers)
	clocks = slices.DeleteFunc(clocks, func(i int) bool {
		// A loose name may be that of a filtration time or a time zone.
		return slices.Contains(dates, i) || !exact && !strings.Contains(firstValue(rows, i), ":") ||
			headings[i].says("zone offset ampm") ||
			i == c.meridiem
	})
	if name != "" {
		chosen, err := only(named(name, headings), headings, "the time"+quotedAfterSpace(name), "option TimeColumn")
		if err != nil {
			return timeColumns{}, err
		}
		if _, err := parseStamp(firstValue(rows, chosen)); err != nil && slices.Contains(clocks, chosen) ||
			isClock(firstValue(rows, chosen)) {
			clocks = []int{chosen}
		} else {
			dates, clocks = []int{chosen}, slices.DeleteFunc(clocks, func(i int) bool { return i == chosen })
		}
	}
	day, err := c.column(dates, headings, "the date")
	if err != nil {
		return c, err
	}
	if day != nil {
		// A midnight beside a column of times is only a date.
		if s, _ := parseStamp(firstValue(rows, dates[0])); s.hasClock && (s.clock != 0 || len(clocks) == 0 || name != "") {
			c.text = day
			return c, nil
		}
	}
	clock, err := c.column(clocks, headings, "the time")
	if err != nil {
		return c, err
	}
	if clock != nil {
		if _, err := parseStamp(firstValue(rows, clocks[0])); err == nil && !isClock(firstValue(rows, clocks[0])) {
			c.text = clock
			return c, nil
		}
	}
	c.join(day, clock, headings)
	return c, nil
}

// column returns a reader of the one candidate, or nil if there is none.
func (c *timeColumns) column(columns []int, headings []heading, purpose string) (cellReader, error) {
	if len(columns) == 0 {
		return nil, nil
	}
	i, err := only(columns, headings, purpose, "option TimeColumn")
	if err != nil {
		return nil, err
	}
	c.headings = append(c.headings, headings[i])
	return func(cells []string) string {
		if isMissing(cells[i]) || isFill(cells[i]) {
			return ""
		}
		return cells[i]
	}, nil
}

// join reads a date and a clock time as one text. Either may be spread over columns.
func (c *timeColumns) join(day, clock cellReader, headings []heading) {
	part := func(names vocabulary) cellReader {
		columns, exact := candidates(headings, names, "utc gmt "+otherZones)
		if !exact {
			return nil
		}
		read, _ := c.column(columns[:1], headings, "")
		return read
	}
	if day == nil {
		year := part("year yyyy yr")
		day = spread("-", 2, year, part("month mon"), part("day dd"))
		if day == nil {
			day = spread("-", 3, year, part("sdy doy yday jday yearday"))
		}
	}
	if clock == nil {
		hour, minute := part("hour hr hh"), part("minute min")
		if hour != nil && minute == nil {
			minute = func([]string) string { return "00" }
		}
		clock = spread(":", 2, hour, minute, part("second sec"))
		if clock == nil {
			clock = spread(":", 2, hour, minute)
		}
	}
	switch {
	case day == nil:
		c.text = clock
	case clock == nil:
		c.text = day
	default:
		c.text = func(cells []string) string {
			if day(cells) == "" || clock(cells) == "" {
				return day(cells)
			}
			// Spreadsheets and pandas give a bare date the time 00:00.
			return midnight.ReplaceAllString(day(cells), "") + " " + clock(cells)
		}
	}
}

var midnight = regexp.MustCompile(`(?i)[ T](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM)$`)

// spread joins parts, all but the first padded with zeros to a width. It returns
// nil if the table lacks one.
func spread(separator string, width int, parts ...cellReader) cellReader {
	if slices.ContainsFunc(parts, func(p cellReader) bool { return p == nil }) {
		return nil
	}
	return func(cells []string) string {
		texts := make([]string, len(parts))
		for i, part := range parts {
			texts[i] = strings.TrimSuffix(part(cells), ".0")
			if texts[i] == "" {
				return ""
			}
			if whole, _, _ := strings.Cut(texts[i], "."); i > 0 && hasDigit(whole) {
				texts[i] = strings.Repeat("0", max(0, width-len(whole))) + texts[i]
			}
		}
		return strings.Join(texts, separator)
	}
}

func firstValue(rows []Row, column int) string {
	for _, r := range rows {
		if cell := r.Cells[column]; !isMissing(cell) && !isFill(cell) {
			return cell
		}
	}
	return ""
}

// isClock reports whether a text is a time of day alone.
func isClock(text string) bool {
	s, err := parseStamp("2000-01-01 " + text)
	return err == nil && s.hasClock
}
