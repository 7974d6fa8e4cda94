package resample

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// mercatorLimit is the latitude at which a Mercator map that follows its data ends.
const mercatorLimit = 85

// Fit returns the grid that s asks for, completed from the data's coverage.
// Where the projection cannot show all of the data, omitted says what is left out.
func (s GridSpec) Fit(data *Coverage) (grid mapproj.Grid, omitted string, err error) {
	if err := s.validate(); err != nil {
		return grid, "", err
	}
	var region *Coverage
	var bounds product.Bounds
	if s.Bounds != nil {
		region, bounds = boxCoverage(*s.Bounds), *s.Bounds
	} else {
		region, omitted, err = s.showable(data)
		if err != nil {
			return grid, "", err
		}
		bounds, _ = region.Bounds()
	}
	grid.Projection = s.projection(bounds)
	low, high, err := s.rectangle(grid.Projection, region, bounds)
	if err != nil {
		return grid, "", err
	}
	if err := s.divide(&grid, low, high, data.spacing); err != nil {
		return grid, "", err
	}
	return grid, omitted, grid.Validate()
}

// showable returns the part of the data that the projection can show.
func (s GridSpec) showable(data *Coverage) (region *Coverage, omitted string, err error) {
	b, ok := data.Bounds()
	if !ok {
		return nil, "", errors.New("there are no data for the map to follow: give its bounds")
	}
	worldwide := b.North-b.South > 90
	switch s.Kind {
	case mapproj.TransverseMercator:
	case mapproj.Equirectangular, mapproj.CylindricalEqualArea, mapproj.Sinusoidal, mapproj.Mollweide:
		if worldwide && eastward(b.West, b.East) == 360 {
			return Globe(1), "", nil
		}
	case mapproj.Mercator:
		if reach := max(b.North, -b.South); reach > mercatorLimit && !worldwide {
			return nil, "", fmt.Errorf(
				"the data reach latitude %.1f, and a Mercator map cannot reach a pole: use the projection ps, or give bounds",
				reach,
			)
		} else if reach > mercatorLimit {
			return data.between(-mercatorLimit, mercatorLimit), fmt.Sprintf("the data beyond latitude %d", mercatorLimit), nil
		}
	default:
		const farSide = 30 // degrees past the equator, beyond which a cone is mostly distortion
		p := s.projection(b)
		if s.Kind == mapproj.LambertAzimuthal && math.Abs(p.Lat0) != 90 {
			break
		}
		side := hemisphere(p)
		if min(side*b.South, side*b.North) >= -farSide {
			break
		}
		region, omitted = data.between(0, 90), "the southern hemisphere"
		if side < 0 {
			region, omitted = data.between(-90, 0), "the northern hemisphere"
		}
		if _, ok := region.Bounds(); !ok {
			return nil, "", fmt.Errorf("the data lie in %s, and the reference parallel in the other", omitted)
		}
		return region, omitted, nil
	}
	return data, "", nil
}

// hemisphere returns 1 for a cone around the north pole, and -1 for one around the south.
func hemisphere(p mapproj.Projection) float64 {
	if p.Kind == mapproj.LambertConic {
		return math.Copysign(1, p.Lat1+p.Lat2)
	}
	if p.Kind == mapproj.LambertAzimuthal {
		return math.Copysign(1, p.Lat0)
	}
	return math.Copysign(1, p.Lat1)
}

