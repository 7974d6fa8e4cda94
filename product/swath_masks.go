package product

import (
	"slices"

	"github.com/octsconv/octsconv/flags"
)

// UsePublishedMasks gives a swath with NASA's flags the default masks of NASA's
// published products, by [flags.Set.Published]. The swath's flags get that of
// its suite and time of day, and a field that takes another gets a DefaultMask.
func (s *Swath) UsePublishedMasks() {
	if s.Flags == nil {
		return
	}
	use := flags.Use{
		Sensor:   s.Sensor,
		Suite:    s.Suite,
		Level1:   s.Level == Level1A || s.Level == Level1B,
		Night:    s.TimeOfDay == Nighttime,
		Ungraded: !slices.ContainsFunc(s.Fields, func(f *Field) bool { return f.Quality != nil }),
	}
	set := s.Flags.Set.Published(use)
	s.Flags.Set = set
	for _, f := range s.Fields {
		use.Parameter = f.Name
		f.DefaultMask = flags.Expr{}
		if own := set.Published(use); own.Default != set.Default || own.Required != set.Required {
			f.DefaultMask = flags.Default().Spelled(own)
		}
	}
}

// TimesOfDay lists the products that the swath has pixels for: day, night, both,
// or just the zero TimeOfDay.
func (s *Swath) TimesOfDay() []TimeOfDay {
	if s.DayAndNight {
		return []TimeOfDay{Daytime, Nighttime}
	}
	return []TimeOfDay{s.TimeOfDay}
}

// At returns a scene that has both day and night as a scene of one of them: its
// default mask leaves out the other. Any other scene it returns as it is.
func (s *Swath) At(t TimeOfDay) *Swath {
	if !s.DayAndNight || s.Flags == nil || t == "" {
		return s
	}
	c := *s
	c.TimeOfDay, c.DayAndNight = t, false
	c.Flags = new(*s.Flags)
	c.Fields = make([]*Field, len(s.Fields))
	for i, f := range s.Fields {
		c.Fields[i] = new(*f)
	}
	c.UsePublishedMasks()
	return &c
}
