package mapproj

import (
	"encoding/binary"
	"math"
	"testing"
)

// Tie points come from files. Whatever they hold, a pixel has a possible
// position or none, and the same in every window.
func FuzzInterpolator(f *testing.F) {
	const lines, pixels, rows, cols = 12, 40, 5, 6
	for _, truth := range []geometry{gac.truth, scenes()["date line"].truth, overPole} {
		ties := tiesOf(truth, steps(1, 2*rows, 2), steps(2, 7*cols, 7))
		seed, err := binary.Append(nil, binary.BigEndian, append(ties.Lat, ties.Lon...))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(seed, 2.0, 7.0, uint8(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, lineStep, pixelStep float64, at uint8) {
		values := make([]float32, 2*rows*cols)
		if _, err := binary.Decode(data, binary.BigEndian, values); err != nil {
			return
		}
		ties := TiePoints{Lat: values[:rows*cols], Lon: values[rows*cols:], Breaks: []int{int(at) % rows}}
		for i := range rows {
			ties.Lines = append(ties.Lines, 1+float64(i)*lineStep)
		}
		for i := range cols {
			ties.Pixels = append(ties.Pixels, 2+float64(i)*pixelStep)
		}
		if ties.validate() != nil {
			return
		}
		s := interpolated(t, ties, lines, pixels)
		for i := range s.lats {
			lat, lon := s.at(i/pixels, i%pixels)
			if math.IsNaN(lat) != math.IsNaN(lon) || math.Abs(lat) > 90 || math.Abs(lon) > 180 {
				t.Fatalf("pixel %d is at %v, %v", i, lat, lon)
			}
		}
		s.checkWindow(t, -1, int(at)%pixels-1, lines+2, int(at)%11)
	})
}
