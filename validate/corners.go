package validate

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// landmarks are the places whose positions attributes give, in halves of the scene's size.
var landmarks = []struct {
	name         string
	down, across int
}{
	{"Upper Left", 0, 0}, {"Upper Right", 0, 2}, {"Lower Left", 2, 0}, {"Lower Right", 2, 2},
	{"Scene Center", 1, 1}, {"Start Center", 0, 1}, {"End Center", 2, 1},
}

func checkCorners(s *subject, swath *product.Swath, f *finding) error {
	if swath.Positions == nil {
		f.skip("the scene has no positions")
		return nil
	}
	perScan, _ := s.source().Attrs.Int("Lines per Scan")
	compared := 0
	worst := 0.0
	for _, mark := range landmarks {
		statedLat, hasLat := nasa.Float(s.source(), mark.name+" Latitude")
		statedLon, hasLon := nasa.Float(s.source(), mark.name+" Longitude")
		if !hasLat || !hasLon {
			continue
		}
		line := min(mark.down*swath.Lines/2, swath.Lines-1)
		pixel := min(mark.across*swath.Pixels/2, swath.Pixels-1)
		at, err := locate(swath, line, pixel, max(perScan, 1))
		if err != nil {
			return err
		}
		if math.IsNaN(at.lat + at.lon) {
			continue
		}
		distance := mapproj.Distance(statedLat, statedLon, at.lat, at.lon)
		compared++
		worst = max(worst, distance)
		if !(distance <= at.reach) {
			f.failf("%s is stated as %.4f, %.4f, which is %.1f km from the pixel at %.4f, %.4f",
				mark.name, statedLat, statedLon, distance/1e3, at.lat, at.lon)
		}
	}
	if compared == 0 {
		f.skip("the file states no corner that has a position")
		return nil
	}
	f.Detail = fmt.Sprintf("%d stated positions, at most %.3f km from their pixels", compared, worst/1e3)
	if f.Status == Failed && spansMore(swath) {
		f.Cause = "a regional extract that kept the corners of its parent scene"
		f.advice = otherParent
	}
	f.figure("positions", float64(compared))
	f.figure("largest_distance_km", worst/1e3)
	return nil
}

// spot is a pixel's position, and the metres that a position stated for it may
// be off: no producer says which line of a scan, or which middle pixel, it means.
type spot struct{ lat, lon, reach float64 }

func locate(swath *product.Swath, line, pixel, perScan int) (spot, error) {
	w := product.Window{Line: max(line-perScan, 0), Pixel: max(pixel-1, 0)}
	w.Lines = min(line+perScan+1, swath.Lines) - w.Line
	w.Pixels = min(pixel+2, swath.Pixels) - w.Pixel
	lat, lon := make([]float32, w.Len()), make([]float32, w.Len())
	if err := swath.Positions(lat, lon, w); err != nil {
		return spot{}, err
	}
	const rounding = 100
	centre := (line-w.Line)*w.Pixels + pixel - w.Pixel
	at := spot{float64(lat[centre]), float64(lon[centre]), rounding}
	for i := range lat {
		if d := mapproj.Distance(at.lat, at.lon, float64(lat[i]), float64(lon[i])) + rounding; d > at.reach {
			at.reach = d
		}
	}
	return at, nil
}
