package mapproj

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	wktDegree = `ANGLEUNIT["degree",0.0174532925199433]`
	wktMetre  = `LENGTHUNIT["metre",1]`
)

// WKT returns a valid projection as a coordinate reference system in well-known
// text (ISO 19162:2019). Equirectangular on WGS 84 is EPSG:4326.
func (p Projection) WKT() string {
	name := "WGS 84"
	datum := "World Geodetic System 1984"
	id := `,ID["EPSG",4326]`
	if e := p.Ellipsoid; e != WGS84 {
		name = e.Name()
		datum = "Unknown based on " + name
		id = ""
	}
	base := fmt.Sprintf(`%q,DATUM[%q,ELLIPSOID[%q,%s,%s,%s]],PRIMEM["Greenwich",0,%s]`,
		name, datum, name, decimal(p.Ellipsoid.SemiMajor), decimal(p.Ellipsoid.InverseFlattening), wktMetre, wktDegree)

	var method string
	var parameters []string
	epsg := func(keyword, name, value string, code int) string {
		return fmt.Sprintf(`%s[%q,%sID["EPSG",%d]]`, keyword, name, value, code)
	}
	parameter := func(name string, code int, value float64, unit string) {
		parameters = append(parameters, epsg("PARAMETER", name, decimal(value)+","+unit+",", code))
	}
	switch p.Kind {
	case Equirectangular:
		return fmt.Sprintf(`GEOGCRS[%s,CS[ellipsoidal,2],AXIS["geodetic latitude (Lat)",north,ORDER[1],%s],`+
			`AXIS["geodetic longitude (Lon)",east,ORDER[2],%[2]s]%s]`, base, wktDegree, id)
	case Mercator:
		method = epsg("METHOD", "Mercator (variant B)", "", 9805)
		parameter("Latitude of 1st standard parallel", 8823, p.Lat1, wktDegree)
		parameter("Longitude of natural origin", 8802, p.Lon0, wktDegree)
	case LambertConic:
		method = epsg("METHOD", "Lambert Conic Conformal (2SP)", "", 9802)
		parameter("Latitude of false origin", 8821, p.Lat0, wktDegree)
		parameter("Longitude of false origin", 8822, p.Lon0, wktDegree)
		parameter("Latitude of 1st standard parallel", 8823, p.Lat1, wktDegree)
		parameter("Latitude of 2nd standard parallel", 8824, p.Lat2, wktDegree)
		parameter("Easting at false origin", 8826, p.FalseEasting, wktMetre)
		parameter("Northing at false origin", 8827, p.FalseNorthing, wktMetre)
	case PolarStereographic:
		method = epsg("METHOD", "Polar Stereographic (variant B)", "", 9829)
		parameter("Latitude of standard parallel", 8832, p.Lat1, wktDegree)
		parameter("Longitude of origin", 8833, p.Lon0, wktDegree)
	case Sinusoidal, Mollweide:
		method = fmt.Sprintf("METHOD[%q]", kindTitles[p.Kind]) // EPSG has neither
		parameter("Longitude of natural origin", 8802, p.Lon0, wktDegree)
	case LambertAzimuthal:
		method = epsg("METHOD", "Lambert Azimuthal Equal Area", "", 9820)
		parameter("Latitude of natural origin", 8801, p.Lat0, wktDegree)
		parameter("Longitude of natural origin", 8802, p.Lon0, wktDegree)
	case TransverseMercator:
		method = epsg("METHOD", "Transverse Mercator", "", 9807)
		parameter("Latitude of natural origin", 8801, p.Lat0, wktDegree)
		parameter("Longitude of natural origin", 8802, p.Lon0, wktDegree)
		parameter("Scale factor at natural origin", 8805, p.scaleFactor(), `SCALEUNIT["unity",1]`)
	case CylindricalEqualArea:
		method = epsg("METHOD", "Lambert Cylindrical Equal Area", "", 9835)
		parameter("Latitude of 1st standard parallel", 8823, p.Lat1, wktDegree)
		parameter("Longitude of natural origin", 8802, p.Lon0, wktDegree)
	default:
		return ""
	}
	if p.Kind != LambertConic {
		parameter("False easting", 8806, p.FalseEasting, wktMetre)
		parameter("False northing", 8807, p.FalseNorthing, wktMetre)
	}
	return fmt.Sprintf(`PROJCRS[%q,BASEGEOGCRS[%s%s],CONVERSION[%q,%s,%s],CS[Cartesian,2],`+
		`AXIS["(E)",east,ORDER[1],%s],AXIS["(N)",north,ORDER[2],%[7]s]]`,
		p.Name(), base, id, kindTitles[p.Kind], method, strings.Join(parameters, ","), wktMetre)
}

var kindTitles = map[Kind]string{
	Equirectangular:      "Equidistant Cylindrical",
	Mercator:             "Mercator",
	LambertConic:         "Lambert Conformal Conic",
	PolarStereographic:   "Polar Stereographic",
	Sinusoidal:           "Sinusoidal",
	LambertAzimuthal:     "Lambert Azimuthal Equal Area",
	Mollweide:            "Mollweide",
	TransverseMercator:   "Transverse Mercator",
	CylindricalEqualArea: "Cylindrical Equal Area",
}

// Name names the projection for people, as in "WGS 84 / Mercator" or "WGS 84 / UTM zone 54N".
func (p Projection) Name() string {
	title := kindTitles[p.Kind]
	if zone, south := p.UTMZone(); south {
		title = fmt.Sprintf("UTM zone %dS", zone)
	} else if zone != 0 {
		title = fmt.Sprintf("UTM zone %dN", zone)
	}
	return p.Ellipsoid.Name() + " / " + title
}

// decimal writes a number exactly and without an exponent.
func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