// projection completes the projection for a region, in round numbers.
func (s GridSpec) projection(b product.Bounds) mapproj.Projection {
	p := mapproj.Projection{Kind: s.Kind, Ellipsoid: mapproj.WGS84}
	round := func(degrees float64) float64 { return math.Round(degrees*10)/10 + 0 }
	middle, height := (b.South+b.North)/2, b.North-b.South
	if s.Lon0 != nil {
		p.Lon0 = *s.Lon0
	} else if centre := b.West + eastward(b.West, b.East)/2; s.Kind != mapproj.Equirectangular {
		p.Lon0 = round(globe.Wrap(centre))
	} else if west := globe.Wrap(b.West); west+eastward(b.West, b.East) > 180 {
		p.Lon0 = 180
	}
	side := math.Copysign(1, middle)
	switch s.Kind {
	case mapproj.Mercator:
		if height <= 90 {
			p.Lat1 = round(middle)
		}
	case mapproj.LambertConic:
		// A sixth of the way in from each edge spreads the error of scale evenly.
		p.Lat0 = round(middle)
		p.Lat1 = round(max(b.South+height/6, -89))
		p.Lat2 = round(min(b.North-height/6, 89))
		if math.Abs(middle) < 1 || math.Abs(middle) > 88 {
			p.Lat1 = side * max(1, min(math.Abs(middle), 88))
			p.Lat2 = p.Lat1
		}
	case mapproj.PolarStereographic:
		p.Lat1 = side * max(1, round(math.Abs(middle)))
		if eastward(b.West, b.East) == 360 {
			p.Lat1 = side * 70 // as on the sea-ice grids
		}
	case mapproj.CylindricalEqualArea:
		p.Lat1 = 30 // as on the EASE grids
	case mapproj.LambertAzimuthal:
		p.Lat0 = round(middle)
		if eastward(b.West, b.East) == 360 && (middle != 0 || s.Bounds == nil) {
			p.Lat0 = side * 90
		}
		if len(s.Parallels) > 0 {
			p.Lat0 = s.Parallels[0]
		}
		return p
	case mapproj.TransverseMercator:
		if math.Abs(p.Lon0) <= 360 {
			return mapproj.UTM(p.Ellipsoid, min(int((globe.Wrap(p.Lon0)+180)/6)+1, 60), middle < 0)
		}
	}
	if n := len(s.Parallels); n > 0 {
		p.Lat1 = s.Parallels[0]
		if s.Kind == mapproj.LambertConic {
			p.Lat2 = s.Parallels[n-1]
			p.Lat0 = (p.Lat1 + p.Lat2) / 2
		}
	}
	return p
}

// rectangle returns the corners of the least rectangle, in the projection's
// plane, around a region with those bounds.
func (s GridSpec) rectangle(p mapproj.Projection, region *Coverage, b product.Bounds) (low, high point, err error) {
	projector, err := p.Projector()
	if err != nil {
		return low, high, err
	}
	var outline polygon
	if p.Kind.Cylindrical() {
		width := eastward(b.West, b.East)
		if width == 360 && s.Lon0 != nil && s.Bounds == nil {
			b.West = p.Lon0 - 180
		}
		// Measured from the middle, the map is in one piece wherever its edges lie.
		x, south := projector.Forward(b.South, b.West+width/2)
		_, north := projector.Forward(b.North, b.West)
		half := width / 2 * unitsPerDegree(projector, p.Lon0)
		if p.Kind == mapproj.Equirectangular && s.Lon0 == nil {
			x = b.West - 360*math.Floor((b.West+180)/360) + half
		}
		outline = polygon{{x - half, south}, {x + half, north}}
	} else {
		outline, err = projectRegion(p, projector, region, b)
		if err != nil {
			return low, high, err
		}
	}
	low, high = outline.box()
	margin := Resolution{Degrees: region.margin}.in(p.Kind)
	low, high = point{low.x - margin, low.y - margin}, point{high.x + margin, high.y + margin}
	if world := 360 * unitsPerDegree(projector, p.Lon0); p.Kind.Cylindrical() && high.x-low.x > world {
		low.x, high.x = low.x+margin, high.x-margin
	}
	if _, pole := projector.Forward(90, p.Lon0); p.Kind.Cylindrical() && !math.IsNaN(pole) {
		low.y, high.y = max(low.y, -pole), min(high.y, pole)
	}
	return low, high, nil
}

