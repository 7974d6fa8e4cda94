package octs

import (
	"math"

	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/level2/octs/internal/transfer"
)

// The bands. Those before b765 see into the water.
const (
	b412 = iota
	b443
	b490
	b516
	b565
	b667
	b765
	b862
	bands
	waterBands = b765
)

type spectrum = tables.Spectrum

const radiansPerDegree = math.Pi / 180

// air is the atmosphere of one scene. The tables are brought to
// its weather and to finer angles once, so that a pixel needs only linear interpolation.
type air struct {
	weather
	tables          *tables.Tables
	aerosol         *aerosolNodes
	sea             transfer.Sea
	thickness       spectrum // Rayleigh's
	whitecaps       spectrum // their reflectance
	sphericalAlbedo spectrum
	angstroms       [tables.Models]float64 // from 443 to 862 nm
	cosines         [180*pathsPerDegree + 2]float64
	paths           [tables.MaxZenith*pathsPerDegree + 2]path
	// rayleigh is the reflectance times both cosines, which is smooth, at whole degrees of the two zenith angles.
	rayleigh [tables.MaxZenith + 2][tables.MaxZenith + 2]node

	transmittances        curve // by optical thickness
	oxygenHigh, oxygenLow curve // by air mass
}

// path is what depends on the zenith angle of one way through the air.
type path struct {
	cos, sin float64
	ozone    spectrum // the reciprocal of its transmittance
	diffuse  spectrum // transmittance
}

const pathsPerDegree = 8

// whitecapColour is the whitecaps' reflectance over that in the blue, as NASA has it.
var whitecapColour = spectrum{1, 1, 1, 1, 0.990367, 0.892115, 0.760046, 0.648403}

func newAir(w weather) (*air, error) {
	all, err := tables.Load()
	if err != nil {
		return nil, err
	}
	aerosol, err := loadAerosol()
	if err != nil {
		return nil, err
	}
	a := &air{weather: w, tables: all, aerosol: aerosol, sea: transfer.CoxMunk(w.wind)}
	nodes := airAt(all, w)
	whitecaps := 1.925e-5 * math.Pow(max(min(w.wind, 12)-6.33, 0), 3)
	for band := range bands {
		a.thickness[band] = tables.AirThickness[band] * w.pressure / tables.StandardPressure
		a.whitecaps[band] = whitecaps * whitecapColour[band]
		a.sphericalAlbedo[band] = float64(nodes.SphericalAlbedo[band])
	}
	for model, extinction := range all.Extinction {
		a.angstroms[model] = math.Log(float64(extinction[b443])) / math.Log(tables.Wavelength[b862]/tables.Wavelength[b443])
	}
	for i := range a.cosines {
		a.cosines[i] = math.Cos(float64(i) / pathsPerDegree * radiansPerDegree)
	}
	for i := range a.transmittances {
		x := float64(i) / curveSteps
		a.transmittances[i] = math.Exp(-x)
		a.oxygenHigh[i], a.oxygenLow[i] = oxygen(x)
	}
	a.tabulatePaths(nodes)
	a.tabulateRayleigh(nodes)
	return a, nil
}

// airAt interpolates in pressure, and in the slope of the waves.
func airAt(all *tables.Tables, w weather) *tables.Air {
	slope := func(wind float64) float64 { return math.Sqrt(transfer.CoxMunk(wind).SlopeVariance) }
	var slopes []float64
	for _, wind := range tables.Winds {
		slopes = append(slopes, slope(wind))
	}
	var byPressure, bySlope [3]float64
	firstPressure := tables.Weights(byPressure[:], tables.Pressures[:], w.pressure)
	firstWind := tables.Weights(bySlope[:], slopes, slope(w.wind))
	sum := new(tables.Air)
	for i := range byPressure {
		for j := range bySlope {
			node := &all.Air[firstPressure+i][firstWind+j]
			weight := byPressure[i] * bySlope[j]
			for pair := range sum.Reflectance {
				for m := range tables.Harmonics {
					addScaled(&sum.Reflectance[pair][m], weight, &node.Reflectance[pair][m])
				}
			}
			for zenith := range sum.Transmittance {
				addScaled(&sum.Transmittance[zenith], weight, &node.Transmittance[zenith])
			}
			addScaled(&sum.SphericalAlbedo, weight, &node.SphericalAlbedo)
		}
	}
	return sum
}

func addScaled(dst *[bands]float32, weight float64, src *[bands]float32) {
	for band, x := range src {
		dst[band] += float32(weight) * x
	}
}

// cubic is the weights of four zenith nodes, from the first.
type cubic struct {
	first   int
	weights [4]float64
}

func cubicAt(zenith float64) (c cubic) {
	var nodes [tables.Zeniths]float64
	for i := range nodes {
		nodes[i] = float64(i) * tables.ZenithStep
	}
	c.first = tables.Weights(c.weights[:], nodes[:], zenith)
	return c
}

