package mapproj

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Kind is a family of projections.
type Kind uint8

// The kinds of projection.
const (
	Equirectangular    Kind = iota // x and y are longitude and latitude, in degrees
	Mercator                       // with a latitude of true scale
	LambertConic                   // conformal, with one or two standard parallels
	PolarStereographic             // north or south, with a latitude of true scale
)

var kindNames = []string{"eqc", "mercator", "lcc", "ps"}

// String returns eqc, mercator, lcc or ps.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return fmt.Sprintf("Kind(%d)", uint8(k))
	}
	return kindNames[k]
}

// ParseKind is the inverse of [Kind.String]. It ignores letter case.
func ParseKind(name string) (Kind, error) {
	i := slices.Index(kindNames, strings.ToLower(name))
	if i < 0 {
		return 0, fmt.Errorf("unknown projection %q: use one of %s", name, strings.Join(kindNames, ", "))
	}
	return Kind(i), nil
}

// Projection defines a map projection, without false easting or northing.
// A kind ignores the parameters it has no use for.
type Projection struct {
	Kind      Kind
	Ellipsoid Ellipsoid
	// Lon0 is the central meridian. For Equirectangular it moves no origin, and
	// only makes [Projector.Forward] give an x within Lon0±180.
	Lon0 float64
	// Lat0 is the latitude at which LambertConic has y = 0.
	Lat0 float64
	// Lat1 is the latitude of true scale, or the first standard parallel.
	// For PolarStereographic its sign picks the pole, and it may be ±90.
	Lat1 float64
	// Lat2 is the second standard parallel of LambertConic. For a cone that
	// touches along one parallel it equals Lat1.
	Lat2 float64
}

// Validate reports what, if anything, keeps p from defining a projection.
func (p Projection) Validate() error {
	if err := p.validate(); err != nil {
		return fmt.Errorf("projection %v: %w", p.Kind, err)
	}
	return nil
}

func (p Projection) validate() error {
	if err := p.Ellipsoid.validate(); err != nil {
		return err
	}
	if !(math.Abs(p.Lon0) <= 360) {
		return fmt.Errorf("the central meridian %g is outside -360..360", p.Lon0)
	}
	for _, lat := range []float64{p.Lat0, p.Lat1, p.Lat2} {
		if !(math.Abs(lat) <= 90) {
			return fmt.Errorf("the reference latitude %g is outside -90..90", lat)
		}
	}
	switch p.Kind {
	case Equirectangular:
	case Mercator:
		if math.Abs(p.Lat1) == 90 {
			return errors.New("the latitude of true scale cannot be a pole")
		}
	case LambertConic:
		switch {
		case math.Abs(p.Lat1) == 90 || math.Abs(p.Lat2) == 90:
			return errors.New("a standard parallel cannot be a pole: use ps")
		case math.Abs(p.Lat1+p.Lat2) < 1e-3:
			return fmt.Errorf(
				"the standard parallels %g and %g are symmetric about the equator and make no cone: use mercator",
				p.Lat1, p.Lat2,
			)
		case p.Lat0 == -math.Copysign(90, p.Lat1+p.Lat2):
			return errors.New("the origin cannot be the pole that the cone opens towards")
		}
	case PolarStereographic:
		if p.Lat1 == 0 {
			return errors.New("the latitude of true scale cannot be 0, since its sign picks the pole")
		}
	default:
		return errors.New("there is no such kind")
	}
	return nil
}

// Projector is a [Projection] prepared for many points. It is safe for concurrent use.
type Projector struct {
	conformal
	kind Kind
	lon0 float64
	// A polar stereographic map is a cone opened flat, so both put a parallel at
	// scale*exp(-cone*ψ) from the pole, which is at (0, poleY). In the south, cone
	// and scale are negative. For a cylinder cone is 0, and scale is x per radian.
	cone, scale, poleY float64
}

