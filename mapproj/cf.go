package mapproj

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Attribute is a numeric attribute of a CF grid mapping.
type Attribute struct {
	Name   string
	Values []float64
}

var cfNames = []string{
	"latitude_longitude", "mercator", "lambert_conformal_conic", "polar_stereographic",
	"sinusoidal", "lambert_azimuthal_equal_area", "mollweide", "transverse_mercator", "lambert_cylindrical_equal_area",
}

// CF returns the grid_mapping_name and the numeric attributes that describe a
// valid projection under the CF conventions. They do not define "mollweide", which
// other programs read from [Projection.WKT].
func (p Projection) CF() (name string, attrs []Attribute) {
	add := func(name string, values ...float64) { attrs = append(attrs, Attribute{name, values}) }
	switch p.Kind {
	case Equirectangular:
	case Mercator:
		add("longitude_of_projection_origin", p.Lon0)
		add("standard_parallel", p.Lat1)
	case LambertConic:
		add("longitude_of_central_meridian", p.Lon0)
		add("latitude_of_projection_origin", p.Lat0)
		// Given one parallel, GDAL and PROJ take it for the origin as well.
		if tangent := p.Lat1 == p.Lat2; tangent && p.Lat0 == p.Lat1 {
			add("standard_parallel", p.Lat1)
		} else {
			add("standard_parallel", p.Lat1, p.Lat2)
		}
	case PolarStereographic:
		add("straight_vertical_longitude_from_pole", p.Lon0)
		add("latitude_of_projection_origin", math.Copysign(90, p.Lat1))
		add("standard_parallel", p.Lat1)
	case Sinusoidal, Mollweide:
		// CF names the first, and GDAL reads the second.
		add("longitude_of_projection_origin", p.Lon0)
		add("longitude_of_central_meridian", p.Lon0)
	case LambertAzimuthal:
		add("longitude_of_projection_origin", p.Lon0)
		add("latitude_of_projection_origin", p.Lat0)
	case TransverseMercator:
		add("longitude_of_central_meridian", p.Lon0)
		add("latitude_of_projection_origin", p.Lat0)
		add("scale_factor_at_central_meridian", p.scaleFactor())
	case CylindricalEqualArea:
		add("longitude_of_central_meridian", p.Lon0)
		add("standard_parallel", p.Lat1)
	default:
		return "", nil
	}
	if p.Kind != Equirectangular {
		add("false_easting", p.FalseEasting)
		add("false_northing", p.FalseNorthing)
	}
	if p.Ellipsoid.InverseFlattening == 0 {
		add("earth_radius", p.Ellipsoid.SemiMajor)
	} else {
		add("semi_major_axis", p.Ellipsoid.SemiMajor)
		add("inverse_flattening", p.Ellipsoid.InverseFlattening)
	}
	add("longitude_of_prime_meridian", 0)
	return cfNames[p.Kind], attrs
}

// FromCF is the inverse of [Projection.CF]. Lookup returns the values of an
// attribute, or none if it is absent. A mapping that states no ellipsoid is on
// WGS 84. The false easting and northing are taken as they stand: a caller whose axes
// are not in metres scales them alike. A mapping that a Projection cannot express is an error.
func FromCF(name string, lookup func(attr string) []float64) (Projection, error) {
	kind := slices.Index(cfNames, name)
	if kind < 0 {
		return Projection{}, fmt.Errorf("grid mapping %q is not supported, only %s", name, strings.Join(cfNames, ", "))
	}
	r := cfReader{lookup: lookup}
	p := Projection{Kind: Kind(kind), Ellipsoid: r.ellipsoid()}
	r.parameters(&p)
	r.only("longitude_of_prime_meridian", 0)
	if r.err == nil {
		r.err = p.validate()
	}
	if r.err != nil {
		return Projection{}, fmt.Errorf("grid mapping %q: %w", name, r.err)
	}
	return p, nil
}

