package render

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/mapproj"
)

const syntheticMark = "SYNTHETIC DATA"

func (s *subject) quantity() string { return cmp.Or(s.field.LongName, s.field.Name) }

func (s *subject) title() string {
	if source := strings.TrimSpace(s.Platform + " " + s.Sensor); source != "" {
		return source + ": " + s.quantity()
	}
	return s.quantity()
}

// legend returns the label of the colour bar.
func (s *subject) legend() string {
	if units := typeset(s.field.Units); units != "" {
		return s.quantity() + " (" + units + ")"
	}
	return s.quantity()
}

// when returns the period of a composite, or else the time of the observations.
func (s *subject) when() string {
	const day, clock = "2 January 2006", "15:04"
	p, start, end := s.Period, s.Start.UTC(), s.End.UTC()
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
func (s *subject) footnote() string {
	if s.grid == nil {
		return "As scanned, not mapped. White: no data."
	}
	g := s.grid
	projection := [...]string{
		mapproj.Equirectangular:    "Equidistant cylindrical",
		mapproj.Mercator:           "Mercator, true at " + latitude(g.Lat1),
		mapproj.LambertConic:       "Lambert conformal conic, true at " + latitude(g.Lat1),
		mapproj.PolarStereographic: "Polar stereographic, true at " + latitude(g.Lat1),
	}[g.Kind]
	if g.Kind == mapproj.LambertConic && g.Lat2 != g.Lat1 {
		projection += " and " + latitude(g.Lat2)
	}
	return projection + ". White: no data. Land: Natural Earth."
}

// scarcity explains a panel that looks empty.
func scarcity(values []float32) string {
	filled := 0
	for _, x := range values {
		if isFinite(x) {
			filled++
		}
	}
	switch {
	case filled == 0:
		return " There are no data in view."
	case filled < len(values)/10_000:
		return " Data cover under 0.01% of the view."
	}
	return ""
}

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

var symbols = [...][2]string{
	{
		"1",
		"",
	},
	{"degC", "°C"},
	{"celsius", "°C"},
	{"Celsius", "°C"},
	{"degree_C", "°C"},
	{"degrees_C", "°C"},
	{"degree_Celsius", "°C"},
	{
		"kelvin",
		"K",
	},
	{"Kelvin", "K"},
	{"um", "µm"},
	{"uW", "µW"},
	{"ug", "µg"},
	{"day", "d"},
	{"percent", "%"},
	{"degree", "°"},
	{"degrees", "°"},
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
		for _, pair := range symbols {
			if name == pair[0] {
				name = pair[1]
			}
		}
		power *= sign
		if power != 1 {
			name += superscript(strconv.Itoa(power))
		}
		factors, sign = append(factors, name), 1
	}
	return strings.TrimSpace(strings.Join(factors, " "))
}

// notes returns the picture's metadata, by which even a bare one can be read.
func (s *subject) notes(c *colours) [][2]string {
	scale := linear
	if c.Log {
		scale = logarithmic
	}
	notes := [][2]string{
		{"Title", strings.TrimSuffix(s.title()+", "+s.when(), ", ")},
		{"Description", fmt.Sprintf("%s: %s scale from %g to %g", s.legend(), scale, c.Min, c.Max)},
		{"Software", "octsconv"},
	}
	if s.Synthetic {
		notes = append(notes, [2]string{"Warning", syntheticMark})
	}
	return notes
}
