package points

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	beginHeader = "/begin_header"
	// maxDrift is how many degrees of arc apart a header's bounds may be for one station.
	maxDrift = 0.1
	// kmPerDegree is the length of a degree of latitude.
	kmPerDegree = 111.2
)

// seaBASSHeader holds the /name=value lines of a SeaBASS file, without their [UNITS].
type seaBASSHeader map[string]string

var seaBASSSeparators = map[string]byte{"comma": ',', "semicolon": ';', "space": ' ', "tab": ' '}

// parseSeaBASS reads the format of NASA's archive of field measurements.
func parseSeaBASS(text string) (*rawTable, error) {
	h, body, line, err := cutSeaBASSHeader(text)
	if err != nil {
		return nil, err
	}
	if h["fields"] == "" {
		return nil, errors.New("the SeaBASS header has no /fields")
	}
	separator, ok := seaBASSSeparators[strings.ToLower(h["delimiter"])]
	if !ok {
		return nil, fmt.Errorf("the SeaBASS header has /delimiter=%.20s, and needs comma, space or tab", h["delimiter"])
	}
	s := &rawTable{names: h.list("fields"), rowNoun: "row", decimal: DecimalPoint, header: h}
	s.lat, s.lon = "lat", "lon"
	if units := h.list("units"); len(units) == len(s.names) {
		s.units = units
	} else if h["units"] != "" {
		s.warn("/units is not used: it has %d entries for the %d names in /fields", len(units), len(s.names))
	}
	if err := h.readRows(s, newDialect(separator), body, line); err != nil {
		return nil, err
	}
	s.timeErr = h.lendTime(s)
	return s, h.lendPosition(s)
}

// cutSeaBASSHeader also returns the text below the header, and its first line's number.
func cutSeaBASSHeader(text string) (h seaBASSHeader, body string, line int, err error) {
	h = seaBASSHeader{}
	line = 1
	read := 0
	for content := range strings.Lines(text) {
		line++
		read += len(content)
		if read > maxRowBytes {
			break
		}
		content = strings.Trim(trim(content), `"`)
		if strings.HasPrefix(strings.ToLower(content), "/end_header") {
			return h, text[read:], line, nil
		}
		if name, value, ok := strings.Cut(content, "="); ok && strings.HasPrefix(name, "/") {
			value, _, _ = strings.Cut(value, "[")
			value, _, _ = strings.Cut(value, "!")
			h[strings.ToLower(trim(name[1:]))] = strings.TrimRight(trim(value), ", ")
		}
	}
	return nil, "", 0, errors.New("the SeaBASS header has no /end_header")
}

func (h seaBASSHeader) list(name string) []string {
	return strings.Split(strings.ReplaceAll(h[name], " ", ""), ",")
}

func (h seaBASSHeader) readRows(s *rawTable, d dialect, body string, line int) error {
	var noData []float64
	for _, name := range []string{"missing", "below_detection_limit", "above_detection_limit"} {
		if code, ok := plain(h[name]); ok {
			noData = append(noData, code)
		}
	}
	s.reserve(body)
	for r := range d.records(body, line) {
		if err := r.checkSize(); err != nil {
			return err
		}
		if strings.HasPrefix(r.cells[0], "!") {
			continue
		}
		if len(r.cells) < len(s.names) || !blank(r.cells[len(s.names):]) {
			return fmt.Errorf("row %d has %d values for the %d names in /fields", r.line, len(r.cells), len(s.names))
		}
		for i, cell := range r.cells {
			if x, ok := plain(cell); ok && slices.Contains(noData, x) {
				r.cells[i] = ""
			}
		}
		if err := s.add(r); err != nil {
			return err
		}
	}
	return nil
}

// column returns the first column with one of those names, or -1.
func (s *rawTable) column(names vocabulary) int {
	return slices.IndexFunc(s.names, func(name string) bool { return names.has(strings.ToLower(name)) })
}

func (s *rawTable) hasColumn(names vocabulary) bool { return s.column(names) >= 0 }

// addColumn adds a column, whose cells value gives in the order of the rows.
func (s *rawTable) addColumn(name, units string, value func(row) string) error {
	if err := checkSize(len(s.rows), len(s.names)+1); err != nil {
		return err
	}
	s.units = append(resized(s.units, len(s.names)), units)
	s.names = append(s.names, name)
	for i, r := range s.rows {
		cells := resized(r.cells, len(s.names))
		cells[len(cells)-1] = value(r)
		s.rows[i].cells = cells
	}
	return nil
}

