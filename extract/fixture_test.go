package extract_test

import (
	"math"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/product"
)

const (
	rad      = math.Pi / 180
	kmPerRad = 6371.0088
)

var noon = time.Date(1997, 4, 10, 12, 0, 0, 0, time.UTC)

// counter returns a synthetic field whose value is 1000*line + pixel.
func counter(lines, pixels int) *product.Field {
	dims := []dataset.Dim{{Name: "line", Len: lines}, {Name: "pixel", Len: pixels}}
	return product.NewField(
		product.Parameter{Name: "n"},
		dataset.Compute("n", dims, func(dst []float32, s dataset.Slab) error {
			w := product.WindowOf(s)
			for i := range dst {
				dst[i] = float32(1000*(w.Line+i/w.Pixels) + w.Pixel + i%w.Pixels)
			}
			return nil
		}),
	)
}

// track is a synthetic pass that flies north from a position, over the pole if it is long enough.
type track struct {
	lat, lon      float64
	lines, pixels int
	along         func(line, pixel int) float64 // km from the start; NaN for no position
	read          int                           // positions that were asked for
}

func steady(line, _ int) float64 { return 4 * float64(line) }

func (tr *track) place(along, across float64) extract.Point {
	a, c := tr.lat*rad+along/kmPerRad, across/kmPerRad
	lon := tr.lon + math.Atan2(math.Sin(c), math.Cos(c)*math.Cos(a))/rad
	return extract.Point{Lat: math.Asin(math.Cos(c)*math.Sin(a)) / rad, Lon: math.Remainder(lon, 360)}
}

func (tr *track) centre(line, pixel int) extract.Point {
	return tr.place(tr.along(line, pixel), 4*float64(pixel-tr.pixels/2))
}

// swath has pixels 4 km wide, and a line each second from noon.
func (tr *track) swath() *product.Swath {
	s := &product.Swath{Lines: tr.lines, Pixels: tr.pixels, Fields: []*product.Field{counter(tr.lines, tr.pixels)}}
	for line := range tr.lines {
		s.Times = append(s.Times, noon.Add(time.Duration(line)*time.Second))
	}
	s.Positions = func(lat, lon []float32, w product.Window) error {
		tr.read += w.Len()
		for i := range w.Len() {
			p := tr.centre(w.Line+i/w.Pixels, w.Pixel+i%w.Pixels)
			lat[i], lon[i] = float32(p.Lat), float32(p.Lon)
		}
		return nil
	}
	return s
}

func haversineKm(p, q extract.Point) float64 {
	north, east := math.Sin((p.Lat-q.Lat)*rad/2), math.Sin((p.Lon-q.Lon)*rad/2)
	return 2 * kmPerRad * math.Asin(math.Sqrt(north*north+math.Cos(p.Lat*rad)*math.Cos(q.Lat*rad)*east*east))
}

// matches returns the match of each point that has one, by its index.
func matches(t *testing.T, p product.Product, o extract.Options, points ...extract.Point) map[int]extract.Match {
	t.Helper()
	result, err := extract.At(p, points, o)
	if err != nil {
		t.Fatal(err)
	}
	byPoint := map[int]extract.Match{}
	for _, m := range result.Matches {
		byPoint[m.Point] = m
	}
	return byPoint
}
