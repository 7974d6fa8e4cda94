package atmosphere

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// Sounding is the levels of a radiosonde.
type Sounding struct {
	// Warnings say which levels were left out, and which units were inferred.
	Warnings []string

	levels Profile // with water alone, which is NaN where it was not measured
}

// ParseSounding reads the University of Wyoming's text, or a table with columns
// of pressure, temperature, and mixing ratio, dew point or relative humidity.
// Units come from the headings or a row below them. An error gives the number of its line.
func ParseSounding(data []byte) (*Sounding, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	// Text that is copied from a web page may have spaces that do not break.
	table, err := readSoundingTable(strings.ReplaceAll(text.Content, "\u00a0", " "))
	if err != nil {
		return nil, err
	}
	s := &Sounding{}
	if err := s.settleUnits(table); err != nil {
		return nil, err
	}
	if err := s.addLevels(table); err != nil {
		return nil, err
	}
	if len(s.levels) < 2 {
		return nil, errors.New("it has under two levels with a pressure and a temperature")
	}
	if !slices.ContainsFunc(s.levels, hasWater) {
		return nil, errors.New("no level has a mixing ratio, a dew point or a relative humidity")
	}
	return s, nil
}

func hasWater(l Level) bool { return !math.IsNaN(l.Fractions[H2O]) }

func (s *Sounding) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// allowedUnits has the units of each quantity, and how to reach hPa, K, kg/kg or a fraction: scale*x + offset.
var allowedUnits = [quantityCount]map[string]struct{ scale, offset float64 }{
	pressureColumn:         {"hPa": {1, 0}, "Pa": {0.01, 0}, "kPa": {10, 0}},
	temperatureColumn:      {"K": {1, 0}, "C": {1, 273.15}, "F": {5. / 9, 459.67 * 5 / 9}},
	dewPointColumn:         {"K": {1, 0}, "C": {1, 273.15}, "F": {5. / 9, 459.67 * 5 / 9}},
	mixingRatioColumn:      {"g/kg": {0.001, 0}, "kg/kg": {1, 0}},
	relativeHumidityColumn: {"%": {0.01, 0}, "fraction": {1, 0}},
}

// inferUnit returns the unit that a column's greatest value shows.
func inferUnit(q quantity, greatest float64) string {
	choose := func(limit float64, below, above string) string {
		if greatest < limit {
			return below
		}
		return above
	}
	switch q {
	case pressureColumn:
		return choose(120, "kPa", choose(2000, "hPa", "Pa"))
	case mixingRatioColumn:
		return choose(0.05, "kg/kg", "g/kg")
	case relativeHumidityColumn:
		return choose(1.1, "fraction", "%")
	}
	return choose(150, "C", "K")
}

// settleUnits converts the table's values.
func (s *Sounding) settleUnits(t *soundingTable) error {
	for q := range quantityCount {
		greatest := math.Inf(-1)
		for _, row := range t.rows {
			if row.values[q] > greatest {
				greatest = row.values[q]
			}
		}
		if math.IsInf(greatest, 0) {
			continue
		}
		unit := t.units[q]
		if unit == "" {
			unit = inferUnit(q, greatest)
			s.warn("the %s has no unit, and is taken to be in %s", quantities[q].name, unit)
		}
		conversion, ok := allowedUnits[q][unit]
		if !ok {
			return fmt.Errorf("%s is no unit of %s", unit, quantities[q].name)
		}
		for i := range t.rows {
			t.rows[i].values[q] = conversion.scale*t.rows[i].values[q] + conversion.offset
		}
	}
	return nil
}

