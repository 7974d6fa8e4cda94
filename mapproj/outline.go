package mapproj

import (
	"errors"
	"fmt"
	"math"
)

// Outline is what a product such as NASDA's Level-3 Map says of its grid.
type Outline struct {
	// Projection may leave its Ellipsoid zero, for [FitGrid] to choose.
	Projection Projection
	Cols, Rows int
	// Spacing is the nominal size of a cell in metres or kilometres, or 0 if unknown.
	Spacing float64

	UpperLeft, UpperRight, LowerLeft, LowerRight Position
	// Centre is ignored if it is no valid position, such as NaN.
	Centre Position
	Ticks  []Tick
}

// Position is a place on the Earth.
type Position struct{ Lat, Lon float64 }

func (p Position) valid() bool { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 360 }

// Edge is a side of a map.
type Edge uint8

// The edges.
const (
	Top Edge = iota
	Bottom
	Left
	Right
)

// Tick marks, to about a cell, where a meridian or a parallel meets an edge.
type Tick struct {
	Edge Edge
	// Pixel is the column along Top and Bottom, and the row along Left and Right, from 0.
	Pixel       int
	IsLongitude bool
	Value       float64
}

var (
	cornerNames = [4]string{"upper-left", "upper-right", "lower-left", "lower-right"}
	edgeNames   = [4]string{"top", "bottom", "left", "right"}
)

// corners are in the order of Grid.corners.
func (o Outline) corners() [4]Position {
	return [4]Position{o.UpperLeft, o.UpperRight, o.LowerLeft, o.LowerRight}
}

func (o Outline) validate() error {
	p := o.Projection
	if p.Ellipsoid == (Ellipsoid{}) {
		p.Ellipsoid = WGS84
	}
	if err := p.Validate(); err != nil {
		return err
	}
	if p.Kind == Equirectangular {
		return errors.New("eqc has no spacing in metres to fit")
	}
	if o.Cols < 1 || o.Rows < 1 {
		return fmt.Errorf("%d columns and %d rows make no cells", o.Cols, o.Rows)
	}
	for i, corner := range o.corners() {
		if !corner.valid() {
			return fmt.Errorf(
				"the %s corner, latitude %g and longitude %g, is not on the Earth",
				cornerNames[i], corner.Lat, corner.Lon,
			)
		}
	}
	for _, tick := range o.Ticks {
		if tick.Edge > Right {
			return fmt.Errorf("a tick mark is on edge %d, which does not exist", tick.Edge)
		}
	}
	return nil
}

// project returns the corners as x + iy. On a cylinder they are kept in one
// piece around the centre, even if the map reaches past Lon0±180.
func (o Outline) project(p *Projector) (points [4]complex128) {
	anchor := o.Centre
	if !anchor.valid() {
		anchor = o.UpperLeft
	}
	anchorX, _ := p.Forward(0, anchor.Lon)
	for i, corner := range o.corners() {
		x, y := p.Forward(corner.Lat, corner.Lon)
		points[i] = complex(p.nearest(x, anchorX), y)
	}
	return points
}

// misfit returns the Misfit and Worst of a [Fit] whose corners have that margin.
func (o Outline) misfit(l *Locator, margin float64) (worst float64, name string) {
	worst = -1
	check := func(what string, at Position, row, col, slack float64) {
		gotRow, gotCol := l.Cell(at.Lat, at.Lon)
		off := max(math.Hypot(gotRow-row, gotCol-col)-slack, 0)
		if math.IsNaN(off) {
			off = math.Inf(1)
		}
		if off > worst {
			worst, name = off, what
		}
	}
	for i, cell := range l.grid.corners(margin) {
		check("the "+cornerNames[i]+" corner", o.corners()[i], cell[0], cell[1], 0)
	}
	bottom, right := float64(o.Rows-1), float64(o.Cols-1)
	if o.Centre.valid() {
		check("the centre", o.Centre, bottom/2, right/2, math.Hypot(math.Mod(bottom/2, 1), math.Mod(right/2, 1)))
	}
	for _, tick := range o.Ticks {
		along := float64(tick.Pixel)
		cell := [...][2]float64{Top: {0, along}, Bottom: {bottom, along}, Left: {along, 0}, Right: {along, right}}[tick.Edge]
		// The nearest point of the tick's meridian or parallel.
		lat, lon := l.Position(cell[0], cell[1])
		at, axis := Position{tick.Value, lon}, "latitude"
		if tick.IsLongitude {
			at, axis = Position{lat, tick.Value}, "longitude"
		}
		name := fmt.Sprintf("the tick mark of %s %g on the %s edge", axis, tick.Value, edgeNames[tick.Edge])
		check(name, at, cell[0], cell[1], 1)
	}
	return worst, name
}
