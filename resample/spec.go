package resample

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// GridSpec asks for a grid on the WGS 84 ellipsoid. Whatever it leaves at zero
// follows from the data.
type GridSpec struct {
	Kind mapproj.Kind
	// Bounds is the region, which crosses the date line if West is greater than
	// East. Where meridians are not upright, the grid is the least
	// rectangle that holds it.
	Bounds *product.Bounds
	// Cols and Rows divide the region into that many cells.
	Cols, Rows int
	// Resolution is the side of a cell, in place of Cols and Rows.
	Resolution Resolution
	// Lon0 is the central meridian. TransverseMercator takes the UTM zone that holds it.
	Lon0 *float64
	// Parallels holds the latitude of true scale, whose sign picks the pole of a
	// polar stereographic map, or one or two standard parallels of a Lambert cone,
	// or the latitude of the centre of an azimuthal map.
	Parallels []float64
}

// Resolution is the side of a cell: an angle along the equator, or a length.
// One of the two is set.
type Resolution struct {
	Degrees, Metres float64
}

// nominal holds the resolutions that NASA names in round kilometres, as cells
// per degree. Its "9km" is 9.28 km.
var nominal = map[string]float64{"1km": 96, "2km": 48, "4km": 24, "9km": 12, "18km": 6, "36km": 3}

// ParseResolution reads a number with the unit km, m or deg. For an
// equirectangular grid, 1km, 2km, 4km, 9km, 18km and 36km mean the grids that
// NASA calls so, from 1/96 to 1/3 of a degree; 9.0km means just that.
func ParseResolution(text string, kind mapproj.Kind) (Resolution, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if cells, ok := nominal[text]; ok && kind == mapproj.Equirectangular {
		return Resolution{Degrees: 1 / cells}, nil
	}
	number := strings.TrimRight(text, "kmdeg")
	if x, err := strconv.ParseFloat(strings.TrimSpace(number), 64); err == nil && x > 0 && !math.IsInf(x, 0) {
		switch text[len(number):] {
		case "km":
			return Resolution{Metres: 1000 * x}, nil
		case "m":
			return Resolution{Metres: x}, nil
		case "deg":
			return Resolution{Degrees: x}, nil
		}
	}
	return Resolution{}, fmt.Errorf(
		"%q is not a resolution: give a positive number and its unit, such as 9km, 700m or 0.25deg",
		text,
	)
}

// in returns the resolution in the units of a projection.
func (r Resolution) in(kind mapproj.Kind) float64 {
	if kind == mapproj.Equirectangular {
		return r.Degrees + r.Metres/metresPerDegree
	}
	return r.Metres + r.Degrees*metresPerDegree
}

// Validate reports what is wrong with the request, whatever the data.
func (s GridSpec) Validate() error {
	if s.Bounds != nil && (s.Cols != 0 || s.Resolution != Resolution{}) {
		_, _, err := s.Fit(new(Coverage))
		return err
	}
	return s.validate()
}

func (s GridSpec) validate() error {
	sized := s.Cols != 0 || s.Rows != 0
	switch r := s.Resolution; {
	case sized && (s.Cols < 1 || s.Rows < 1):
		return fmt.Errorf("a grid of %d columns and %d rows has no cells", s.Cols, s.Rows)
	case sized && r != Resolution{}:
		return errors.New("a grid takes a size or a resolution, not both")
	case !(r.Degrees >= 0 && r.Metres >= 0) || r.Degrees > 0 && r.Metres > 0:
		return errors.New("a resolution is one positive angle or length")
	}
	return cmp.Or(checkSize("a grid", float64(s.Cols), float64(s.Rows)), s.validateParallels(), s.validateBounds())
}

// TakesParallels reports whether the kind of projection has a use for Parallels.
func (s GridSpec) TakesParallels() bool {
	without := []mapproj.Kind{mapproj.Equirectangular, mapproj.Sinusoidal, mapproj.Mollweide, mapproj.TransverseMercator}
	return !slices.Contains(without, s.Kind)
}

func (s GridSpec) validateParallels() error {
	switch n := len(s.Parallels); {
	case n > 0 && !s.TakesParallels():
		return fmt.Errorf("projection %v takes no reference parallel", s.Kind)
	case n > 2, n > 1 && s.Kind != mapproj.LambertConic:
		return fmt.Errorf("projection %v cannot take %d reference parallels", s.Kind, n)
	}
	return s.projection(product.Bounds{South: 30, North: 60, West: 0, East: 10}).Validate()
}

func (s GridSpec) validateBounds() error {
	b := s.Bounds
	if b == nil {
		return nil
	}
	switch {
	case !(math.Abs(b.South) <= 90 && math.Abs(b.North) <= 90):
		return fmt.Errorf(
			"the region's latitudes %g and %g must lie within -90..90: the order is west, south, east, north",
			b.South, b.North,
		)
	case !(b.West >= -360 && b.West <= 360 && b.East >= -360 && b.East <= 360 && math.Abs(b.East-b.West) <= 360):
		return fmt.Errorf(
			"the region's longitudes %g and %g must lie within -360..360, and at most 360 apart",
			b.West, b.East,
		)
	case b.South >= b.North:
		return fmt.Errorf(
			"the region is empty: its southern edge %g is not south of its northern edge %g",
			b.South, b.North,
		)
	case b.West == b.East:
		return fmt.Errorf("the region is empty: its western and eastern edges are both %g", b.West)
	case s.Kind == mapproj.Mercator && max(-b.South, b.North) == 90:
		return errors.New("a Mercator map cannot reach a pole: end the region short of it, or use the projection ps")
	}
	if s.Kind != mapproj.LambertConic && s.Kind != mapproj.PolarStereographic {
		return nil
	}
	if side := hemisphere(s.projection(*b)); min(side*b.South, side*b.North) == -90 {
		return fmt.Errorf(
			"projection %v cannot reach the opposite pole: keep the region to one hemisphere, or use eqc",
			s.Kind,
		)
	}
	return nil
}
