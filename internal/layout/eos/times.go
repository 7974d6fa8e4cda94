package eos

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"sort"
	"strings"
	"time"

	"github.com/octsconv/octsconv/internal/layout/scene"
)

var timeName = regexp.MustCompile(`(?i)^(time|scan[_ ]?(start[_ ])?time|EV start time|time_tai93)$`)

// taiEpoch is the time from which HDF-EOS counts seconds, leap seconds included.
var taiEpoch = time.Date(1993, 1, 1, 0, 0, 0, 0, time.UTC)

// leapSeconds lists the year and month at whose start UTC has gained one since then.
var leapSeconds = [][2]int{
	{1993, 7}, {1994, 7}, {1996, 1}, {1997, 7}, {1999, 1}, {2006, 1}, {2009, 1}, {2012, 7}, {2015, 7}, {2017, 1},
}

// fromTAI93 returns the UTC of a count of seconds, or the zero time if it is no such count.
func fromTAI93(seconds float64) time.Time {
	const earliest, latest = 1e7, 4e9 // a smaller count is of the seconds of a day, or of 0 for none
	if !(seconds > earliest && seconds < latest) {
		return time.Time{}
	}
	t := taiEpoch.Add(time.Duration(math.Round(seconds*1e3)) * time.Millisecond)
	for _, leap := range leapSeconds {
		if t.After(time.Date(leap[0], time.Month(leap[1]), 1, 0, 0, 0, 0, time.UTC)) {
			t = t.Add(-time.Second)
		}
	}
	return t
}

// setTimes gives each line of a lattice a time. rows has the line of each row of positions.
func (r *reader) setTimes(s *structure, l *lattice, geo *geolocation, rows []float64, fields []field) {
	sw := l.swath
	for _, f := range fields {
		if !timeName.MatchString(f.name) || len(f.dims) == 0 || len(f.dims) > 2 {
			continue
		}
		stored, err := r.readTimes(s, f)
		if err != nil {
			r.file.Warn(fmt.Sprintf("the field %.80q of the %v is not used for times: %v", f.name, s, err))
			continue
		}
		ofRows := f.dims[0] == geo.dims[0] && len(stored) == len(rows)
		ofScans := f.dims[0] == l.dims[0] || strings.Contains(strings.ToLower(f.dims[0]), "scan")
		if !ofRows && (!ofScans || sw.Lines%len(stored) != 0) {
			continue
		}
		times := make([]time.Time, sw.Lines)
		for line := range times {
			if ofRows {
				times[line] = stored[nearest(rows, float64(line))]
			} else {
				times[line] = stored[line*len(stored)/sw.Lines]
			}
		}
		sw.Start, sw.End = time.Time{}, time.Time{} // the inventory's are nominal, so the lines give them
		scene.SetTimes(sw, times)
		return
	}
	sw.Times = make([]time.Time, sw.Lines)
	if sw.Start.IsZero() {
		return
	}
	for line := range sw.Times {
		share := float64(line) / float64(max(sw.Lines-1, 1))
		sw.Times[line] = sw.Start.Add(time.Duration(share * float64(sw.End.Sub(sw.Start)))).Round(time.Millisecond)
	}
	r.file.Assume(fmt.Sprintf("The %v has no scan times; its lines are spread evenly over the time in CoreMetadata.", s))
}

// nearest returns the index of the element of an ascending list that is nearest to x.
func nearest(list []float64, x float64) int {
	i := min(sort.SearchFloat64s(list, x), len(list)-1)
	if i > 0 && x-list[i-1] <= list[i]-x {
		return i - 1
	}
	return i
}

// readTimes returns a time for each element along a field's first dimension: that in the middle of its second.
func (r *reader) readTimes(s *structure, f field) ([]time.Time, error) {
	view := r.asCF(s, f)
	if len(view.Dims) == 2 {
		view = view.Index(1, view.Dims[1].Len/2)
	}
	units := strings.ToLower(view.Attrs.Text("units"))
	var times []time.Time
	if strings.Contains(units, "since") && !strings.Contains(units, "1993") {
		clock, err := scene.NewClock(view.Attrs)
		if err != nil {
			return nil, err
		}
		times, err = clock.Times(view)
		if err != nil {
			return nil, err
		}
	} else {
		seconds, err := scene.ReadUnpacked(view)
		if err != nil {
			return nil, err
		}
		for _, x := range seconds {
			times = append(times, fromTAI93(x))
		}
	}
	return times, r.checkTimes(times)
}

// checkTimes blanks the times that lie far from the inventory's, and fails if none is left.
func (r *reader) checkTimes(times []time.Time) error {
	const slack = 3 * time.Hour // longer than an orbit
	start, end := r.file.Start, r.file.End
	valid := 0
	for i, t := range times {
		if !start.IsZero() && (t.Before(start.Add(-slack)) || t.After(end.Add(slack))) {
			times[i] = time.Time{}
		}
		if !times[i].IsZero() {
			valid++
		}
	}
	if valid == 0 {
		return errors.New("its numbers are not seconds since 1993 within the time that the file covers")
	}
	return nil
}
