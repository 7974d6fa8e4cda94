// Package region tells which places lie within a box or within GeoJSON polygons.
package region

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/internal/text/textfile"
	"github.com/octsconv/octsconv/product"
)

// Region is a part of the globe. It is safe for concurrent use.
type Region struct {
	// Name identifies the region in a product's history, without a path.
	Name string
	// Warnings say how an ambiguous outline was read.
	Warnings []string

	contains func(lat, lon float64) bool
}

// Contains reports whether a position, in degrees, lies in the region or on its edge.
func (r *Region) Contains(lat, lon float64) bool { return r.contains(lat, lon) }

// Read returns the union of the polygons in a GeoJSON file.
func Read(path string) (*Region, error) {
	text, err := textfile.Load(path)
	if err != nil {
		return nil, fmt.Errorf("reading the region: %w", err)
	}
	return Parse(text)
}

// Box returns the region within bounds, edges included.
func Box(b product.Bounds) (*Region, error) {
	width := b.East - b.West
	if width < 0 {
		width += 360
	}
	if !(-90 <= b.South && b.South < b.North && b.North <= 90) {
		return nil, errors.New("south must be less than north, and both within -90..90")
	}
	if !(width > 0 && width <= 360 && math.Abs(b.West) <= 360 && math.Abs(b.East) <= 360) {
		return nil, errors.New("west and east must differ, by at most 360, and be within -360..360")
	}
	return &Region{
		Name: fmt.Sprintf("the bounds %v,%v,%v,%v", b.West, b.South, b.East, b.North),
		contains: func(lat, lon float64) bool {
			return lat >= b.South && lat <= b.North && eastOf(b.West, lon) <= width
		},
	}, nil
}

// eastOf returns how far east of west a longitude is, from 0 up to 360.
func eastOf(west, lon float64) float64 { return lon - west - 360*math.Floor((lon-west)/360) }

// Parse returns the union of the polygons in a GeoJSON text.
func Parse(text []byte) (*Region, error) {
	polygons, err := parsePolygons(text)
	if err != nil {
		return nil, err
	}
	o := &outline{polygons: polygons}
	if len(o.polygons) == 0 {
		return nil, errors.New("it holds no Polygon or MultiPolygon")
	}
	digest := sha256.Sum256(text)
	r := &Region{Name: fmt.Sprintf("the GeoJSON region of SHA-256 %x", digest[:8]), contains: o.contains}
	for _, polygon := range o.polygons {
		for _, ring := range polygon {
			crossed, err := unwrap(ring)
			if err != nil {
				return nil, err
			}
			if crossed {
				r.Warnings = []string{
					"an edge of the region spans more than 180 degrees of longitude, and is taken the short way, " +
						"across the date line: add a point along it to go the long way",
				}
			}
		}
	}
	return r, nil
}

// unwrap makes a ring's longitudes continuous across the date line, and reports
// whether it had to. An edge right round the globe, as of a polar cap, stays.
func unwrap(ring orb.Ring) (crossed bool, err error) {
	if len(ring) < 4 || !ring.Closed() {
		return false, errors.New("a ring needs at least 4 positions, the last the same as the first")
	}
	turns, previous := 0.0, ring[0].Lon()
	for i, p := range ring {
		if math.Abs(p.Lat()) > 90 || math.Abs(p.Lon()) > 360 {
			return false, fmt.Errorf("the position %v is not a longitude and a latitude in degrees", p)
		}
		if step := p.Lon() - previous; math.Abs(step) > 180 && math.Abs(step) != 360 {
			turns, crossed = turns-math.Copysign(1, step), true
		}
		previous, ring[i][0] = p.Lon(), p.Lon()+360*turns
	}
	if turns != 0 {
		return false, errors.New(
			"a ring goes round a pole, or has an edge longer than 180 degrees: " +
				"close it along the date line and the pole, or add a point along the edge",
		)
	}
	return crossed, nil
}

// outline tests points against polygons. Bins come in rows, so the edges are
// walked once for each latitude and not, as orb/planar would, for each point.
type outline struct {
	polygons []orb.Polygon
	rows     sync.Map // from a latitude to its []cut
}

// cut is where the rings of one polygon cross a parallel: the outer ring, then the holes.
type cut []crossings

// crossings are ascending longitudes, at which a ring is entered and left in turn.
type crossings []float64

func (c crossings) contains(lon float64) bool {
	if len(c) == 0 {
		return false
	}
	if lon < c[0] || lon >= c[0]+360 {
		lon = c[0] + eastOf(c[0], lon)
	}
	i, onEdge := slices.BinarySearch(c, lon)
	return onEdge || i%2 == 1
}

func (o *outline) contains(lat, lon float64) bool {
	cuts, ok := o.rows.Load(lat)
	if !ok {
		cuts, _ = o.rows.LoadOrStore(lat, o.cutAt(lat))
	}
	inside := func(ring crossings) bool { return ring.contains(lon) }
	return slices.ContainsFunc(
		cuts.([]cut),
		func(c cut) bool { return inside(c[0]) && !slices.ContainsFunc(c[1:], inside) },
	)
}

func (o *outline) cutAt(lat float64) (cuts []cut) {
	for _, polygon := range o.polygons {
		c := make(cut, len(polygon))
		for i, ring := range polygon {
			for j, b := range ring[1:] {
				if a := ring[j]; a.Lat() > lat != (b.Lat() > lat) {
					c[i] = append(c[i], a.Lon()+(b.Lon()-a.Lon())*(lat-a.Lat())/(b.Lat()-a.Lat()))
				}
			}
			slices.Sort(c[i])
		}
		if len(c) > 0 && len(c[0]) > 0 {
			cuts = append(cuts, c)
		}
	}
	return cuts
}
