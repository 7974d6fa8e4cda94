// Package ocetape reads the calibrated radiance tapes of the Ocean Color
// Experiment, which flew on the second Space Shuttle mission in November 1981
// (NSSDC data set 81-111A-05A).
package ocetape

import (
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/container/tape"
)

// Format recognises the tape and each of its files.
var Format = tape.Format{Lengths: []int{scanLen, segmentLen, calibrationLen, directoryLen}, Identify: identify}

// The lengths of the records.
const (
	directoryLen   = 636 // the tape documentation record
	calibrationLen = 220
	segmentLen     = 172
	scanLen        = 5428
)

// A scan record has room for slots samples of each band, and claims them all if it is a dropout.
const (
	bands     = 8
	slots     = 270
	saturated = 800 // centivolts

	dateAt    = 2
	dayAt     = 10 // the low half of a word whose high half is junk
	clockAt   = 12
	secondsAt = 20
	samplesAt = 26
	countsAt  = 28
)

// wavelengths are the centres of the bands, in nanometres.
var wavelengths = [bands]float64{485.9, 518.4, 552.6, 584.5, 620.6, 655.1, 685.1, 786.6}

// dayZero is what days of the year count from. The scanner flew once.
var dayZero = time.Date(1981, time.January, 0, 0, 0, 0, 0, time.UTC)

func identify(b []byte) int {
	switch {
	case isScan(b):
		return scanLen
	case len(b) >= segmentLen && tape.Uint16(b[incrementAt:]) == samplesAt && isText(b[:segmentTimesAt]):
		return segmentLen
	case isDirectory(b):
		return directoryLen
	case isCalibration(b):
		return calibrationLen
	}
	return 0
}

// isText reports whether b is free of EBCDIC's control characters.
func isText(b []byte) bool { return !slices.ContainsFunc(b, func(c byte) bool { return c < 0x40 }) }

func isScan(b []byte) bool {
	if len(b) < countsAt || tape.Uint16(b[samplesAt:]) > slots {
		return false
	}
	seconds, ok := clockOf(b)
	return ok && (seconds == tape.Int32(b[secondsAt:]) || isText(b[dateAt:dateAt+6]))
}

// clockOf returns the seconds that a scan's day, hour, minute and second add up to.
func clockOf(b []byte) (int, bool) {
	day := tape.Uint16(b[dayAt:])
	hour := tape.Uint16(b[clockAt:])
	minute := tape.Uint16(b[clockAt+2:])
	second := tape.Uint16(b[clockAt+4:])
	return ((day*24+hour)*60+minute)*60 + second, day >= 1 && day <= 365 && hour < 24 && minute < 60 && second < 60
}
