package points

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const beginHeader = "/begin_header"

// seaBASSHeader holds the /name=value lines of a SeaBASS file, without their [UNITS].
type seaBASSHeader map[string]string

// parseSeaBASS reads the format of NASA's archive of field measurements.
func parseSeaBASS(text string) (*sheet, error) {
	h, body, line, err := cutSeaBASSHeader(text)
	if err != nil {
		return nil, err
	}
	if h["fields"] == "" {
		return nil, errors.New("the SeaBASS header has no /fields")
	}
	separator, ok := map[string]byte{"comma": ',', "semicolon": ';', "space": ' ', "tab": ' '}[strings.ToLower(h["delimiter"])]
	if !ok {
		return nil, fmt.Errorf("the SeaBASS header has /delimiter=%.20s, and needs comma, space or tab", h["delimiter"])
	}
	s := &sheet{
		names:   strings.Split(strings.ReplaceAll(strings.TrimRight(h["fields"], ", "), " ", ""), ","),
		decimal: '.',
	}
	for r := range records(body, separator, line) {
		if strings.HasPrefix(r.cells[0], "!") {
			continue
		}
		if len(r.cells) < len(s.names) || !blank(r.cells[len(s.names):]) {
			return nil, fmt.Errorf("row %d has %d values for the %d names in /fields", r.line, len(r.cells), len(s.names))
		}
		r.cells = r.cells[:len(s.names)]
		for i, cell := range r.cells {
			if h.isNoValue(cell) {
				r.cells[i] = ""
			}
		}
		s.rows = append(s.rows, r.row())
	}
	h.lendTime(s)
	return s, cmp.Or(
		h.lendPosition(s, "lat", "north_latitude", "south_latitude"),
		h.lendPosition(s, "lon", "east_longitude", "west_longitude"),
	)
}

// cutSeaBASSHeader also returns the text below the header, and its first line's number.
func cutSeaBASSHeader(text string) (h seaBASSHeader, body string, line int, err error) {
	h, body, line = seaBASSHeader{}, text, 1
	for content := range strings.Lines(text) {
		body, line = body[len(content):], line+1
		content = strings.Trim(trim(content), `"`)
		if strings.HasPrefix(strings.ToLower(content), "/end_header") {
			return h, body, line, nil
		}
		if name, value, ok := strings.Cut(content, "="); ok && strings.HasPrefix(name, "/") {
			value, _, _ = strings.Cut(value, "[")
			value, _, _ = strings.Cut(value, "!")
			h[strings.ToLower(trim(name[1:]))] = strings.TrimRight(trim(value), ",")
		}
	}
	return nil, "", 0, errors.New("the SeaBASS header has no /end_header")
}

func (h seaBASSHeader) isNoValue(cell string) bool {
	x, isNumber := plain(cell)
	return slices.ContainsFunc(
		[]string{"missing", "below_detection_limit", "above_detection_limit"},
		func(name string) bool {
			code, ok := plain(h[name])
			return isNumber && ok && x == code
		},
	)
}

func (s *sheet) hasColumn(names vocabulary) bool {
	return slices.ContainsFunc(s.names, func(name string) bool { return names.has(strings.ToLower(name)) })
}

func (s *sheet) addColumn(name, value string) {
	s.names = append(s.names, name)
	for i := range s.rows {
		s.rows[i].Cells = append(s.rows[i].Cells, value)
	}
}

// lendPosition gives the rows of a file from one station the coordinate in its header.
func (h seaBASSHeader) lendPosition(s *sheet, column, edge, opposite string) error {
	if s.hasColumn(vocabulary(column)) {
		return nil
	}
	a, okA := plain(h[edge])
	b, okB := plain(h[opposite])
	if !okA || !okB || a != b {
		return fmt.Errorf(
			"/fields has no %s, and /%s=%.20s and /%s=%.20s do not name one place",
			column, edge, h[edge], opposite, h[opposite],
		)
	}
	s.addColumn(column, h[edge])
	return nil
}

// lendTime gives rows without a date the header's: its day if they have a time of
// day, and otherwise the whole of its span.
func (h seaBASSHeader) lendTime(s *sheet) {
	if s.hasColumn("date year date_time") {
		return
	}
	if s.hasColumn("time hour") {
		if h["start_date"] == h["end_date"] {
			s.addColumn("date", h["start_date"])
		}
		return
	}
	start, startErr := parseStamp(h["start_date"] + " " + h["start_time"])
	end, endErr := parseStamp(h["end_date"] + " " + h["end_time"])
	if startErr != nil || endErr != nil {
		return
	}
	from, to := start.dates[0].Add(start.clock), end.dates[0].Add(end.clock)
	if !end.hasClock {
		to = to.AddDate(0, 0, 1)
	}
	for i := range s.rows {
		s.rows[i].Time, s.rows[i].Span = from, max(0, to.Sub(from))
	}
}
