package scene

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/mapproj"
)

// The line passes under the satellite, where both angles turn, and has a pixel without a position.
func TestInterpolatedAnglesAreWithinAThousandthOfADegree(t *testing.T) {
	const pixels = 2222
	lat, lon := make([]float32, pixels), make([]float32, pixels)
	for i := range lat {
		lat[i], lon[i] = 35+float32(i)/2000, 133+float32(i)/150
	}
	lat[101] = float32(math.NaN())
	satellite := mapproj.WGS84.EarthFixed(35.55, 140.4, 800e3)
	look := lookRow(func(_ int, zenith, azimuth, lat, lon []float32) error {
		mapproj.WGS84.LookAnglesToRow(zenith, azimuth, lat, lon, satellite)
		return nil
	})
	for which := range 2 {
		got, want := make([]float32, pixels), make([]float32, pixels)
		if look.interpolated(0, which, got, lat, lon) != nil || look.exact(0, which, want, lat, lon) != nil {
			t.Fatal("an error")
		}
		for i := range got {
			if miss := math.Abs(float64(got[i] - want[i])); math.IsNaN(float64(got[i])) != (i == 101) || miss > 1e-3 {
				t.Errorf("angle %d of pixel %d is %v, want %v", which, i, got[i], want[i])
			}
		}
	}
}