func (a *air) tabulatePaths(nodes *tables.Air) {
	for i := range a.paths {
		p := &a.paths[i]
		zenith := float64(i) / pathsPerDegree
		p.sin, p.cos = math.Sincos(zenith * radiansPerDegree)
		c := cubicAt(zenith)
		for band := range bands {
			p.ozone[band] = math.Exp(tables.OzoneAbsorption[band] * a.ozone / 1000 / p.cos)
			for k, weight := range c.weights {
				p.diffuse[band] += weight * float64(nodes.Transmittance[c.first+k][band])
			}
		}
	}
}

func (a *air) tabulateRayleigh(nodes *tables.Air) {
	cubics := make([]cubic, len(a.rayleigh))
	for degrees := range cubics {
		c := cubicAt(float64(degrees))
		for k := range c.weights {
			c.weights[k] *= math.Cos(float64(c.first+k) * tables.ZenithStep * radiansPerDegree)
		}
		cubics[degrees] = c
	}
	for i, sun := range cubics {
		for j, view := range cubics[:i+1] {
			for k, sunWeight := range sun.weights {
				for l, viewWeight := range view.weights {
					node := &nodes.Reflectance[tables.Pair(sun.first+k, view.first+l)]
					for m := range node {
						addScaled(&a.rayleigh[i][j][m], sunWeight*viewWeight, &node[m])
					}
				}
			}
			a.rayleigh[j][i] = a.rayleigh[i][j]
		}
	}
}

// geometry is a pixel's angles in degrees. The zenith angles run from 0 to
// tables.MaxZenith, and the azimuth from 0, with the sun behind the sensor, to 180.
type geometry struct{ sunZenith, viewZenith, azimuth float64 }

// crossing is what the air does to the light of one pixel, on its way down and up.
type crossing struct {
	muSun, airMass float64
	glint          float64  // reflectance at the surface
	rayleigh       spectrum // reflectance
	ozone          spectrum // the reciprocal of its transmittance
	diffuse        spectrum // transmittance
}

func lerp(a, b, fraction float64) float64 { return a + fraction*(b-a) }

// cell returns the whole part and the fraction of a number that is not negative.
func cell(x float64) (int, float64) {
	i := int(x)
	return i, x - float64(i)
}

// curve is a smooth function from 0 to curveEnd, beyond which it is taken to be constant.
type curve [curveEnd*curveSteps + 2]float64

// With so many steps in a unit, exp(-x) is good to 1e-5 of itself.
const curveEnd, curveSteps = 16, 128

func (c *curve) at(x float64) float64 {
	if !(x >= 0 && x < curveEnd) {
		x = curveEnd
	}
	i, fraction := cell(x * curveSteps)
	return lerp(c[i], c[i+1], fraction)
}

// cross sets c for a geometry.
func (a *air) cross(c *crossing, g geometry) {
	i, s := cell(g.sunZenith * pathsPerDegree)
	j, v := cell(g.viewZenith * pathsPerDegree)
	sun, nextSun, view, nextView := &a.paths[i], &a.paths[i+1], &a.paths[j], &a.paths[j+1]
	for band := range bands {
		c.ozone[band] = lerp(sun.ozone[band], nextSun.ozone[band], s) * lerp(view.ozone[band], nextView.ozone[band], v)
		c.diffuse[band] = lerp(sun.diffuse[band], nextSun.diffuse[band], s) *
			lerp(view.diffuse[band], nextView.diffuse[band], v)
	}
	muSun, muView := lerp(sun.cos, nextSun.cos, s), lerp(view.cos, nextView.cos, v)
	sines := lerp(sun.sin, nextSun.sin, s) * lerp(view.sin, nextView.sin, v)
	k, fraction := cell(g.azimuth * pathsPerDegree)
	cosAzimuth := lerp(a.cosines[k], a.cosines[k+1], fraction)
	secants := 1 / (muSun * muView)
	c.muSun = muSun
	c.airMass = (muSun + muView) * secants
	c.glint = a.sea.Glint(muSun, muView, -muSun*muView-sines*cosAzimuth)

	i, s = cell(g.sunZenith)
	j, v = cell(g.viewZenith)
	var weights stencil
	cos1, cos2 := float32(cosAzimuth), float32(2*cosAzimuth*cosAzimuth-1)
	for corner, weight := range [...]float64{(1 - s) * (1 - v), (1 - s) * v, s * (1 - v), s * v} {
		weights[corner] = [...]float32{float32(weight), float32(weight) * cos1, float32(weight) * cos2}
	}
	var sum lanes
	blend(&sum, &weights, &a.rayleigh[i][j], &a.rayleigh[i][j+1], &a.rayleigh[i+1][j], &a.rayleigh[i+1][j+1])
	for band, x := range &sum {
		c.rayleigh[band] = secants * float64(x)
	}
}

// oxygen returns the transmittance of oxygen in band 7 for light that the air
// scatters, and for light from lower down (Ding and Gordon 1995, as NASA fits them).
func oxygen(airMass float64) (high, low float64) {
	m := min(airMass, 6.6) // where the fits turn back
	high = 1 / (1 + math.Exp(math.Ln10*(-1.3491+0.1155*m-0.0070218*m*m)))
	low = 1 / (1 + math.Exp(math.Ln10*(-1.0796+0.090481*m-0.0068452*m*m)))
	return high, low
}
