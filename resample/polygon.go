package resample

import (
	"math"
	"slices"
)

type point struct{ x, y float64 }

// polygon is a closed outline, in cells from the grid's upper-left corner.
type polygon []point

func (p polygon) box() (low, high point) {
	low, high = p[0], p[0]
	for _, v := range p[1:] {
		low.x, high.x = min(low.x, v.x), max(high.x, v.x)
		low.y, high.y = min(low.y, v.y), max(high.y, v.y)
	}
	return low, high
}

func (p polygon) move(dx float64) {
	for i := range p {
		p[i].x += dx
	}
}

func (p polygon) area() float64 {
	twice := 0.0
	for i := 2; i < len(p); i++ {
		twice += (p[i-1].x-p[0].x)*(p[i].y-p[0].y) - (p[i].x-p[0].x)*(p[i-1].y-p[0].y)
	}
	return math.Abs(twice) / 2
}

// within returns x as an index from 0 to n.
func within(x float64, n int) int { return int(max(0, min(x, float64(n)))) }

// centres calls visit for each cell whose centre is inside the polygon. Of two
// polygons that share an edge, exactly one gets a centre that lies on it.
func (p polygon) centres(cols, rows int, visit func(row, col int)) {
	low, high := p.box()
	var buffer [8]float64
	for row, end := within(math.Ceil(low.y-0.5), rows), within(math.Ceil(high.y-0.5), rows); row < end; row++ {
		y := float64(row) + 0.5
		crossings := buffer[:0]
		a := p[len(p)-1]
		for _, b := range p {
			top, bottom := a, b
			if top.y > bottom.y {
				top, bottom = b, a
			}
			if top.y <= y && y < bottom.y {
				crossings = append(crossings, top.x+(y-top.y)/(bottom.y-top.y)*(bottom.x-top.x))
			}
			a = b
		}
		slices.Sort(crossings)
		for i := 1; i < len(crossings); i += 2 {
			end := within(math.Ceil(crossings[i]-0.5), cols)
			for col := within(math.Ceil(crossings[i-1]-0.5), cols); col < end; col++ {
				visit(row, col)
			}
		}
	}
}

// sliver is the share, of a cell or a footprint, below which an overlap is only
// the rounding of an edge that they have in common.
const sliver = 1e-4

// cutter cuts polygons along the edges of cells.
type cutter struct{ half, band, piece polygon }

// shares calls visit with the share of the polygon that lies in each cell, from row top up to row bottom.
func (c *cutter) shares(p polygon, cols, top, bottom int, visit func(row, col int, share float64)) {
	low, high := p.box()
	if row, col := math.Floor(low.y), math.Floor(low.x); high.y <= row+1 && high.x <= col+1 {
		if row >= float64(top) && row < float64(bottom) && col >= 0 && col < float64(cols) {
			visit(int(row), int(col), 1)
		}
		return
	}
	whole := p.area()
	for row, end := max(top, within(low.y, bottom)), within(math.Ceil(high.y), bottom); row < end; row++ {
		c.band = c.strip(c.band[:0], p, float64(row))
		if len(c.band) == 0 {
			continue
		}
		left, right := c.band.box()
		for col, end := within(left.y, cols), within(math.Ceil(right.y), cols); col < end; col++ {
			c.piece = c.strip(c.piece[:0], c.band, float64(col))
			if area := c.piece.area(); area > sliver*min(whole, 1) {
				visit(row, col, area/whole)
			}
		}
	}
}

// strip appends the part of p from y to y+1. It swaps x and y, so that the next
// call cuts the other way.
func (c *cutter) strip(dst, p polygon, y float64) polygon {
	c.half = clip(c.half[:0], p, y, 1)
	dst = clip(dst, c.half, y+1, -1)
	for i, v := range dst {
		dst[i] = point{v.y, v.x}
	}
	return dst
}

// clip appends the part of p on one side of a line of constant y.
func clip(dst, p polygon, y, side float64) polygon {
	if len(p) == 0 {
		return dst
	}
	a := p[len(p)-1]
	for _, b := range p {
		inside := side*(b.y-y) >= 0
		if inside != (side*(a.y-y) >= 0) {
			dst = append(dst, point{a.x + (y-a.y)/(b.y-a.y)*(b.x-a.x), y})
		}
		if inside {
			dst = append(dst, b)
		}
		a = b
	}
	return dst
}
