package mapproj

import (
	"math"
	"testing"
)

// orbit is a synthetic polar orbiter with a ±40° scanner, like OCTS.
type orbit struct {
	lines, pixels     int
	linesPerScan      int
	startArg, nodeLon float64 // the argument of latitude at line 0, and the longitude of the node
	tilt              float64
}

var (
	gac = orbit{lines: 120, pixels: 400, linesPerScan: 2, startArg: 140, nodeLon: -60}
	lac = orbit{lines: 60, pixels: 2222, linesPerScan: 10, startArg: 142, nodeLon: -60, tilt: -20}
)

// truth returns the position that a pixel sees.
func (o orbit) truth(line, pixel float64) (lat, lon float64) {
	const radius, inclination, period, scanSeconds = 7175137, 98.59, 6055, 0.905
	seconds := line / float64(o.linesPerScan) * scanSeconds
	node := horizonAt(0, o.nodeLon-seconds/240)
	sinInc, cosInc := sincos(inclination)
	ascent := node.east.times(cosInc).plus(node.north.times(sinInc))
	side := node.north.times(cosInc).minus(node.east.times(sinInc))
	sinArg, cosArg := sincos(o.startArg + 360*seconds/period)
	up, ahead := node.up.times(cosArg).plus(ascent.times(sinArg)), ascent.times(cosArg).minus(node.up.times(sinArg))

	sinScan, cosScan := sincos(80*pixel/float64(o.pixels-1) - 40)
	sinTilt, cosTilt := sincos(o.tilt)
	view := ahead.times(sinTilt).plus(side.times(sinScan * cosTilt)).minus(up.times(cosScan * cosTilt))
	from := up.times(radius / meanRadius)
	b := from.dot(view)
	return from.plus(view.times(-b - math.Sqrt(b*b-from.dot(from)+1))).position()
}

// ties places tie points as NASDA does.
func (o orbit) ties() TiePoints {
	step := 20
	if o.pixels > 400 {
		step = 100
	}
	pixels := append(steps(0, o.pixels-1-step/4, step), float64(o.pixels-1))
	return tiesOf(o.truth, steps(o.linesPerScan/2-1, o.lines, o.linesPerScan), pixels)
}

func steps(first, end, step int) (at []float64) {
	for i := first; i < end; i += step {
		at = append(at, float64(i))
	}
	return at
}

type geometry func(line, pixel float64) (lat, lon float64)

func tiesOf(truth geometry, lines, pixels []float64) TiePoints {
	ties := TiePoints{Lines: lines, Pixels: pixels}
	for _, line := range lines {
		for _, pixel := range pixels {
			lat, lon := truth(line, pixel)
			ties.Lat, ties.Lon = append(ties.Lat, float32(lat)), append(ties.Lon, float32(lon))
		}
	}
	return ties
}

// swath is the position of every pixel.
type swath struct {
	*Interpolator
	lats, lons []float32
}

func interpolated(t testing.TB, ties TiePoints, lines, pixels int) swath {
	t.Helper()
	in, err := NewInterpolator(ties, lines, pixels)
	if err != nil {
		t.Fatal(err)
	}
	s := swath{in, make([]float32, lines*pixels), make([]float32, lines*pixels)}
	in.Positions(s.lats, s.lons, 0, 0, lines, pixels)
	return s
}

func (s swath) at(line, pixel int) (lat, lon float64) {
	return float64(s.lats[line*s.pixels+pixel]), float64(s.lons[line*s.pixels+pixel])
}

// check demands NaN exactly where blank says so, and elsewhere the truth to within metres.
func (s swath) check(t *testing.T, truth geometry, metres float64, blank func(line, pixel int) bool) {
	t.Helper()
	worst := 0.0
	for line := range s.lines {
		for pixel := range s.pixels {
			lat, lon := s.at(line, pixel)
			if blank != nil && blank(line, pixel) {
				if !math.IsNaN(lat) || !math.IsNaN(lon) {
					t.Fatalf("line %d, pixel %d is at %g, %g; want no position", line, pixel, lat, lon)
				}
				continue
			}
			wantLat, wantLon := truth(float64(line), float64(pixel))
			off := Distance(lat, lon, wantLat, wantLon)
			if !(off <= metres && math.Abs(lon) <= 180) {
				t.Fatalf("line %d, pixel %d is at %g, %g, %.1f m from %g, %g", line, pixel, lat, lon, off, wantLat, wantLon)
			}
			worst = max(worst, off)
		}
	}
	t.Logf("worst error %.2f m", worst)
}
