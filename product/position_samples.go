package product

import (
	"slices"

	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/codec/lanes"
	"github.com/octsconv/octsconv/mapproj"
)

// lineSamples are the first, middle and last position of each line, and the verdict on them.
type lineSamples struct {
	columns []track
	sampled []bool
	faults  PositionFaults
	faulty  []bool
}

func (s *lineSamples) findFaults() {
	for line := range s.faulty {
		if s.zerosIn(line) > 1 {
			s.faults.Zero = append(s.faults.Zero, line)
			s.faulty[line] = true
		}
	}
	for _, t := range s.columns {
		for _, line := range t.astray(s.faulty) {
			s.faults.Astray = append(s.faults.Astray, line)
			s.faulty[line] = true
		}
	}
	slices.Sort(s.faults.Astray)
}

func (s *lineSamples) zerosIn(line int) (n int) {
	for _, t := range s.columns {
		if t.lat[line] == 0 && t.lon[line] == 0 {
			n++
		}
	}
	return n
}

// read returns the stored positions without the faulty ones.
func (s *lineSamples) read(stored Positions, lat, lon []float32, w Window) error {
	if err := stored(lat, lon, w); err != nil {
		return err
	}
	for i := range w.Lines {
		line := Window{Line: w.Line + i, Pixel: w.Pixel, Lines: 1, Pixels: w.Pixels}
		rowLat, rowLon := rowOf(lat, i, w.Pixels), rowOf(lon, i, w.Pixels)
		switch {
		case s.faulty[line.Line]:
			blank(rowLat)
			blank(rowLon)
		case mayHoldOrigin(rowLat, rowLon) && !s.reachesOrigin(line.Line):
			if err := blankZeros(stored, rowLat, rowLon, line); err != nil {
				return err
			}
		}
	}
	return nil
}

// mayHoldOrigin reports whether both coordinates, or the one that is not nil, are 0 somewhere.
func mayHoldOrigin(lat, lon []float32) bool {
	return (lat == nil || lanes.HasZero(lat)) && (lon == nil || lanes.HasZero(lon))
}

func rowOf(values []float32, row, pixels int) []float32 {
	if values == nil {
		return nil
	}
	return values[row*pixels:][:pixels]
}

func blank(values []float32) {
	for i := range values {
		values[i] = noData
	}
}

// reachesOrigin reports whether a line is near enough to 0, 0 to have a pixel there.
func (s *lineSamples) reachesOrigin(line int) bool {
	middle := s.columns[len(s.columns)/2]
	y, x := float64(middle.lat[line]), float64(middle.lon[line])
	reach := 0.0
	for _, t := range s.columns {
		reach = max(reach, mapproj.Distance(y, x, float64(t.lat[line]), float64(t.lon[line])))
	}
	return !(mapproj.Distance(y, x, 0, 0) > 1.1*reach)
}

// blankZeros takes the position from each pixel of a line that is at 0, 0.
func blankZeros(stored Positions, lat, lon []float32, line Window) error {
	y, x := scratch.Get[float32](line.Pixels), scratch.Get[float32](line.Pixels)
	defer y.Release()
	defer x.Release()
	if err := stored(y.Values, x.Values, line); err != nil {
		return err
	}
	for i := range line.Pixels {
		if y.Values[i] == 0 && x.Values[i] == 0 {
			y.Values[i], x.Values[i] = noData, noData
		}
	}
	copy(lat, y.Values)
	copy(lon, x.Values)
	return nil
}
