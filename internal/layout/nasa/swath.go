package nasa

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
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
	words, unused, err := readArrays(s, root)
	if err != nil {
		return nil, err
	}
	if len(s.Fields) == 0 {
		return nil, fmt.Errorf("the scene has no data array of %d lines and %d pixels", s.Lines, s.Pixels)
	}
	s.Info = Info(root, level, product.Names(s.Fields))
	if len(unused) > 0 {
		s.Warn(fmt.Sprintf("these arrays are not offered as parameters, as they are neither images of %d lines and "+
			"%d pixels nor spectra of such: %s", s.Lines, s.Pixels, strings.Join(unused, ", ")))
	}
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

// readArrays gives the swath its fields and angles. It returns the flag words, and
// the names of the arrays in the group of the data that it can make nothing of.
func readArrays(s *product.Swath, root *dataset.Group) (words *dataset.Variable, unused []string, err error) {
	shape := []int{s.Lines, s.Pixels}
	data := dataGroup(root)
	for _, v := range scene.Arrays(root, func(v *dataset.Variable) bool { return len(v.Dims) > 1 && !isAuxiliary(v) }) {
		if !slices.Equal(v.Shape(), shape) || v.Type == dataset.Char {
			bands, err := scene.SpectralImages(root, v, shape)
			if err != nil {
				return nil, nil, err
			}
			if bands == nil && data != nil && slices.Contains(data.Variables, v) {
				unused = append(unused, v.Name)
			}
			// An array of a band's own name comes before the band.
			bands = slices.DeleteFunc(bands, func(f *product.Field) bool { return root.Find(f.Name) != nil })
			s.Fields = append(s.Fields, bands...)
			continue
		}
		if v.Name == "l2_flags" {
			words = v
			continue
		}
		f, err := ReadField(root, v)
		if err != nil {
			return nil, nil, err
		}
		if !takeAngle(&s.Angles, f) {
			s.Fields = append(s.Fields, f)
		}
	}
	return words, unused, nil
}

func dataGroup(root *dataset.Group) *dataset.Group {
	return cmp.Or(root.Group("geophysical_data"), root.Group("Geophysical Data"))
}

func isAuxiliary(v *dataset.Variable) bool {
	return v.Name == "latitude" || v.Name == "longitude" || perLine[v.Name]
}

// integers returns the n whole numbers of a small array, which NCO may have packed.
func integers(root *dataset.Group, name string, n int) ([]float64, error) {
	if !scene.Has(root, name, n) || IsHDF4(root) || !scene.IsPacked(root.Find(name)) {
		return scene.Numbers(root, name, n)
	}
	values, err := scene.ReadUnpacked(root.Find(name))
	for i, x := range values {
		values[i] = math.Round(x)
	}
	return values, err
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
	data := root.Group("geophysical_data")
	if data == nil {
		return nil
	}
	// The flags are the surest, and a scene may have only spectral arrays.
	candidates := slices.Concat(
		scene.Arrays(data, func(v *dataset.Variable) bool { return len(v.Dims) == 2 && v.Name == "l2_flags" }),
		scene.Arrays(data, func(v *dataset.Variable) bool { return len(v.Dims) == 2 }),
		scene.Arrays(data, func(v *dataset.Variable) bool { return len(v.Dims) == 3 }),
	)
	if len(candidates) == 0 {
		return nil
	}
	return candidates[0].Shape()[:2]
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
	msec, err := integers(root, "msec", s.Lines)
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
	years, err := integers(root, "year", s.Lines)
	if err != nil {
		return err
	}
	days, err := integers(root, "day", s.Lines)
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
