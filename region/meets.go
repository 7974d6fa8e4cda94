package region

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/octsconv/octsconv/product"
)

// Meets reports whether the two regions overlap, or come within margin degrees
// of arc of each other. The margin is generous near the poles.
func (r *Region) Meets(other *Region, margin float64) bool {
	if r.holdsCornerOf(other) {
		return true
	}
	for _, b := range other.polygons {
		boundB := b.Bound()
		// A degree of longitude is shortest at the latitude furthest from the equator.
		furthest := max(math.Abs(boundB.Bottom()), math.Abs(boundB.Top())) + margin
		squeeze := max(math.Cos(min(furthest, 90)*math.Pi/180), 0.01)
		for _, a := range r.polygons {
			if corner := a[0][0]; boundB.Bottom() <= corner.Lat() && corner.Lat() <= boundB.Top() &&
				other.Contains(corner.Lat(), corner.Lon()) {
				return true
			}
			boundA := a.Bound()
			firstTurn := math.Ceil((boundB.Left() - boundA.Right() - margin/squeeze) / 360)
			lastTurn := math.Floor((boundB.Right() - boundA.Left() + margin/squeeze) / 360)
			for turn := firstTurn; turn <= lastTurn; turn++ {
				if edgesMeet(a, b, 360*turn, squeeze, margin) {
					return true
				}
			}
		}
	}
	return false
}

func (r *Region) holdsCornerOf(other *Region) bool {
	for _, polygon := range other.polygons {
		if corner := polygon[0][0]; r.Contains(corner.Lat(), corner.Lon()) {
			return true
		}
	}
	return false
}

// edgesMeet reports whether an edge of a, moved east by shift, comes within
// margin of an edge of b, in the plane in which longitudes are multiplied by squeeze.
func edgesMeet(a, b orb.Polygon, shift, squeeze, margin float64) bool {
	place := func(p orb.Point, shift float64) orb.Point { return orb.Point{(p.Lon() + shift) * squeeze, p.Lat()} }
	whole := b.Bound()
	near := orb.Bound{Min: place(whole.Min, 0), Max: place(whole.Max, 0)}.Pad(margin)
	for _, ringA := range a {
		for i := 1; i < len(ringA); i++ {
			p, q := place(ringA[i-1], shift), place(ringA[i], shift)
			if !near.Intersects(p.Bound().Extend(q)) {
				continue
			}
			for _, ringB := range b {
				for j := 1; j < len(ringB); j++ {
					if segmentsMeet(p, q, place(ringB[j-1], 0), place(ringB[j], 0), margin) {
						return true
					}
				}
			}
		}
	}
	return false
}

func segmentsMeet(p, q, r, s orb.Point, margin float64) bool {
	if side(p, q, r)*side(p, q, s) < 0 && side(r, s, p)*side(r, s, q) < 0 {
		return true
	}
	return min(
		planar.DistanceFromSegmentSquared(p, q, r), planar.DistanceFromSegmentSquared(p, q, s),
		planar.DistanceFromSegmentSquared(r, s, p), planar.DistanceFromSegmentSquared(r, s, q),
	) <= margin*margin
}

// side is positive if c lies to the left of the line from a to b.
func side(a, b, c orb.Point) float64 {
	return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0])
}

// Sees reports whether a product has a pixel, a cell or a filled bin in the
// region, or within margin degrees of it. It reads positions and no values, and
// fails with [product.ErrNoPositions] if the product has none.
func (r *Region) Sees(p product.Product, margin float64) (bool, error) {
	if b, ok := p.(*product.Bins); ok {
		return r.meetsBins(b, margin)
	}
	footprint, err := Footprint(p)
	if err != nil {
		return false, err
	}
	if _, ok := p.(*product.Swath); ok {
		margin += outlineTolerance
	}
	return r.Meets(footprint, margin), nil
}

// meetsBins takes each run of neighbouring bins in a row as one box.
func (r *Region) meetsBins(b *product.Bins, margin float64) (bool, error) {
	const step = 1 << 14
	around := r.Bounds()
	half := 90 / float64(b.Grid.Rows())
	lat := make([]float64, min(step, b.Len()))
	lon := make([]float64, len(lat))
	for start := 0; start < b.Len(); start += step {
		n := min(step, b.Len()-start)
		if err := b.Centres(lat[:n], lon[:n], start); err != nil {
			return false, err
		}
		for i := 0; i < n; i++ {
			if lat[i]+half+margin < around.South || lat[i]-half-margin > around.North {
				continue
			}
			bin, _ := b.Grid.Bin(lat[i], lon[i])
			width := 360 / float64(b.Grid.RowBins(b.Grid.Row(bin)))
			run := product.Bounds{South: lat[i] - half, North: lat[i] + half, West: lon[i] - width/2}
			for i+1 < n && lat[i+1] == lat[i] && math.Abs(lon[i+1]-lon[i]-width) < width/2 {
				i++
			}
			run.East = lon[i] + width/2
			if r.Meets(newBox(run), margin) {
				return true, nil
			}
		}
	}
	return false, nil
}
