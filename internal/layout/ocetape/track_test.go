package ocetape_test

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// nadir is the pixel of sample 113.
const nadir = 111

func checkPlace(t *testing.T, s *product.Swath, line, pixel int, lat, lon, km float64) {
	t.Helper()
	gotLat, gotLon := tapetest.Place(t, s, line, pixel)
	if off := mapproj.Distance(gotLat, gotLon, lat, lon) / 1000; !(off <= km) {
		t.Errorf("line %d, pixel %d is at %.3f, %.3f: %.1f km from %.3f, %.3f", line, pixel, gotLat, gotLon, off, lat, lon)
	}
}

func TestTrack(t *testing.T) {
	s := read(t, onTape(tapetest.Orbit24.Data(2213)), 1)[0]
	tapetest.Warned(t, s)
	if s.Approximate == "" {
		t.Error("the positions are not labelled as approximate")
	}
	checkPlace(t, s, 0, nadir, 31+51.0/60, 122+9.0/60, 0.01)
	checkPlace(t, s, 2212, nadir, 37+58.0/60, 164+52.0/60, 0.01)

	// The memorandum's table 2 is of a pixel by Cheju Island at 01:34:00, with the sun at 56 degrees.
	checkPlace(t, s, 240, nadir, 33+15.0/60, 126+40.0/60, 40)
	if got := tapetest.Value(t, s.Angles.SolarZenith, 240, nadir); !(math.Abs(got-56) < 2) {
		t.Errorf("the solar zenith angle is %g", got)
	}

	southLat, southLon := tapetest.Place(t, s, 0, 0)
	northLat, northLon := tapetest.Place(t, s, 0, 223)
	if width := mapproj.Distance(southLat, southLon, northLat, northLon) / 1000; math.Abs(width-500) > 6 ||
		southLat > northLat {
		t.Errorf("the scan runs %.0f km, from latitude %.1f to %.1f", width, southLat, northLat)
	}
	if edge, centre := tapetest.Value(t, s.Angles.SensorZenith, 0, 223), tapetest.Value(
		t, s.Angles.SensorZenith, 0, nadir,
	); !(math.Abs(edge-45.4) < 0.5 && centre < 0.01) {
		t.Errorf("the sensor zenith angles are %g and %g", edge, centre)
	}
}

// What is left of a segment lies where it would in the whole.
func TestPartOfASegment(t *testing.T) {
	data := tapetest.Orbit24.Data(2213)
	lat, lon := tapetest.Place(t, read(t, onTape(data), 1)[0], 1000, 20)
	checkPlace(t, read(t, onTape(data[:1002]), 1)[0], 1000, 20, lat, lon, 0.01)
	rest := read(t, onTape(append(data[:1:1], data[1001:1010]...)), 1)[0]
	checkPlace(t, rest, 0, 20, lat, lon, 0.01)
	tapetest.Warned(t, rest, "NAVWARN: the first scans are lost")
	for _, scan := range data[1:9] {
		clear(scan)
	}
	checkPlace(t, read(t, onTape(data), 1)[0], 1000, 20, lat, lon, 0.01)
}

func TestSignsAndMisprints(t *testing.T) {
	s := read(t, onTape(tapetest.Orbit32B.Data(793)), 1)[0]
	tapetest.Warned(t, s)
	checkPlace(t, s, 0, nadir, 37+49.0/60, -16-4.0/60, 0.01)
	checkPlace(t, s, 792, nadir, 35+19.0/60, -33.0/60, 0.01)
	tapetest.Warned(t, read(t, onTape(tapetest.Orbit29.Data(1173)), 1)[0])
}

func TestWrongHeaders(t *testing.T) {
	for warning, data := range map[string]tapetest.File{
		"orbit 32A, which is known to be wrong":               tapetest.Orbit32A.Data(8),
		"2541 km apart, but in its 479 s the orbiter covered": tapetest.Orbit30.Data(8),
	} {
		s := read(t, onTape(data), 1)[0]
		tapetest.Warned(t, s, warning)
		if got := tapetest.Flags(t, s, 0, 0); got != "NAVWARN" {
			t.Errorf("%s: flagged %q", warning, got)
		}
	}
	s := read(t, onTape(append(tapetest.Orbit29.Data(0), tapetest.Orbit24.Data(2)[1:]...)), 1)[0]
	tapetest.Warned(t, s, "for another time")
	if s.Positions != nil {
		t.Error("another segment's header gave positions")
	}
}
