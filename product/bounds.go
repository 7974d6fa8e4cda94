package product

import "math"

// Bounds is a box in degrees. West is greater than East if it crosses the date line.
type Bounds struct {
	South, North, West, East float64
}

// Extent finds the smallest box around positions. The zero Extent is empty.
type Extent struct {
	south, north float64
	found        bool
	degrees      [360]struct { // the longitudes seen in each whole degree from 180 W
		west, east float64
		seen       bool
	}
}

// Add takes in a position, unless it is not on the globe.
func (e *Extent) Add(lat, lon float64) {
	if !(math.Abs(lat) <= 90 && math.Abs(lon) <= 180) {
		return
	}
	if !e.found {
		e.south = lat
		e.north = lat
		e.found = true
	}
	e.south = min(e.south, lat)
	e.north = max(e.north, lat)
	d := &e.degrees[min(int(lon+180), 359)]
	if !d.seen {
		d.west = lon
		d.east = lon
		d.seen = true
	}
	d.west = min(d.west, lon)
	d.east = max(d.east, lon)
}

// Bounds returns the box that leaves out the widest gap in longitude, or false
// if there was no position. With no gap of 5 degrees it goes right round.
func (e *Extent) Bounds() (Bounds, bool) {
	b := Bounds{e.south, e.north, -180, 180}
	widest := 5.0
	previous := -1
	for i := range 2 * len(e.degrees) {
		if !e.degrees[i%360].seen {
			continue
		}
		if previous >= 0 {
			from, to := e.degrees[previous%360].east, e.degrees[i%360].west
			if gap := to - from + 360*float64(i/360-previous/360); gap > widest {
				b.West = to
				b.East = from
				widest = gap
			}
		}
		previous = i
	}
	return b, e.found
}

// Bounds returns the box around the swath, from up to 256 of its lines, or
// false if it has no positions.
func (s *Swath) Bounds() (Bounds, bool, error) {
	if s.Positions == nil {
		return Bounds{}, false, nil
	}
	var extent Extent
	lat := make([]float32, s.Pixels)
	lon := make([]float32, s.Pixels)
	samples := min(s.Lines, 256)
	for i := range samples {
		w := Window{Line: i * (s.Lines - 1) / max(samples-1, 1), Lines: 1, Pixels: s.Pixels}
		if err := s.Positions(lat, lon, w); err != nil {
			return Bounds{}, false, err
		}
		for j := range lat {
			extent.Add(float64(lat[j]), float64(lon[j]))
		}
	}
	b, ok := extent.Bounds()
	return b, ok, nil
}
