// Package land holds the world's coasts, from Natural Earth 4.1.0 at 1:10 million
// (public domain, naturalearthdata.com) by way of the npm package world-atlas
// (ISC licence, copyright 2013-2019 Michael Bostock).
package land

import (
	"bytes"
	"compress/flate"
	_ "embed" // for land.bin
	"encoding/binary"
	"io"
	"math"
	"slices"
	"sync"
)

// StepsPerDegree is the precision of the stored coasts.
const StepsPerDegree = 256

// packed is a deflated run of signed varints: for each ring the number of its
// points, then the steps in longitude and latitude to each of them.
//
//go:embed land.bin
var packed []byte

// Point is a position in degrees.
type Point struct{ Lon, Lat float64 }

// Rings returns the coasts. Longitudes run on across the date line, so each ring
// ends where it began, but for Antarctica's, which ends one turn further on.
var Rings = sync.OnceValue(func() [][]Point {
	raw, _ := io.ReadAll(flate.NewReader(bytes.NewReader(packed))) // the tests read all of it
	next := func() int {
		value, n := binary.Varint(raw)
		raw = raw[n:]
		return int(value)
	}
	var rings [][]Point
	for len(raw) > 0 {
		ring := make([]Point, next())
		var x, y int
		for i := range ring {
			x += next()
			y += next()
			ring[i] = Point{float64(x) / StepsPerDegree, float64(y) / StepsPerDegree}
		}
		rings = append(rings, ring)
	}
	return rings
})

// Mask tells land from sea. It lists where coasts cross each of many meridians:
// the north pole is at sea, so land lies south of an odd number of them.
type Mask struct {
	west, step float64
	crossings  [][]float64 // latitudes, ascending
}

// NewMask returns a mask of n meridians, over width degrees east of west.
func NewMask(west, width float64, n int) *Mask {
	m := &Mask{west, width / float64(n), make([][]float64, n)}
	for _, ring := range Rings() {
		for i, b := range ring[1:] {
			a := ring[i]
			if a.Lon > b.Lon {
				a, b = b, a
			}
			for turn := 360 * math.Ceil((west-b.Lon)/360); a.Lon+turn < west+width; turn += 360 {
				m.cross(Point{a.Lon + turn, a.Lat}, Point{b.Lon + turn, b.Lat})
			}
		}
	}
	for _, lats := range m.crossings {
		slices.Sort(lats)
	}
	return m
}

func (m *Mask) cross(a, b Point) {
	meridian := func(lon float64) int {
		return int(max(0, min(math.Ceil((lon-m.west)/m.step-0.5), float64(len(m.crossings)))))
	}
	for i, end := meridian(a.Lon), meridian(b.Lon); i < end; i++ {
		lon := m.west + (float64(i)+0.5)*m.step
		m.crossings[i] = append(m.crossings[i], a.Lat+(lon-a.Lon)/(b.Lon-a.Lon)*(b.Lat-a.Lat))
	}
}

// Land reports whether a position within the mask's longitudes is on land.
func (m *Mask) Land(lat, lon float64) bool {
	east := lon - m.west
	east -= 360 * math.Floor(east/360)
	lats := m.crossings[min(int(east/m.step), len(m.crossings)-1)]
	south, _ := slices.BinarySearch(lats, lat)
	return (len(lats)-south)%2 == 1
}
