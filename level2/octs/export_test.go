package octs

import (
	"math"

	"github.com/octsconv/octsconv/level2/octs/internal/tables"
)

// ThermalTable and Glow are the made-up calibration of the thermal bands.
var ThermalTable, Glow = thermalTable, glow

// Simulator returns a rough model of the radiances over blue water in April, without gases.
func Simulator() func(sunZenith, viewZenith, azimuth, load float64) [bands]float64 {
	a := must(newAir(plain.weather()))
	return func(sunZenith, viewZenith, azimuth, load float64) [bands]float64 {
		radiance := a.clearSea(geometry{sunZenith, viewZenith, fold(azimuth)}, load).reflectance
		for b := range radiance {
			radiance[b] *= tables.SolarFlux[b] * 0.9964 * math.Cos(sunZenith*radiansPerDegree) / math.Pi
		}
		return radiance
	}
}
