// Package region describes parts of the globe: boxes, the polygons of a GeoJSON
// file, and the footprints of products. It tells which places lie in a region,
// and whether two regions meet.
//
// An edge is a straight line in longitude and latitude, as in GeoJSON.
package region

import (
	"cmp"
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
	// Label is what a table calls one of [Region.Parts].
	Label string
	// File is the path that [Read] was given, or empty.
	File string `json:"-"`
	// Warnings say how an ambiguous outline was read.
	Warnings []string

	// The longitudes of each ring are continuous, so they may pass 180 degrees.
	polygons []orb.Polygon
	isBox    bool
	parts    []*Region
	index    func() *edgeIndex // nil for a box
	contains func(lat, lon float64) bool
}

// Contains reports whether a position, in degrees, lies in the region or on its edge.
func (r *Region) Contains(lat, lon float64) bool { return r.contains(lat, lon) }

// IsBox reports whether the region is all of its [Region.Bounds].
func (r *Region) IsBox() bool { return r.isBox }

// Parts returns a region for each feature of a GeoJSON file that has a polygon.
// Its Label is the feature's name or id, or else its number from 1; no two are
// the same. Any other region is its own only part.
func (r *Region) Parts() []*Region {
	if r.parts == nil {
		return []*Region{r}
	}
	return slices.Clone(r.parts)
}

// Polygons returns a copy of the region's rings. Those of a [Footprint] follow
// RFC 7946: they run anticlockwise, and are split at the date line.
func (r *Region) Polygons() orb.MultiPolygon { return orb.MultiPolygon(r.polygons).Clone() }

// Bounds returns the smallest box around the region, with longitudes within -180..180.
func (r *Region) Bounds() product.Bounds {
	type span struct{ west, east float64 }
	box := product.Bounds{South: 90, North: -90, West: -180, East: 180}
	var spans []span
	reach := math.Inf(-1) // the furthest east that the spans so far have come
	for _, polygon := range r.polygons {
		b := polygon.Bound()
		box.South = min(box.South, b.Bottom())
		box.North = max(box.North, b.Top())
		shift := -360 * math.Floor((b.Left()+180)/360)
		spans = append(spans, span{b.Left() + shift, b.Right() + shift})
		reach = max(reach, b.Right()+shift-360)
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.west, b.west) })
	widestGap := 0.0
	for _, s := range spans {
		if gap := s.west - reach; gap > widestGap {
			widestGap = gap
			box.West = s.west
			box.East = reach
		}
		reach = max(reach, s.east)
	}
	if box.East <= -180 {
		box.East += 360
	}
	return box
}

// Read returns the union of the polygons in a GeoJSON file.
func Read(path string) (*Region, error) {
	text, err := textfile.Load(path)
	if err != nil {
		return nil, fmt.Errorf("reading the region: %w", err)
	}
	r, err := Parse(text)
	if err != nil {
		return nil, err
	}
	r.File = path
	return r, nil
}

// Box returns the region within bounds, edges included.
func Box(b product.Bounds) (*Region, error) {
	if !(-90 <= b.South && b.South < b.North && b.North <= 90) {
		return nil, errors.New("south must be less than north, and both within -90..90")
	}
	if width := widthOf(b); !(width > 0 && width <= 360 && math.Abs(b.West) <= 360 && math.Abs(b.East) <= 360) {
		return nil, errors.New("west and east must differ, by at most 360, and be within -360..360")
	}
	r := newBox(b)
	r.Name = fmt.Sprintf("the bounds %v,%v,%v,%v", b.West, b.South, b.East, b.North)
	r.Label = "bounds"
	return r, nil
}

func newBox(b product.Bounds) *Region {
	width := widthOf(b)
	corners := orb.Bound{Min: orb.Point{b.West, b.South}, Max: orb.Point{b.West + width, b.North}}
	return &Region{
		polygons: []orb.Polygon{corners.ToPolygon()},
		isBox:    true,
		contains: func(lat, lon float64) bool {
			return lat >= b.South && lat <= b.North && eastOf(b.West, lon) <= width
		},
	}
}

func widthOf(b product.Bounds) float64 {
	if b.East < b.West {
		return b.East - b.West + 360
	}
	return b.East - b.West
}

// eastOf returns how far east of west a longitude is, from 0 up to 360.
func eastOf(west, lon float64) float64 { return lon - west - 360*math.Floor((lon-west)/360) }

func newPolygons(polygons []orb.Polygon) *Region {
	index := sync.OnceValue(func() *edgeIndex { return newEdgeIndex(polygons) })
	return &Region{
		polygons: polygons,
		index:    index,
		contains: func(lat, lon float64) bool { return index().contains(lat, lon) },
	}
}

// Parse returns the union of the polygons in a GeoJSON text.
func Parse(text []byte) (*Region, error) {
	features, err := parseFeatures(text)
	if err != nil {
		return nil, err
	}
	var polygons []orb.Polygon
	for _, f := range features {
		polygons = append(polygons, f.polygons...)
	}
	if len(polygons) == 0 {
		return nil, errors.New("it holds no Polygon or MultiPolygon")
	}
	crossed, err := unwrapAll(polygons)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(text)
	r := newPolygons(polygons)
	r.Name = fmt.Sprintf("the GeoJSON region of SHA-256 %x", digest[:8])
	r.Label = "region"
	if crossed {
		r.Warnings = []string{
			"an edge of the region spans more than 180 degrees of longitude, and is taken the short way, " +
				"across the date line: add a point along it to go the long way",
		}
	}
	r.parts = partsOf(r.Name, features)
	return r, nil
}

func partsOf(name string, features []feature) []*Region {
	var parts []*Region
	taken := map[string]bool{}
	for i, f := range features {
		if len(f.polygons) == 0 {
			continue
		}
		part := newPolygons(f.polygons)
		part.Name = fmt.Sprintf("feature %d of %s", i+1, name)
		part.Label = cmp.Or(f.name, fmt.Sprint(i+1))
		for taken[part.Label] {
			part.Label += fmt.Sprintf(" (%d)", i+1)
		}
		taken[part.Label] = true
		parts = append(parts, part)
	}
	return parts
}

func unwrapAll(polygons []orb.Polygon) (anyCrossed bool, err error) {
	for _, polygon := range polygons {
		for _, ring := range polygon {
			crossed, err := unwrap(ring)
			if err != nil {
				return false, err
			}
			anyCrossed = anyCrossed || crossed
		}
	}
	return anyCrossed, nil
}

// unwrap makes a ring's longitudes continuous across the date line, and reports
// whether it had to. An edge right round the globe, as of a polar cap, stays.
func unwrap(ring orb.Ring) (crossed bool, err error) {
	if len(ring) < 4 || !ring.Closed() {
		return false, errors.New("a ring needs at least 4 positions, the last the same as the first")
	}
	turns := 0.0
	previous := ring[0].Lon()
	for i, p := range ring {
		if math.Abs(p.Lat()) > 90 || math.Abs(p.Lon()) > 360 {
			return false, fmt.Errorf("the position %v is not a longitude and a latitude in degrees", p)
		}
		if step := p.Lon() - previous; math.Abs(step) > 180 && math.Abs(step) != 360 {
			turns -= math.Copysign(1, step)
			crossed = true
		}
		previous = p.Lon()
		ring[i][0] = p.Lon() + 360*turns
	}
	if turns != 0 {
		return false, errors.New("a ring goes round a pole, or has an edge longer than 180 degrees: " +
			"close it along the date line and the pole, or add a point along the edge")
	}
	return crossed, nil
}
