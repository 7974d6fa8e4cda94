package points

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	dateNames      vocabulary = "date datetime datum fecha 日付 日時"
	clockNames     vocabulary = "time timestamp zeit uhrzeit heure hora utc gmt 時刻"
	dayOfYearNames vocabulary = "sdy doy jd yday jday yearday julian julianday dayofyear"
	otherZones     vocabulary = "local lt lst jst kst cet cest bst est edt cst cdt mst mdt pst pdt hst " +
		"ast aest aedt nzst ist"
	timeQualifiers = "date time utc gmt ut z iso yyyy yy mm dd mon mmm hh ss yyyymmdd hhmm hhmmss ddthh thh ssz of " +
		otherZones
	clockQualifiers = timeQualifiers + " decimal dec h hr hrs hour hours day fraction"
)

// cellReader returns some text of a row, or nothing if it is missing there.
type cellReader func(cells []string) string

// timeColumns say where a table keeps its times.
type timeColumns struct {
	text     cellReader // a row's date and time of day; nil if the table keeps none
	date     cellReader // a column of dates beside a column of whole times, which must agree; or nil
	headings []heading  // of the columns that are read
	foreign  bool       // a column of time zones names one that is not UTC
	meridiem int        // the column of AM and PM, or -1
	warnings []string
}

// timeFinder works out the timeColumns of a table.
type timeFinder struct {
	timeColumns
	all   []heading
	rows  []row
	clock Clock
}

// findTimes prefers one column of dates, with or without one of clock times, to
// columns for the year, month and day.
func findTimes(headings []heading, rows []row, o Options) (timeColumns, error) {
	f := &timeFinder{all: headings, rows: rows, clock: o.Clock}
	f.foreign = namesOtherZones(headings, rows)
	f.meridiem = meridiemColumn(headings, rows)
	var err error
	if o.TimeColumn == "" {
		err = f.choose(f.dateColumns(), f.clockColumns())
	} else {
		err = f.useNamed(o.TimeColumn)
	}
	return f.timeColumns, err
}

func (f *timeFinder) dateColumns() []int {
	dates, _ := candidates(f.all, dateNames, timeQualifiers)
	return dates
}

func (f *timeFinder) clockColumns() []int {
	dates := f.dateColumns()
	clocks, exact := candidates(f.all, clockNames, clockQualifiers)
	return slices.DeleteFunc(clocks, func(i int) bool {
		// A loose name may be that of a filtration time or a time zone.
		loose := !exact && !strings.Contains(firstValue(f.rows, i), ":")
		isPart := f.all[i].says("hour hr hh") && !f.all[i].says("time mm")
		return loose || isPart || slices.Contains(dates, i) || f.all[i].says("zone offset ampm") || i == f.meridiem
	})
}

// useNamed reads the column that the user named, or the two.
func (f *timeFinder) useNamed(names string) error {
	find := func(name string) (int, error) {
		return only(named(name, f.all), f.all, "the time"+quotedAfterSpace(name), "option TimeColumn")
	}
	column, err := find(names)
	if first, second, two := strings.Cut(names, ","); two && err != nil {
		date, err := find(trim(first))
		if err != nil {
			return err
		}
		clock, err := find(trim(second))
		if err != nil {
			return err
		}
		return f.choose([]int{date}, []int{clock})
	}
	switch {
	case err != nil:
		return err
	case f.holdsDates(column):
		f.text = f.dateReader(column)
		return nil
	}
	return f.choose(slices.DeleteFunc(f.dateColumns(), func(i int) bool { return i == column }), []int{column})
}

// holdsDates reports whether a column has dates, with or without times of day.
func (f *timeFinder) holdsDates(column int) bool {
	first := firstValue(f.rows, column)
	if _, zero := cutDayZero(first); zero || isClock(first) {
		return false
	}
	_, err := parseStamp(first)
	_, _, _, isNumber := clockNumber(first)
	return err == nil || !isNumber && !f.all[column].says(clockNames)
}

// choose reads the times from at most one of the dates and one of the clocks.
func (f *timeFinder) choose(dates, clocks []int) error {
	var date, clock cellReader
	if len(dates) > 0 {
		column, err := only(dates, f.all, "the date", "option TimeColumn")
		if err != nil {
			return err
		}
		date = f.dateReader(column)
		// A midnight beside a column of times is only a date.
		if s, _ := parseStamp(firstValue(f.rows, column)); s.hasClock && (s.clock != 0 || len(clocks) == 0) {
			f.text = date
			return nil
		}
	}
	if len(clocks) > 0 {
		column, err := only(clocks, f.all, "the time", "option TimeColumn")
		if err != nil {
			return err
		}
		if f.holdsDates(column) {
			f.text = f.reader(column)
			f.date = date
			return nil
		}
		clock = f.reader(column)
	}
	if date == nil {
		date = f.dateFromParts(clock == nil && f.part("hour hr hh") < 0)
	}
	if date == nil {
		f.text = clock // which is refused, for want of a date
		return nil
	}
	if clock == nil {
		clock = f.clockFromParts()
	} else {
		clock = f.withColons(withoutDayZero(clock), f.all[clocks[0]], f.rows, f.clock)
	}
	f.text = joined(date, clock)
	return nil
}

