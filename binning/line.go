package binning

import (
	"math"
	"time"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// hits lists usable pixels, by their indices in the block, and their bins.
type hits struct{ pixels, bins []uint32 }

// sieve finds the usable pixels of a line and their bins, on either side of the
// longitude where the date changes. The assembly kernel knows its layout.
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
		lon = globe.Wrap(lon)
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
	if len(s.block.TimeOffsets) > 0 {
		edge = math.Inf(1) // each pixel gets its own date later
	}
	screened := 0
	if !t.IsZero() {
		screened = b.screen(start, start+width)
	}
	s.begin(width, edge)
	s.sift(start, start+width)
	b.counts.Masked += int64(width - s.unmasked - screened)
	if t.IsZero() {
		b.counts.NoTime += int64(s.unmasked)
		return nil
	}
	b.counts.OutOfRange += int64(s.unmasked - s.inRange)
	b.counts.NoPosition += int64(s.inRange - len(s.west.bins) - len(s.east.bins))

	if len(s.block.TimeOffsets) > 0 {
		return b.addByOwnDates(&s.west, t)
	}
	if err := b.addToDay(date, &s.west, t); err != nil {
		return err
	}
	return b.addToDay(date.Add(oneDay), &s.east, t)
}

// MaxTimeOffset is a week in seconds. A larger one of [Block.TimeOffsets] is taken for a fill value.
const MaxTimeOffset = 7 * 86400

// screen masks and counts the pixels from first up to end that have no time of
// their own or too poor a quality, and returns their number.
func (b *Binner) screen(first, end int) (screened int) {
	block := &b.sieve.block
	if len(block.Quality) == 0 && len(block.TimeOffsets) == 0 {
		return 0
	}
	for pixel := first; pixel < end; pixel++ {
		switch {
		case block.Masked[pixel]:
			continue
		case len(block.TimeOffsets) > 0 && !(math.Abs(float64(block.TimeOffsets[pixel])) <= MaxTimeOffset):
			b.counts.NoTime++
		case len(block.Quality) > 0 && block.Quality[pixel] > b.config.WorstQuality:
			b.counts.PoorQuality++
		default:
			continue
		}
		block.Masked[pixel] = true
		screened++
	}
	return screened
}

// addByOwnDates bins the pixels of a line of time t, in runs of one data day.
func (b *Binner) addByOwnDates(h *hits, t time.Time) error {
	block := &b.sieve.block
	var date time.Time
	first := 0
	addUpTo := func(end int) error {
		return b.addToDay(date, &hits{pixels: h.pixels[first:end], bins: h.bins[first:end]}, t)
	}
	for i, pixel := range h.pixels {
		own := b.config.Day.Date(addSeconds(t, float64(block.TimeOffsets[pixel])), float64(block.Lon[pixel]))
		if own.Equal(date) {
			continue
		}
		if err := addUpTo(i); err != nil {
			return err
		}
		date, first = own, i
	}
	return addUpTo(len(h.pixels))
}

func (b *Binner) addToDay(date time.Time, h *hits, t time.Time) error {
	if len(h.bins) == 0 {
		return nil
	}
	d, err := b.day(date)
	if err != nil {
		return err
	}
	inside := d.add(&b.sieve.block, h, t)
	b.counts.Binned += int64(inside)
	b.counts.Outside += int64(len(h.bins) - inside)
	return nil
}
