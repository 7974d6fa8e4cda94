package ocetape

import (
	"time"

	"github.com/octsconv/octsconv/internal/container/tape"
)

// scanPeriod is the time from one scan to the next.
const scanPeriod = time.Second / 4

// scan is what a scan record says before its counts.
type scan struct {
	record  tape.Record
	head    [countsAt]byte
	samples int       // of each band; 0 in a dropout
	second  time.Time // zero if not known
}

func parseScan(rec tape.Record, b []byte) scan {
	s := scan{record: rec}
	copy(s.head[:], b)
	if !isScan(b) {
		return s
	}
	s.samples = tape.Uint16(b[samplesAt:]) % slots
	// The time is there twice, and holds only if the two agree.
	if seconds, _ := clockOf(b); seconds == tape.Int32(b[secondsAt:]) {
		s.second = dayZero.Add(time.Duration(seconds) * time.Second)
	} else if rec.Fault == tape.Sound {
		s.record.Fault = tape.Garbled
	}
	return s
}

// timesOf spreads the scans of each second over it. A scan without a time
// keeps its place among them, and stays without one.
func timesOf(scans []scan) []time.Time {
	times := make([]time.Time, len(scans))
	for first := 0; first < len(scans); {
		second := scans[first].second
		end := first + 1
		for i := end; i < len(scans) && !second.IsZero(); i++ {
			if scans[i].second.Equal(second) {
				end = i + 1
			} else if !scans[i].second.IsZero() {
				break
			}
		}
		step := min(scanPeriod, time.Second/time.Duration(end-first))
		for i := first; i < end; i++ {
			if !scans[i].second.IsZero() {
				times[i] = second.Add(time.Duration(i-first) * step)
			}
		}
		first = end
	}
	return times
}
