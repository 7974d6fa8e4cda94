package binning

import (
	"math"
	"time"
)

// hits lists usable pixels, by their indices in the block, and their bins.
type hits struct{ pixels, bins []uint32 }

// sieve sorts the pixels of a line.
type sieve struct {
	block  Block    // whose Masked is not nil
	starts []uint32 // of the grid's rows
	floor  float32  // that values must be above
	edge   float64  // the longitude where the date changes

	unmasked, inRange int  // pixels that got so far
	west, east        hits // of the edge
}

// begin empties the sieve, and makes room for a line.
func (s *sieve) begin(width int, edge float64) {
	s.edge, s.unmasked, s.inRange = edge, 0, 0
	for _, h := range [...]*hits{&s.west, &s.east} {
		if cap(h.bins) < width {
			h.pixels, h.bins = make([]uint32, width), make([]uint32, width)
		}
		h.pixels, h.bins = h.pixels[:0], h.bins[:0]
	}
}

// siftPortable sorts the pixels from first up to end.
func (s *sieve) siftPortable(first, end int) {
	block, rows := &s.block, len(s.starts)-1
pixels:
	for i, masked := range block.Masked[first:end] {
		if masked {
			continue
		}
		pixel := first + i
		s.unmasked++
		for _, values := range block.Values {
			if v := values[pixel]; !(v > s.floor && v <= math.MaxFloat32) {
				continue pixels
			}
		}
		s.inRange++
		lat, lon := float64(block.Lat[pixel]), float64(block.Lon[pixel])
		if !isPosition(lat, lon) {
			continue
		}
		side := &s.west
		lon = wrap(lon)
		if lon >= s.edge {
			side = &s.east
		}
		row := rowAt(lat, rows)
		side.pixels = append(side.pixels, uint32(pixel))
		side.bins = append(side.bins, s.starts[row]+columnAt(lon, s.starts[row+1]-s.starts[row]))
	}
}

// addLine bins a line of the sieve's block.
func (b *Binner) addLine(start, width int, t time.Time) error {
	s := &b.sieve
	date, edge := b.config.Day.divide(t)
	s.begin(width, edge)
	s.sift(start, start+width)
	b.counts.Masked += int64(width - s.unmasked)
	if t.IsZero() {
		b.counts.NoTime += int64(s.unmasked)
		return nil
	}
	b.counts.OutOfRange += int64(s.unmasked - s.inRange)
	b.counts.NoPosition += int64(s.inRange - len(s.west.bins) - len(s.east.bins))

	for _, h := range [...]*hits{&s.west, &s.east} {
		if len(h.bins) > 0 {
			d, err := b.day(date)
			if err != nil {
				return err
			}
			outside := d.add(&s.block, h, t)
			b.counts.Outside += int64(outside)
			b.counts.Binned += int64(len(h.bins) - outside)
		}
		date = date.Add(oneDay)
	}
	return nil
}
