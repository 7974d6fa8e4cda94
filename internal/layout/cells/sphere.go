package cells

import (
	"math"

	"github.com/octsconv/octsconv/region"
)

// vector is a point of the unit sphere, or a step between two.
type vector struct{ x, y, z float64 }

func vectorOf(lat, lon float64) vector {
	sinLat, cosLat := math.Sincos(lat * radPerDeg)
	sinLon, cosLon := math.Sincos(lon * radPerDeg)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (v vector) minus(w vector) vector { return vector{v.x - w.x, v.y - w.y, v.z - w.z} }

func (v vector) lengthSquared() float64 { return v.x*v.x + v.y*v.y + v.z*v.z }

// spanned returns the area of the parallelogram of two steps.
func spanned(v, w vector) float64 {
	return math.Sqrt(vector{v.y*w.z - v.z*w.y, v.z*w.x - v.x*w.z, v.x*w.y - v.y*w.x}.lengthSquared())
}

// bandArea returns the area between two parallels, over that many degrees of longitude.
func bandArea(south, north, width float64) float64 {
	return (math.Sin(min(north, 90)*radPerDeg) - math.Sin(max(south, -90)*radPerDeg)) * width * radPerDeg
}

// spansOf returns the stretches of a parallel in a region. The nil region has all of it.
func spansOf(r *region.Region, lat float64) [][2]float64 {
	if r == nil {
		return [][2]float64{{-180, 180}}
	}
	return r.Spans(lat)
}

// measure returns the area of a region, and of the part of it where inside holds, from 256 parallels
// and up to 256 places along each stretch of them. If inside always holds, the two are equal.
func measure(r *region.Region, inside func(lat, lon float64) bool) (whole, part float64) {
	const samples = 256
	box := r.Bounds()
	step := (box.North - box.South) / samples
	for i := range samples {
		south := box.South + float64(i)*step
		lat := south + step/2
		for _, span := range r.Spans(lat) {
			width := span[1] - span[0]
			held := samples
			for j := 0; j < samples && inside != nil; j++ {
				if !inside(lat, span[0]+(float64(j)+0.5)*width/samples) {
					held--
				}
			}
			area := bandArea(south, south+step, width)
			whole += area
			part += area * (float64(held) / samples)
		}
	}
	return whole, part
}
