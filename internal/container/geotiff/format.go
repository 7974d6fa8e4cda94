package geotiff

// Field types of TIFF.
const (
	typeASCII  = 2
	typeShort  = 3
	typeLong   = 4
	typeDouble = 12
	typeLong8  = 16
)

// Tags of TIFF, GeoTIFF and GDAL.
const (
	tagNewSubfileType            = 254
	tagImageWidth                = 256
	tagImageLength               = 257
	tagBitsPerSample             = 258
	tagCompression               = 259
	tagPhotometricInterpretation = 262
	tagSamplesPerPixel           = 277
	tagPlanarConfiguration       = 284
	tagTileWidth                 = 322
	tagTileLength                = 323
	tagTileOffsets               = 324
	tagTileByteCounts            = 325
	tagExtraSamples              = 338
	tagSampleFormat              = 339
	tagModelPixelScale           = 33550
	tagModelTiepoint             = 33922
	tagModelTransformation       = 34264
	tagGeoKeyDirectory           = 34735
	tagGeoDoubleParams           = 34736
	tagGeoASCIIParams            = 34737
	tagGDALMetadata              = 42112
	tagGDALNoData                = 42113
)

// Values of tags.
const (
	subfileReducedImage   = 1
	compressionDeflate    = 8
	photometricMinIsBlack = 1
	photometricRGB        = 2
	planarContiguous      = 1
	planarSeparate        = 2
	sampleFormatUnsigned  = 1
	sampleFormatFloat     = 3
)

// GeoTIFF's keys.
const (
	keyGTModelType              = 1024
	keyGTRasterType             = 1025
	keyGTCitation               = 1026
	keyGeographicType           = 2048
	keyGeogCitation             = 2049
	keyGeogGeodeticDatum        = 2050
	keyGeogPrimeMeridian        = 2051
	keyGeogAngularUnits         = 2054
	keyGeogEllipsoid            = 2056
	keyGeogSemiMajorAxis        = 2057
	keyGeogSemiMinorAxis        = 2058
	keyGeogInvFlattening        = 2059
	keyProjectedCSType          = 3072
	keyPCSCitation              = 3073
	keyProjection               = 3074
	keyProjCoordTrans           = 3075
	keyProjLinearUnits          = 3076
	keyProjStdParallel1         = 3078
	keyProjStdParallel2         = 3079
	keyProjNatOriginLong        = 3080
	keyProjNatOriginLat         = 3081
	keyProjFalseEasting         = 3082
	keyProjFalseNorthing        = 3083
	keyProjFalseOriginLong      = 3084
	keyProjFalseOriginLat       = 3085
	keyProjFalseOriginEasting   = 3086
	keyProjFalseOriginNorthing  = 3087
	keyProjCenterLong           = 3088
	keyProjCenterLat            = 3089
	keyProjScaleAtNatOrigin     = 3092
	keyProjStraightVertPoleLong = 3095
)

// Values of keys.
const (
	modelProjected         = 1
	modelGeographic        = 2
	rasterPixelIsArea      = 1
	ctTransverseMercator   = 1
	ctMercator             = 7
	ctLambertConfConic     = 8
	ctLambertAzimEqualArea = 10
	ctPolarStereographic   = 15
	ctSinusoidal           = 24
	ctCylindricalEqualArea = 28
	pcsWGS84UTMNorth       = 32600 // plus the zone
	pcsWGS84UTMSouth       = 32700
	gcsWGS84               = 4326
	meridianGreenwich      = 8901
	unitMetre              = 9001
	unitDegree             = 9102
	userDefined            = 32767
)
