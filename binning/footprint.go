package binning

import (
	"cmp"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// Step is the way from one pixel to the next, in degrees.
type Step struct{ Lat, Lon float32 }

// Footprint is the ground that a pixel stands for: the parallelogram, in latitude
// and longitude, that is centred on the pixel and has these two sides. A pixel
// whose footprint has no area goes whole to the bin that holds its centre.
type Footprint struct{ AlongScan, AlongTrack Step }

// FootprintMargin is how many lines before and after its own decide a footprint.
const FootprintMargin = 2

const (
	// A longer step, in degrees of arc, is a gap or a wrong position.
	maxStep = 1
	// Beside a pole, a wider step in longitude makes no parallelogram.
	maxLonStep = 30
)

// EstimateFootprints sets dst to the footprints of whole lines of pixels, from
// their positions. All three slices have a value for each pixel.
//
// In each direction a pixel's side is the second longest of the four nearest steps
// between pixels (the second of three, the shorter of two). So one jump between
// scans, or over missing lines, stretches no footprint. A pixel with neighbours in
// one direction only is taken to be square.
func EstimateFootprints(dst []Footprint, lat, lon []float32, width int) {
	lines := len(lat) / max(width, 1)
	for i := range lines * width {
		n := neighbours{lat: lat, lon: lon, cosLat: float32(math.Cos(float64(lat[i]) * (math.Pi / 180)))}
		f := Footprint{
			AlongScan:  n.usualStep(i, 1, i%width, width),
			AlongTrack: n.usualStep(i, width, i/width, lines),
		}
		switch {
		case f.AlongTrack == Step{}:
			f.AlongTrack = n.quarterTurn(f.AlongScan)
		case f.AlongScan == Step{}:
			f.AlongScan = n.quarterTurn(f.AlongTrack)
		}
		dst[i] = f
	}
}

// neighbours are the positions around a pixel, with the cosine of its latitude.
type neighbours struct {
	lat, lon []float32
	cosLat   float32
}

// usualStep returns the side of pixel i in one direction, or the zero Step. Pixels
// lie stride apart in that direction, and this is number at of count.
func (n neighbours) usualStep(i, stride, at, count int) Step {
	var room [2 * FootprintMargin]Step
	steps := room[:0]
	for k := max(-FootprintMargin, -at); k < min(FootprintMargin, count-1-at); k++ {
		from := i + k*stride
		lon := globe.Wrap(float64(n.lon[from+stride]) - float64(n.lon[from]))
		step := Step{Lat: n.lat[from+stride] - n.lat[from], Lon: float32(lon)}
		if length := n.squaredLength(step); length > 0 && length <= maxStep*maxStep && math.Abs(lon) <= maxLonStep {
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return Step{}
	}
	slices.SortFunc(steps, func(a, b Step) int { return cmp.Compare(n.squaredLength(a), n.squaredLength(b)) })
	return steps[max(len(steps)-2, 0)]
}

func (n neighbours) squaredLength(s Step) float32 {
	east := s.Lon * n.cosLat
	return float32(s.Lat*s.Lat) + float32(east*east)
}

func (n neighbours) quarterTurn(s Step) Step {
	return Step{Lat: s.Lon * n.cosLat, Lon: -s.Lat / n.cosLat}
}
