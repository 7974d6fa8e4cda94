package ocetape

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

const (
	earthRadius  = 6371e3        // m
	earthTurn    = 360 / 86164.1 // degrees a second
	nauticalMile = 1852          // m
	usualHeight  = 142 * nauticalMile

	// The samples are about twice their 3.5 mrad field of view apart, so the
	// swath's width sets their step.
	nominalSamples = 225
	swathWidth     = 506e3 // m, at the usual height

	// groundSpeed is the orbiter's at that height, in m/s, heading east at 35 N.
	// The headers that are right imply it to within 1%, or 3% by their times.
	groundSpeed    = 7.1e3
	speedTolerance = 0.12
)

// track is the orbiter's path between the two positions of a header: a great
// circle in space, under which the Earth turns.
type track struct {
	from     mapproj.Position
	start    time.Time
	duration time.Duration
	bearing  float64 // in space
	speed    float64 // in space, m/s
	height   float64
}

// fitTrack ties a header's positions to the times of the scans. If the result
// cannot be trusted, doubt says why.
func fitTrack(h header, times []time.Time) (t track, doubt string, err error) {
	from, okFrom := h.place(firstPlaceAt)
	to, okTo := h.place(lastPlaceAt)
	if !okFrom || !okTo || from == to {
		return t, "", errors.New("the segment's header gives no two ends")
	}
	first := times[0]
	whole := len(times) >= h.lines()
	t = track{from: from, start: first, height: float64(h.stated(altitudePattern) * nauticalMile)}
	stated, okDuration := h.duration()
	if t.height == 0 || !okDuration {
		doubt = "the segment's header lacks its altitude or its times, as does that of orbit 32A, " +
			"which is known to be wrong"
	}
	t.height = cmp.Or(t.height, usualHeight)
	start, okStart := minuteOf(h[segmentTimesAt:])
	if late := first.Sub(start); okStart && (late < -slack || late > slack || late > time.Minute && !whole) {
		if late < 0 || late > max(stated, time.Duration(h.lines())*scanPeriod) {
			return t, "", errors.New("the segment's header is for another time than its scans")
		}
		t.start = start
		doubt = cmp.Or(doubt, "the first scans are lost, and the header gives their time only to the minute")
	}
	// The ends are those of all the scans that the header counts, which the image may not hold.
	counted := time.Duration(h.lines()-1) * scanPeriod
	if whole {
		counted = times[len(times)-1].Sub(t.start)
	}
	distance := mapproj.Distance(from.Lat, from.Lon, to.Lat, to.Lon)
	fits := func(d time.Duration) bool { return math.Abs(distance/d.Seconds()/groundSpeed-1) <= speedTolerance }
	t.duration = max(counted, scanPeriod)
	if !fits(counted) && fits(stated) {
		t.duration = stated
	} else if !fits(counted) {
		doubt = fmt.Sprintf(
			"the ends in the segment's header are %.0f km apart, but in its %.0f s the orbiter covered %.0f km",
			distance/1000, t.duration.Seconds(), t.duration.Seconds()*groundSpeed/1000,
		)
	}
	to.Lon += earthTurn * t.duration.Seconds()
	t.bearing = mapproj.Bearing(from.Lat, from.Lon, to.Lat, to.Lon)
	t.speed = mapproj.Distance(from.Lat, from.Lon, to.Lat, to.Lon) / t.duration.Seconds()
	return t, doubt, nil
}

// withoutGaps gives each line that has no time the one that its neighbours imply.
func withoutGaps(times []time.Time) []time.Time {
	times = slices.Clone(times)
	first := slices.IndexFunc(times, func(t time.Time) bool { return !t.IsZero() })
	times[0] = times[first].Add(-time.Duration(first) * scanPeriod)
	for i, t := range times {
		if t.IsZero() {
			times[i] = times[i-1].Add(scanPeriod)
		}
	}
	return times
}

// nadir is the point under the orbiter and its heading in space, across which it scans.
type nadir struct{ lat, lon, heading float64 }

