package render

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

const syntheticMark = "SYNTHETIC DATA"

func (s *subject) title() string {
	quantity := cmp.Or(s.bands[0].LongName, s.bands[0].Name)
	if s.trueColour() {
		quantity = "True colour"
	} else if s.info.TimeOfDay == product.Nighttime {
		quantity += ", at night"
	}
	if source := strings.TrimSpace(s.info.Platform + " " + s.info.Sensor); source != "" {
		return source + ": " + quantity
	}
	return quantity
}

// AxisLabel returns a parameter's long name, or else its name, with its units as they are printed.
func AxisLabel(p product.Parameter) string {
	quantity := cmp.Or(p.LongName, p.Name)
	if units := typeset(p.Units); units != "" {
		return quantity + " (" + units + ")"
	}
	return quantity
}

// when returns the period of a composite, or else the time of the observations.
func when(info *product.Info) string {
	const day, clock = "2 January 2006", "15:04"
	p := info.Period
	start, end := info.Start.UTC(), info.End.UTC()
	if p.Climatology {
		return timeOfYear(p)
	}
	switch {
	case p.Start.IsZero() && start.IsZero():
		return ""
	case p.Start.IsZero() && end.Sub(start) > 6*time.Hour:
		return days(start, end)
	case p.Start.IsZero() && end.Sub(start) < time.Minute:
		return start.Format(day+", "+clock) + " UTC"
	case p.Start.IsZero():
		return start.Format(day+", "+clock) + "–" + end.Format(clock) + " UTC"
	case p.Kind == binning.Month:
		return p.Start.Format("January 2006")
	case p.Kind == binning.Year:
		return p.Start.Format("2006")
	}
	return days(p.Start, p.Last())
}

// timeOfYear describes a step of a climatology, as in "April, 1997–2003".
func timeOfYear(p binning.Period) string {
	first, last := p.Start, p.Last()
	years := first.Format("2006")
	if last.Year() != first.Year() {
		years += last.Format("–2006")
	}
	switch p.Kind {
	case binning.Month:
		return first.Format("January, ") + years
	case binning.All, binning.Year:
		return days(first, last)
	}
	return first.Format("2 January – ") + last.Format("2 January, ") + years
}

func days(first, last time.Time) string {
	const layout = "2 January 2006"
	switch {
	case last.Before(first) || first.Format(layout) == last.Format(layout):
		return first.Format(layout)
	case first.Year() != last.Year():
		return first.Format(layout) + " – " + last.Format(layout)
	case first.Month() != last.Month():
		return first.Format("2 January") + " – " + last.Format(layout)
	}
	return first.Format("2") + "–" + last.Format(layout)
}

// footnote says how the picture relates to the ground.
func (s *subject) footnote(e *earth) string {
	legend := "White: no data."
	if s.trueColour() {
		legend = fmt.Sprintf("%s; %s; %s.", s.bands[0].LongName, s.bands[1].LongName, s.bands[2].LongName)
	}
	if e == nil {
		return "As scanned, not mapped. " + legend
	}
	projection := describe(s.grid.Projection)
	if e.outlined {
		projection += fmt.Sprintf("; meridians every %d°", worldMeridianStep)
	}
	return projection + ". " + legend + " Land: Natural Earth."
}

func describe(p mapproj.Projection) string {
	trueAt := ", true at " + latitude(p.Lat1)
	centre := ", centred on " + longitude(p.Lon0)
	switch p.Kind {
	case mapproj.Equirectangular:
		return "Equidistant cylindrical"
	case mapproj.Mercator:
		return "Mercator" + trueAt
	case mapproj.LambertConic:
		if p.Lat2 != p.Lat1 {
			trueAt += " and " + latitude(p.Lat2)
		}
		return "Lambert conformal conic" + trueAt
	case mapproj.PolarStereographic:
		return "Polar stereographic" + trueAt
	case mapproj.Sinusoidal:
		return "Sinusoidal" + centre
	case mapproj.LambertAzimuthal:
		return "Lambert azimuthal equal-area" + centre + ", " + latitude(p.Lat0)
	case mapproj.Mollweide:
		return "Mollweide" + centre
	case mapproj.CylindricalEqualArea:
		return "Cylindrical equal-area" + trueAt
	}
	return p.Name()
}

// scarcity explains a panel that looks empty.
func scarcity(values []float32) string {
	filled := 0
	for _, x := range values {
		if ieee.IsFinite(x) {
			filled++
		}
	}
	switch {
	case filled == 0:
		return " There are no data in view."
	case isScarce(filled, len(values)):
		return " Data cover under 0.01% of the view."
	}
	return ""
}

func isScarce(filled, pixels int) bool { return filled < pixels/10_000 }

func latitude(lat float64) string { return angle(lat, "S", "N") }

func longitude(lon float64) string { return angle(math.Remainder(lon, 360), "W", "E") }

func angle(degrees float64, negative, positive string) string {
	size := math.Round(math.Abs(degrees)*1e4) / 1e4
	text := strconv.FormatFloat(size, 'f', -1, 64) + "°"
	switch {
	case size == 0 || size == 180:
		return text
	case degrees < 0:
		return text + negative
	}
	return text + positive
}

// superscripts holds the raised forms of "-0123456789".
var superscripts = []rune("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

const lowered = "-0123456789"

func superscript(digits string) string {
	return strings.Map(func(r rune) rune { return superscripts[strings.IndexRune(lowered, r)] }, digits)
}

// symbols holds the printed forms of units.
var symbols = map[string]string{
	"1": "", "degC": "°C", "celsius": "°C", "Celsius": "°C", "degree_C": "°C", "degrees_C": "°C",
	"degree_Celsius": "°C", "kelvin": "K", "Kelvin": "K", "um": "µm", "uW": "µW", "ug": "µg",
	"day": "d", "percent": "%", "degree": "°", "degrees": "°",
}

// typeset turns units as UDUNITS spells them into print: "mW/cm^2/um" into "mW cm⁻² µm⁻¹".
func typeset(units string) string {
	var factors []string
	sign := 1
	for word := range strings.FieldsSeq(strings.ReplaceAll(units, "/", " / ")) {
		if word == "/" {
			sign = -1
			continue
		}
		name := cmp.Or(strings.TrimRight(word, "^"+lowered), word)
		power, err := strconv.Atoi(strings.TrimPrefix(word[len(name):], "^"))
		if err != nil {
			power = 1
		}
		if symbol, ok := symbols[name]; ok {
			name = symbol
		}
		power *= sign
		if power != 1 {
			name += superscript(strconv.Itoa(power))
		}
		factors = append(factors, name)
		sign = 1
	}
	return strings.TrimSpace(strings.Join(factors, " "))
}

// notes returns the picture's metadata, by which even a bare one can be read.
func (s *subject) notes(c *colours) []note {
	notes := []note{{titleKey, strings.TrimSuffix(s.title()+", "+when(s.info), ", ")}}
	if c != nil {
		scale := Linear
		if c.Log {
			scale = Log
		}
		text := fmt.Sprintf("%s: %s scale from %g to %g", AxisLabel(s.bands[0].Parameter), scale, c.Min, c.Max)
		notes = append(notes, note{descriptionKey, text})
	}
	notes = append(notes, note{softwareKey, "octsconv"})
	if s.info.Synthetic {
		notes = append(notes, note{warningKey, syntheticMark})
	}
	return notes
}
