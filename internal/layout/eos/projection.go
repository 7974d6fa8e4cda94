package eos

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/octsconv/octsconv/mapproj"
)

// The places in GCTP's array of parameters.
const (
	parSemiMajor = iota
	parSemiMinor // or the square of the eccentricity, if it is below 1
	parFirst     // the first standard parallel, or a scale factor
	parSecond    // the second standard parallel
	parLongitude
	parLatitude
	parFalseEasting
	parFalseNorthing
	parCount
)

// kinds has the projections that are known, by GCTP's name.
var kinds = map[string]mapproj.Kind{
	"GEO":    mapproj.Equirectangular,
	"UTM":    mapproj.TransverseMercator,
	"TM":     mapproj.TransverseMercator,
	"LAMCC":  mapproj.LambertConic,
	"MERCAT": mapproj.Mercator,
	"PS":     mapproj.PolarStereographic,
	"LAMAZ":  mapproj.LambertAzimuthal,
	"SNSOID": mapproj.Sinusoidal,
	"CEA":    mapproj.CylindricalEqualArea,
	"BCEA":   mapproj.CylindricalEqualArea, // with its corners in degrees
}

// spheroids has the semi-major and semi-minor axis of each of GCTP's sphere codes, in metres.
var spheroids = [...][2]float64{
	{6378206.4, 6356583.8},       // Clarke 1866
	{6378249.145, 6356514.86955}, // Clarke 1880
	{6377397.155, 6356078.96284}, // Bessel
	{6378157.5, 6356772.2},       // International 1967
	{6378388, 6356911.94613},     // International 1909
	{6378135, 6356750.519915},    // WGS 72
	{6377276.3452, 6356075.4133}, // Everest
	{6378145, 6356759.769356},    // WGS 66
	{6378137, 6356752.31414},     // GRS 1980
	{6377563.396, 6356256.91},    // Airy
	{6377304.063, 6356103.039},   // modified Everest
	{6377340.189, 6356034.448},   // modified Airy
	{6378137, 6356752.314245},    // WGS 84
	{6378155, 6356773.3205},      // Southeast Asia
	{6378160, 6356774.719},       // Australian National
	{6378245, 6356863.0188},      // Krassovsky
	{6378270, 6356794.343479},    // Hough
	{6378166, 6356784.283666},    // Mercury 1960
	{6378150, 6356768.337303},    // modified Mercury 1968
	{6370997, 6370997},           // sphere
	{6371228, 6371228},           // the sphere of EASE-Grid
	{6371007.181, 6371007.181},   // the sphere of MODIS
}

// The sphere codes that have a part in the rules.
const (
	codeClarke = 0
	codeWGS84  = 12
	codeSphere = 19
	codeEASE   = 20
)

func projectionName(s *structure) string {
	return strings.TrimPrefix(strings.ToUpper(s.Text("Projection")), "GCTP_")
}

// degrees unpacks an angle that is written DDDMMMSSS.SS. It is NaN if that cannot be.
func degrees(packed float64) float64 {
	whole, rest := math.Modf(math.Abs(packed) / 1e6)
	rest = math.Round(rest*1e12) / 1e6
	minutes := math.Floor(rest / 1e3)
	seconds := rest - 1e3*minutes
	if whole > 360 || minutes > 60 || seconds > 60 {
		return math.NaN()
	}
	return math.Copysign(whole+minutes/60+seconds/3600, packed)
}

