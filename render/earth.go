package render

import (
	"image"
	"math"

	"github.com/octsconv/octsconv/internal/base/land"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// view is a map's grid as it lies in a figure.
type view struct {
	product.Bounds // East is greater than West, and may be past 180
	grid           mapproj.Grid
	locator        *mapproj.Locator
	panel          image.Rectangle
}

// drawEarth adds land where the panel has no values, then coasts and the graticule.
func (c *canvas) drawEarth(panel image.Rectangle, grid mapproj.Grid, values []float32) error {
	locator, err := grid.Locator()
	if err != nil {
		return err
	}
	v := &view{grid: grid, locator: locator, panel: panel}
	v.South, v.North, v.West, v.East = grid.Bounds()
	if v.East <= v.West {
		v.East += 360
	}
	mask := land.NewMask(v.West, v.East-v.West, 3*max(panel.Dx(), panel.Dy()))
	for i, value := range values {
		if x, y := panel.Min.X+i%panel.Dx(), panel.Min.Y+i/panel.Dx(); !isFinite(value) {
			if lat, lon := v.position(point{float64(x) + 0.5, float64(y) + 0.5}); !math.IsNaN(lat) && mask.Land(lat, lon) {
				c.SetRGBA(x, y, landColour)
			}
		}
	}
	c.drawCoasts(v)
	c.drawGraticule(v)
	return nil
}

// point returns where a position lies in the figure.
func (v *view) point(lat, lon float64) point {
	row, col := v.locator.Cell(lat, lon)
	return point{
		float64(v.panel.Min.X) + (col+0.5)/float64(v.grid.Cols)*float64(v.panel.Dx()),
		float64(v.panel.Min.Y) + (row+0.5)/float64(v.grid.Rows)*float64(v.panel.Dy()),
	}
}

// position is the inverse of point. It is NaN off the globe.
func (v *view) position(p point) (lat, lon float64) {
	return v.locator.Position(
		(p.y-float64(v.panel.Min.Y))/float64(v.panel.Dy())*float64(v.grid.Rows)-0.5,
		(p.x-float64(v.panel.Min.X))/float64(v.panel.Dx())*float64(v.grid.Cols)-0.5)
}

func (v *view) holds(p point) bool {
	return p.x >= float64(v.panel.Min.X) && p.x <= float64(v.panel.Max.X) && p.y >= float64(v.panel.Min.Y) &&
		p.y <= float64(v.panel.Max.Y)
}

// joins reports whether the line from a to b shows the way between two near
// positions. It does not if the map is cut between them: the way's middle then
// lies by one end.
func (v *view) joins(a, b point, from, to land.Point) bool {
	length := a.distance(b)
	return length < 4 ||
		v.point((from.Lat+to.Lat)/2, (from.Lon+to.Lon)/2).distance(point{(a.x + b.x) / 2, (a.y + b.y) / 2}) < length/4
}

func (c *canvas) drawCoasts(v *view) {
	p := c.pen(v.panel, 1.5)
	if v.North-v.South > 60 {
		p.radius *= 0.7
	}
	var points []point
	for _, ring := range land.Rings() {
		points = points[:0]
		extent := 0.0
		for _, at := range ring {
			points = append(points, v.point(at.Lat, at.Lon))
			extent = max(extent, points[len(points)-1].distance(points[0]))
		}
		if extent < 2.5*c.unit { // an islet would be a speck that passes for data
			continue
		}
		last := 0
		for i := range points {
			if points[i].distance(points[last]) < c.unit && i < len(points)-1 && !isSeam(ring[i], ring[i+1]) {
				continue
			}
			if !isSeam(ring[last], ring[i]) && v.joins(points[last], points[i], ring[last], ring[i]) {
				p.line(points[last], points[i])
			}
			last = i
		}
	}
	c.stroke(p, coastInk)
}

// isSeam reports whether a line runs along the date line, where Natural Earth cuts the land in two.
func isSeam(a, b land.Point) bool {
	return math.Abs(math.Remainder(a.Lon-180, 360)) < 0.01 && math.Abs(math.Remainder(b.Lon-180, 360)) < 0.01
}
