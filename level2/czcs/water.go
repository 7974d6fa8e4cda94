package czcs

import (
	"math"

	"github.com/octsconv/octsconv/internal/layout/crcst"
)

// The terms of equation 23.
const blueFactor, bluePower = 1.13, -1.71

func ratioOfPigment(pigment float64) float64 { return math.Pow(pigment/blueFactor, 1/bluePower) }

// waterOf returns the pigment and the attenuation (equations 22 to 24) for
// subsurface radiances, NaN where those give none.
func waterOf(lss *[waterBands]float64) (pigment, attenuation float64) {
	const switchOver = 1.5
	if !(lss[b550] > 0) {
		return math.NaN(), math.NaN()
	}
	// Pigment that takes all the blue light is past the range of equation 23.
	pigment, attenuation = math.Inf(1), math.NaN()
	if lss[b443] > 0 {
		ratio := math.Log(lss[b443] / lss[b550])
		pigment, attenuation = blueFactor*math.Exp(bluePower*ratio), 0.0883*math.Exp(-1.491*ratio)+0.022
	}
	if pigment < switchOver {
		return pigment, attenuation
	}
	if !(lss[b520] > 0) {
		return math.NaN(), attenuation
	}
	if green := 3.326 * math.Exp(-2.439*math.Log(lss[b520]/lss[b550])); green >= switchOver {
		return green, attenuation
	}
	if math.IsInf(pigment, 1) {
		return math.NaN(), attenuation
	}
	return pigment, attenuation
}

// roundToTape gives a pixel the values that it would have after section 2.5.
func (r *results) roundToTape(i int) {
	scales := &crcst.GuideScales
	round := func(x *float32, through func(float64) float64) {
		if !math.IsNaN(float64(*x)) {
			*x = float32(through(float64(*x)))
		}
	}
	for band := range waterBands {
		round(&r.subsurface[band][i], func(x float64) float64 {
			return scales.Subsurface.Value(scales.Subsurface.Count(x))
		})
	}
	round(&r.aerosol[i], func(x float64) float64 { return scales.Aerosol.Value(scales.Aerosol.Count(x)) })
	round(&r.pigment[i], func(x float64) float64 { return scales.Pigment(scales.PigmentCount(x)) })
	round(&r.attenuation[i], func(x float64) float64 {
		return scales.Attenuation.LogValue(scales.Attenuation.Count(math.Log10(x)))
	})
}
