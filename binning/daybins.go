package binning

import (
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// dayBins gathers one scene's pixels of one data day. Each bin gets a cell when
// its first pixel arrives, so the cells that a line needs lie close together.
type dayBins struct {
	config            *Config
	key               int // the index of the parameter of config.Keep, or -1
	date, first, last time.Time
	pixels            int64 // that fell in a bin of the region

	index   binIndex // from a bin to its cell
	cells   []cell
	moments [][]moments // by parameter and cell

	// Only addEach fills these.
	levels        []uint8   // by cell
	areas         []moments // by cell: of its pixels' overlaps with the bin
	hasFootprints bool

	// Working space for a line.
	cellOf, missing []uint32
	overlaps        overlaps
}

type cell struct {
	pixels, flags uint32
	seconds       float64 // summed, from the start of the date
}

type moments struct{ sum, squares float64 }

const (
	noCell       = iota // what the index holds for a bin not yet seen
	outsideCell         // shared by all bins outside the region
	unsharedCell        // shared by the other bins that are not of [Config.Share]
	firstCell
)

func (d *dayBins) reset(date time.Time) {
	d.date = date
	d.pixels = 0
	d.levels, d.areas = d.levels[:0], d.areas[:0]
	d.hasFootprints = false
	d.index.reset(d.config.Grid.Bins())
	d.cells = extend(d.cells[:0], firstCell)
	if d.moments == nil {
		d.moments = make([][]moments, len(d.config.Params))
	}
	for p := range d.moments {
		d.moments[p] = d.moments[p][:0]
	}
}

// add bins pixels of a line of time t, and returns how many are inside the region.
func (d *dayBins) add(block *Block, h *hits, t time.Time) (inside int) {
	if d.key >= 0 || len(block.Quality) > 0 || len(block.Footprints) > 0 || len(block.TimeOffsets) > 0 {
		inside = d.addEach(block, h, t)
	} else {
		inside = d.addAll(block, h, t)
	}
	d.pixels += int64(inside)
	return inside
}

// addAll is add for pixels that all count alike. It works a column at a time.
func (d *dayBins) addAll(block *Block, h *hits, t time.Time) (inside int) {
	cellOf := d.findCells(h.bins)

	d.cells[outsideCell] = cell{}
	count(d.cells, cellOf, h.pixels, block.Flags, t.Sub(d.date).Seconds())
	for p, values := range block.Values {
		d.moments[p] = extend(d.moments[p], len(d.cells)-len(d.moments[p]))
		if d.config.Sums == Log {
			addLogarithms(d.moments[p], cellOf, h.pixels, values)
		} else {
			addValues(d.moments[p], cellOf, h.pixels, values)
		}
	}

	inside = len(cellOf) - int(d.cells[outsideCell].pixels)
	if inside > 0 {
		d.noteTimes(t, t)
	}
	return inside
}

func (d *dayBins) noteTimes(first, last time.Time) {
	if d.pixels == 0 || first.Before(d.first) {
		d.first = first
	}
	if d.pixels == 0 || last.After(d.last) {
		d.last = last
	}
}

// findCells looks all the bins up, and then makes the cells that are missing.
// That way no branch depends on whether a bin is new.
func (d *dayBins) findCells(bins []uint32) []uint32 {
	if len(d.cellOf) < len(bins) {
		d.cellOf, d.missing = make([]uint32, 2*len(bins)), make([]uint32, 2*len(bins))
	}
	cellOf := d.cellOf[:len(bins)]
	for _, i := range d.index.getEach(cellOf, d.missing, bins) {
		slot := d.index.slot(bins[i])
		if *slot == noCell {
			*slot = d.newCell(bins[i])
		}
		cellOf[i] = *slot
	}
	return cellOf
}

func (d *dayBins) newCell(bin uint32) uint32 {
	if d.config.Region != nil && !d.config.Region(d.config.Grid.Centre(bin)) {
		return outsideCell
	}
	if !d.config.Share.has(bin) {
		return unsharedCell
	}
	if len(d.cells) == cap(d.cells) {
		d.cells = slices.Grow(d.cells, len(d.cells))
	}
	d.cells = append(d.cells, cell{})
	return uint32(len(d.cells) - 1)
}

// count adds pixels that were seen at one time to their cells.
//
//go:noinline
func count(cells []cell, cellOf, pixels, flags []uint32, seconds float64) {
	pixels = pixels[:len(cellOf)]
	for i, at := range cellOf {
		c := &cells[at]
		c.pixels++
		c.seconds += seconds
		if pixel := uint(pixels[i]); pixel < uint(len(flags)) {
			c.flags |= flags[pixel]
		}
	}
}

func addValuesPortable(dst []moments, cellOf, pixels []uint32, values []float32) {
	for i, c := range cellOf[:len(pixels)] {
		dst[c].add(float64(values[pixels[i]]))
	}
}

func addLogarithms(dst []moments, cellOf, pixels []uint32, values []float32) {
	for i, c := range cellOf[:len(pixels)] {
		dst[c].add(math.Log(float64(values[pixels[i]])))
	}
}

func (m *moments) add(x float64) {
	m.sum += x
	m.squares += float64(x * x) // not fused, as in Deviation
}

// table sorts the cells by bin and gives them the scene's weight.
func (d *dayBins) table() *Table {
	n := len(d.cells) - firstCell
	t := emptyTable(d.config.Grid, d.config.Sums, d.config.Params)
	t.Keep = d.config.Keep
	t.eachColumn(
		func([]uint32) []uint32 { return make([]uint32, n) },
		func([]float64) []float64 { return make([]float64, n) })

	order := scratch.Get[uint32](2 * (n + 1))
	defer order.Release()
	bins, cellOf := order.Values[:n+1], order.Values[n+1:]
	d.index.list(bins, cellOf, firstCell)
	copy(t.Bins, bins)
	cellOf = cellOf[:n]

	midnight := float64(d.date.Unix() - TimeEpoch)
	for i, at := range cellOf {
		c := d.cells[at]
		t.NObs[i] = c.pixels
		t.NScenes[i] = 1
		t.Weights[i] = math.Sqrt(float64(c.pixels))
		t.FlagsSet[i] = c.flags
		t.TimeRec[i] = float64(midnight*float64(c.pixels)) + c.seconds
	}
	if len(d.levels) > 0 {
		t.Quality = make([]uint8, n)
		for i, at := range cellOf {
			t.Quality[i] = d.levels[at]
		}
	}
	divisors := t.Weights
	if d.hasFootprints {
		// With overlaps a, the weight is sum(a)/sqrt(sum(a*a)). See [Block.Footprints].
		divisors = make([]float64, n)
		for i, at := range cellOf {
			divisors[i] = math.Sqrt(d.areas[at].squares)
			t.Weights[i] = d.areas[at].sum / divisors[i]
		}
	}
	for p, param := range t.Params {
		moments := d.moments[p]
		for i, at := range cellOf {
			param.Sum[i] = moments[at].sum / divisors[i]
			param.SumSquared[i] = moments[at].squares / divisors[i]
		}
	}
	if d.config.Round {
		t.round()
	}
	return t
}