// projectRegion returns points of the plane that span a region, in a projection that is not cylindrical.
func projectRegion(p mapproj.Projection, pr *mapproj.Projector, region *Coverage, b product.Bounds) (polygon, error) {
	var points polygon
	farthest := 0.0
	visit := func(lat, lon float64) {
		farthest = max(farthest, math.Abs(globe.Wrap(lon-p.Lon0)))
		if x, y := pr.Forward(lat, lon); !math.IsNaN(x) {
			points = append(points, point{x, y})
		}
	}
	if p.Kind == mapproj.LambertConic || p.Kind == mapproj.PolarStereographic {
		region.outline(visit)
	} else {
		region.trace(visit)
	}
	if (p.Kind == mapproj.Sinusoidal || p.Kind == mapproj.Mollweide) && farthest > 179 {
		widest := max(b.South, min(0, b.North))
		visit(widest, p.Lon0-180)
		visit(widest, p.Lon0+180)
	}
	const utmReach = 30 // degrees, where the scale is 15% too large on the equator
	if p.Kind == mapproj.TransverseMercator && farthest > utmReach {
		return nil, fmt.Errorf("the region reaches %.0f degrees from the UTM zone's meridian, and may reach %d: "+
			"give narrower bounds, or use the projection laea", farthest, utmReach)
	}
	if len(points) == 0 {
		return nil, fmt.Errorf("projection %v cannot show the region", p.Kind)
	}
	return points, nil
}

// divide cuts the rectangle into cells. spacing is the data's, in degrees.
func (s GridSpec) divide(g *mapproj.Grid, low, high point, spacing float64) error {
	cols, rows := float64(s.Cols), float64(s.Rows)
	if s.Cols != 0 {
		g.DX, g.DY = (high.x-low.x)/cols, (high.y-low.y)/rows
	} else {
		cell := cmp.Or(s.Resolution, Resolution{Degrees: spacing}).in(g.Kind)
		if cell == 0 {
			return errors.New("there are no data for the map to follow: give its size or resolution")
		}
		if s.Resolution == (Resolution{}) && g.Kind != mapproj.Equirectangular {
			cell = math.Ceil(cell - 1e-6)
		}
		g.DX, g.DY = cell, cell
		cols, rows = s.tile(g, &low, &high)
	}
	if err := checkSize("a grid", cols, rows); err != nil {
		return fmt.Errorf("%w: choose a coarser resolution or a smaller region", err)
	}
	g.Cols = int(cols)
	g.Rows = int(rows)
	g.X0 = low.x + g.DX/2
	g.Y0 = high.y - g.DY/2
	return nil
}

// tile covers the rectangle with whole cells of the grid's size, and moves its
// western and northern edge to theirs. A map that follows its data lies on the
// lattice of all maps with such cells, so that they can be compared.
func (s GridSpec) tile(g *mapproj.Grid, low, high *point) (cols, rows float64) {
	const slack = 1e-3 // of a cell: rounding adds no row or column
	count := func(length, cell float64) float64 { return max(1, math.Ceil(length/cell-slack)) }
	world := math.Inf(1)
	if projector, err := g.Projector(); err == nil && g.Kind.Cylindrical() {
		world = 360 * unitsPerDegree(projector, g.Lon0)
	}
	geographic := g.Kind == mapproj.Equirectangular
	west := low.x
	if s.Bounds == nil {
		var origin point
		if geographic {
			origin = point{-180, 90}
		}
		low.x = origin.x + g.DX*math.Floor((low.x-origin.x)/g.DX+slack)
		high.y = origin.y + g.DY*math.Ceil((high.y-origin.y)/g.DY-slack)
	}
	cols, rows = count(high.x-low.x, g.DX), count(high.y-low.y, g.DY)
	// Cells shrink a little rather than go round the world twice, or past a pole.
	if cols*g.DX > world {
		cols = count(world, g.DX)
		low.x, g.DX = west, world/cols
	}
	if geographic && high.y-rows*g.DY < -90 {
		g.DY = (high.y + 90) / rows
	}
	return cols, rows
}
