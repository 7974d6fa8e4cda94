// Package catalog finds products in an archive and lists them. A [Selection]
// chooses by place, time and sensor, and an [Entry] is what a list says of one product.
package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// Selection chooses products from their headers and positions, without reading
// their values. The zero Selection takes every product.
type Selection struct {
	// Region, unless nil, takes the products that have a pixel, a cell or a filled bin in it.
	Region *region.Region
	// From and To are the first and the last day, as midnights in UTC; zero for no limit.
	// They take a scene that has any line in those days, and a composite that stands for any of them.
	From, To time.Time
	// Sensors, unless empty, lists sensors (MODIS), platforms (Aqua) or both (MODIS-Aqua), in any letter case.
	Sensors []string
	// TimeOfDay, unless empty, takes the products of the day or those of the night.
	TimeOfDay product.TimeOfDay
}

// ErrOutside is the kind of every reason for which a selection leaves a product out.
var ErrOutside = errors.New("outside the selection")

// outside is a reason that is an [ErrOutside].
type outside string

func (o outside) Error() string { return string(o) }

func (outside) Unwrap() error { return ErrOutside }

// IsZero reports whether the selection takes every product.
func (s Selection) IsZero() bool {
	return s.Region == nil && s.From.IsZero() && s.To.IsZero() && len(s.Sensors) == 0 && s.TimeOfDay == ""
}

// Validate reports what is wrong with the selection, whatever the products.
func (s Selection) Validate() error {
	if !s.To.IsZero() && s.From.After(s.To) {
		return errors.New("option From is later than option To")
	}
	if s.TimeOfDay != "" && s.TimeOfDay != product.Daytime && s.TimeOfDay != product.Nighttime {
		return fmt.Errorf("option TimeOfDay is day or night, not %q", s.TimeOfDay)
	}
	return nil
}

// Check returns nil if the selection takes the product, and an [ErrOutside] that
// says why if it does not. Any other error is a failure to read its positions.
// A product that does not say what the selection asks about is left out.
//
// The product may lie up to margin degrees outside the region.
func (s Selection) Check(p product.Product, margin float64) error {
	info := p.About()
	if err := s.checkSensor(info); err != nil {
		return err
	}
	if err := s.checkDays(info); err != nil {
		return err
	}
	if err := s.checkTimeOfDay(p); err != nil {
		return err
	}
	if s.Region == nil {
		return nil
	}
	seen, err := s.Region.Sees(p, margin)
	switch {
	case errors.Is(err, product.ErrNoPositions):
		return outside("it has no positions, so it cannot be selected by place")
	case err == nil && !seen:
		return outside("it is outside the region asked for")
	}
	return err
}

func (s Selection) checkSensor(info *product.Info) error {
	if len(s.Sensors) == 0 {
		return nil
	}
	sensor, platform := lettersAndDigits(info.Sensor), lettersAndDigits(info.Platform)
	if sensor == "" && platform == "" {
		return outside("it names no sensor, so it cannot be selected by sensor")
	}
	// The last is NASA's manner: MODISA is on Aqua, and MODIST on Terra.
	names := []string{sensor, platform, sensor + platform, platform + sensor, sensor + platform[:min(1, len(platform))]}
	for name := range strings.SplitSeq(info.Sensor+","+info.Platform, ",") { // a merged product lists several
		names = append(names, lettersAndDigits(name))
	}
	for _, wanted := range s.Sensors {
		if name := lettersAndDigits(wanted); name != "" && slices.Contains(names, name) {
			return nil
		}
	}
	own := strings.TrimSpace(info.Platform + " " + info.Sensor)
	return outside("it is of " + own + ", not of the sensor asked for")
}

func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func (s Selection) checkDays(info *product.Info) error {
	if s.From.IsZero() && s.To.IsZero() {
		return nil
	}
	// The observations of a data day spill into the UTC days beside it, so a composite goes by its period.
	first, last := info.Start, info.End
	if !info.Period.Start.IsZero() {
		first, last = info.Period.Start, info.Period.End.Add(-time.Nanosecond)
	}
	if first.IsZero() {
		return outside("it has no time, so it cannot be selected by date")
	}
	if last.Before(first) {
		last = first
	}
	if last.Before(s.From) || !s.To.IsZero() && !first.Before(s.To.AddDate(0, 0, 1)) {
		return outside("it is outside the days asked for")
	}
	return nil
}

// checkTimeOfDay takes a product that makes no distinction for one of the day,
// except a scene of SST, which may hold both.
func (s Selection) checkTimeOfDay(p product.Product) error {
	info := p.About()
	scene, isScene := p.(*product.Swath)
	switch {
	case s.TimeOfDay == "" || s.TimeOfDay == info.TimeOfDay || isScene && scene.DayAndNight:
		return nil
	case info.TimeOfDay == "" && (s.TimeOfDay == product.Daytime || isScene && strings.Contains(info.Suite, "SST")):
		return nil
	}
	return outside("it is no product of the " + string(s.TimeOfDay))
}
