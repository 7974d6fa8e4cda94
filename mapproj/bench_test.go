package mapproj

import (
	"testing"
	"time"
)

// fullScenes run from 78°N to the equator.
func fullScenes() map[string]orbit {
	g, l := gac, lac
	g.lines, g.startArg, g.tilt = 2900, 100, -20
	l.lines, l.startArg = 5000, 130
	return map[string]orbit{"gac": g, "lac": l}
}

func perPixel(b *testing.B, pixels int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(pixels), "ns/pixel")
}

func BenchmarkNewInterpolator(b *testing.B) {
	o := fullScenes()["gac"]
	ties := o.ties()
	for b.Loop() {
		if _, err := NewInterpolator(ties, o.lines, o.pixels); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkInterpolatorPositions(b *testing.B) {
	for name, o := range fullScenes() {
		b.Run(name, func(b *testing.B) {
			s := interpolated(b, o.ties(), o.lines, o.pixels)
			for b.Loop() {
				for line := range o.lines {
					s.Positions(s.lats, s.lons, line, 0, 1, o.pixels)
				}
			}
			perPixel(b, o.lines*o.pixels)
		})
	}
}

func BenchmarkInterpolatorOnePixel(b *testing.B) {
	s := interpolated(b, gac.ties(), gac.lines, gac.pixels)
	for b.Loop() {
		s.Positions(s.lats, s.lons, 33, 111, 1, 1)
	}
}

func BenchmarkGridPositions(b *testing.B) {
	for _, name := range []string{"eqc", "lcc"} {
		b.Run(name, func(b *testing.B) {
			g := grids(b)[name]
			lat, lon := make([]float32, g.Rows*g.Cols), make([]float32, g.Rows*g.Cols)
			for b.Loop() {
				g.Positions(lat, lon, 0, 0, g.Rows, g.Cols)
			}
			perPixel(b, len(lat))
		})
	}
}

func BenchmarkLookAnglesRow(b *testing.B) {
	s, sun := interpolated(b, gac.ties(), gac.lines, gac.pixels), SunDirection(time.Unix(860645308, 0))
	zenith, azimuth := make([]float32, len(s.lats)), make([]float32, len(s.lats))
	for b.Loop() {
		LookAnglesRow(zenith, azimuth, s.lats, s.lons, sun)
	}
	perPixel(b, len(zenith))
}
