// Package crcst reads the CRCST tape, on which NASA kept the Level-2 products
// of the Nimbus-7 Coastal Zone Color Scanner (NASA TM-86202, section 4).
package crcst

import (
	"time"

	"github.com/octsconv/octsconv/internal/container/tape"
)

// Format recognises the tape and each of its files.
var Format = tape.Format{Lengths: []int{dataLen, documentationLen, headerLen}, Identify: identify}

// Sizes. The scale factor record is as long as a data record.
const (
	headerLen        = 630
	documentationLen = 5328
	dataLen          = 3024

	maxScans = 970
	pixels   = 1968
	anchors  = 77
)

// Record IDs. The eight parameters follow firstDataID in the order of the scan.
const (
	leadingID = iota + 1
	trailingID
	scaleID
	firstDataID
)

// The parameters of a scan.
const (
	lss443 = iota
	lss520
	lss550
	la670
	temperature
	pigment
	k490
	landCloud
	parameters
)

// Offsets in a data record.
const (
	scanAt      = 10
	latitudeAt  = 12
	longitudeAt = latitudeAt + 4*anchors
	pixelsAt    = longitudeAt + 4*anchors
	timeAt      = pixelsAt + pixels
	timeLen     = 8
)

// anchorPixels counts from 1. The guide omits them; they are those of the
// Level-1 tape, whose anchor points these are.
var anchorPixels = [anchors]int16{
	1, 16, 31, 46, 61, 76, 91, 106, 121, 136, 151, 166, 181, 196, 216, 236, 256, 276, 296, 316, 341, 366, 391,
	416, 441, 466, 496, 526, 556, 591, 626, 666, 706, 751, 796, 841, 886, 931, 984, 1037, 1082, 1127, 1172, 1217,
	1262, 1302, 1342, 1377, 1412, 1442, 1472, 1502, 1527, 1552, 1577, 1602, 1627, 1652, 1672, 1692, 1712, 1732,
	1752, 1772, 1787, 1802, 1817, 1832, 1847, 1862, 1877, 1892, 1907, 1922, 1937, 1952, 1968,
}

// identify returns the length that a record of this content should have, or 0.
// It ignores spare fields, which hold junk on real tapes.
func identify(b []byte) int {
	const specification = "NIMBUS-7 NOPS SPEC NO T734031"
	switch id := recordID(b); {
	case tape.HasText(b, " "+specification), tape.HasText(b, specification):
		return headerLen
	case id == leadingID, id == trailingID:
		if !timeOf(b, startAt).IsZero() {
			return documentationLen
		}
	case id == scaleID:
		if _, ok := parseScales(b); ok {
			return dataLen
		}
	default:
		if _, _, ok := placeOf(b); ok && !timeOf(b, timeAt).IsZero() {
			return dataLen
		}
	}
	return 0
}

func recordID(b []byte) int {
	if len(b) < 3 {
		return 0
	}
	return int(b[2] & 0x3F)
}

// placeOf returns the line, from 0, and the parameter of a data record.
func placeOf(b []byte) (line, parameter int, ok bool) {
	if len(b) < latitudeAt {
		return 0, 0, false
	}
	line = tape.Uint16(b[scanAt:]) - 1
	parameter = recordID(b) - firstDataID
	return line, parameter, line >= 0 && line < maxScans && parameter >= 0 && parameter < parameters
}

// timeOf decodes a year, a day and milliseconds. It returns zero unless they lie within the mission.
func timeOf(b []byte, at int) time.Time {
	// A scene that crosses midnight may count on past the end of its day.
	const longestDay = 24*time.Hour + 10*time.Minute
	if len(b) < at+timeLen {
		return time.Time{}
	}
	year := tape.Uint16(b[at:])
	day := tape.Uint16(b[at+2:])
	clock := time.Duration(tape.Int32(b[at+4:])) * time.Millisecond
	if year < 1978 || year > 1986 || day < 1 || day > 366 || clock < 0 || clock > longestDay {
		return time.Time{}
	}
	return time.Date(year, time.January, day, 0, 0, 0, 0, time.UTC).Add(clock)
}