// lendPosition gives the rows of a file from one station the position in its header:
// the middle of its bounds, which differ a little where the ship drifted.
func (h seaBASSHeader) lendPosition(s *rawTable) error {
	stretch := 1.0 // the degrees of arc in a degree along the axis
	drift := 0.0
	for _, axis := range []struct{ column, from, to string }{
		{"lat", "south_latitude", "north_latitude"},
		{"lon", "west_longitude", "east_longitude"},
	} {
		if s.hasColumn(vocabulary(axis.column)) {
			continue
		}
		from, okFrom := plain(h[axis.from])
		to, okTo := plain(h[axis.to])
		span := math.Remainder(to-from, 360)
		if !okFrom || !okTo || math.Abs(span)*stretch > maxDrift || math.Abs(to-from) == 360 {
			return fmt.Errorf("/fields has no %s, and /%s=%.20s and /%s=%.20s do not name one place",
				axis.column, axis.to, h[axis.to], axis.from, h[axis.from])
		}
		middle := h[axis.from]
		if span != 0 {
			middle = decimalDegrees(math.Remainder(from+span/2, 360))
		}
		if err := s.addColumn(axis.column, "degrees", func(row) string { return middle }); err != nil {
			return err
		}
		drift = math.Hypot(drift, span*stretch)
		stretch = math.Abs(math.Cos(from * math.Pi / 180))
	}
	if drift > 0 {
		s.warn("the rows have no position and the header's bounds differ: their middle is used, "+
			"which is up to %.2f km from the station", drift/2*kmPerDegree)
	}
	return nil
}

// interval returns the time that the header says the file covers, or false.
func (h seaBASSHeader) interval() (from, to time.Time, ok bool) {
	start, startErr := parseStamp(trim(h["start_date"] + " " + h["start_time"]))
	end, endErr := parseStamp(trim(h["end_date"] + " " + h["end_time"]))
	if startErr != nil || endErr != nil || start.dates[0] == 0 || end.dates[0] == 0 {
		return from, to, false
	}
	from = start.dates[0].midnight(time.UTC).Add(start.clock)
	to = end.dates[0].midnight(time.UTC).Add(end.clock)
	if !end.hasClock || to.Before(from) { // the second if only the end's time shows that midnight passed
		to = to.AddDate(0, 0, 1)
	}
	return from, to, !to.Before(from)
}

// lendTime completes the times of the rows from the header: with the year if they have
// a day of the year, with the date if they have a time of day, and else with its whole span.
func (h seaBASSHeader) lendTime(s *rawTable) error {
	from, to, ok := h.interval()
	switch ordinal := s.column(dayOfYearNames); {
	case !ok || s.hasColumn("date year date_time"):
		return nil
	case ordinal >= 0 && to.Sub(from) < 365*24*time.Hour:
		return s.addColumn("year", "yyyy", func(r row) string {
			if day, _ := plain(r.cells[ordinal]); day < float64(from.YearDay()) {
				return strconv.Itoa(to.Year())
			}
			return strconv.Itoa(from.Year())
		})
	case s.hasColumn("time hour"):
		return lendDates(s, from, to)
	}
	s.when = interval{from, to.Sub(from)}
	return nil
}

// lendDates dates the rows that have only a time of day. Within 24 hours each time of day
// occurs once. Over a longer span the rows must be in order, so that the clock falls at each midnight.
func lendDates(s *rawTable, from, to time.Time) error {
	const day = 24 * time.Hour
	first := from.Truncate(day)
	last := to.Add(-time.Nanosecond).Truncate(day)
	hour := s.column("time hour")
	minute := s.column("minute")
	date := first
	previous := from.Sub(first).Truncate(time.Hour)
	err := s.addColumn("date", "yyyymmdd", func(r row) string {
		clock := roughClock(r.cells[hour])
		if minute >= 0 && !strings.Contains(r.cells[hour], ":") {
			clock += roughClock(r.cells[minute]) / 60
		}
		switch {
		case r.cells[hour] == "" && last.After(first):
			return ""
		case to.Sub(from) < day || !last.After(first):
			date = first
			// Of the two days, the one that puts the time nearer to the header's span.
			if at := first.Add(clock); to.Truncate(day).After(first) &&
				from.Sub(at) > max(0, at.Add(day).Sub(to)) {
				date = first.Add(day)
			}
		case clock < previous-time.Hour:
			date = date.Add(day)
		}
		previous = clock
		return date.Format("20060102")
	})
	if err == nil && to.Sub(from) >= day && !date.Equal(last) && !date.Equal(to.Truncate(day)) {
		return fmt.Errorf("/fields has no date, and its times of day do not show which of the days "+
			"from %s to %s each row is of: add the field date", first.Format(time.DateOnly), last.Format(time.DateOnly))
	}
	return err
}

// roughClock reads hh:mm or a number of hours, and gives 0 for anything else.
func roughClock(text string) time.Duration {
	if hours, ok := plain(text); ok {
		return time.Duration(hours * float64(time.Hour))
	}
	s, _ := parseStamp("2000-01-01 " + text)
	return s.clock
}
