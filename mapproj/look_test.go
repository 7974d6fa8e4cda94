package mapproj

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// The example of Reda and Andreas, Solar Position Algorithm for Solar Radiation
// Applications, less its 0.016 degree of refraction.
func TestSunAtGolden(t *testing.T) {
	when := time.Date(2003, 10, 17, 12, 30, 30, 0, time.FixedZone("", -7*3600))
	if zenith, azimuth := LookAngles(39.742476, -105.1786, SunDirection(when)); !near(zenith, 50.128, 0.01) ||
		!near(azimuth, 194.340, 0.02) {
		t.Errorf("got the zenith angle %v and the azimuth %v", zenith, azimuth)
	}
}

func TestLookAnglesAgreeWithPROJ(t *testing.T) {
	for _, at := range []Position{{38, 146}, {-71, -179.5}, {89, 20}} {
		satellite := WGS84.EarthFixed(at.Lat-4, at.Lon-3, 797e3)
		out := testenv.Python(t, "pyproj", `
import math, sys, pyproj
lat, lon = map(float, sys.argv[1:])
e, n, up = pyproj.Transformer.from_pipeline("+proj=pipeline +step +proj=cart +ellps=WGS84 "
    f"+step +proj=topocentric +ellps=WGS84 +lat_0={lat} +lon_0={lon}").transform(lon - 3, lat - 4, 797e3)
print(math.degrees(math.atan2(math.hypot(e, n), up)), math.degrees(math.atan2(e, n)) % 360)
`, fmt.Sprint(at.Lat), fmt.Sprint(at.Lon))
		var wantZenith, wantAzimuth float64
		if _, err := fmt.Fscan(strings.NewReader(out), &wantZenith, &wantAzimuth); err != nil {
			t.Fatal(err)
		}
		zenith, azimuth := WGS84.LookAnglesTo(at.Lat, at.Lon, satellite)
		lat, lon := []float32{float32(at.Lat), float32(nan)}, []float32{float32(at.Lon), 0}
		WGS84.LookAnglesToRow(lat, lon, lat, lon, satellite)
		if !near(zenith, wantZenith, 1e-8) || !near(azimuth, wantAzimuth, 1e-8) ||
			lat[0] != float32(zenith) || lon[0] != float32(azimuth) || finite(float64(lat[1])) || finite(float64(lon[1])) {
			t.Errorf("from %v: got %v, %v, and in a row %v, %v; want %s", at, zenith, azimuth, lat, lon, out)
		}
	}
}

func TestGreatCircles(t *testing.T) {
	// The circle that leaves the equator at 60° culminates a quarter turn later at 30°N.
	const quarter = meanRadius * math.Pi / 2
	lat, lon := Destination(0, 170, 60, quarter)
	if !near(lat, 30, 1e-9) || !near(lon, -100, 1e-9) {
		t.Errorf("arrived at %v, %v", lat, lon)
	}
	if distance, back := Distance(0, 170, 30, -100), Bearing(30, -100, 0, 170); !near(distance, quarter, 1e-6) ||
		!near(back, 270, 1e-9) {
		t.Errorf("got the distance %v and the bearing back %v", distance, back)
	}
}
