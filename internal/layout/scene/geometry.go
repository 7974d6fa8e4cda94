package scene

import (
	"fmt"
	"math"
	"sync"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// Interpolate gives the swath positions from tie points, which are loaded and
// checked when they are first needed. The swath must have its times.
func Interpolate(s *product.Swath, load func() (mapproj.TiePoints, error)) {
	lines, pixels, times := s.Lines, s.Pixels, s.Times
	var faults product.PositionFaults
	checked := sync.OnceValues(func() (mapproj.TiePoints, error) {
		ties, err := load()
		if err == nil {
			faults, err = dropFaultyTies(ties, times)
		}
		return ties, err
	})
	prepare := sync.OnceValues(func() (*mapproj.Interpolator, error) {
		ties, err := checked()
		if err != nil {
			return nil, err
		}
		return mapproj.NewInterpolator(ties, lines, pixels)
	})
	s.Faults = func() (product.PositionFaults, error) {
		_, err := checked()
		return faults, err
	}
	s.Positions = func(lat, lon []float32, w product.Window) error {
		in, err := prepare()
		if err != nil {
			return fmt.Errorf("tie points: %w", err)
		}
		in.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
		return nil
	}
}

// Addresses returns an array of lines or pixels that count from 1, counted from 0.
func Addresses(root *dataset.Group, name string, n int) ([]float64, error) {
	addresses, err := Numbers(root, name, n)
	for i := range addresses {
		addresses[i]--
	}
	return addresses, err
}

// The angles, as every product names them.
var (
	SolarZenith   = angle("solar_zenith_angle", "Solar zenith angle")
	SolarAzimuth  = angle("solar_azimuth_angle", "Solar azimuth angle, clockwise from north")
	SensorZenith  = angle("sensor_zenith_angle", "Sensor zenith angle")
	SensorAzimuth = angle("sensor_azimuth_angle", "Azimuth of the sensor from the pixel, clockwise from north")
)

func angle(name, longName string) product.Parameter {
	return product.Parameter{Name: name, LongName: longName, Units: "degree", StandardName: name}
}

// SetAngles works out the angles that the swath lacks from its positions, its
// times, and the arrays "sun_ref" and "orb_vec" of its source, which have an
// Earth-fixed vector for each scan.
func SetAngles(s *product.Swath, linesPerScan int) {
	if s.Positions == nil {
		return
	}
	a := &s.Angles
	if a.SolarZenith == nil {
		a.SolarZenith, a.SolarAzimuth = angleFields(s, SolarZenith, SolarAzimuth, lookAtSun(s, linesPerScan))
	}
	if a.SensorZenith == nil && Has(s.Source, "orb_vec", 3*(s.Lines/linesPerScan)) {
		a.SensorZenith, a.SensorAzimuth = angleFields(s, SensorZenith, SensorAzimuth, lookAtSensor(s, linesPerScan))
	}
}

// lookAtSun uses the stored direction of the sun where that is a unit vector, and else the line's time.
func lookAtSun(s *product.Swath, linesPerScan int) lookRow {
	stored := vectors(s.Source, "sun_ref", s.Lines/linesPerScan)
	times := s.Times
	return func(line int, zenith, azimuth, lat, lon []float32) error {
		sun, err := stored(line / linesPerScan)
		if !(math.Abs(length(sun)-1) < 0.01) {
			sun = nowhere
			if !times[line].IsZero() {
				sun = mapproj.SunDirection(times[line])
			}
		}
		mapproj.LookAnglesRow(zenith, azimuth, lat, lon, sun)
		return err
	}
}

func lookAtSensor(s *product.Swath, linesPerScan int) lookRow {
	stored := vectors(s.Source, "orb_vec", s.Lines/linesPerScan)
	return func(line int, zenith, azimuth, lat, lon []float32) error {
		satellite, err := stored(line / linesPerScan)
		mapproj.WGS84.LookAnglesToRow(zenith, azimuth, lat, lon, inOrbit(satellite, lat, lon))
		return err
	}
}

var nowhere = [3]float64{math.NaN(), math.NaN(), math.NaN()}

func length(v [3]float64) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }

// inOrbit returns a position given in kilometres or metres in metres, or
// nowhere unless it is that of a satellite that can see the pixels.
func inOrbit(v [3]float64, lat, lon []float32) [3]float64 {
	if length(v) < 1e5 {
		v = [3]float64{v[0] * 1e3, v[1] * 1e3, v[2] * 1e3}
	}
	middle := len(lat) / 2
	zenith, _ := mapproj.WGS84.LookAnglesTo(float64(lat[middle]), float64(lon[middle]), v)
	if r := length(v); r < 6.5e6 || r > 8e6 || zenith > 90 {
		return nowhere
	}
	return v
}

// vectors returns a look-up of each scan's vector, which is nowhere if there is no such array.
func vectors(root *dataset.Group, name string, scans int) func(scan int) ([3]float64, error) {
	load := sync.OnceValues(func() ([]float64, error) {
		if !Has(root, name, 3*scans) {
			return nil, nil
		}
		return Numbers(root, name, 3*scans)
	})
	return func(scan int) ([3]float64, error) {
		all, err := load()
		if all == nil {
			return nowhere, err
		}
		return [3]float64(all[3*scan:]), nil
	}
}

// lookRow fills zenith or azimuth, whichever is not nil, for part of a line.
type lookRow func(line int, zenith, azimuth, lat, lon []float32) error

func angleFields(s *product.Swath, zenith, azimuth product.Parameter, look lookRow) (z, a *product.Field) {
	positions := s.Positions
	dims := []dataset.Dim{{Name: "line", Len: s.Lines}, {Name: "pixel", Len: s.Pixels}}
	field := func(p product.Parameter, which int) *product.Field {
		return product.NewField(p, dataset.Compute(p.Name, dims, func(dst []float32, slab dataset.Slab) error {
			w := product.WindowOf(slab)
			lat, lon := scratch.Get[float32](w.Len()), scratch.Get[float32](w.Len())
			defer lat.Release()
			defer lon.Release()
			err := positions(lat.Values, lon.Values, w)
			for i := 0; i < w.Lines && err == nil; i++ {
				from, to := i*w.Pixels, (i+1)*w.Pixels
				err = look.interpolated(w.Line+i, which, dst[from:to], lat.Values[from:to], lon.Values[from:to])
			}
			return err
		}))
	}
	return field(zenith, 0), field(azimuth, 1)
}
