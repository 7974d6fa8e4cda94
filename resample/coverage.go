package resample

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/globe"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// metresPerDegree is the length of a degree along the equator.
const metresPerDegree = 6378137 * radPerDeg

// sectors is how many slices of longitude describe an outline.
const sectors = 720

// Coverage is where products have positions, and how finely. The zero Coverage is empty.
type Coverage struct {
	// boxes holds the box around the positions in each sector from 180 W. That
	// outlines a slanting swath, or one across a pole, far better than one box.
	boxes [sectors]struct {
		product.Bounds
		seen bool
	}
	spacing float64 // of the finest product, in degrees along the equator
	margin  float64 // by which footprints reach past the positions, in degrees
}

// Survey returns what a product covers: its filled bins, its pixels or its grid.
func Survey(p product.Product) (*Coverage, error) {
	c := new(Coverage)
	switch p := p.(type) {
	case *product.Bins:
		return c, c.addBins(p)
	case *product.Swath:
		return c, c.addSwath(p)
	case *product.Map:
		return c, c.addGrid(p.Grid)
	}
	return nil, errNotMappable
}

// Globe returns the coverage of the whole SEAGrid of that many rows.
func Globe(rows int) *Coverage {
	c := boxCoverage(product.Bounds{South: -90, North: 90, West: -180, East: 180})
	c.spacing = 180 / float64(rows)
	return c
}

// Add widens c to take in another coverage.
func (c *Coverage) Add(other *Coverage) {
	for i, box := range other.boxes {
		if box.seen {
			c.widen(i, box.Bounds)
		}
	}
	if c.spacing == 0 || other.spacing > 0 && other.spacing < c.spacing {
		c.spacing = other.spacing
	}
	c.margin = max(c.margin, other.margin)
}

// Bounds returns the least box around the coverage, or false if it is empty.
func (c *Coverage) Bounds() (product.Bounds, bool) {
	var extent product.Extent
	c.outline(extent.Add)
	return extent.Bounds()
}

// Meets reports whether any of the coverage may lie on the grid. It errs towards yes.
func (c *Coverage) Meets(g mapproj.Grid) bool {
	south, north, west, east := g.Bounds()
	for i, a := range boxCoverage(product.Bounds{South: south, North: north, West: west, East: east}).boxes {
		for _, near := range []int{i + sectors - 1, i, i + 1} {
			if b := c.boxes[near%sectors]; a.seen && b.seen && b.South-c.margin <= a.North && b.North+c.margin >= a.South {
				return true
			}
		}
	}
	return false
}

// outline calls visit with the corners of every sector's box.
func (c *Coverage) outline(visit func(lat, lon float64)) {
	for _, box := range c.boxes {
		if box.seen {
			visit(box.South, box.West)
			visit(box.South, box.East)
			visit(box.North, box.West)
			visit(box.North, box.East)
		}
	}
}

// trace is outline with positions all along the boxes' meridians, for projections in which those are curved.
func (c *Coverage) trace(visit func(lat, lon float64)) {
	for _, box := range c.boxes {
		if !box.seen {
			continue
		}
		for degree := math.Floor(box.South); degree < box.North+1; degree++ {
			lat := max(box.South, min(degree, box.North))
			visit(lat, box.West)
			visit(lat, box.East)
		}
	}
}

func (c *Coverage) widen(sector int, b product.Bounds) {
	box := &c.boxes[sector]
	if !box.seen {
		box.Bounds, box.seen = b, true
	}
	box.South, box.North = min(box.South, b.South), max(box.North, b.North)
	box.West, box.East = min(box.West, b.West), max(box.East, b.East)
}

func (c *Coverage) addPosition(lat, lon float64) {
	if math.Abs(lat) <= 90 && math.Abs(lon) <= 180 {
		c.widen(min(int((lon+180)*(sectors/360)), sectors-1), product.Bounds{South: lat, North: lat, West: lon, East: lon})
	}
}

func (c *Coverage) addBox(b product.Bounds) {
	const width = 360.0 / sectors
	west := globe.Wrap(b.West)
	east := west + eastward(b.West, b.East)
	for i := int((west + 180) / width); float64(i)*width-180 < east; i++ {
		from, turn := float64(i)*width-180, 360*float64(i/sectors)
		b.West, b.East = max(from, west)-turn, min(from+width, east)-turn
		c.widen(i%sectors, b)
	}
}