func (t track) at(when time.Time) nadir {
	if when.Before(t.start.Add(-slack)) || when.After(t.start.Add(t.duration+slack)) {
		return nadir{math.NaN(), math.NaN(), math.NaN()}
	}
	const ahead = 1000 // m
	seconds := when.Sub(t.start).Seconds()
	lat, lon := mapproj.Destination(t.from.Lat, t.from.Lon, t.bearing, t.speed*seconds)
	nextLat, nextLon := mapproj.Destination(t.from.Lat, t.from.Lon, t.bearing, t.speed*seconds+ahead)
	return nadir{lat, lon - earthTurn*seconds, mapproj.Bearing(lat, lon, nextLat, nextLon)}
}

// offsets returns each pixel's distance to the right of the track. The mirrored
// image is the view from above with the first line on top, so pixel 0 is on the right.
func (t track) offsets(pixels int) []float64 {
	const edge = swathWidth / 2 / earthRadius
	step := 2 * math.Atan2(math.Sin(edge), 1+usualHeight/earthRadius-math.Cos(edge)) / nominalSamples
	offsets := make([]float64, pixels)
	for pixel := range offsets {
		angle := step * float64(pixels-1-pixel-nominalSamples/2)
		offsets[pixel] = earthRadius * (math.Asin((1+t.height/earthRadius)*math.Sin(angle)) - angle)
	}
	return offsets
}

func (seg *segment) addPositions(s *product.Swath) {
	seg.navigation = make([]uint16, s.Lines)
	if seg.header == nil {
		s.Warn("there are no positions: the segment's header record is missing")
		return
	}
	times := withoutGaps(s.Times)
	t, doubt, err := fitTrack(seg.header, times)
	if err != nil {
		s.Warn("there are no positions: " + err.Error())
		return
	}
	if seg.damagedHeader {
		doubt = "the segment's header record is damaged"
	}
	s.Approximate = "the tape gives only the ends of the segment; positions assume a circular orbit between them, " +
		"level flight and a 506 km swath, and may be off by tens of kilometres"
	s.Assume("positions are approximate: " + s.Approximate)
	if doubt != "" {
		s.Warn("positions may be off by hundreds of kilometres, and are flagged NAVWARN: " + doubt)
	}
	nadirs := make([]nadir, s.Lines)
	for line, when := range times {
		nadirs[line] = t.at(when)
		if doubt != "" || math.IsNaN(nadirs[line].lat) {
			seg.navigation[line] = navigationBit
		}
	}
	s.Positions = positions(nadirs, t.offsets(s.Pixels))
	s.Source.Groups = append(s.Source.Groups, orbit(s, nadirs, t.height))
	scene.SetAngles(s, 1)
}

// orbit returns where the orbiter was, under the name that sensor angles are worked out from.
func orbit(s *product.Swath, nadirs []nadir, height float64) *dataset.Group {
	var vectors []float64
	for _, n := range nadirs {
		v := mapproj.WGS84.EarthFixed(n.lat, n.lon, height)
		vectors = append(vectors, v[:]...)
	}
	v := dataset.New("orb_vec", []dataset.Dim{tape.Dims(s)[0], {Name: "xyz", Len: 3}}, vectors)
	tape.Described(v, "Earth-fixed position of the orbiter: approximate, and not on the tape", "m")
	return &dataset.Group{Name: "approximate_orbit", Variables: []*dataset.Variable{v}}
}

func positions(nadirs []nadir, offsets []float64) product.Positions {
	return func(lats, lons []float32, w product.Window) error {
		for i := range w.Len() {
			n := nadirs[w.Line+i/w.Pixels]
			lat, lon := mapproj.Destination(n.lat, n.lon, n.heading+90, offsets[w.Pixel+i%w.Pixels])
			if lats != nil {
				lats[i] = float32(lat)
			}
			if lons != nil {
				lons[i] = float32(lon)
			}
		}
		return nil
	}
}
