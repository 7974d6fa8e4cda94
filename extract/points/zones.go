package points

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

var (
	bareOffset = regexp.MustCompile(`[ (\[][+-]\d\d?(:?\d\d)?\b`)
	zoneName   = regexp.MustCompile(`\b[A-Z]{1,3}[SD]T\b|[(\[][A-Z]{2,4}T[)\]]`) // such as AKST or (PHT)
)

// zone returns the zone of times that name none. A heading may state it as an
// offset; one that only says that it is not UTC needs it to be given.
func (c timeColumns) zone(given *time.Location, stamps []stamp) (*time.Location, error) {
	if given != nil || !slices.ContainsFunc(stamps, func(s stamp) bool { return s.hasClock && s.zone == nil }) {
		return cmp.Or(given, time.UTC), nil
	}
	for _, h := range c.headings {
		text := strings.ReplaceAll(strings.ToUpper(trim(h.name+" "+h.units)), "GMT", "UTC")
		if _, offset, _ := strings.Cut(text, "UTC"); hasDigit(offset) {
			if zone, err := ParseZone(strings.Trim(offset, "[]")); err == nil {
				return zone, nil
			}
		}
		if offset := bareOffset.FindString(text); offset != "" {
			return ParseZone(offset[1:])
		}
		if c.foreign || h.says(otherZones) || zoneName.MatchString(strings.ReplaceAll(h.name+" "+h.units, "GMT", "")) {
			return nil, fmt.Errorf(
				"the times in the column %.40q are not in UTC: give their offset, such as option Zone +09:00",
				h.name,
			)
		}
	}
	return time.UTC, nil
}

// namesOtherZones reports whether a column of time zones or offsets has one that is not UTC.
func namesOtherZones(headings []heading, rows []row) bool {
	for i, h := range headings {
		name := strings.Join(h.words, "")
		surely := vocabulary("tz timezone utcoffset gmtoffset tzoffset timeoffset").has(name)
		isOther := func(r row) bool { return !isUTC(r.cells[i]) && (surely || isZone(r.cells[i])) }
		if (surely || name == "zone") && slices.ContainsFunc(rows, isOther) {
			return true
		}
	}
	return false
}

func isUTC(text string) bool {
	return isMissing(text) || vocabulary("utc gmt ut z etc/utc").has(strings.ToLower(text)) ||
		strings.Trim(text, "+-0:.") == ""
}

// isZone tells a time zone from the zones of a survey.
func isZone(text string) bool {
	_, err := ParseZone(text)
	return err == nil || otherZones.has(strings.ToLower(text)) || zoneName.MatchString(text) ||
		strings.Contains(text, "/")
}

// meridiemColumn returns the column that holds only AM and PM, or -1.
func meridiemColumn(headings []heading, rows []row) int {
	isMeridiem := func(cell string) bool { return vocabulary("am pm a.m. p.m.").has(strings.ToLower(cell)) }
	for i, h := range headings {
		other := func(r row) bool { return !isMeridiem(r.cells[i]) && !isMissing(r.cells[i]) }
		if h.says("am pm ampm meridiem") && isMeridiem(firstValue(rows, i)) && !slices.ContainsFunc(rows, other) {
			return i
		}
	}
	return -1
}
