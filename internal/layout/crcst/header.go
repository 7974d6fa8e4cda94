package crcst

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
)

// header is the five lines of a standard header.
type header []string

const headerLineLen = 126

func parseHeader(record []byte) header {
	var h header
	for at := 0; at+headerLineLen <= len(record); at += headerLineLen {
		h = append(h, tape.Text(record[at:at+headerLineLen]))
	}
	return h
}

var (
	sequencePattern = regexp.MustCompile(`SQ NO +(\S+)`)
	coveragePattern = regexp.MustCompile(`START +(\d{4} +\d+ +\d+) +TO +(\d{4} +\d+ +\d+)`)
)

// covers reports whether the header's times take in t, to the minute.
func (h header) covers(t time.Time) bool {
	match := coveragePattern.FindStringSubmatch(h[0])
	return match != nil && !t.Before(headerTime(match[1]).Add(-time.Minute)) && !t.After(headerTime(match[2]))
}

// headerTime parses a year, a day and HHMMSS, which may lack its leading zeros.
func headerTime(text string) time.Time {
	var year, day, clock int
	if _, err := fmt.Sscanf(text, "%d %d %d", &year, &day, &clock); err != nil {
		return time.Time{}
	}
	return time.Date(year, time.January, day, clock/10000, clock/100%100, clock%100, 0, time.UTC)
}

func (h header) attrs() dataset.Attrs {
	var attrs dataset.Attrs
	attrs.SetText("standard_header", strings.Join(h, "\n"))
	if match := sequencePattern.FindStringSubmatch(h[0]); match != nil {
		attrs.SetText("tape_sequence", match[1])
	}
	return attrs
}

// headerBeside looks for the header file of a scene that starts at t.
func headerBeside(at tape.Place, t time.Time) (header, string) {
	for name, image := range Format.BesideIn(at) {
		var c contents
		if c.gather(image) == nil && c.header != nil && c.header.covers(t) {
			return c.header, name
		}
	}
	return nil, ""
}
