package binning

import (
	"math"
	"time"
)

// addEach is [dayBins.add] for pixels that have quality levels, footprints or
// times of their own, or that compete under a [Keep] rule.
func (d *dayBins) addEach(block *Block, h *hits, t time.Time) (inside int) {
	var areas []float64
	if len(block.Footprints) > 0 {
		d.overlaps.list(d.config.Grid, block, h)
		h, areas = &d.overlaps.hits, d.overlaps.areas
		d.hasFootprints = true
	}
	cellOf := d.findCells(h.bins)
	d.fitToCells(block)

	lineSeconds := t.Sub(d.date).Seconds()
	earliest, latest := math.Inf(1), math.Inf(-1)
	previous := -1
	for i, at := range cellOf {
		if at == outsideCell {
			continue
		}
		pixel := int(h.pixels[i])
		inside += oneIf(pixel != previous)
		previous = pixel
		var offset float64
		if len(block.TimeOffsets) > 0 {
			offset = float64(block.TimeOffsets[pixel])
		}
		earliest, latest = min(earliest, offset), max(latest, offset)
		if at == unsharedCell {
			d.cells[at].pixels++
			continue
		}
		if !d.makeWay(at, block, pixel) {
			continue
		}
		area := 1.0
		if areas != nil && d.key < 0 {
			area = areas[i]
		}
		d.addPixel(at, block, pixel, area, lineSeconds+offset)
	}
	if inside > 0 {
		d.noteTimes(addSeconds(t, earliest), addSeconds(t, latest))
	}
	return inside
}

func addSeconds(t time.Time, seconds float64) time.Time {
	return t.Add(time.Duration(seconds * float64(time.Second)))
}

// fitToCells gives the columns beside the cells an entry for each.
func (d *dayBins) fitToCells(block *Block) {
	n := len(d.cells)
	for p := range d.moments {
		d.moments[p] = extend(d.moments[p], n-len(d.moments[p]))
	}
	d.areas = extend(d.areas, n-len(d.areas))
	if len(block.Quality) > 0 {
		d.levels = extend(d.levels, n-len(d.levels))
	}
}

// makeWay reports whether a pixel belongs in a cell, and if so empties the cell
// of the pixels that it outranks. Under a [Keep] rule the later of equals stays.
func (d *dayBins) makeWay(at uint32, block *Block, pixel int) bool {
	graded := len(block.Quality) > 0
	switch {
	case d.cells[at].pixels == 0:
	case graded && block.Quality[pixel] > d.levels[at]:
		return false
	case graded && block.Quality[pixel] < d.levels[at]:
	case d.key < 0:
		return true
	case d.config.Keep.beats(d.moments[d.key][at].sum, d.summand(block.Values[d.key][pixel])):
		return false
	}
	d.cells[at] = cell{}
	d.areas[at] = moments{}
	for _, column := range d.moments {
		column[at] = moments{}
	}
	if graded {
		d.levels[at] = block.Quality[pixel]
	}
	return true
}

func (d *dayBins) summand(value float32) float64 {
	if d.config.Sums == Log {
		return math.Log(float64(value))
	}
	return float64(value)
}

func (d *dayBins) addPixel(at uint32, block *Block, pixel int, area, seconds float64) {
	c := &d.cells[at]
	c.pixels++
	c.seconds += seconds
	if len(block.Flags) > 0 {
		c.flags |= block.Flags[pixel]
	}
	d.areas[at].add(area)
	for p, values := range block.Values {
		x := d.summand(values[pixel])
		weighted := float64(area * x) // not fused, as in Deviation
		d.moments[p][at].sum += weighted
		d.moments[p][at].squares += float64(weighted * x)
	}
}
