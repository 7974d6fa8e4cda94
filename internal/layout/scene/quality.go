package scene

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

// LinkQuality gives each field the quality levels that NASA names after it:
// qual_sst grades sst, and its bias_sst and stdv_sst.
func LinkQuality(fields []*product.Field) {
	for _, levels := range fields {
		graded, ok := strings.CutPrefix(levels.Name, "qual_")
		if !ok {
			continue
		}
		for _, f := range fields {
			if slices.Contains([]string{graded, "bias_" + graded, "stdv_" + graded}, f.Name) {
				f.Quality = levels
			}
		}
	}
}

// CheckFlagWords refuses flags that were packed like a measurement, as ncpdq does, which mixes up their bits.
func CheckFlagWords(v *dataset.Variable) error {
	if IsPacked(v) {
		return fmt.Errorf("the flags %q have a scale_factor or add_offset, so they were packed and their bits are lost; "+
			"pack only the parameters", v.Name)
	}
	return nil
}

// SetNASAMasks gives one of NASA's scenes its time of day and its default masks.
// stated is what its file says: Day, Night, Mixed or nothing.
func SetNASAMasks(s *product.Swath, stated string) error {
	t := product.TimeOfDay(strings.ToLower(strings.TrimSpace(stated)))
	isThermal := func(f *product.Field) bool { return flags.Use{Parameter: f.Name}.ByDayAndNight() }
	switch {
	case s.Level != product.Level2:
	case !(flags.Use{Suite: s.Suite}).ByDayAndNight():
		// A scene of ocean colour may have SST too, and by night has nothing else.
		if t == product.Nighttime && slices.ContainsFunc(s.Fields, isThermal) {
			s.TimeOfDay = t
		}
	case t == product.Daytime || t == product.Nighttime:
		s.TimeOfDay = t
	default:
		if err := timeOfDayByFlags(s); err != nil {
			return err
		}
	}
	s.UsePublishedMasks()
	return nil
}

// timeOfDayByFlags takes the time of day that most pixels have. NASA's SST marks night by HISOLZEN.
func timeOfDayByFlags(s *product.Swath) error {
	if s.Flags == nil {
		return nil
	}
	i := slices.Index(s.Flags.Set.Names(), "HISOLZEN")
	if i < 0 {
		return nil
	}
	counter, _, err := s.Flags.Count(context.Background(), s.Whole())
	if err != nil {
		return err
	}
	dark := counter.Counts()[i]
	s.DayAndNight = dark > 0 && dark < counter.Total()
	s.TimeOfDay = product.Daytime
	if 2*dark > counter.Total() {
		s.TimeOfDay = product.Nighttime
	}
	return nil
}