func boxCoverage(b product.Bounds) *Coverage {
	c := new(Coverage)
	c.addBox(b)
	return c
}

// between returns the part of the coverage between two latitudes.
func (c *Coverage) between(south, north float64) *Coverage {
	cut := *c
	for i := range cut.boxes {
		box := &cut.boxes[i]
		box.South, box.North = max(box.South, south), min(box.North, north)
		box.seen = box.seen && box.South <= box.North
	}
	return &cut
}

func (c *Coverage) addBins(b *product.Bins) error {
	if err := b.Check(); err != nil {
		return err
	}
	c.spacing = 180 / float64(b.Grid.Rows())
	numbers := make([]uint32, min(blockBins, b.Len()))
	for s := range b.Number.Slabs(blockBins) {
		if err := dataset.Read(numbers, b.Number, s); err != nil {
			return err
		}
		// Bins that follow each other in a row make one box.
		for rest := numbers[:s.Len()]; len(rest) > 0; {
			row, n := b.Grid.Row(rest[0]), 1
			if row < 0 {
				return fmt.Errorf("a grid of %d rows has no bin %d", b.Grid.Rows(), rest[0])
			}
			for n < len(rest) && rest[n] == rest[n-1]+1 && rest[n] < b.Grid.RowStart(row+1) {
				n++
			}
			west, south, _, north := b.Grid.Bounds(rest[0])
			width := float64(n) * 360 / float64(b.Grid.RowBins(row))
			c.addBox(product.Bounds{South: south, North: north, West: west, East: west + width})
			rest = rest[n:]
		}
	}
	return nil
}

func (c *Coverage) addSwath(s *product.Swath) error {
	if err := checkSwath(s); err != nil {
		return err
	}
	spacing, err := measure(s)
	if err != nil {
		return err
	}
	c.spacing = twoDigits(spacing.finest()/radPerDeg*metresPerDegree) / metresPerDegree
	c.margin = c.spacing
	lat, lon := make([]float32, stripLines*s.Pixels), make([]float32, stripLines*s.Pixels)
	for w := range s.Whole().Strips(len(lat)) {
		if err := s.Positions(lat, lon, w); err != nil {
			return err
		}
		for i := range w.Len() {
			c.addPosition(float64(lat[i]), float64(lon[i]))
		}
	}
	return nil
}

func twoDigits(x float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(x))-1)
	return math.Round(x/step) * step
}

func (c *Coverage) addGrid(g mapproj.Grid) error {
	l, err := g.Locator()
	if err != nil {
		return err
	}
	c.spacing = g.DY
	if !g.Even() {
		c.spacing = finestCell(g)
	}
	if g.Kind != mapproj.Equirectangular {
		c.spacing /= metresPerDegree
	}
	south, north, west, east := g.Bounds()
	if g.Kind.Cylindrical() && g.Rotation == 0 {
		c.addBox(product.Bounds{South: south, North: north, West: west, East: east})
		return nil
	}
	const steps = 4096
	rows, cols := float64(g.Rows), float64(g.Cols)
	for i := range steps + 1 {
		part := float64(i) / steps
		for _, at := range [][2]float64{{0, part * cols}, {rows, part * cols}, {part * rows, 0}, {part * rows, cols}} {
			lat, lon := edgePosition(g, l, at[0]-0.5, at[1]-0.5)
			if math.IsNaN(lat) && !math.IsNaN(south) { // the edge of the world is part of the outline
				c.addBox(product.Bounds{South: south, North: north, West: west, East: east})
				return nil
			}
			c.addPosition(lat, lon)
		}
	}
	for _, lat := range []float64{south, north} {
		if math.Abs(lat) == 90 {
			c.addBox(product.Bounds{South: lat, North: lat, West: -180, East: 180})
		}
	}
	return nil
}

// finestCell returns the least height or width of an uneven grid's cells, but at least an eighth of their mean.
func finestCell(g mapproj.Grid) float64 {
	finest := min(g.DX, g.DY)
	for i := 1; i < max(g.Rows, g.Cols); i++ {
		x0, y0 := g.XY(float64(i-1), float64(i-1))
		x1, y1 := g.XY(float64(i), float64(i))
		finest = min(finest, x1-x0, y0-y1)
	}
	return twoDigits(max(finest, min(g.DX, g.DY)/8))
}
