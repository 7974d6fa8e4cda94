package czcs

import "math"

// path is what depends on the zenith angle of one way through the atmosphere.
type path struct {
	cos, sin float64
	fresnel  spectrum // equation 7
	ozone    spectrum // transmittance
	diffuse  spectrum // transmittance of ozone and air
}

// Paths are tabulated, since their exponentials would cost most of the time.
// Up to 80 degrees, interpolation errs by less than a part in 100,000.
const (
	stepsPerDegree = 25
	maxZenith      = 88
)

// atmosphere is the sky of one scene.
type atmosphere struct {
	climate
	flux  spectrum
	paths []path
}

func newAtmosphere(c climate, flux spectrum) *atmosphere {
	a := &atmosphere{c, flux, make([]path, maxZenith*stepsPerDegree+2)}
	for i := range a.paths {
		p := &a.paths[i]
		p.sin, p.cos = math.Sincos(float64(i) / stepsPerDegree * math.Pi / 180)
		for band, m := range refraction {
			x := p.cos
			y := math.Sqrt(m*m+x*x-1) / m
			p.fresnel[band] = 1 - 2*x*y*m*(1/((x+m*y)*(x+m*y))+1/((m*x+y)*(m*x+y)))
			p.ozone[band] = math.Exp(-c.ozone[band] / x)
			p.diffuse[band] = math.Exp(-(c.rayleigh[band]/2 + c.ozone[band]) / x)
		}
	}
	return a
}

// path sets p for a zenith angle from 0 to maxZenith degrees.
func (a *atmosphere) path(p *path, zenith float64) {
	i := int(zenith * stepsPerDegree)
	below, above := &a.paths[i], &a.paths[i+1]
	f := zenith*stepsPerDegree - float64(i)
	between := func(x, y float64) float64 { return x + f*(y-x) }
	p.cos, p.sin = between(below.cos, above.cos), between(below.sin, above.sin)
	for band := range bands {
		p.fresnel[band] = between(below.fresnel[band], above.fresnel[band])
		p.ozone[band] = between(below.ozone[band], above.ozone[band])
		p.diffuse[band] = between(below.diffuse[band], above.diffuse[band])
	}
}

// observation is a pixel on its way through the correction.
type observation struct {
	// Given:
	total                                  spectrum
	sunZenith, viewZenith, relativeAzimuth float64 // degrees; azimuth 0 has the sun behind the sensor

	// Worked out by removeRayleigh:
	sun, view path
	residual  spectrum            // equation 11; at 670 nm, the aerosol radiance
	aerosol   [waterBands]float64 // equation 12 with epsilons of 1
}

// removeRayleigh applies equations 5 to 12.
func (a *atmosphere) removeRayleigh(o *observation) {
	a.path(&o.sun, o.sunZenith)
	a.path(&o.view, o.viewZenith)
	vertical := o.sun.cos * o.view.cos
	cosDirect := -vertical - o.sun.sin*o.view.sin*math.Cos(o.relativeAzimuth*(math.Pi/180))
	cosReflected := 2*vertical + cosDirect
	scale := 0.75 / (4 * math.Pi * o.view.cos)
	direct, reflected := scale*(1+cosDirect*cosDirect), scale*(1+cosReflected*cosReflected)
	var irradiance spectrum
	for band := range bands {
		irradiance[band] = a.flux[band] * o.sun.ozone[band] * o.view.ozone[band]
		phase := direct + (o.sun.fresnel[band]+o.view.fresnel[band])*reflected
		o.residual[band] = o.total[band] - irradiance[band]*a.rayleigh[band]*phase
	}
	perIrradiance := o.residual[b670] / irradiance[b670]
	for band := range waterBands {
		o.aerosol[band] = perIrradiance * irradiance[band]
	}
}

// toSubsurface returns the factor that takes a radiance at the sensor to beneath the surface (equation 21).
func (o *observation) toSubsurface(band int) float64 {
	return refraction[band] * refraction[band] / ((1 - o.view.fresnel[band]) * o.view.diffuse[band])
}

// epsilons returns those that the pixel would have as clear water (equations
// 13 to 18), and whether they pass the validity check.
func (o *observation) epsilons() (Epsilons, bool) {
	var e Epsilons
	for band := b520; band <= b550; band++ {
		water := clearRadiance[band] * o.sun.cos * o.sun.diffuse[band] * o.view.diffuse[band]
		e[band] = (o.residual[band] - water) / o.aerosol[band]
	}
	e[b443] = epsilon443(e[b520], e[b550])
	return e, o.residual[b670] > 0 && e[b443] <= 3 && e[b443] >= e[b520] && e[b520] >= e[b550] && e[b550] >= 1
}

// The powers to which equations 17 and 18 raise epsilon(520) and epsilon(550).
var (
	power520 = math.Log(670.0/443) / math.Log(670.0/520) / 2
	power550 = math.Log(670.0/443) / math.Log(670.0/550) / 2
)

func epsilon443(e520, e550 float64) float64 {
	return math.Exp(power520*math.Log(e520) + power550*math.Log(e550))
}
