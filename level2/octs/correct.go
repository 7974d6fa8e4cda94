package octs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/product"
)

// correction is the atmospheric correction of one scene.
type correction struct {
	*level1B
	*air
	angles []*product.Field // the sun's zenith and azimuth, and then the sensor's
	gains  []float64
	// toOverhead takes a band's values to pixel.overhead.
	toOverhead spectrum
	distance   float64 // of the sun, in AU
	byNASDA    bool
	gainsGiven bool
	withValues atomic.Int64 // pixels
}

// nasdaWavelengths are NASDA's names for the bands, which NASA used too until 2009.
var nasdaWavelengths = [bands]int{412, 443, 490, 520, 565, 670, 765, 865}

func newCorrection(level1 *product.Swath, o Options) (*correction, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	in, err := newLevel1B(level1)
	if err != nil {
		return nil, err
	}
	a := level1.Angles
	c := &correction{
		level1B:  in,
		angles:   []*product.Field{a.SolarZenith, a.SolarAzimuth, a.SensorZenith, a.SensorAzimuth},
		distance: sunDistance(level1.Start),
	}
	if slices.Contains(c.angles, nil) {
		return nil, errors.New("the atmospheric correction needs the zenith and azimuth angles of the sun and the sensor")
	}
	if level1.Start.IsZero() {
		return nil, errors.New("the scene has no date, and the sun's strength depends on it")
	}
	if err := c.findBands(o.Gains); err != nil {
		return nil, err
	}
	c.air, err = newAir(o.weather())
	return c, err
}

// findBands tells the agencies apart by their names for the bands, which a conversion to netCDF keeps.
func (c *correction) findBands(gains []float64) error {
	c.gainsGiven = gains != nil
	c.byNASDA = slices.ContainsFunc(c.Fields, func(f *product.Field) bool { return strings.HasPrefix(f.Name, "l1b_") })
	switch {
	case c.gainsGiven:
		c.gains = gains
	case c.byNASDA:
		c.gains = UnitGains()
	default:
		c.gains = NASAGains()
	}
	for b := range bands {
		var names []string
		if c.byNASDA {
			names = append(names, nasdaName(b+1))
		}
		for _, nm := range []int{int(tables.Wavelength[b]), nasdaWavelengths[b]} {
			names = append(names, fmt.Sprint("L_", nm), fmt.Sprint("Lt_", nm))
		}
		if err := c.addBand("mW cm^-2 um^-1 sr^-1", names...); err != nil {
			return err
		}
		c.toOverhead[b] = c.bands[b].factor * c.gains[b] * math.Pi * c.distance * c.distance / tables.SolarFlux[b]
	}
	return nil
}

// sunDistance is in AU, by the short formula of the Astronomical Almanac.
func sunDistance(t time.Time) float64 {
	days := t.Sub(time.Date(2000, time.January, 1, 12, 0, 0, 0, time.UTC)).Hours() / 24
	anomaly := (357.529 + 0.9856003*days) * radiansPerDegree
	return 1.00014 - 0.01671*math.Cos(anomaly) - 0.00014*math.Cos(2*anomaly)
}

// packer turns a corrected pixel into an agency's counts. It returns the pixel's flag word, and whether it has values.
type packer func(counts []int16, p *pixel) (word uint32, ok bool)

// run corrects the scene into r.
func (c *correction) run(ctx context.Context, r *results, pack packer) error {
	const stripLen = 1 << 15
	return r.fill(ctx, stripLen, func(words []uint32, counts [][]int16, w product.Window) error {
		n := bands + len(c.angles)
		buffer := scratch.Get[float32](n * w.Len())
		defer buffer.Release()
		layers := layersOf(buffer.Values, n)
		if err := c.read(layers, words, w); err != nil {
			return err
		}
		for i, f := range c.angles {
			if err := f.Read(layers[bands+i], w); err != nil {
				return err
			}
		}
		c.correctStrip(words, counts, layers, pack)
		return nil
	})
}

// correctStrip takes layers of the bands and then the angles.
func (c *correction) correctStrip(words []uint32, counts [][]int16, layers [][]float32, pack packer) {
	sunZenith, sunAzimuth, viewZenith, viewAzimuth := layers[bands], layers[bands+1], layers[bands+2], layers[bands+3]
	var p pixel
	var withValues int64
	packed := make([]int16, len(counts))
	for i := range words {
		p.flags = words[i]
		p.geometry = geometry{float64(sunZenith[i]), float64(viewZenith[i]), fold(float64(viewAzimuth[i] - sunAzimuth[i]))}
		for b, factor := range &c.toOverhead {
			p.overhead[b] = factor * float64(layers[b][i])
		}
		c.correct(&p)
		word, ok := pack(packed, &p)
		words[i] = word
		for k, count := range packed {
			if !ok {
				count = noCount
			}
			counts[k][i] = count
		}
		if ok {
			withValues++
		}
	}
	c.withValues.Add(withValues)
}

// fold brings a difference of azimuths within 0 and 180 degrees.
func fold(degrees float64) float64 {
	return math.Abs(degrees - 360*math.RoundToEven(degrees*(1.0/360)))
}

// describe returns the corrected scene, as yet without fields and flags.
func (c *correction) describe(r *results, coefficients inwater.Coefficients) *product.Swath {
	s := scene.Derived(c.Swath, fmt.Sprintf(
		"corrected for the atmosphere (ozone %g DU, pressure %g hPa, wind %g m/s, gases %s, gains %v), "+
			"with the %s coefficients",
		c.ozone, c.pressure, c.wind, c.gases, c.gains, coefficients))
	s.Attrs = dataset.Attrs{
		dataset.NumberAttr("ozone", c.ozone),
		dataset.NumberAttr("pressure", c.pressure),
		dataset.NumberAttr("wind", c.wind),
		dataset.TextAttr("weather_units", "ozone: DU; pressure: hPa; wind: m s^-1"),
		dataset.TextAttr("gases", string(c.gases)),
		dataset.NumberAttr("gains", slices.Clone(c.gains)...),
		dataset.NumberAttr("solar_flux", slices.Clone(tables.SolarFlux[:])...),
		dataset.NumberAttr("earth_sun_distance", c.distance),
		dataset.TextAttr("aerosol_models", strings.Join(tables.ModelNames[:], " ")),
		dataset.TextAttr("references", "Gordon and Wang 1994, doi:10.1364/AO.33.000443"),
	}
	markExperimental(&s.Info, "the atmospheric correction",
		"was checked against simulated skies (OSOAA, 6S) and Rayleigh tables, never against a real OCTS Level 2")
	if c.assumed != nil {
		s.Assume("Level 1 has no weather; the correction takes " + strings.Join(c.assumed, ", ") + ".")
	}
	if c.ozoneIgnored {
		s.Warn("option Ozone does nothing with option Gases none")
	}
	if c.byNASDA && !c.gainsGiven {
		s.Warn("no vicarious gains are known for NASDA's Level 1B; without them band 1 may be 14% low, " +
			"which is the whole signal of the water (option Gains sets them)")
		s.Assume("NASDA's radiances need no vicarious gains.")
	}
	s.Assume("The water is black at 765 and 862 nm, which turbid water is not.")
	r.warnIfEmpty(&s.Info, c.withValues.Load())
	return s
}
