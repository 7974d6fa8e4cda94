package compare

import "math"

// histogramSide is the cells along each axis of a histogram. The pairs span over half of them.
const histogramSide = 256

// histogram counts pairs on a square grid that widens to hold them all. Cell k of an axis runs
// from k to k+1 times 2^exponent, so the cells of two histograms nest, and they merge exactly.
type histogram struct {
	counts    []float64 // by row of y, from cell index(low) on; nil if it is empty
	exponent  int
	low, high float64 // the extremes of x and y
}

func (h *histogram) index(value float64) int { return int(math.Floor(math.Ldexp(value, -h.exponent))) }

// widen makes the histogram hold those values, with an exponent of at least that.
func (h *histogram) widen(low, high float64, exponent int) {
	old := *h
	h.low, h.high, h.exponent = low, high, exponent
	if old.counts != nil {
		h.low = min(low, old.low)
		h.high = max(high, old.high)
		h.exponent = max(exponent, old.exponent)
	}
	for h.index(h.high)-h.index(h.low) >= histogramSide {
		h.exponent++
	}
	if old.counts == nil || h.exponent != old.exponent || h.index(h.low) != old.index(old.low) {
		h.counts = make([]float64, histogramSide*histogramSide)
		h.addCounts(&old)
	}
}

// addCounts adds those of a histogram that lies within this one, and is no coarser.
func (h *histogram) addCounts(other *histogram) {
	from, to := other.index(other.low), h.index(h.low)
	place := func(k int) int { return (from+k)>>(h.exponent-other.exponent) - to }
	for i, n := range other.counts {
		if n > 0 {
			h.counts[place(i/histogramSide)*histogramSide+place(i%histogramSide)] += n
		}
	}
}

func (h *histogram) merge(other *histogram) {
	if other.counts != nil {
		h.widen(other.low, other.high, other.exponent)
		h.addCounts(other)
	}
}

func (h *histogram) add(pairs []weighted) {
	if len(pairs) == 0 {
		return
	}
	low, high := pairs[0].x, pairs[0].x
	for _, p := range pairs {
		low = min(low, p.x, p.y)
		high = max(high, p.x, p.y)
	}
	// No cell is finer than a millionth of the values, which keeps the indices small.
	_, magnitude := math.Frexp(max(-low, high, 1e-30))
	h.widen(low, high, magnitude-20)
	first := h.index(h.low)
	scale := math.Ldexp(1, -h.exponent)
	for _, p := range pairs {
		h.counts[(int(math.Floor(p.y*scale))-first)*histogramSide+int(math.Floor(p.x*scale))-first]++
	}
}

// Density is a square histogram of the pairs, for a scatter plot.
type Density struct {
	// Min and Max are the outer edges along both axes. The cells between them
	// are equal, or equal in their logarithms if the agreement is Log.
	Min, Max float64
	// Counts holds Side rows of Side cells, from the least y and the least x.
	Side   int
	Counts []float64
}

// Density returns the histogram of all the pairs. Its Side is 0 if there are none.
func (a *Agreement) Density() Density {
	const mostCells = 128
	if a.histogram.counts == nil {
		return Density{}
	}
	var h histogram
	h.merge(&a.histogram)
	// Few pairs need few cells, if their density is to show.
	for h.index(h.high)-h.index(h.low) >= min(mostCells, 24+int(math.Sqrt(float64(a.count)))) {
		h.widen(h.low, h.high, h.exponent+1)
	}
	first := h.index(h.low)
	d := Density{Side: h.index(h.high) - first + 1}
	d.Min = math.Ldexp(float64(first), h.exponent)
	d.Max = math.Ldexp(float64(first+d.Side), h.exponent)
	if a.Log {
		d.Min, d.Max = math.Pow(10, d.Min), math.Pow(10, d.Max)
	}
	for row := range d.Side {
		d.Counts = append(d.Counts, h.counts[row*histogramSide:][:d.Side]...)
	}
	return d
}
