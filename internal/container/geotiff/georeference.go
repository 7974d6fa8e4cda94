package geotiff

import (
	"maps"
	"slices"

	"github.com/octsconv/octsconv/mapproj"
)

// georeference returns the entries that place a valid grid on the Earth.
func georeference(g mapproj.Grid) []entry {
	keys := geoKeys{values: map[uint16][3]uint16{}}
	keys.short(keyGTRasterType, rasterPixelIsArea)
	keys.ellipsoid(g.Ellipsoid)
	keys.projection(g.Projection)

	left, top := g.XY(-0.5, -0.5)
	if g.Rotation == 0 {
		return append(
			keys.entries(), doubles(tagModelPixelScale, g.DX, g.DY, 0), doubles(tagModelTiepoint, 0, 0, 0, left, top, 0),
		)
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
	return []entry{
		shorts(tagGeoKeyDirectory, directory...),
		doubles(tagGeoDoubleParams, k.doubles...),
		ascii(tagGeoASCIIParams, k.texts),
	}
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
	}
	k.short(keyGTModelType, modelProjected)
	k.text(keyGTCitation, p.Name())
	k.short(keyProjectedCSType, userDefined)
	k.short(keyProjection, userDefined)
	k.short(keyProjLinearUnits, unitMetre)
	k.double(easting, 0)
	k.double(northing, 0)
}