// reader returns a reader of a column, or nil for -1.
func (f *timeFinder) reader(column int) cellReader {
	if column < 0 {
		return nil
	}
	f.headings = append(f.headings, f.all[column])
	return func(cells []string) string {
		if isMissing(cells[column]) || isFill(cells[column]) {
			return ""
		}
		return cells[column]
	}
}

// dateReader reads a bare day zero, which is how a spreadsheet shows an empty date, as missing.
func (f *timeFinder) dateReader(column int) cellReader {
	read := f.reader(column)
	return func(cells []string) string {
		if clock, zero := cutDayZero(read(cells)); zero && strings.Trim(clock, "0:") == "" {
			return ""
		}
		return read(cells)
	}
}

func withoutDayZero(read cellReader) cellReader {
	return func(cells []string) string {
		clock, _ := cutDayZero(read(cells))
		return clock
	}
}

// part returns the first column that is named as that part of a date or time, or -1.
func (f *timeFinder) part(names vocabulary) int {
	columns, exact := candidates(f.all, names, "decimal dec utc gmt "+otherZones)
	if !exact {
		return -1
	}
	return columns[0]
}

// dateFromParts reads a year with a month and a day, or with a day of the year. If
// the table has no other time of day, the fraction of a day of the year gives it.
func (f *timeFinder) dateFromParts(useFraction bool) cellReader {
	year := f.part("year yyyy yr")
	if year < 0 {
		return nil
	}
	month := f.part("month mon")
	if month < 0 && f.part("mm") == year+1 {
		month = year + 1
	}
	if day := f.part("day dd"); month >= 0 && day >= 0 {
		return spread("-", 2, f.reader(year), f.reader(month), f.reader(day))
	}
	ordinal := slices.IndexFunc(f.all, func(h heading) bool { return dayOfYearNames.has(strings.Join(h.words, "")) })
	if ordinal < 0 {
		return nil
	}
	days := f.reader(ordinal)
	date := spread("-", 3, f.reader(year), func(cells []string) string {
		_, whole, _, _ := clockNumber(days(cells))
		return whole
	})
	if !useFraction || surveyClocks(days, f.rows).example == "" {
		return date
	}
	return joined(date, func(cells []string) string {
		x, _, _, _ := clockNumber(days(cells))
		return clockText(24 * (x - math.Floor(x)))
	})
}

// clockFromParts reads hours, with any minutes and seconds. It returns nil if there are no hours.
func (f *timeFinder) clockFromParts() cellReader {
	hour := f.part("hour hours hr hh")
	if hour < 0 {
		return nil
	}
	minute := f.part("minute minutes min mn")
	if next := hour + 1; minute < 0 && next < len(f.all) && slices.Index(f.all[next].words, "mm") == 0 {
		minute = next
	}
	if minute < 0 {
		return f.withColons(f.reader(hour), f.all[hour], f.rows, f.clock)
	}
	if second := f.part("second seconds sec ss"); second >= 0 {
		return spread(":", 2, f.reader(hour), f.reader(minute), f.reader(second))
	}
	return spread(":", 2, f.reader(hour), f.reader(minute))
}

// joined reads a date and a time of day, which may be nil, as one text.
func joined(date, clock cellReader) cellReader {
	if clock == nil {
		return date
	}
	return func(cells []string) string {
		day, timeOfDay := date(cells), clock(cells)
		if day == "" || timeOfDay == "" {
			return day
		}
		if strings.Contains(day, ":") { // spreadsheets and pandas give a bare date the time 00:00
			day = atMidnight.ReplaceAllString(day, "")
		}
		return fmt.Sprint(day, " ", timeOfDay)
	}
}

var atMidnight = regexp.MustCompile(`(?i)[ T](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM)$`)

// spread joins parts, all but the first padded with zeros to a width.
func spread(separator string, width int, parts ...cellReader) cellReader {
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

// firstValue returns the first cell of a column that is not missing, or nothing.
func firstValue(rows []row, column int) string {
	for _, r := range rows {
		if cell := r.cells[column]; !isMissing(cell) && !isFill(cell) {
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
