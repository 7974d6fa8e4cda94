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
	s := &product.Swath{Info: info}
	var flagWords []*product.FlagField
	for _, v := range info.Source.Variables {
		if !isImage(v, dimLine, dimPixel) {
			continue
		}
		s.Lines, s.Pixels = v.Dims[len(v.Dims)-2].Len, v.Dims[len(v.Dims)-1].Len
		var err error
		if v.Attrs.Text("standard_name") == "status_flag" {
			var words *product.FlagField
			words, err = readFlagWords(v)
			flagWords = append(flagWords, words)
		} else {
			err = addImage(s, v)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := addSpectra(s); err != nil {
		return nil, err
	}
	if len(s.Fields) == 0 {
		return nil, fmt.Errorf("the swath has no parameter along %s and %s, in that order", dimLine, dimPixel)
	}
	if err := readLineTimes(s); err != nil {
		return nil, err
	}
	assignFlags(s, flagWords)
	if err := s.Check(); err != nil {
		return nil, err
	}
	if err := readOwnPositions(s); err != nil {
		return nil, err
	}
	product.NameBands(s.Sensor, s.Fields)
	return s, readMasks(s)
}

func readFlagWords(v *dataset.Variable) (*product.FlagField, error) {
	if err := scene.CheckFlagWords(v); err != nil {
		return nil, err
	}
	set, err := readFlagSet(v)
	if err != nil {
		return nil, fmt.Errorf("variable %s: %w", v.Name, err)
	}
	f := &product.FlagField{Name: v.Name, Set: set, Stored: v, Origin: v}
	if stored := v.Attrs.Floats("stored_percentages"); len(stored) == len(set.Flags) {
		f.Percentages = stored
	}
	return f, nil
}

func readOwnPositions(s *product.Swath) error {
	lat, lon := s.Source.Variable(latitude.Name), s.Source.Variable(longitude.Name)
	if lat == nil || lon == nil || !isPlane(lat, s) || !isPlane(lon, s) {
		return nil
	}
	latitudes, err := scene.CFField(lat.Name, lat)
	if err != nil {
		return err
	}
	longitudes, err := scene.CFField(lon.Name, lon)
	if err != nil {
		return err
	}
	s.Positions = product.StoredPositions(latitudes, longitudes)
	s.CheckPositions()
	s.Approximate = lat.Attrs.Text("comment")
	if lat.Type == dataset.Float32 && lon.Type == dataset.Float32 && !scene.IsPacked(lat) && !scene.IsPacked(lon) {
		s.LatOrigin, s.LonOrigin = lat, lon
	}
	return nil
}

// addSpectra adds the bands of the spectral arrays, which stay in the groups that their source had them in.
func addSpectra(s *product.Swath) error {
	onPixels := func(v *dataset.Variable) bool {
		has := func(name string) bool {
			return slices.ContainsFunc(v.Dims, func(d dataset.Dim) bool { return d.Name == name })
		}
		return len(v.Dims) == 3 && has(dimLine) && has(dimPixel) && !v.Attrs.Has(attrBands)
	}
	for _, v := range scene.Arrays(s.Source, onPixels) {
		if s.Lines == 0 {
			s.Lines, s.Pixels = v.Dims[0].Len, v.Dims[1].Len
		}
		// The first release set these aside.
		described := v.Clone()
		for _, name := range []string{"valid_min", "valid_max", "valid_range"} {
			if value, ok := v.Attrs.Get("original_" + name); ok && !v.Attrs.Has(name) {
				described.Attrs = append(slices.Clip(described.Attrs), dataset.Attr{Name: name, Value: value})
			}
		}
		bands, err := scene.SpectralImages(s.Source, described, []int{s.Lines, s.Pixels})
		if err != nil {
			return err
		}
		for _, f := range bands {
			if f.Origin != nil {
				f.Origin = v
			}
			if s.Source.Variable(f.Name) == nil {
				s.Fields = append(s.Fields, f)
			}
		}
	}
	return nil
}

// attrsOf returns the attributes of the variable that a field of the swath was read from.
func attrsOf(s *product.Swath, f *product.Field) dataset.Attrs {
	if v := cmp.Or(f.Origin, s.Source.Variable(f.Name)); v != nil {
		return v.Attrs
	}
	return nil
}

// readMasks gives the fields their quality levels and their default masks.
func readMasks(s *product.Swath) error {
	scene.LinkQuality(s.Fields)
	for _, f := range s.Fields {
		if levels := s.Field(attrsOf(s, f).Text(attrQuality)); levels != nil && levels != f {
			f.Quality = levels
			levels.Categorical = true
		}
		if text := attrsOf(s, f).Text(attrDefaultMask); text != "" {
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
func addImage(s *product.Swath, v *dataset.Variable) error {
	if bands := strings.Fields(v.Attrs.Text(attrBands)); len(v.Dims) == 3 && v.Dims[0].Len == len(bands) {
		for i, name := range bands {
			band := strings.TrimSuffix(strings.TrimPrefix(name, "l1a_b"), "_data")
			f := &product.Field{Parameter: scene.Counts(name, band), Stored: v.Index(0, i), Origin: v}
			s.Fields = append(s.Fields, f)
		}
		return nil
	}
	if v.Name == latitude.Name || v.Name == longitude.Name {
		return nil
	}
	// NCO and xarray add a dimension of one element when they stack or average files.
	image := v
	for len(image.Dims) > 2 && image.Dims[0].Len == 1 {
		image = image.Index(0, 0)
	}
	if len(image.Dims) > 2 {
		if spectrum, _ := scene.FindSpectrum(s.Source, v); spectrum == nil { // addSpectra reports a fault in one
			s.Warn(fmt.Sprintf("array %q is not offered as a parameter, as it has the shape %v", v.Name, v.Shape()))
		}
		return nil
	}
	f, err := scene.CFField(v.Name, image)
	if err != nil {
		return err
	}
	f.Parameter = readParameter(v.Name, v)
	f.Categorical = f.Categorical || scene.HoldsCodes(v)
	f.Attrs = texts("comment", v.Attrs.Text("comment"), "cell_methods", v.Attrs.Text("cell_methods"))
	if image != v {
		f.Origin = nil
	}
	switch v.Name {
	case scene.SolarZenith.Name:
		s.Angles.SolarZenith = f
	case scene.SolarAzimuth.Name:
		s.Angles.SolarAzimuth = f
	case scene.SensorZenith.Name:
		s.Angles.SensorZenith = f
	case scene.SensorAzimuth.Name:
		s.Angles.SensorAzimuth = f
	default:
		s.Fields = append(s.Fields, f)
	}
	return nil
}

// assignFlags gives a field the flags that are named after it, and the swath the others.
func assignFlags(s *product.Swath, words []*product.FlagField) {
	for _, f := range words {
		stem := strings.TrimSuffix(f.Name, "flags")
		own := false
		for _, field := range s.Fields {
			if attrsOf(s, field).Text("ancillary_variables") == f.Name &&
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
