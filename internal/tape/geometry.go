package tape

import (
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/scratch"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// Dims returns the dimensions of a swath's images.
func Dims(s *product.Swath) []dataset.Dim {
	return []dataset.Dim{{Name: "line", Len: s.Lines}, {Name: "pixel", Len: s.Pixels}}
}

// Look turns the positions on a line into zenith angles and azimuths, either of which may be nil.
type Look func(zenith, azimuth, lat, lon []float32, line int)

// Sun looks at the sun at each line's time.
func Sun(s *product.Swath) Look {
	return func(zenith, azimuth, lat, lon []float32, line int) {
		direction := [3]float64{math.NaN(), math.NaN(), math.NaN()}
		if t := s.Times[line]; !t.IsZero() {
			direction = mapproj.SunDirection(t)
		}
		mapproj.LookAnglesRow(zenith, azimuth, lat, lon, direction)
	}
}

// Angles returns the zenith angle and azimuth of the "solar" or the "sensor" look.
func (look Look) Angles(s *product.Swath, of string) (zenith, azimuth *product.Field) {
	field := func(name string, row func(dst, lat, lon []float32, line int)) *product.Field {
		values := dataset.Compute(name, Dims(s), func(dst []float32, slab dataset.Slab) error {
			w := product.WindowOf(slab)
			lon := scratch.Get[float32](w.Len())
			defer lon.Release()
			if err := s.Positions(dst, lon.Values, w); err != nil {
				return err
			}
			for i := range w.Lines {
				line := dst[i*w.Pixels:][:w.Pixels]
				row(line, line, lon.Values[i*w.Pixels:][:w.Pixels], w.Line+i)
			}
			return nil
		})
		return product.NewField(product.Parameter{Name: name, LongName: name, Units: "degree", StandardName: name}, values)
	}
	return field(of+"_zenith_angle", func(dst, lat, lon []float32, line int) { look(dst, nil, lat, lon, line) }),
		field(of+"_azimuth_angle", func(dst, lat, lon []float32, line int) { look(nil, dst, lat, lon, line) })
}
