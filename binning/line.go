package binning

import (
	"math"
	"time"
)

// hit is a usable pixel, by its index in the block, and its bin.
type hit struct{ pixel, bin uint32 }

// addLine narrows a list of the line's pixels in short passes, each simple
// enough to keep its state in registers, and bins those that remain.
func (b *Binner) addLine(block *Block, start, width int, t time.Time) error {
	pixels := unmasked(b.pixels[:width], block.Masked, start)
	b.counts.Masked += int64(width - len(pixels))
	if t.IsZero() {
		b.counts.NoTime += int64(len(pixels))
		return nil
	}

	candidates, floor := len(pixels), float32(math.Inf(-1))
	if b.config.Sums == Log {
		floor = 0
	}
	for _, values := range block.Values {
		pixels = inRange(pixels, values, floor)
	}
	b.counts.OutOfRange += int64(candidates - len(pixels))

	date, edge := b.config.Day.divide(t)
	west, east := b.locate(block, pixels, edge)
	b.counts.NoPosition += int64(len(pixels) - len(west) - len(east))

	for _, hits := range [...][]hit{west, east} {
		if len(hits) > 0 {
			d, err := b.day(date)
			if err != nil {
				return err
			}
			outside := d.add(block, hits, t)
			b.counts.Outside += int64(outside)
			b.counts.Binned += int64(len(hits) - outside)
		}
		date = date.Add(oneDay)
	}
	return nil
}

// unmasked lists in dst those of the len(dst) pixels from start that are not masked.
func unmasked(dst []uint32, masked []bool, start int) []uint32 {
	if len(masked) == 0 {
		for i := range dst {
			dst[i] = uint32(start + i)
		}
		return dst
	}
	n := 0
	for i, skip := range masked[start:][:len(dst)] {
		dst[n] = uint32(start + i)
		n += oneIf(!skip)
	}
	return dst[:n]
}

// oneIf compiles to no branch, which the ragged edge of a cloud would mispredict.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// inRange keeps the pixels whose values are finite and above floor.
func inRange(pixels []uint32, values []float32, floor float32) []uint32 {
	n := 0
	for _, pixel := range pixels {
		if v := values[pixel]; v > floor && v <= math.MaxFloat32 {
			pixels[n] = pixel
			n++
		}
	}
	return pixels[:n]
}

// locate finds the bins of the pixels that have a position, on either side of
// the longitude where the date changes.
func (b *Binner) locate(block *Block, pixels []uint32, edge float64) (west, east []hit) {
	lats, lons := block.Lat, block.Lon[:len(block.Lat)]
	starts, rows := b.config.Grid.starts, b.config.Grid.Rows()
	west, east = b.west[:0], b.east[:0]
	for _, pixel := range pixels {
		lat, lon := float64(lats[pixel]), float64(lons[pixel])
		if !isPosition(lat, lon) {
			continue
		}
		lon = wrap(lon)
		row := rowAt(lat, rows)
		h := hit{pixel, starts[row] + columnAt(lon, starts[row+1]-starts[row])}
		if lon < edge {
			west = append(west, h)
		} else {
			east = append(east, h)
		}
	}
	return west, east
}
