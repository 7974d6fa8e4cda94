package geotiff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/octsconv/octsconv/mapproj"
)

// georeference returns the entries that place a valid grid on the Earth.
func georeference(g mapproj.Grid) []entry {
	keys := geoKeys{values: map[uint16][3]uint16{}}
	keys.short(keyGTRasterType, rasterPixelIsArea)
	isUTM := keys.utm(g.Projection)
	if !isUTM {
		keys.ellipsoid(g.Ellipsoid)
		keys.projection(g.Projection)
	}

	left, top := g.XY(-0.5, -0.5)
	if g.Rotation == 0 {
		scale := doubles(tagModelPixelScale, g.DX, g.DY, 0)
		return append(keys.entries(), scale, doubles(tagModelTiepoint, 0, 0, 0, left, top, 0))
	}
	g.X0, g.Y0 = 0, 0
	colX, colY := g.XY(0, 1)
	rowX, rowY := g.XY(1, 0)
	return append(keys.entries(), doubles(tagModelTransformation,
		colX, rowX, 0, left,
		colY, rowY, 0, top,
		0, 0, 0, 0,
		0, 0, 0, 1))
}

// geoKeys builds a GeoKey directory and the two tags that hold its longer values.
type geoKeys struct {
	values  map[uint16][3]uint16 // the tag that holds them, their count, and their index or the value itself
	doubles []float64
	texts   string
}

func (k *geoKeys) short(key, value uint16) { k.values[key] = [3]uint16{0, 1, value} }

func (k *geoKeys) double(key uint16, value float64) {
	k.values[key] = [3]uint16{tagGeoDoubleParams, 1, uint16(len(k.doubles))}
	k.doubles = append(k.doubles, value)
}

func (k *geoKeys) text(key uint16, value string) {
	k.values[key] = [3]uint16{tagGeoASCIIParams, uint16(len(value) + 1), uint16(len(k.texts))}
	k.texts += value + "|"
}

func (k *geoKeys) entries() []entry {
	directory := []uint16{1, 1, 0, uint16(len(k.values))}
	for _, key := range slices.Sorted(maps.Keys(k.values)) {
		value := k.values[key]
		directory = append(append(directory, key), value[:]...)
	}
	entries := []entry{shorts(tagGeoKeyDirectory, directory...), ascii(tagGeoASCIIParams, k.texts)}
	if len(k.doubles) > 0 {
		entries = append(entries, doubles(tagGeoDoubleParams, k.doubles...))
	}
	return entries
}

func (k *geoKeys) ellipsoid(e mapproj.Ellipsoid) {
	k.text(keyGeogCitation, e.Name())
	k.short(keyGeogAngularUnits, unitDegree)
	k.double(keyGeogSemiMajorAxis, e.SemiMajor)
	if e.InverseFlattening == 0 {
		k.double(keyGeogSemiMinorAxis, e.SemiMajor)
	} else {
		k.double(keyGeogInvFlattening, e.InverseFlattening)
	}
	if e == mapproj.WGS84 {
		k.short(keyGeographicType, gcsWGS84)
		return
	}
	k.short(keyGeographicType, userDefined)
	k.short(keyGeogGeodeticDatum, userDefined)
	k.short(keyGeogEllipsoid, userDefined)
	k.short(keyGeogPrimeMeridian, meridianGreenwich)
}

