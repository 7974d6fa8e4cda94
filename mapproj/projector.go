package mapproj

import (
	"math"

	"github.com/octsconv/octsconv/internal/base/globe"
)

// Projector is a [Projection] prepared for many points. It is safe for concurrent use.
type Projector struct {
	conformal
	kind Kind
	lon0 float64
	// origin is added to every point: the false easting and northing, and on a cone the offset of its pole.
	originX, originY float64
	// A polar stereographic map is a cone opened flat, so both put a parallel at
	// scale*exp(-cone*ψ) from the pole. In the south, cone and scale are negative.
	// For a cylinder cone is 0, and scale is x per radian.
	cone, scale float64
	// authalic serves CylindricalEqualArea.
	authalic authalic
	// curved is set for the kinds that are neither cylinders nor cones.
	curved formulas
}

// formulas are a projection about its own origin and central meridian. East is
// the longitude from that meridian. Both give NaN for a point that is not on the map.
type formulas interface {
	forward(lat, east float64) (x, y float64)
	inverse(x, y float64) (lat, east float64)
}

// Projector validates and prepares the projection.
func (p Projection) Projector() (*Projector, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	pr := &Projector{conformal: newConformal(p.Ellipsoid), kind: p.Kind, lon0: p.Lon0}
	if p.Kind != Equirectangular {
		pr.originX, pr.originY = p.FalseEasting, p.FalseNorthing
	}
	radius1 := p.Ellipsoid.parallelRadius(p.Lat1)
	switch p.Kind {
	case Equirectangular:
		pr.scale = degPerRad
	case Mercator:
		pr.scale = radius1
	case CylindricalEqualArea:
		pr.scale = radius1
		pr.authalic = newAuthalic(p.Ellipsoid)
	case LambertConic:
		psi1 := pr.isometric(p.Lat1)
		// Between parallels this close, the quotient below is mostly rounding error.
		if math.Abs(p.Lat1-p.Lat2) < 1e-4 {
			pr.cone, _ = sincos((p.Lat1 + p.Lat2) / 2)
		} else {
			pr.cone = math.Log(radius1/p.Ellipsoid.parallelRadius(p.Lat2)) / (pr.isometric(p.Lat2) - psi1)
		}
		pr.scale = radius1 / pr.cone * math.Exp(pr.cone*psi1)
		pr.originY += pr.scale * math.Exp(-pr.cone*pr.isometric(p.Lat0))
	case PolarStereographic:
		pr.cone = math.Copysign(1, p.Lat1)
		pr.scale = pr.cone * p.Ellipsoid.stereographicScale(math.Abs(p.Lat1))
	case Sinusoidal:
		pr.curved = &sinusoidal{p.Ellipsoid, newKruger(p.Ellipsoid)}
	case LambertAzimuthal:
		pr.curved = newAzimuthal(p.Ellipsoid, p.Lat0)
	case Mollweide:
		pr.curved = mollweide{p.Ellipsoid.SemiMajor}
	case TransverseMercator:
		k := newKruger(p.Ellipsoid)
		k.radius *= p.scaleFactor()
		_, y0 := k.forward(p.Lat0, 0)
		pr.originY -= y0
		pr.curved = k
	}
	return pr, nil
}

// Forward projects a position. It returns NaNs for one that has no place on the
// map, such as a pole in Mercator.
func (p *Projector) Forward(lat, lon float64) (x, y float64) {
	east := globe.Wrap(lon - p.lon0)
	switch {
	case !(math.Abs(lat) <= 90):
		return nan, nan
	case p.kind == Equirectangular:
		x, y = lon+360*math.Round((p.lon0+east-lon)/360), lat
	case p.kind == Mercator:
		x, y = p.scale*east*radPerDeg, p.scale*p.isometric(lat)
	case p.kind == CylindricalEqualArea:
		sin, _ := p.authalic.sincos(lat)
		x, y = p.scale*east*radPerDeg, sin*p.poleHeight()
	case p.curved != nil:
		x, y = p.curved.forward(lat, east)
	default:
		radius := p.scale * math.Exp(-p.cone*p.isometric(lat))
		sin, cos := sincos(p.cone * east)
		x, y = radius*sin, -radius*cos
	}
	if !finite(x, y) {
		return nan, nan
	}
	return x + p.originX, y + p.originY
}

