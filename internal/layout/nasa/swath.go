package nasa

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

var unknown = math.NaN()

// ReadSwath reads a scene whose parameters are arrays of lines by pixels.
func ReadSwath(root *dataset.Group, level product.Level) (*product.Swath, error) {
	shape := sceneShape(root)
	lat, lon := root.Find("latitude"), root.Find("longitude")
	if shape == nil || lat == nil || lon == nil {
		return nil, product.ErrOtherLayout
	}
	s := &product.Swath{Lines: shape[0], Pixels: shape[1]}
	var words *dataset.Variable
	for _, v := range scene.Arrays(root, func(v *dataset.Variable) bool { return v.Type != dataset.Char && slices.Equal(v.Shape(), shape) }) {
		switch {
		case v.Name == "latitude" || v.Name == "longitude" || perLine[v.Name]:
		case v.Name == "l2_flags":
			words = v
		case !takeAngle(&s.Angles, Field(root, v)):
			s.Fields = append(s.Fields, Field(root, v))
		}
	}
	if len(s.Fields) == 0 {
		return nil, fmt.Errorf("the scene has no data array of %d lines and %d pixels", s.Lines, s.Pixels)
	}
	s.Info = Info(root, level, product.Names(s.Fields))
	var err error
	if words != nil {
		s.Flags, err = flagField(s, words)
		if err != nil {
			return nil, err
		}
	}
	noteMaskedPixels(s)
	if err := readTimes(s); err != nil {
		return nil, err
	}
	if err := locate(s, lat, lon); err != nil {
		return nil, err
	}
	scene.SetAngles(s, 1)
	if err := s.Check(); err != nil {
		return nil, err
	}
	scene.LinkQuality(s.Fields)
	return s, scene.SetNASAMasks(s, cmp.Or(root.Attrs.Text("day_night_flag"), root.Attrs.Text("Day or Night")))
}

// perLine names the arrays that have a few values for each line, and so the
// shape of an image in a narrow extract.
var perLine = map[string]bool{
	"orb_vec":   true,
	"sun_ref":   true,
	"att_ang":   true,
	"l_vert":    true,
	"scan_ell":  true,
	"nflag":     true,
	"slope":     true,
	"intercept": true,
}

func sceneShape(root *dataset.Group) []int {
	lines, _ := root.Attrs.Int("Number of Scan Lines")
	pixels, _ := root.Attrs.Int("Pixels per Scan Line")
	if lines > 0 && pixels > 0 {
		return []int{lines, pixels}
	}
	if g := root.Group("geophysical_data"); g != nil {
		if images := scene.Arrays(g, func(v *dataset.Variable) bool { return len(v.Dims) == 2 }); len(images) > 0 {
			return images[0].Shape()
		}
	}
	return nil
}

// takeAngle keeps the field as one of the angles, if it is one.
func takeAngle(a *product.Angles, f *product.Field) bool {
	switch f.Name {
	case "solz":
		a.SolarZenith, f.Parameter = f, scene.SolarZenith
	case "sola":
		a.SolarAzimuth, f.Parameter = f, scene.SolarAzimuth
	case "senz":
		a.SensorZenith, f.Parameter = f, scene.SensorZenith
	case "sena":
		a.SensorAzimuth, f.Parameter = f, scene.SensorAzimuth
	default:
		return false
	}
	return true
}

func readTimes(s *product.Swath) error {
	root := s.Source
	msec, err := scene.Numbers(root, "msec", s.Lines)
	if err != nil {
		return err
	}
	if !scene.Has(root, "year", s.Lines) || !scene.Has(root, "day", s.Lines) {
		if s.Start.IsZero() {
			return errors.New("neither the attributes nor the arrays give the scene's date")
		}
		scene.SetTimes(s, scene.TimesOfDay(msec, s.Start, s.End))
		return nil
	}
	years, err := scene.Numbers(root, "year", s.Lines)
	if err != nil {
		return err
	}
	days, err := scene.Numbers(root, "day", s.Lines)
	if err != nil {
		return err
	}
	times := make([]time.Time, s.Lines)
	for i := range times {
		times[i] = scene.Date(int(years[i]), int(days[i]), msec[i])
		// The milliseconds have restarted at midnight, and the day has not moved on.
		if early := s.Start.Sub(times[i]); early > 22*time.Hour && early <= 24*time.Hour {
			times[i] = times[i].AddDate(0, 0, 1)
		}
	}
	scene.SetTimes(s, times)
	return nil
}

func locate(s *product.Swath, lat, lon *dataset.Variable) error {
	root, shape := s.Source, lat.Shape()
	if len(shape) != 2 || !slices.Equal(shape, lon.Shape()) || lat.Type == dataset.Char || lon.Type == dataset.Char {
		return fmt.Errorf(
			`"latitude" has the shape %v and "longitude" %v, not both rows by columns of numbers`, shape, lon.Shape(),
		)
	}
	latitude, longitude := Field(root, lat), Field(root, lon)
	stored := product.StoredPositions(latitude, longitude)
	if shape[0] == s.Lines && shape[1] == s.Pixels {
		s.Positions = stored
		if lat.Type == dataset.Float32 && lon.Type == dataset.Float32 && !latitude.Encoding.Scaled() &&
			!longitude.Encoding.Scaled() {
			s.LatOrigin, s.LonOrigin = lat, lon
		}
		return nil
	}
	lines := s.Lines
	scene.Interpolate(s, func() (ties mapproj.TiePoints, err error) {
		ties.Pixels, err = scene.Addresses(root, "cntl_pt_cols", shape[1])
		if err != nil {
			return ties, err
		}
		ties.Lines, err = controlRows(root, shape[0], lines)
		if err != nil {
			return ties, err
		}
		ties.Lat, err = dataset.ReadAll[float32](latitude.Values())
		if err != nil {
			return ties, err
		}
		ties.Lon, err = dataset.ReadAll[float32](longitude.Values())
		return ties, err
	})
	return nil
}

func controlRows(root *dataset.Group, rows, lines int) ([]float64, error) {
	if rows != lines {
		return scene.Addresses(root, "cntl_pt_rows", rows)
	}
	every := make([]float64, lines)
	for i := range every {
		every[i] = float64(i)
	}
	return every, nil
}
