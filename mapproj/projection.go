package mapproj

import (
	"cmp"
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
	Equirectangular      Kind = iota // x and y are longitude and latitude, in degrees
	Mercator                         // with a latitude of true scale
	LambertConic                     // conformal, with one or two standard parallels
	PolarStereographic               // north or south, with a latitude of true scale
	Sinusoidal                       // equal-area, as the tiles of MODIS are
	LambertAzimuthal                 // equal-area about any centre, as the polar EASE grids are
	Mollweide                        // equal-area, with the world in an ellipse
	TransverseMercator               // see [UTM]
	CylindricalEqualArea             // with a latitude of true scale, as the global EASE grids are
)

// Cylindrical reports whether parallels and meridians are straight and at right angles.
// Such a map repeats along x.
func (k Kind) Cylindrical() bool {
	return k == Equirectangular || k == Mercator || k == CylindricalEqualArea
}

var kindNames = []string{"eqc", "mercator", "lcc", "ps", "sinusoidal", "laea", "mollweide", "utm", "cea"}

// String returns eqc, mercator, lcc, ps, sinusoidal, laea, mollweide, utm or cea.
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

// Projection defines a map projection. A kind ignores the parameters it has no use for.
type Projection struct {
	Kind      Kind
	Ellipsoid Ellipsoid
	// Lon0 is the central meridian. For Equirectangular it moves no origin, and
	// only makes [Projector.Forward] give an x within Lon0±180.
	Lon0 float64
	// Lat0 is the latitude of the origin of LambertConic, LambertAzimuthal and TransverseMercator.
	Lat0 float64
	// Lat1 is the latitude of true scale, or the first standard parallel.
	// For PolarStereographic its sign picks the pole, and it may be ±90.
	Lat1 float64
	// Lat2 is the second standard parallel of LambertConic. For a cone that
	// touches along one parallel it equals Lat1.
	Lat2 float64
	// Scale is the scale along the central meridian of TransverseMercator. 0 means 1.
	Scale float64
	// FalseEasting and FalseNorthing are the x and y of the origin. Equirectangular has none.
	FalseEasting, FalseNorthing float64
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
	if !finite(p.FalseEasting, p.FalseNorthing) {
		return fmt.Errorf("the false easting %g and northing %g must be finite", p.FalseEasting, p.FalseNorthing)
	}
	switch p.Kind {
	case Equirectangular, Sinusoidal, LambertAzimuthal, Mollweide:
	case TransverseMercator:
		if !finite(p.Scale) || p.Scale < 0 {
			return fmt.Errorf("the scale factor %g must be positive", p.Scale)
		}
	case Mercator, CylindricalEqualArea:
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

// scaleFactor returns the scale along the central meridian of TransverseMercator.
func (p Projection) scaleFactor() float64 { return cmp.Or(p.Scale, 1) }
