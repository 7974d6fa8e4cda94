package ceostest

import (
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Scene returns a GAC scene of 12 lines of 7 pixels that runs over midnight. Its bands
// are numbered from first and have counts of those bits. Each word is [Word] of its place.
func Scene(level string, first int, bits ...int) Product {
	start := time.Date(1997, 4, 10, 23, 59, 58, 250e6, time.UTC)
	p := Product{
		Level:        level,
		Start:        start,
		End:          start.Add(5 * 905 * time.Millisecond),
		Orbit:        3391,
		Lines:        12,
		Pixels:       7,
		LinesPerScan: 2,
		Places:       [5][2]float64{{36.5, 135.25}, {34.5, 150.5}, {36.25, 135}, {34.25, 150.25}, {35.5, 143}},
	}
	for i, n := range bits {
		b := Band{Number: first + i, Bits: n, Slope: 0.25, Intercept: float64(i)}
		for at := range p.Lines * p.Pixels {
			b.Words = append(b.Words, Word(i, at/p.Pixels, at%p.Pixels))
		}
		p.Bands = append(p.Bands, b)
	}
	return p
}

// Word returns a count of 8 bits that tells its place.
func Word(band, line, pixel int) uint16 { return uint16(1 + 16*line + pixel + 3*band) }

// Chlorophyll returns a Mercator map of a sphere, with its top left on the equator at 140 E.
func Chlorophyll() Product {
	const radius, spacing, degrees = 6378137, 10000, 180 / math.Pi
	p := Scene("3M", 24, 8)
	place := func(line, column float64) [2]float64 {
		return [2]float64{math.Atan(math.Sinh(-line*spacing/radius)) * degrees, 140 + column*spacing/radius*degrees}
	}
	p.Places = [5][2]float64{place(0, 0), place(0, 6), place(11, 0), place(11, 6), place(5.5, 3)}
	p.Map = &Map{
		Parameter:   "Chlorophyll a concentration",
		Units:       "mg m^-3",
		Projection:  "Mercator",
		Spacing:     spacing,
		Lon0:        140,
		Logarithmic: true,
	}
	p.Map.Ticks[0], p.Map.Ticks[2] = []Tick{{1, 4, true, 140.25}}, []Tick{{7, 1, false, -0.5}}
	b := &p.Bands[0]
	b.Slope, b.Intercept = 0.015, -2
	for i := range 3 * 256 {
		b.Palette = append(b.Palette, byte(i+i/256))
	}
	return p
}

// Write puts files into a folder, each name after the prefix, and returns their paths.
func Write(t testing.TB, dir, prefix string, files ...File) (paths []string) {
	t.Helper()
	for _, f := range files {
		path := filepath.Join(dir, prefix+f.Name)
		if err := os.WriteFile(path, f.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	return paths
}
