package demo

import (
	"math"
	"time"

	"github.com/octsconv/octsconv/internal/layout/nasda"
)

const (
	degree = math.Pi / 180
	day    = 24 * time.Hour

	// The nominal orbit, around a sphere, with lengths in its radii.
	period      = day * 41 / (14*41 + 11)
	inclination = 98.59 * degree
	orbitRadius = 1 + 797.0/6371
	nodeTime    = 10*time.Hour + 40*time.Minute // local, going south

	// A GAC scene.
	pixels       = 400
	linesPerScan = 2
	scans        = 480
	halfScan     = 40 * degree
	beforeNode   = period * 51 / 360 // from its start, near 50 N, to the equator

	days       = 8
	firstOrbit = 3330
)

var firstDay = time.Date(1997, time.April, 7, 0, 0, 0, 0, time.UTC)

// pass is one flight over the region.
type pass struct {
	orbit       int
	ofDay       int       // its number in its day, from 1
	start, node time.Time // of the scene, and of the crossing of the equator
}

// passes lists the flights that start in the region on the days of the archive.
func passes() []pass {
	const earliest, latest = 25 * time.Minute, 3*time.Hour + 30*time.Minute // UTC
	var list []pass
	for n := range int(days * day / period) {
		node := firstDay.Add(time.Hour + time.Duration(n)*period).Round(time.Millisecond)
		if ofDay := node.Sub(node.Truncate(day)); ofDay < earliest || ofDay > latest {
			continue
		}
		p := pass{orbit: firstOrbit + n, ofDay: 1, start: node.Add(-beforeNode).Round(time.Millisecond), node: node}
		if n := len(list); n > 0 && list[n-1].start.Day() == p.start.Day() {
			p.ofDay = list[n-1].ofDay + 1
		}
		list = append(list, p)
	}
	return list
}

func (p pass) scanTime(line int) time.Time {
	return p.start.Add(time.Duration(line/linesPerScan) * nasda.ScanPeriod)
}

// vector is Earth-fixed.
type vector [3]float64

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

func mix(a float64, v vector, b float64, w vector) vector {
	return vector{a*v[0] + b*w[0], a*v[1] + b*w[1], a*v[2] + b*w[2]}
}

// frame returns the point below the satellite as a line is seen, and the direction of the scan.
func (p pass) frame(line int) (below, across vector) {
	t := p.start.Add(time.Duration(line) * nasda.ScanPeriod / linesPerScan)
	// The plane of the orbit keeps its place by the sun, and the Earth turns under it.
	sinLon, cosLon := math.Sincos(2 * math.Pi * float64(nodeTime-t.Sub(t.Truncate(day))) / float64(day))
	sinTilt, cosTilt := math.Sincos(inclination)
	node := vector{cosLon, sinLon, 0}
	ahead := vector{-sinLon * cosTilt, cosLon * cosTilt, -sinTilt}
	sin, cos := math.Sincos(2 * math.Pi * float64(t.Sub(p.node)) / float64(period))
	return mix(cos, node, sin, ahead), vector{-sinLon * sinTilt, cosLon * sinTilt, cosTilt}
}

// look is how a pixel of every line is seen.
type look struct {
	zenith           float64 // of the sensor
	sinArc, cosArc   float64 // of the way over the ground from below the satellite
	sinScan, cosScan float64
}

func looks() (all [pixels]look) {
	for i := range all {
		l, scan := &all[i], halfScan*(2*float64(i)/(pixels-1)-1)
		l.sinScan, l.cosScan = math.Sincos(scan)
		zenith := math.Asin(orbitRadius * l.sinScan)
		l.sinArc, l.cosArc = math.Sincos(zenith - scan)
		l.zenith = math.Abs(zenith)
	}
	return all
}
