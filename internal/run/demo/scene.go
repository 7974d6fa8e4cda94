package demo

import (
	"math"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func bit(name string) uint16 {
	mask, _ := flags.NASDAOceanColour().Mask(name)
	return uint16(mask)
}

var (
	onLand, shallow, turbid = bit("LAND1"), bit("COASTZ1"), bit("TURBIDW1")
	cloudy, nearCloud       = bit("CLDICE1"), bit("NEARCLOUD1")
	glinting, oblique       = bit("SUNGLINT1"), bit("SATZEN1")
)

// observe returns the scene of a pass. As in NASDA's products, land and cloud have count 0.
func (w *world) observe(p pass) *product.Swath {
	const lines = scans * linesPerScan
	dims := nasda.ImageDims(product.Window{Lines: lines, Pixels: pixels})
	lat, lon, words := make([]float32, lines*pixels), make([]float32, lines*pixels), make([]uint16, lines*pixels)
	s := &product.Swath{
		Info: product.Info{
			Sensor:    "OCTS",
			Level:     product.Level2,
			Coverage:  "GAC",
			Orbit:     p.orbit,
			Synthetic: true,
			History:   []string{"made up by octsconv demo"},
		},
		Lines: lines, Pixels: pixels, Times: make([]time.Time, lines),
		Flags: &product.FlagField{Set: flags.NASDAOceanColour(), Stored: dataset.New("l2_flags", dims, words)},
		Positions: product.StoredPositions(
			&product.Field{Stored: dataset.New("lat", dims, lat)}, &product.Field{Stored: dataset.New("lon", dims, lon)}),
	}
	looks, date := looks(), p.start.Day()
	for line := range lines {
		s.Times[line] = p.scanTime(line)
		below, across := p.frame(line)
		sun := vector(mapproj.SunDirection(s.Times[line]))
		for pixel, l := range looks[:] {
			ground, i := mix(l.cosArc, below, l.sinArc, across), line*pixels+pixel
			y, x := math.Asin(ground[2])/degree, math.Atan2(ground[1], ground[0])/degree
			lat[i], lon[i], words[i] = float32(y), float32(x), w.surface(y, x, date)
			if l.zenith > 45*degree {
				words[i] |= oblique
			}
			if words[i]&(onLand|cloudy) == 0 && glints(ground, sun, mix(l.cosScan, below, -l.sinScan, across)) {
				words[i] |= glinting
			}
		}
	}
	field := func(p nasda.Parameter, values *chart, slope float64) *product.Field {
		counts := make([]uint16, len(words))
		for i, word := range words {
			if word&(onLand|cloudy) == 0 {
				counts[i] = uint16(min(values.at(float64(lat[i]), float64(lon[i]))/slope+0.5, math.MaxUint16))
			}
		}
		return &product.Field{
			Parameter: product.Describe(p.Name, p.LongName, p.Units),
			Stored:    dataset.New(p.Name, dims, counts),
			Encoding:  product.Encoding{Slope: slope},
		}
	}
	s.Fields = []*product.Field{
		field(nasda.Pigment, w.pigment, 0.001),
		field(nasda.Chlorophyll, w.chlorophyll, 0.001),
		field(nasda.Attenuation, w.attenuation, 0.0002),
	}
	return s
}

// surface returns the flags for what lies at a position on a day of the month.
func (w *world) surface(lat, lon float64, day int) (word uint16) {
	const overcast, hazy = 0.46, 0.42
	switch cloud := w.cloudAt(lat, lon, day); {
	case cloud > overcast:
		word = cloudy
	case cloud > hazy:
		word = nearCloud
	}
	switch shore := w.shore.at(lat, lon); {
	case w.land.Land(lat, lon):
		word |= onLand
	case shore > 0.5:
		word |= shallow | turbid
	case shore > 0.35:
		word |= shallow
	}
	return word
}

// glints reports whether a calm sea would mirror the sun to within 14 degrees of the sensor.
func glints(up, sun, sensor vector) bool {
	const cos14 = 0.9703
	return mix(2*sun.dot(up), up, -1, sun).dot(sensor) > cos14
}