// Inverse returns the position of a point of the map, or NaNs if it has none:
// past a pole, outside the outline of the world, or in the gap of LambertConic's
// unrolled cone. Cylindrical projections repeat along x.
func (p *Projector) Inverse(x, y float64) (lat, lon float64) {
	if p.curved != nil {
		lat, lon = p.curved.inverse(x-p.originX, y-p.originY)
		lon = globe.Wrap(p.lon0 + lon)
	} else {
		lat, lon = p.latitude(x, y), p.longitude(x, y)
	}
	if !finite(x, y, lat, lon) {
		return nan, nan
	}
	return lat, lon
}

func (p *Projector) cylindrical() bool { return p.kind.Cylindrical() }

// hasCut reports whether parallels are straight and end on the world's outline, which is the meridian of lon0±180.
func (p *Projector) hasCut() bool { return p.kind == Sinusoidal || p.kind == Mollweide }

// poleHeight returns how far a pole lies from the equator in CylindricalEqualArea.
func (p *Projector) poleHeight() float64 { return p.authalic.radius * p.authalic.radius / p.scale }

// period returns the distance along x at which a cylinder repeats.
func (p *Projector) period() float64 { return 360 * (p.scale * radPerDeg) }

// nearest returns the repetition of x that is nearest another x. Only a cylinder repeats.
func (p *Projector) nearest(x, to float64) float64 {
	if !p.cylindrical() {
		return x
	}
	return x - p.period()*math.Floor((x-to)/p.period()+0.5)
}

// roundingSlack, in degrees, keeps rounding from pushing the edge of the world off the map.
const roundingSlack = 1e-9

// upTo returns v within ±limit, or NaN if it lies outside by more than rounding.
func upTo(v, limit float64) float64 {
	if math.Abs(v) > limit*(1+roundingSlack/90) {
		return nan
	}
	return max(-limit, min(v, limit))
}

// latitude returns the latitude of a point on a cylinder or a cone.
func (p *Projector) latitude(x, y float64) float64 {
	x, y = x-p.originX, y-p.originY
	switch p.kind {
	case Equirectangular:
		return upTo(y, 90)
	case Mercator:
		return p.geodetic(y / p.scale)
	case CylindricalEqualArea:
		sin := upTo(y/p.poleHeight(), 1)
		return p.authalic.geodetic(sin, math.Sqrt((1-sin)*(1+sin)))
	}
	return p.geodetic(math.Log((x*x+y*y)/(p.scale*p.scale)) / (-2 * p.cone))
}

// longitude returns the longitude of a point on a cylinder or a cone.
func (p *Projector) longitude(x, y float64) float64 {
	if p.cylindrical() {
		return globe.Wrap(p.meridian(x))
	}
	east := p.bearing(x, y) / math.Abs(p.cone)
	if math.Abs(east) > 180+roundingSlack {
		return nan
	}
	return globe.Wrap(p.lon0 + east)
}

// meridian returns the longitude, not wrapped, of x on a cylinder.
func (p *Projector) meridian(x float64) float64 {
	if p.kind == Equirectangular {
		return x
	}
	return p.lon0 + (x-p.originX)/p.scale*degPerRad
}

// bearing returns the angle at a cone's pole from the central meridian eastward to a point.
func (p *Projector) bearing(x, y float64) float64 {
	if x == p.originX && y == p.originY {
		return 0
	}
	return atan2(x-p.originX, math.Copysign(1, p.cone)*(p.originY-y))
}