// Projector validates and prepares the projection.
func (p Projection) Projector() (*Projector, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	pr := &Projector{conformal: newConformal(p.Ellipsoid), kind: p.Kind, lon0: p.Lon0}
	radius1, psi1 := p.Ellipsoid.parallelRadius(p.Lat1), pr.isometric(p.Lat1)
	switch p.Kind {
	case Equirectangular:
		pr.scale = degPerRad
	case Mercator:
		pr.scale = radius1
	case LambertConic:
		// Between parallels this close, the quotient below is mostly rounding error.
		if math.Abs(p.Lat1-p.Lat2) < 1e-4 {
			pr.cone, _ = sincos((p.Lat1 + p.Lat2) / 2)
		} else {
			pr.cone = math.Log(radius1/p.Ellipsoid.parallelRadius(p.Lat2)) / (pr.isometric(p.Lat2) - psi1)
		}
		pr.scale = radius1 / pr.cone * math.Exp(pr.cone*psi1)
		pr.poleY = pr.scale * math.Exp(-pr.cone*pr.isometric(p.Lat0))
	case PolarStereographic:
		// This is radius1*exp(|psi1|), in a form that holds at the pole too.
		sin, _ := sincos(math.Abs(p.Lat1))
		e := pr.eccentricity
		pr.cone = math.Copysign(1, p.Lat1)
		pr.scale = pr.cone * p.Ellipsoid.SemiMajor * (1 + sin) / math.Sqrt(1-e*e*sin*sin) * math.Exp(-e*math.Atanh(e*sin))
	}
	return pr, nil
}

// Forward projects a position. It returns NaNs for one that has no place on the
// map, such as a pole in Mercator.
func (p *Projector) Forward(lat, lon float64) (x, y float64) {
	east := wrap(lon - p.lon0)
	switch {
	case !(math.Abs(lat) <= 90):
		return nan, nan
	case p.kind == Equirectangular:
		x, y = lon+360*math.Round((p.lon0+east-lon)/360), lat
	case p.kind == Mercator:
		x, y = p.scale*east*radPerDeg, p.scale*p.isometric(lat)
	default:
		radius := p.scale * math.Exp(-p.cone*p.isometric(lat))
		sin, cos := sincos(p.cone * east)
		x, y = radius*sin, p.poleY-radius*cos
	}
	if !finite(x, y) {
		return nan, nan
	}
	return x, y
}

// Inverse returns the position of a point of the map, or NaNs if it has none:
// past a pole in Equirectangular, or in the gap of LambertConic's unrolled cone.
// Equirectangular and Mercator repeat along x.
func (p *Projector) Inverse(x, y float64) (lat, lon float64) {
	lat, lon = p.latitude(x, y), p.longitude(x, y)
	if !finite(x, y, lat, lon) {
		return nan, nan
	}
	return lat, lon
}

func (p *Projector) cylindrical() bool { return p.cone == 0 }

// period returns the distance along x at which a cylinder repeats.
func (p *Projector) period() float64 { return 360 * (p.scale * radPerDeg) }

// nearest returns the repetition of x that is nearest another x. A cone does not repeat.
func (p *Projector) nearest(x, to float64) float64 {
	if !p.cylindrical() {
		return x
	}
	return x - p.period()*math.Floor((x-to)/p.period()+0.5)
}

// roundingSlack, in degrees, keeps rounding from pushing the edge of the world off the map.
const roundingSlack = 1e-9

func (p *Projector) latitude(x, y float64) float64 {
	switch p.kind {
	case Equirectangular:
		if math.Abs(y) > 90+roundingSlack {
			return nan
		}
		return max(-90, min(y, 90))
	case Mercator:
		return p.geodetic(y / p.scale)
	}
	y -= p.poleY
	return p.geodetic(math.Log((x*x+y*y)/(p.scale*p.scale)) / (-2 * p.cone))
}

func (p *Projector) longitude(x, y float64) float64 {
	if p.cylindrical() {
		return wrap(p.meridian(x))
	}
	east := p.bearing(x, y) / math.Abs(p.cone)
	if math.Abs(east) > 180+roundingSlack {
		return nan
	}
	return wrap(p.lon0 + east)
}

// meridian returns the longitude, not wrapped, of x on a cylinder.
func (p *Projector) meridian(x float64) float64 {
	if p.kind == Equirectangular {
		return x
	}
	return p.lon0 + x/p.scale*degPerRad
}

// bearing returns the angle at a cone's pole from the central meridian eastward to a point.
func (p *Projector) bearing(x, y float64) float64 {
	if x == 0 && y == p.poleY {
		return 0
	}
	return atan2(x, math.Copysign(1, p.cone)*(p.poleY-y))
}
