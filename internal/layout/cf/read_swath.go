package cf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

func readSwath(info product.Info) (*product.Swath, error) {
	root, s := info.Source, &product.Swath{Info: info}
	var err error
	var flagWords []*product.FlagField
	for _, v := range root.Variables {
		if !isImage(v, dimLine, dimPixel) {
			continue
		}
		s.Lines, s.Pixels = v.Dims[len(v.Dims)-2].Len, v.Dims[len(v.Dims)-1].Len
		if v.Attrs.Text("standard_name") != "status_flag" {
			addImage(s, v)
			continue
		}
		f := &product.FlagField{Name: v.Name, Stored: v, Origin: v}
		f.Set, err = readFlagSet(v)
		if err != nil {
			return nil, fmt.Errorf("variable %s: %w", v.Name, err)
		}
		if stored := v.Attrs.Floats("stored_percentages"); len(stored) == len(f.Set.Flags) {
			f.Percentages = stored
		}
		flagWords = append(flagWords, f)
	}
	if len(s.Fields) == 0 {
		return nil, fmt.Errorf("the swath has no parameter along %s and %s, in that order", dimLine, dimPixel)
	}
	if err := readLineTimes(s); err != nil {
		return nil, err
	}
	assignFlags(s, flagWords)
	lat, lon := root.Variable(latitude.Name), root.Variable(longitude.Name)
	if lat != nil && lon != nil && isPlane(lat, s) && isPlane(lon, s) {
		s.Positions, s.Approximate = product.StoredPositions(
			readField(lat.Name, lat, lat), readField(lon.Name, lon, lon),
		), lat.Attrs.Text("comment")
		if lat.Type == dataset.Float32 && lon.Type == dataset.Float32 && packing(lat) == nil && packing(lon) == nil {
			s.LatOrigin, s.LonOrigin = lat, lon
		}
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	product.NameBands(s.Sensor, s.Fields)
	return s, readMasks(s)
}

// readMasks gives the fields their quality levels and their default masks.
func readMasks(s *product.Swath) error {
	scene.LinkQuality(s.Fields)
	for _, f := range s.Fields {
		if levels := s.Field(f.Origin.Attrs.Text(attrQuality)); levels != nil && levels != f {
			f.Quality = levels
			levels.Categorical = true
		}
		if text := f.Origin.Attrs.Text(attrDefaultMask); text != "" {
			var err error
			f.DefaultMask, err = flags.Parse(text)
			if err != nil {
				return fmt.Errorf("variable %s: attribute %s: %w", f.Name, attrDefaultMask, err)
			}
		}
	}
	if s.Flags == nil {
		return nil
	}
	own, global := s.Flags.Origin.Attrs, s.Source.Attrs
	switch stated := own.Text(attrDayNight); {
	case stated == "mixed":
		return scene.SetNASAMasks(s, stated)
	case stated != "":
		s.TimeOfDay = product.TimeOfDay(stated)
	case !own.Has(attrDefaultMask) && strings.Contains(global.Text("source"), "in the NASA layout"):
		// The first release stored l2bin's own list as the mask of every product of NASA's.
		return scene.SetNASAMasks(s, cmp.Or(global.Text("day_night_flag"), global.Text("Day_or_Night")))
	}
	return nil
}

func isPlane(v *dataset.Variable, s *product.Swath) bool {
	return len(v.Dims) == 2 && v.Dims[0].Len == s.Lines && v.Dims[1].Len == s.Pixels
}

// addImage takes v as one of the angles, a field, or the fields of several bands.
func addImage(s *product.Swath, v *dataset.Variable) {
	angles := map[string]**product.Field{
		scene.SolarZenith.Name: &s.Angles.SolarZenith, scene.SolarAzimuth.Name: &s.Angles.SolarAzimuth,
		scene.SensorZenith.Name: &s.Angles.SensorZenith, scene.SensorAzimuth.Name: &s.Angles.SensorAzimuth,
	}
	switch bands := strings.Fields(v.Attrs.Text(attrBands)); {
	case len(v.Dims) == 3 && v.Dims[0].Len == len(bands):
		for i, name := range bands {
			band := strings.TrimSuffix(strings.TrimPrefix(name, "l1a_b"), "_data")
			s.Fields = append(s.Fields, &product.Field{Parameter: scene.Counts(name, band), Stored: v.Index(0, i), Origin: v})
		}
	case len(v.Dims) != 2 || v.Name == latitude.Name || v.Name == longitude.Name:
	case angles[v.Name] != nil:
		*angles[v.Name] = readField(v.Name, v, v)
	default:
		s.Fields = append(s.Fields, readField(v.Name, v, v))
	}
}

// assignFlags gives a field the flags that are named after it, and the swath the others.
func assignFlags(s *product.Swath, words []*product.FlagField) {
	for _, f := range words {
		stem := strings.TrimSuffix(f.Name, "flags")
		own := false
		for _, field := range s.Fields {
			if field.Origin.Attrs.Text("ancillary_variables") == f.Name &&
				(strings.HasPrefix(field.Name+"_", stem) || len(words) > 1 && s.Flags != nil) {
				field.Flags, own = f, true
			}
		}
		if !own && s.Flags == nil {
			s.Flags = f
		}
	}
}

func readLineTimes(s *product.Swath) (err error) {
	if clock := s.Source.Variable("time"); clock != nil {
		s.Times, err = readTimes(clock, clock)
		return err
	}
	if s.Start.IsZero() {
		return errors.New("variable time is missing")
	}
	s.Warn("the times of the lines are gone, as they are after CDO; the scene's start stands for them all")
	s.Times = slices.Repeat([]time.Time{s.Start}, s.Lines)
	return nil
}
