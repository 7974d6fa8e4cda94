package crcst

import (
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/container/tape"
)

// dataFile is the records of one scene.
type dataFile struct {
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

func (f *dataFile) takeDocumentation(rec tape.Record, b []byte) {
	d := make(documentation, documentationLen)
	copy(d, b)
	switch {
	case rec.Fault != tape.Sound:
		if len(b) >= temperaturesAt+2*256 {
			f.damaged = d
		}
	case recordID(b) == leadingID:
		f.leading = d
	default:
		f.trailing = d
	}
}

func (f *dataFile) takeScales(rec tape.Record, b []byte) {
	if rec.Fault == tape.Sound {
		f.scaleRecord = slices.Clone(b)
	}
}

// extend adds missing scans until there are n.
func (f *dataFile) extend(n int) {
	var missing scan
	for i := range missing.records {
		missing.records[i].Fault = tape.Absent
	}
	for len(f.scans) < n {
		f.scans = append(f.scans, missing)
	}
}

// takeData puts a record in its place. A damaged one gives way to any other.
func (f *dataFile) takeData(rec tape.Record, b []byte, line, parameter int) {
	f.extend(line + 1)
	s := &f.scans[line]
	if held := s.records[parameter]; held.Fault == tape.Sound {
		if rec.Fault == tape.Sound {
			s.suspect = true
			f.faults = append(f.faults, fmt.Sprintf("%v repeats the scan number and parameter of %v", rec, held))
		}
		return
	}
	s.records[parameter] = rec
	s.numbers[parameter] = uint16(tape.Uint16(b) >> 4)
	if rec.Fault != tape.Sound {
		return
	}
	t := timeOf(b, timeAt)
	points := b[latitudeAt:pixelsAt]
	if s.anchors == nil {
		s.time = t
		s.anchors = slices.Clone(points)
	} else if !s.suspect && (!t.Equal(s.time) || !slices.Equal(points, s.anchors)) {
		s.suspect = true
		f.faults = append(f.faults, fmt.Sprintf("%v differs in time or position from the rest of scan %d", rec, line+1))
	}
}

// has reports whether any scan has a record of the parameter.
func (f *dataFile) has(parameter int) bool {
	return slices.ContainsFunc(f.scans, func(s scan) bool { return s.records[parameter].Fault != tape.Absent })
}

// documentation returns the best record that passes a test, or nil.
func (f *dataFile) documentation(usable func(documentation) bool) documentation {
	for _, d := range []documentation{f.trailing, f.leading, f.damaged} {
		if d != nil && usable(d) {
			return d
		}
	}
	return nil
}
