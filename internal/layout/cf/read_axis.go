package cf

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
)

// axis is the cells along one side of a grid, in the order that a map has them.
type axis struct {
	name  string
	cells []cell
}

type cell struct {
	stored    int // its index in the file
	centre    float64
	low, high float64 // its edges; NaN if the file gives none
}

func (c cell) moved(by float64) cell { return cell{c.stored, c.centre + by, c.low + by, c.high + by} }

// readAxis returns the cells of a coordinate, multiplied by scale, in the file's order.
func (x *index) readAxis(v *dataset.Variable, scale float64) (*axis, error) {
	if v.Len() > limits.Side {
		return nil, &limits.Error{What: fmt.Sprintf("axis %q", v.Name), Limit: limits.Side, Unit: "cells"}
	}
	// An axis has no missing values, and servers that shift one leave its old valid range behind.
	plain := v.Clone()
	plain.Attrs = v.Attrs.Without("valid_range", "valid_min", "valid_max")
	centres, err := scene.ReadUnpacked(plain)
	if err != nil {
		return nil, err
	}
	if len(centres) == 0 {
		return nil, fmt.Errorf("axis %q is empty", v.Name)
	}
	var edges []float64
	if b := x.resolve(v, v.Attrs.Text("bounds")); b != nil && slices.Equal(b.Shape(), []int{v.Len(), 2}) {
		edges, err = scene.ReadUnpacked(b)
		if err != nil {
			return nil, err
		}
	}
	a := &axis{name: v.Name, cells: make([]cell, len(centres))}
	for i, centre := range centres {
		if !(math.Abs(centre) < 1e12) {
			return nil, fmt.Errorf("axis %q has no value at index %d", v.Name, i)
		}
		a.cells[i] = cell{i, scale * centre, math.NaN(), math.NaN()}
		if edges != nil {
			a.cells[i].low = scale * min(edges[2*i], edges[2*i+1])
			a.cells[i].high = scale * max(edges[2*i], edges[2*i+1])
		}
	}
	return a, nil
}

// runs reports whether the centres strictly rise (1) or fall (-1).
func (a *axis) runs(direction float64) bool {
	for i := 1; i < len(a.cells); i++ {
		if direction*(a.cells[i].centre-a.cells[i-1].centre) <= 0 {
			return false
		}
	}
	return true
}

// ascend puts the cells in rising order, if the file has them in that or in the reverse.
func (a *axis) ascend() error {
	if a.runs(-1) {
		slices.Reverse(a.cells)
	}
	if !a.runs(1) {
		return fmt.Errorf("axis %q neither rises nor falls throughout", a.name)
	}
	return nil
}

// ascendEastward is ascend for longitudes, which may wrap, and may repeat their first column at the end.
func (a *axis) ascendEastward() error {
	for _, c := range a.cells {
		if c.centre < -540 || c.centre > 720 {
			return fmt.Errorf("axis %q has the longitude %g", a.name, c.centre)
		}
	}
	if !a.runs(1) && !a.runs(-1) {
		for i := 1; i < len(a.cells); i++ {
			turns := math.Round((a.cells[i-1].centre - a.cells[i].centre) / 360)
			a.cells[i] = a.cells[i].moved(360 * turns)
		}
	}
	if err := a.ascend(); err != nil || len(a.cells) == 1 {
		return err
	}
	end := a.cells[0].centre + 360 - min(a.gap(1), 1)/20
	if a.cells[len(a.cells)-1].centre > end+90 {
		return fmt.Errorf("axis %q goes round the world more than once", a.name)
	}
	a.cells = slices.DeleteFunc(a.cells, func(c cell) bool { return c.centre > end })
	// A region cut across the end of the axis is stored as its two halves, the eastern first.
	widest := 0
	for i := range a.cells {
		if a.gap(i) > a.gap(widest) {
			widest = i
		}
	}
	if a.gap(widest) > 2*a.gap(0) {
		a.beginAt(widest)
	}
	return nil
}

// gap returns the distance to a cell from the one before it. For the first that is round the world.
func (a *axis) gap(i int) float64 {
	if i == 0 {
		return a.cells[0].centre + 360 - a.cells[len(a.cells)-1].centre
	}
	return a.cells[i].centre - a.cells[i-1].centre
}

