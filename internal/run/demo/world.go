package demo

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/land"
)

// world is what the sensor looks at.
type world struct {
	land  *land.Mask
	shore *chart // the share of land nearby
	cloud *chart // overcast where it is high
	// The water's properties, in the units of the product.
	chlorophyll, pigment, attenuation *chart
}

func newWorld() *world {
	const coarse, fine = 0.1, 0.06 // degrees
	w := &world{land: land.NewMask(west, east-west, 4000)}
	dry := newChart(coarse, func(lat, lon float64) float64 {
		if w.land.Land(lat, lon) {
			return 1
		}
		return 0
	})
	w.shore = dry.blurred(0.3)
	w.cloud = newChart(coarse, func(lat, lon float64) float64 { return fractal(lon/6, lat/4, 40, 6) })

	shelf := dry.blurred(1.2)
	calm := newChart(coarse, func(lat, lon float64) float64 {
		beyond := lat - front(lon)
		return -1.1 + 0.5/(1+math.Exp(-(beyond+3.5)/2)) + 0.42/(1+math.Exp(-beyond/0.7)) + // from the gyre to the subarctic
			0.45*bell((beyond-3)/2.5) + // the spring bloom
			0.55*shelf.at(lat, lon) + 0.2*fractal(lon/2.5, lat/2, 20, 3)
	})
	stir := newCurrents(coarse, w.shore)
	logarithm := newChart(fine, func(lat, lon float64) float64 {
		if shore := w.shore.at(lat, lon); shore > 0.99 {
			return 0
		}
		return calm.at(stir.origin(lat, lon)) + 0.6*w.shore.at(lat, lon)
	})
	w.chlorophyll = logarithm.mapped(func(x float64) float64 { return math.Exp(x * math.Ln10) })
	w.pigment = logarithm.mapped(func(x float64) float64 { return 1.34 * math.Exp(0.98*x*math.Ln10) })
	w.attenuation = logarithm.mapped(func(x float64) float64 { return 0.017 + 0.077*math.Exp(0.67*x*math.Ln10) })
	return w
}

func bell(x float64) float64 { return math.Exp(-x * x) }

// front returns the latitude at which warm water meets cold: it runs north-east
// to Japan, and meanders out to sea as the Kuroshio does.
func front(lon float64) float64 {
	offshore := 1 / (1 + math.Exp(-(lon-142)/1.5))
	return 36.3 - 7/(1+math.Exp((lon-129)/4)) + 1.1*offshore*math.Sin((lon-142)*0.8)
}

// currents carry the water, in degrees a step.
type currents struct{ northward, eastward *chart }

// newCurrents returns eddies that are strongest along the front, and die out at the shore.
func newCurrents(step float64, shore *chart) currents {
	stream := newChart(step, func(lat, lon float64) float64 {
		strength := (0.45 + 0.55*bell((lat-front(lon)-1)/5)) * max(0, 1-1.6*shore.at(lat, lon))
		return strength * (0.2*noise(lon/2.6, lat/2.1, 1) + 0.035*noise(lon/1.1+lat/3, lat/0.9, 2))
	})
	return currents{
		newChart(step, func(lat, lon float64) float64 {
			return (stream.at(lat, lon+step) - stream.at(lat, lon-step)) / (2 * step)
		}),
		newChart(step, func(lat, lon float64) float64 {
			return (stream.at(lat-step, lon) - stream.at(lat+step, lon)) / (2 * step)
		}),
	}
}

// origin follows the water at a position back in time, which draws a smooth field out into filaments.
func (c currents) origin(lat, lon float64) (float64, float64) {
	for range 14 {
		lat -= c.northward.at(lat, lon)
		lon -= c.eastward.at(lat, lon)
	}
	return lat, lon
}

// cloudAt returns the cloud over a position on a day of the month: the pattern moves on, and turns
// back at the region's edges.
func (w *world) cloudAt(lat, lon float64, day int) float64 {
	fold := func(x, low, high float64) float64 {
		x = (x - low) / (2 * (high - low))
		return low + 2*(high-low)*math.Abs(x-math.Floor(x+0.5))
	}
	return w.cloud.at(fold(lat+7*float64(day), south, north), fold(lon-17*float64(day), west, east))
}