// projectionOf returns the projection that a grid states.
func (r *reader) projectionOf(s *structure) (mapproj.Projection, error) {
	name := projectionName(s)
	kind, known := kinds[name]
	switch {
	case name == "":
		return mapproj.Projection{}, errors.New("it names no projection")
	case !known:
		return mapproj.Projection{}, fmt.Errorf("its projection, %.40q, is not supported", s.Text("Projection"))
	case kind == mapproj.Equirectangular:
		return mapproj.Projection{Ellipsoid: mapproj.WGS84}, nil
	}
	var par [parCount]float64
	stated := s.Floats("ProjParams")
	if stated == nil && (s.List("ProjParams") != nil || name != "UTM" && name != "BCEA") {
		return mapproj.Projection{}, errors.New("its ProjParams are missing, or are not numbers")
	}
	copy(par[:], stated)
	if name == "UTM" {
		return r.utm(s, par)
	}
	ellipsoid, err := r.ellipsoidOf(s, par[parSemiMajor], par[parSemiMinor])
	if err != nil {
		return mapproj.Projection{}, err
	}
	p := mapproj.Projection{
		Kind:          kind,
		Ellipsoid:     ellipsoid,
		Lon0:          degrees(par[parLongitude]),
		FalseEasting:  par[parFalseEasting],
		FalseNorthing: par[parFalseNorthing],
	}
	for _, i := range []int{parLongitude, parLatitude} {
		if par[i] != 0 && math.Abs(par[i]) <= 360 {
			return p, fmt.Errorf("its ProjParams have the angle %g, which is not packed as degrees, minutes and "+
				"seconds", par[i])
		}
	}
	latitude := degrees(par[parLatitude])
	switch name {
	case "PS", "MERCAT", "CEA":
		p.Lat1 = latitude
	case "BCEA":
		p.Lat1 = cmp.Or(latitude, 30) // Behrmann's projection is true to scale there
	case "LAMAZ":
		p.Lat0 = latitude
	case "TM":
		p.Lat0 = latitude
		p.Scale = par[parFirst]
	case "LAMCC":
		p.Lat0 = latitude
		p.Lat1, p.Lat2 = degrees(par[parFirst]), degrees(par[parSecond])
	}
	return p, p.Validate()
}

// utm takes the zone from ZoneCode, which is negative in the south, or else from a point in it.
func (r *reader) utm(s *structure, par [parCount]float64) (mapproj.Projection, error) {
	zone, _ := s.Int("ZoneCode")
	south := zone < 0
	if lon, lat := degrees(par[0]), degrees(par[1]); zone == 0 && par[0] != 0 && math.Abs(lon) < 180 {
		zone = int((lon+180)/6) + 1
		south = lat < 0
	}
	zone = max(zone, -zone)
	if zone < 1 || zone > 60 {
		return mapproj.Projection{}, fmt.Errorf("its UTM zone is %d", zone)
	}
	ellipsoid, err := r.ellipsoidOf(s, 0, 0)
	return mapproj.UTM(ellipsoid, zone, south), err
}

// ellipsoidOf follows GCTP: a negative SphereCode leaves the figure to the first two parameters.
func (r *reader) ellipsoidOf(s *structure, major, minor float64) (mapproj.Ellipsoid, error) {
	code, stated := s.Int("SphereCode")
	name := projectionName(s)
	major, minor = math.Abs(major), math.Abs(minor)
	switch {
	case major > 0 && code == codeClarke && stated:
		// Writers that give the axes often leave the code at its default.
		r.file.Assume(fmt.Sprintf("The %v has SphereCode 0 and axes of its own; the axes are used.", s))
	case major > 0 && code <= 0:
	case name == "BCEA" && code <= 0:
		code, major = codeEASE, 0
	case code < 0 && (minor > 0 || name == "UTM"):
		code, major = codeClarke, 0
	case code < 0:
		code, major = codeSphere, 0
	case code >= len(spheroids):
		return mapproj.Ellipsoid{}, fmt.Errorf("its SphereCode, %d, is not known", code)
	default:
		major = 0
	}
	switch {
	case major == 0 && code == codeWGS84:
		return mapproj.WGS84, nil
	case major == 0:
		major, minor = spheroids[code][0], spheroids[code][1]
	case minor < 1:
		minor = major * math.Sqrt(1-minor)
	}
	if major < 6.3e6 || major > 6.4e6 || minor > major {
		return mapproj.Ellipsoid{}, fmt.Errorf("the Earth does not have its axes of %g and %g m", major, minor)
	}
	if minor == major {
		return mapproj.Ellipsoid{SemiMajor: major}, nil
	}
	return mapproj.Ellipsoid{SemiMajor: major, InverseFlattening: major / (major - minor)}, nil
}
