package points

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// stamp is a date and perhaps a time of day, as a cell gives them.
type stamp struct {
	dates
	hasClock bool
	clock    time.Duration  // since midnight
	zone     *time.Location // nil if the text names none
}

// clockPattern splits a text into its date, hours, minutes, seconds, half of the day and zone.
var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		separated = `(.*?)(?:^|[ T_,]+)(\d{1,2})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?`
		compact   = `(.*?\d)[ T_]+(\d\d)(\d\d)(\d\d(?:[.,]\d+)?)?`
		joined    = `(\d{8})(\d\d)(\d\d)(\d\d)?`
	)
	return regexp.MustCompile(
		`(?i)^(?:` + separated + `|` + compact + `|` + joined + `) *(?:([ap])\.?m\.?)? *([a-z+(-].*)?$`,
	)
})

func parseStamp(text string) (stamp, error) {
	var s stamp
	var err error
	if len(text) > maxValueBytes {
		return s, errNotDate
	}
	text = ascii(text)
	s.dates, err = parseDate(text)
	if err == nil && !strings.Contains(text, ":") {
		return s, nil
	}
	parts := clockPattern().FindStringSubmatch(text)
	if parts == nil {
		return s, cmp.Or(err, errNotDate)
	}
	// One of the three forms matched, and the others' groups are empty.
	group := func(i int) string { return parts[i] + parts[i+4] + parts[i+8] }
	s.dates, err = parseDate(group(1))
	if err != nil {
		return s, err
	}
	s.clock, err = timeOfDay(group(2), group(3), group(4), strings.ToLower(parts[13]))
	if err != nil {
		return s, err
	}
	s.hasClock = true
	if parts[14] != "" {
		s.zone, err = ParseZone(parts[14])
		if err != nil {
			return s, errors.New("has a time zone that is not UTC or an offset such as +09:00")
		}
	}
	return s, nil
}

// timeOfDay takes digits, and "a" or "p" for a clock of twelve hours.
func timeOfDay(hours, minutes, seconds, half string) (time.Duration, error) {
	h, _ := strconv.Atoi(hours)
	m, _ := strconv.Atoi(minutes)
	s, _ := plain(strings.Replace(seconds, ",", ".", 1))
	valid := m < 60 && s < 61 && (half == "" || h <= 12)
	switch half {
	case "a":
		h %= 12
	case "p":
		h = h%12 + 12
	}
	clock := time.Duration(h*60+m)*time.Minute + time.Duration(s*1e9).Round(time.Microsecond)
	if !valid || clock > 24*time.Hour {
		return 0, errors.New("has a time of day that does not exist")
	}
	return clock, nil
}

// ParseZone reads UTC, or an offset from it such as +09:00, -0530 or UTC+9.
// Abbreviations are refused, because many stand for more than one zone.
func ParseZone(text string) (*time.Location, error) {
	offset := strings.ToUpper(strings.Trim(text, "() "))
	for _, name := range []string{"UTC", "GMT", "UT", "Z"} {
		offset = trim(strings.TrimPrefix(offset, name))
	}
	if offset == "" {
		return time.UTC, nil
	}
	if len(offset) == 2 || len(offset) > 2 && offset[2] == ':' {
		offset = offset[:1] + "0" + offset[1:]
	}
	for _, layout := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.ParseInLocation(layout, offset, time.UTC); err == nil {
			_, seconds := t.Zone()
			return time.FixedZone("", seconds), nil
		}
	}
	return nil, fmt.Errorf("unknown time zone %q: use UTC or an offset such as +09:00", text)
}
