package crcst

import (
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/tape"
)

// scene is the records of one data file.
type scene struct {
	image             *tape.Image
	header            header
	leading, trailing documentation
	damaged           documentation // stands in if neither of those is sound
	scaleRecord       []byte        // nil unless it is sound
	scans             []scan
	faults            []string
}

// scan is the records of one line, each of which repeats its time and anchor points.
type scan struct {
	records [parameters]tape.Record
	numbers [parameters]uint16 // the records' own, which wrap at 12 bits
	time    time.Time
	anchors []byte // nil unless a record is sound
	suspect bool   // its records contradict each other
}

func (sc *scene) takeDocumentation(rec tape.Record, b []byte) {
	d := make(documentation, documentationLen)
	copy(d, b)
	switch {
	case rec.Fault != tape.Sound:
		if len(b) >= temperaturesAt+2*256 {
			sc.damaged = d
		}
	case recordID(b) == leadingID:
		sc.leading = d
	default:
		sc.trailing = d
	}
}

func (sc *scene) takeScales(rec tape.Record, b []byte) {
	if rec.Fault == tape.Sound {
		sc.scaleRecord = slices.Clone(b)
	}
}

// extend adds missing scans until there are n.
func (sc *scene) extend(n int) {
	var missing scan
	for i := range missing.records {
		missing.records[i].Fault = tape.Absent
	}
	for len(sc.scans) < n {
		sc.scans = append(sc.scans, missing)
	}
}

// takeData puts a record in its place. A damaged one gives way to any other.
func (sc *scene) takeData(rec tape.Record, b []byte, line, parameter int) {
	sc.extend(line + 1)
	s := &sc.scans[line]
	if held := s.records[parameter]; held.Fault == tape.Sound {
		if rec.Fault == tape.Sound {
			s.suspect = true
			sc.faults = append(sc.faults, fmt.Sprintf("%v repeats the scan number and parameter of %v", rec, held))
		}
		return
	}
	s.records[parameter], s.numbers[parameter] = rec, uint16(tape.Uint16(b)>>4)
	if rec.Fault != tape.Sound {
		return
	}
	t, points := timeOf(b, timeAt), b[latitudeAt:pixelsAt]
	if s.anchors == nil {
		s.time, s.anchors = t, slices.Clone(points)
	} else if !s.suspect && (!t.Equal(s.time) || !slices.Equal(points, s.anchors)) {
		s.suspect = true
		sc.faults = append(sc.faults, fmt.Sprintf("%v differs in time or position from the rest of scan %d", rec, line+1))
	}
}

// has reports whether any scan has a record of the parameter.
func (sc *scene) has(parameter int) bool {
	return slices.ContainsFunc(sc.scans, func(s scan) bool { return s.records[parameter].Fault != tape.Absent })
}

// documentation returns the best record that passes a test, or nil.
func (sc *scene) documentation(usable func(documentation) bool) documentation {
	for _, d := range []documentation{sc.trailing, sc.leading, sc.damaged} {
		if d != nil && usable(d) {
			return d
		}
	}
	return nil
}
