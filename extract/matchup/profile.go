package matchup

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/extract"
)

// Samples at several depths are one profile if they are this close to the first of them.
const (
	profileDegrees  = 0.005 // of latitude, and of longitude
	profileDuration = time.Hour
)

// Sample is a measurement's place, time and depth.
type Sample struct {
	extract.Point
	Depth    float64 // in metres; NaN if it is not known
	Measured bool    // it has a value of what is compared
}

// SurfaceSamples returns, for each of n samples, why it does not stand for the surface. One below
// maxDepth is [TooDeep]. Of the others in a profile, all are [BelowSurface] but the first of the
// shallowest that are Measured. A profile is the samples at more than one depth within 0.005
// degrees and an hour of the earliest; samples at one depth, as of a mooring, all stay.
func SurfaceSamples(n int, sample func(i int) Sample, maxDepth float64) []Reason {
	reasons := make([]Reason, n)
	var order []int32
	for i := range n {
		if !math.IsNaN(sample(i).Depth) {
			order = append(order, int32(i))
		}
	}
	slices.SortFunc(order, func(a, b int32) int {
		p, q := sample(int(a)), sample(int(b))
		return cmp.Or(p.Time.Compare(q.Time), cmp.Compare(p.Lat, q.Lat), cmp.Compare(p.Lon, q.Lon), cmp.Compare(a, b))
	})
	// The open profile of each square of the globe, whose side is profileDegrees.
	open := map[[2]int32]*profile{}
	var queue []*profile // in the order of their times
	closeUntil := func(keep func(*profile) bool) {
		for len(queue) > 0 && !keep(queue[0]) {
			queue[0].judge(reasons, sample, maxDepth)
			if open[queue[0].square] == queue[0] {
				delete(open, queue[0].square)
			}
			queue = queue[1:]
		}
	}
	for _, i := range order {
		s := sample(int(i))
		closeUntil(func(p *profile) bool { return s.Time.Sub(p.first.Time) < profileDuration && len(queue) < maxOpen })
		p := nearProfile(open, s.Point)
		if p == nil {
			p = &profile{first: s.Point, square: squareOf(s.Point)}
			open[p.square] = p
			queue = append(queue, p)
		}
		p.members = append(p.members, i)
	}
	closeUntil(func(*profile) bool { return false })
	return reasons
}

// maxOpen bounds the memory for millions of places of one time. They come in the order
// of latitude, so a profile that is closed early has had all its samples.
const maxOpen = 1 << 18

type profile struct {
	first   extract.Point
	square  [2]int32
	members []int32
}

func squareOf(p extract.Point) [2]int32 {
	return [2]int32{int32(math.Floor(p.Lat / profileDegrees)), int32(math.Floor(p.Lon / profileDegrees))}
}

// nearProfile returns the open profile that a point belongs to, or nil.
func nearProfile(open map[[2]int32]*profile, point extract.Point) *profile {
	square := squareOf(point)
	for _, north := range []int32{0, -1, 1} {
		for _, east := range []int32{0, -1, 1} {
			p := open[[2]int32{square[0] + north, square[1] + east}]
			if p != nil && max(math.Abs(p.first.Lat-point.Lat), math.Abs(p.first.Lon-point.Lon)) <= profileDegrees {
				return p
			}
		}
	}
	return nil
}

func (p *profile) judge(reasons []Reason, sample func(int) Sample, maxDepth float64) {
	surface := -1
	oneDepth := true
	for _, member := range p.members {
		i := int(member)
		s := sample(i)
		oneDepth = oneDepth && s.Depth == sample(int(p.members[0])).Depth
		if s.Depth > maxDepth {
			reasons[i] = TooDeep
		} else if surface < 0 || isBetter(s, sample(surface)) {
			surface = i
		}
	}
	for _, member := range p.members {
		if i := int(member); !oneDepth && i != surface && reasons[i] == "" {
			reasons[i] = BelowSurface
		}
	}
}

func isBetter(s, than Sample) bool {
	if s.Measured != than.Measured {
		return s.Measured
	}
	return s.Depth < than.Depth
}