// parameters reads what the kind of p needs.
func (r *cfReader) parameters(p *Projection) {
	const (
		origin   = "longitude_of_projection_origin"
		meridian = "longitude_of_central_meridian"
		latitude = "latitude_of_projection_origin"
	)
	switch p.Kind {
	case Equirectangular:
		r.only("false_easting", 0)
		r.only("false_northing", 0)
	case Mercator, CylindricalEqualArea:
		p.Lon0 = r.need(origin, meridian)
		p.Lat1 = r.trueScale(0, 90, func(lat float64) float64 {
			return p.Ellipsoid.parallelRadius(lat) / p.Ellipsoid.SemiMajor
		})
	case LambertConic:
		p.Lon0 = r.need(meridian)
		p.Lat0 = r.need(latitude)
		if parallels := r.lookup("standard_parallel"); len(parallels) == 2 {
			p.Lat1, p.Lat2 = parallels[0], parallels[1]
		} else {
			p.Lat1 = r.need("standard_parallel")
			p.Lat2 = p.Lat1
		}
		r.only(cfScale, 1)
	case PolarStereographic:
		pole := r.need(latitude)
		p.Lon0 = r.need("straight_vertical_longitude_from_pole", origin)
		p.Lat1 = r.trueScale(pole, 0, func(lat float64) float64 {
			return p.Ellipsoid.stereographicScale(math.Abs(lat)) / p.Ellipsoid.stereographicScale(90)
		})
		if pole != math.Copysign(90, p.Lat1) {
			r.fail("%s is %g, not the pole on the side of the standard parallel %g", latitude, pole, p.Lat1)
		}
	case Sinusoidal, Mollweide:
		p.Lon0 = r.need(origin, meridian)
	case LambertAzimuthal:
		p.Lon0 = r.need(origin)
		p.Lat0 = r.need(latitude)
	case TransverseMercator:
		p.Lon0 = r.need(meridian, origin)
		p.Lat0 = r.need(latitude)
		p.Scale = r.need("scale_factor_at_central_meridian", cfScale)
	}
	if r.has("false_easting") {
		p.FalseEasting = r.need("false_easting")
	}
	if r.has("false_northing") {
		p.FalseNorthing = r.need("false_northing")
	}
}

const cfScale = "scale_factor_at_projection_origin"

// cfReader reads the attributes of a grid mapping and keeps the first error.
type cfReader struct {
	lookup func(attr string) []float64
	err    error
}

func (r *cfReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

func (r *cfReader) has(name string) bool { return len(r.lookup(name)) > 0 }

// need returns the one value of an attribute that may go by several names.
func (r *cfReader) need(names ...string) float64 {
	for _, name := range names {
		if values := r.lookup(name); len(values) > 0 {
			if len(values) > 1 {
				r.fail("%s has too many values (%d)", name, len(values))
			}
			return values[0]
		}
	}
	r.fail("%s is missing", names[0])
	return 0
}

// only refuses any value of an optional attribute but the neutral one.
func (r *cfReader) only(name string, neutral float64) {
	if r.has(name) && r.need(name) != neutral {
		r.fail("%s is %g, and only %g is supported", name, r.need(name), neutral)
	}
}

// trueScale returns the standard parallel. A scale factor at the origin can stand for it: scaleAtOrigin
// gives that factor for a standard parallel, and falls from 1 at the latitude origin towards the latitude far.
func (r *cfReader) trueScale(origin, far float64, scaleAtOrigin func(lat float64) float64) float64 {
	if r.has("standard_parallel") || !r.has(cfScale) {
		lat := r.need("standard_parallel")
		if r.has(cfScale) && r.need(cfScale) != 1 && !(math.Abs(r.need(cfScale)-scaleAtOrigin(lat)) < 1e-6) {
			r.fail("%s is %g, which contradicts the standard parallel %g", cfScale, r.need(cfScale), lat)
		}
		return lat
	}
	scale := r.need(cfScale)
	if scale == 1 {
		return origin
	}
	if !(scale < 1 && scale > scaleAtOrigin(far)) {
		r.fail("%s is %g, so that no parallel is true to scale", cfScale, scale)
	}
	for range 60 {
		if middle := (origin + far) / 2; scaleAtOrigin(middle) > scale {
			origin = middle
		} else {
			far = middle
		}
	}
	return origin
}

func (r *cfReader) ellipsoid() Ellipsoid {
	switch {
	case r.has("inverse_flattening"):
		return Ellipsoid{r.need("semi_major_axis"), r.need("inverse_flattening")}
	case r.has("semi_minor_axis"):
		a, b := r.need("semi_major_axis"), r.need("semi_minor_axis")
		if a == b {
			return Ellipsoid{SemiMajor: a}
		}
		return Ellipsoid{a, a / (a - b)}
	case r.has("earth_radius"), r.has("semi_major_axis"):
		return Ellipsoid{SemiMajor: r.need("earth_radius", "semi_major_axis")}
	}
	return WGS84
}
