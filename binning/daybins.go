package binning

import (
	"math"
	"time"
)

// dayBins gathers one scene's pixels of one data day. Each bin gets a cell when
// its first pixel arrives, so the cells that a line needs lie close together.
type dayBins struct {
	config            *Config
	date, first, last time.Time

	index   binIndex // from a bin to its cell
	cells   []cell
	moments [][]moments // by parameter and cell
	cellOf  []uint32    // working space: the cell of each hit
}

type cell struct {
	pixels, flags uint32
	seconds       float64 // summed, from the start of the date
}

type moments struct{ sum, squares float64 }

const (
	noCell      = iota // what the index holds for a bin not yet seen
	outsideCell        // shared by all bins outside the region
	firstCell
)

func (d *dayBins) reset(date time.Time) {
	d.date = date
	d.index.reset(d.config.Grid.Bins())
	d.cells = extend(d.cells[:0], firstCell)
	if d.moments == nil {
		d.moments = make([][]moments, len(d.config.Params))
	}
	for p := range d.moments {
		d.moments[p] = d.moments[p][:0]
	}
}

// add bins pixels seen at time t, and returns how many are outside the region.
func (d *dayBins) add(block *Block, hits []hit, t time.Time) (outside int) {
	wasEmpty := len(d.cells) == firstCell
	cellOf := d.findCells(hits)

	cells, flags, seconds := d.cells, block.Flags, t.Sub(d.date).Seconds()
	cells[outsideCell] = cell{}
	for i, h := range hits {
		c := &cells[cellOf[i]]
		c.pixels++
		c.seconds += seconds
		if len(flags) > 0 {
			c.flags |= flags[h.pixel]
		}
	}
	for p, values := range block.Values {
		d.moments[p] = extend(d.moments[p], len(cells)-len(d.moments[p]))
		if d.config.Sums == Log {
			addLogarithms(d.moments[p], cellOf, hits, values)
		} else {
			addValues(d.moments[p], cellOf, hits, values)
		}
	}

	if outside = int(cells[outsideCell].pixels); outside < len(hits) {
		if wasEmpty || t.Before(d.first) {
			d.first = t
		}
		if wasEmpty || t.After(d.last) {
			d.last = t
		}
	}
	return outside
}

func (d *dayBins) findCells(hits []hit) []uint32 {
	if len(d.cellOf) < len(hits) {
		d.cellOf = make([]uint32, 2*len(hits))
	}
	cellOf := d.cellOf[:len(hits)]
	for i, h := range hits {
		c := d.index.get(h.bin)
		if c == noCell {
			c = d.newCell(h.bin)
		}
		cellOf[i] = c
	}
	return cellOf
}

func (d *dayBins) newCell(bin uint32) uint32 {
	c := uint32(outsideCell)
	if d.config.Region == nil || d.config.Region(d.config.Grid.Centre(bin)) {
		c = uint32(len(d.cells))
		d.cells = extend(d.cells, 1)
	}
	d.index.set(bin, c)
	return c
}

func addValues(dst []moments, cellOf []uint32, hits []hit, values []float32) {
	for i, c := range cellOf[:len(hits)] {
		dst[c].add(float64(values[hits[i].pixel]))
	}
}

func addLogarithms(dst []moments, cellOf []uint32, hits []hit, values []float32) {
	for i, c := range cellOf[:len(hits)] {
		dst[c].add(math.Log(float64(values[hits[i].pixel])))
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
	t.eachColumn(
		func([]uint32) []uint32 { return make([]uint32, n) },
		func([]float64) []float64 { return make([]float64, n) })

	midnight, i := float64(d.date.Unix()-TimeEpoch), 0
	for bin, at := range d.index.all() {
		if at == outsideCell {
			continue
		}
		c := d.cells[at]
		weight := math.Sqrt(float64(c.pixels))
		t.Bins[i], t.NObs[i], t.NScenes[i], t.Weights[i], t.FlagsSet[i] = bin, c.pixels, 1, weight, c.flags
		t.TimeRec[i] = float64(midnight*float64(c.pixels)) + c.seconds
		for p := range t.Params {
			m, param := d.moments[p][at], &t.Params[p]
			param.Sum[i], param.SumSquared[i] = m.sum/weight, m.squares/weight
		}
		i++
	}
	return t
}
