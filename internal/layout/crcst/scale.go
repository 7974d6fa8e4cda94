package crcst

import (
	"math"

	"github.com/octsconv/octsconv/internal/container/tape"
)

// Scale turns a value x into a count: Slope*x + Intercept, or for pigment and
// attenuation Slope*log10(x) + Intercept.
type Scale struct{ Slope, Intercept float64 }

// Scales are those of one tape.
type Scales struct {
	Subsurface, Aerosol, Attenuation Scale
	LowPigment, HighPigment          Scale // below and above 1 mg m^-3
}

// GuideScales are those of section 2.5 of the guide.
var GuideScales = Scales{Scale{85, 0}, Scale{170, 0}, Scale{184.46, 303.52}, Scale{98.38, 136}, Scale{74.17, 136}}

// The scale factor record holds a slope and an intercept for each scale, as text.
const (
	scalesAt  = 628
	numberLen = 15
)

var scaleNames = [...]string{"subsurface_radiance", "aerosol_radiance", "attenuation", "low_pigment", "high_pigment"}

func (s *Scales) inOrder() [len(scaleNames)]*Scale {
	return [...]*Scale{&s.Subsurface, &s.Aerosol, &s.Attenuation, &s.LowPigment, &s.HighPigment}
}

func parseScales(record []byte) (Scales, bool) {
	var s Scales
	if len(record) < scalesAt+2*numberLen*len(scaleNames) {
		return s, false
	}
	for i, scale := range s.inOrder() {
		b := record[scalesAt+2*numberLen*i:]
		slope, okSlope := tape.Number(b[:numberLen])
		intercept, okIntercept := tape.Number(b[numberLen : 2*numberLen])
		if !okSlope || !okIntercept || slope <= 0 {
			return s, false
		}
		*scale = Scale{slope, intercept}
	}
	return s, true
}

// near allows for the digits that single precision loses.
func (s Scales) near(other Scales) bool {
	for i, a := range s.inOrder() {
		if b := other.inOrder()[i]; math.Abs(a.Slope-b.Slope) > 0.01 || math.Abs(a.Intercept-b.Intercept) > 0.01 {
			return false
		}
	}
	return true
}

// Count returns the count that is nearest to x.
func (s Scale) Count(x float64) uint8 {
	return uint8(min(max(math.Round(s.Slope*x+s.Intercept), 0), 255))
}

// Value returns what a count stands for.
func (s Scale) Value(count uint8) float64 { return (float64(count) - s.Intercept) / s.Slope }

// LogValue is Value on a logarithmic scale, where a count of 0 is no data.
func (s Scale) LogValue(count uint8) float64 {
	if count == 0 {
		return math.NaN()
	}
	return math.Pow(10, s.Value(count))
}

// PigmentCount returns the count for a positive pigment concentration.
func (s Scales) PigmentCount(x float64) uint8 {
	if x < 1 {
		return s.LowPigment.Count(math.Log10(x))
	}
	return s.HighPigment.Count(math.Log10(x))
}

// Pigment returns the concentration that a count stands for.
func (s Scales) Pigment(count uint8) float64 {
	if x := s.LowPigment.LogValue(count); x < 1 {
		return x
	}
	return s.HighPigment.LogValue(count)
}
