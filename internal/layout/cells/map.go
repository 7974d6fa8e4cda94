package cells

import (
	"context"
	"math"
	"slices"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

func (c *Cover) findInMap(ctx context.Context, m *product.Map, regions []*region.Region) error {
	locator, err := m.Grid.Locator()
	if err != nil {
		return err
	}
	g := mapGrid{Grid: m.Grid, locator: locator}
	addRow := g.addAnyRow
	if g.Kind.Cylindrical() && g.Rotation == 0 {
		g.measureColumns()
		addRow = g.addParallel
	}
	for w := range m.Whole().Strips(stripLen) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s := Strip{w, make([][]Run, len(regions))}
		for line := range w.Lines {
			addRow(s.Runs, regions, w.Line+line, int32(line*w.Pixels))
		}
		c.add(s)
	}
	for i, r := range regions {
		c.Area[i] = c.areaOf(i)
		if r == nil {
			continue
		}
		// What lies off the map is missing too.
		whole, onMap := measure(r, g.holds)
		c.Area[i] += whole - onMap
	}
	return nil
}

type mapGrid struct {
	mapproj.Grid
	locator *mapproj.Locator

	// Of each column of a cylindrical grid, in degrees:
	lons, widths []float64
}

func (g *mapGrid) holds(lat, lon float64) bool {
	const edge = 0.5 + 1e-6
	row, col := g.locator.Cell(lat, lon)
	return row >= -edge && row <= float64(g.Rows-1)+edge && col >= -edge && col <= float64(g.Cols-1)+edge
}

func (g *mapGrid) measureColumns() {
	row := float64(g.Rows / 2)
	for col := range g.Cols {
		_, west := g.locator.Position(row, float64(col)-0.5)
		_, lon := g.locator.Position(row, float64(col))
		g.lons = append(g.lons, math.Remainder(lon, 360))
		width := 2 * math.Abs(math.Remainder(lon-west, 360))
		if !g.Even() {
			_, east := g.locator.Position(row, float64(col)+0.5)
			width = width/2 + math.Abs(math.Remainder(east-lon, 360))
		} else if col > 0 {
			width = g.widths[0] // so that rounding does not break a run
		}
		g.widths = append(g.widths, width)
	}
}

// onEdge, in degrees, is how far outside a region's edge a centre may be by rounding alone.
const onEdge = 1e-9

// addParallel adds the runs of a row of a cylindrical grid, whose first cell is at offset in its strip.
func (g *mapGrid) addParallel(runs [][]Run, regions []*region.Region, row int, offset int32) {
	lat, _ := g.locator.Position(float64(row), 0)
	north, _ := g.locator.Position(float64(row)-0.5, 0)
	south, _ := g.locator.Position(float64(row)+0.5, 0)
	if math.IsNaN(north) { // the edge of a cell that is centred on a pole
		north = 90
	}
	if math.IsNaN(south) {
		south = -90
	}
	perDegree := bandArea(south, north, 1)
	for i, r := range regions {
		spans := spansOf(r, lat)
		for _, nudge := range []float64{onEdge, -onEdge} {
			if spans == nil {
				spans = spansOf(r, lat+nudge)
			}
		}
		for col := 0; col < g.Cols && spans != nil; col++ {
			if within(spans, g.lons[col]) {
				runs[i] = extended(runs[i], offset, offset+int32(col), float32(perDegree*g.widths[col]))
			}
		}
	}
}

// within reports whether a longitude from -180 to 180 is in one of the spans, or on its edge.
func within(spans [][2]float64, lon float64) bool {
	if math.Abs(lon) > 180-onEdge {
		return spans[0][0] == -180 || spans[len(spans)-1][1] == 180
	}
	return slices.ContainsFunc(spans, func(s [2]float64) bool { return lon >= s[0]-onEdge && lon <= s[1]+onEdge })
}

// extended adds a cell of the line that starts at lineStart. No run passes the end of a line.
func extended(runs []Run, lineStart, cell int32, area float32) []Run {
	if n := len(runs); n > 0 && cell > lineStart && runs[n-1].End == cell && runs[n-1].Area == area {
		runs[n-1].End++
		return runs
	}
	return append(runs, Run{cell, cell + 1, area})
}

// addAnyRow is addParallel for any grid.
func (g *mapGrid) addAnyRow(runs [][]Run, regions []*region.Region, row int, offset int32) {
	for col := range g.Cols {
		lat, lon := g.locator.Centre(row, col)
		area := 0.0
		for i, r := range regions {
			if math.IsNaN(lat) || r != nil && !r.Contains(lat, lon) {
				continue
			}
			if area == 0 {
				area = cellArea(g.locator, row, col)
			}
			if area > 0 {
				runs[i] = extended(runs[i], offset, offset+int32(col), float32(area))
			}
		}
	}
}

// cellArea returns the area of a cell from the scale of the projection at its centre.
func cellArea(l *mapproj.Locator, row, col int) float64 {
	const step = 1.0 / 64 // of a cell
	at := func(down, right float64) vector { return vectorOf(l.Position(float64(row)+down, float64(col)+right)) }
	return spanned(at(0, step/2).minus(at(0, -step/2)), at(step/2, 0).minus(at(-step/2, 0))) / (step * step)
}