// beginAt turns ascending longitudes so that cell i is the first.
func (a *axis) beginAt(i int) {
	before := a.cells[:i]
	a.cells = slices.Clone(a.cells[i:])
	for n, c := range a.cells {
		a.cells[n] = c.moved(-360)
	}
	a.cells = append(a.cells, before...)
}

// beginInWest makes ascending longitudes begin within -180..180, and at -180 if they go round the world.
func (a *axis) beginInWest() {
	shift := -360 * math.Floor((a.cells[0].centre+180+1e-4)/360)
	for i, c := range a.cells {
		a.cells[i] = c.moved(shift)
	}
	past := slices.IndexFunc(a.cells, func(c cell) bool { return c.centre > 180-1e-4 })
	if past > 0 && a.gap(0) < 1.05*a.gap(1) {
		a.beginAt(past)
	}
}

// tidy removes the rounding of evenly spaced degrees that were once float32, where the
// step is a whole fraction of a degree or of the globe, or has few decimals. Without
// that a map of the world would not close, and two files of one grid could differ.
func (a *axis) tidy() {
	n := float64(len(a.cells))
	if n < 2 {
		return
	}
	first, last := a.cells[0].centre, a.cells[len(a.cells)-1].centre
	found := (last - first) / (n - 1)
	slack := min(max(found/1000, 4e-5), found/20, 1e-4)
	for _, step := range []float64{360 / n, 1 / math.Round(1/found), math.Round(found*1e4) / 1e4, found} {
		start := (first + last - step*(n-1)) / 2
		if aligned := math.Round(2*start/step) * step / 2; math.Abs(aligned-start) <= slack {
			start = aligned
		}
		fits := true
		for i, c := range a.cells {
			fits = fits && math.Abs(c.centre-start-float64(i)*step) <= slack
		}
		if fits {
			for i := range a.cells {
				a.cells[i].centre = start + float64(float64(i)*step)
			}
			return
		}
	}
}

// step returns the mean distance between centres, or the width of a single cell; NaN if that is not known.
func (a *axis) step() float64 {
	if n := len(a.cells); n > 1 {
		return (a.cells[n-1].centre - a.cells[0].centre) / float64(n-1)
	}
	return a.cells[0].high - a.cells[0].low
}

// setWidth gives a single cell its edges.
func (a *axis) setWidth(width float64) {
	c := &a.cells[0]
	c.low, c.high = c.centre-width/2, c.centre+width/2
}

// edges returns the edges of ascending cells, or nil unless the file gives edges
// that meet and hold their centres.
func (a *axis) edges() []float64 {
	edges := []float64{a.cells[0].low}
	for i, c := range a.cells {
		slack := (c.high - c.low) / 20
		if !(slack > 0 && c.low-slack <= c.centre && c.centre <= c.high+slack && math.Abs(c.low-edges[i]) <= slack) {
			return nil
		}
		edges[i] = min(edges[i], c.centre)
		edges = append(edges, max(c.high, c.centre))
	}
	return edges
}

// isEven reports whether the centres are evenly spaced, to a hundredth of a cell.
func (a *axis) isEven() bool {
	first, step := a.cells[0].centre, a.step()
	for i, c := range a.cells {
		if math.Abs(c.centre-first-float64(i)*step) > step/100 {
			return false
		}
	}
	return true
}

// arranged returns ascending cells for a grid, in reverse if they are its rows, and
// where the file has each. That is nil if the file has them in the same order.
func (a *axis) arranged(rows bool) (cells mapproj.Axis, stored []int) {
	for _, c := range a.cells {
		cells.Centres = append(cells.Centres, c.centre)
		stored = append(stored, c.stored)
	}
	// Even cells stay even where their bounds are clipped at a pole.
	if len(a.cells) < 3 || !a.isEven() {
		cells.Edges = a.edges()
	}
	if rows {
		slices.Reverse(cells.Centres)
		slices.Reverse(cells.Edges)
		slices.Reverse(stored)
	}
	if stored[0] == 0 && slices.IsSorted(stored) {
		return cells, nil
	}
	return cells, stored
}
