package octs

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/product"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// image returns a field whose values a function gives.
func image(name, units string, w product.Window, value func(line, pixel int) float64) *product.Field {
	values := make([]float32, w.Len())
	for i := range values {
		values[i] = float32(value(i/w.Pixels, i%w.Pixels))
	}
	dims := []dataset.Dim{{Name: "line", Len: w.Lines}, {Name: "pixel", Len: w.Pixels}}
	return product.NewField(product.Describe(name, "", units), dataset.New(name, dims, values))
}

// sample is a pixel of a synthetic scene.
type sample struct {
	geometry
	reflectance spectrum // at the top of the atmosphere
	onLand      bool
}

// synthetic returns a Level-1B scene without bands. It lies in the Pacific, or else in the Sahara.
func synthetic(w product.Window, at func(line, pixel int) sample) *product.Swath {
	start := time.Date(1996, time.November, 1, 15, 33, 0, 0, time.UTC)
	field := func(value func(sample) float64) *product.Field {
		return image("angle", "degree", w, func(line, pixel int) float64 { return value(at(line, pixel)) })
	}
	latitude := field(func(sample) float64 { return 25 })
	longitude := field(func(s sample) float64 {
		if s.onLand {
			return 10
		}
		return 160
	})
	return &product.Swath{
		Info:  product.Info{Sensor: "OCTS", Level: product.Level1B, Start: start, End: start, Synthetic: true},
		Lines: w.Lines, Pixels: w.Pixels,
		Times:     slices.Repeat([]time.Time{start}, w.Lines),
		Positions: product.StoredPositions(latitude, longitude),
		Angles: product.Angles{
			SolarZenith:   field(func(s sample) float64 { return s.sunZenith }),
			SolarAzimuth:  field(func(sample) float64 { return 150 }),
			SensorZenith:  field(func(s sample) float64 { return s.viewZenith }),
			SensorAzimuth: field(func(s sample) float64 { return math.Remainder(150+s.azimuth, 360) }),
		},
	}
}

// visible returns a synthetic scene of one line in NASA's layout.
func visible(samples ...sample) *product.Swath {
	const nearness = 1.0156 // 1 / distance^2, as NASA's product of that time records it
	w := product.Window{Lines: 1, Pixels: len(samples)}
	s := synthetic(w, func(_, pixel int) sample { return samples[pixel] })
	for b, nm := range tables.Wavelength {
		s.Fields = append(s.Fields, image("L_"+strconv.Itoa(int(nm)), "", w, func(_, pixel int) float64 {
			p := samples[pixel]
			return p.reflectance[b] * tables.SolarFlux[b] * nearness * math.Cos(p.sunZenith*radiansPerDegree) / math.Pi
		}))
	}
	return s
}

func values(s *product.Swath, name string) []float64 {
	return must(dataset.ReadAll[float64](s.Field(name).Values()))
}

// flagsOf returns the names of each pixel's flags.
func flagsOf(s *product.Swath) (all []string) {
	for _, word := range must(dataset.ReadAll[uint32](s.Flags.Stored)) {
		var names []string
		for _, f := range s.Flags.Set.Flags {
			if word&f.Mask != 0 {
				names = append(names, f.Name)
			}
		}
		all = append(all, strings.Join(names, " "))
	}
	return all
}