func (k *geoKeys) projection(p mapproj.Projection) {
	easting, northing := uint16(keyProjFalseEasting), uint16(keyProjFalseNorthing)
	switch p.Kind {
	case mapproj.Equirectangular:
		k.short(keyGTModelType, modelGeographic)
		return
	case mapproj.Mercator:
		k.short(keyProjCoordTrans, ctMercator)
		k.double(keyProjStdParallel1, p.Lat1)
		k.double(keyProjNatOriginLong, p.Lon0)
		k.double(keyProjNatOriginLat, 0)
	case mapproj.LambertConic:
		k.short(keyProjCoordTrans, ctLambertConfConic)
		k.double(keyProjStdParallel1, p.Lat1)
		k.double(keyProjStdParallel2, p.Lat2)
		k.double(keyProjFalseOriginLong, p.Lon0)
		k.double(keyProjFalseOriginLat, p.Lat0)
		easting, northing = keyProjFalseOriginEasting, keyProjFalseOriginNorthing
	case mapproj.PolarStereographic:
		// By libgeotiff's custom this "origin" is the latitude of true scale, and its sign picks the pole.
		k.short(keyProjCoordTrans, ctPolarStereographic)
		k.double(keyProjNatOriginLat, p.Lat1)
		k.double(keyProjStraightVertPoleLong, p.Lon0)
		k.double(keyProjScaleAtNatOrigin, 1)
	case mapproj.Sinusoidal:
		k.short(keyProjCoordTrans, ctSinusoidal)
		k.double(keyProjCenterLong, p.Lon0)
	case mapproj.LambertAzimuthal:
		k.short(keyProjCoordTrans, ctLambertAzimEqualArea)
		k.double(keyProjCenterLong, p.Lon0)
		k.double(keyProjCenterLat, p.Lat0)
	case mapproj.Mollweide:
		k.mollweide(p)
		return
	case mapproj.TransverseMercator:
		k.short(keyProjCoordTrans, ctTransverseMercator)
		k.double(keyProjNatOriginLong, p.Lon0)
		k.double(keyProjNatOriginLat, p.Lat0)
		k.double(keyProjScaleAtNatOrigin, cmp.Or(p.Scale, 1))
	case mapproj.CylindricalEqualArea:
		k.short(keyProjCoordTrans, ctCylindricalEqualArea)
		k.double(keyProjNatOriginLong, p.Lon0)
		k.double(keyProjStdParallel1, p.Lat1)
	}
	k.short(keyGTModelType, modelProjected)
	k.text(keyGTCitation, p.Name())
	k.short(keyProjectedCSType, userDefined)
	k.short(keyProjection, userDefined)
	k.short(keyProjLinearUnits, unitMetre)
	k.double(easting, p.FalseEasting)
	k.double(northing, p.FalseNorthing)
}

// utm gives a UTM zone on WGS 84 its EPSG code, and reports whether the projection is one.
func (k *geoKeys) utm(p mapproj.Projection) bool {
	zone, south := p.UTMZone()
	if zone == 0 || p.Ellipsoid != mapproj.WGS84 {
		return false
	}
	code := pcsWGS84UTMNorth + zone
	if south {
		code = pcsWGS84UTMSouth + zone
	}
	k.short(keyGTModelType, modelProjected)
	k.text(keyGTCitation, p.Name())
	k.short(keyProjectedCSType, uint16(code))
	return true
}

// mollweide writes a projection that GeoTIFF has no code for as GDAL and ArcGIS do: as ESRI's text, in a citation.
func (k *geoKeys) mollweide(p mapproj.Projection) {
	e := p.Ellipsoid
	system, datum, spheroid := "GCS_unknown", "D_unknown", "unknown"
	if e == mapproj.WGS84 {
		system, datum, spheroid = "GCS_WGS_1984", "D_WGS_1984", "WGS_1984"
	}
	k.short(keyGTModelType, userDefined)
	k.text(keyGTCitation, p.Name())
	k.text(keyPCSCitation, fmt.Sprintf(`ESRI PE String = PROJCS["Mollweide",GEOGCS[%q,DATUM[%q,SPHEROID[%q,%f,%.12f]],`+
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mollweide"],`+
		`PARAMETER["False_Easting",%f],PARAMETER["False_Northing",%f],PARAMETER["Central_Meridian",%.12f],`+
		`UNIT["Meter",1.0]]`,
		system, datum, spheroid, e.SemiMajor, e.InverseFlattening, p.FalseEasting, p.FalseNorthing, p.Lon0))
	k.short(keyProjLinearUnits, unitMetre)
}