func (s *Sounding) addLevels(t *soundingTable) error {
	rows := slices.DeleteFunc(slices.Clone(t.rows), func(row soundingRow) bool {
		return math.IsNaN(row.values[pressureColumn]) || math.IsNaN(row.values[temperatureColumn])
	})
	if n := len(t.rows) - len(rows); n > 0 {
		s.warn("left out %d of its levels, which lack a pressure or a temperature", n)
	}
	if len(rows) > 0 && rows[0].values[pressureColumn] < rows[len(rows)-1].values[pressureColumn] {
		slices.Reverse(rows)
	}
	repeats := 0
	for _, row := range rows {
		level, err := row.level()
		if err != nil {
			return fmt.Errorf("line %d: %w", row.line, err)
		}
		switch last := len(s.levels) - 1; {
		case last < 0 || level.Pressure < s.levels[last].Pressure:
			s.levels = append(s.levels, level)
		case level.Pressure == s.levels[last].Pressure:
			repeats++
		default:
			return fmt.Errorf("line %d: %g hPa is out of order, next to %g hPa; give one ascent at a time",
				row.line, level.Pressure, s.levels[last].Pressure)
		}
	}
	if repeats > 0 {
		s.warn("left out %d of its levels, which repeat the pressure before them", repeats)
	}
	const lowestSurface = 500
	if len(s.levels) > 0 && s.levels[0].Pressure < lowestSurface {
		return fmt.Errorf("line %d: the lowest level is at %g hPa, which is no surface", rows[0].line, s.levels[0].Pressure)
	}
	return nil
}

// vapourPressure returns that of saturation over water, in hPa (Bolton 1980, Mon. Wea. Rev. 108, 1046).
func vapourPressure(temperature float64) float64 {
	return 6.112 * math.Exp(17.67*(temperature-273.15)/(temperature-29.65))
}

func (row soundingRow) level() (Level, error) {
	v := row.values
	level := Level{Pressure: v[pressureColumn], Temperature: v[temperatureColumn]}
	switch {
	case !(level.Pressure > 0 && level.Pressure <= 1100):
		return level, fmt.Errorf("the air has no pressure of %g hPa", level.Pressure)
	case level.Temperature < 150 || level.Temperature > 335:
		return level, fmt.Errorf("the air has no temperature of %.1f K", level.Temperature)
	case v[mixingRatioColumn] < 0 || v[relativeHumidityColumn] < 0 || v[dewPointColumn] < 100:
		return level, errors.New("its humidity is impossible")
	}
	// A humidity of 0 is one that was rounded away, and so is not known.
	water := math.NaN()
	switch {
	case v[mixingRatioColumn] > 0:
		water = v[mixingRatioColumn] / (v[mixingRatioColumn] + waterMass/dryAirMass)
	case v[dewPointColumn] > 0:
		water = vapourPressure(v[dewPointColumn]) / level.Pressure
	case v[relativeHumidityColumn] > 0:
		water = v[relativeHumidityColumn] * vapourPressure(level.Temperature) / level.Pressure
	}
	// The margin allows for a mixing ratio that is rounded to 0.01 g/kg.
	const supersaturation, margin = 1.5, 2e-5
	if water > min(supersaturation*vapourPressure(level.Temperature)/level.Pressure+margin, 0.2) {
		return level, fmt.Errorf("it holds far more water than air at %.1f K can", level.Temperature)
	}
	level.Fractions[H2O] = water
	return level, nil
}

// Over returns the sounding completed from a model atmosphere, which gives the other
// gases, the water above the last humidity, and everything above the last level.
// Gaps in the humidity below that are interpolated. The note says what the model gave.
func (s *Sounding) Over(model Profile) (p Profile, note string) {
	humid := slices.DeleteFunc(slices.Clone(s.levels), func(l Level) bool { return !hasWater(l) })
	top, humidTop := s.levels[len(s.levels)-1].Pressure, humid[len(humid)-1].Pressure
	for _, measured := range s.levels {
		level := model.at(measured.Pressure)
		level.Temperature = measured.Temperature
		if level.Pressure >= humidTop {
			level.Fractions[H2O] = humid.at(level.Pressure).Fractions[H2O]
		}
		p = append(p, level)
	}
	for _, level := range model {
		if level.Pressure < top {
			p = append(p, level)
		}
	}
	return p, fmt.Sprintf("the other gases, water above %g hPa and temperature above %g hPa", humidTop, top)
}
