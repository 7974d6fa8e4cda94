package mapproj

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/base/globe"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

var sphere = Ellipsoid{SemiMajor: 6371000}

// projections are keyed by PROJ's spelling of them.
var projections = parsePROJ(
	"+proj=merc +lon_0=140 +ellps=WGS84",
	"+proj=merc +lon_0=-170 +lat_ts=-35 +ellps=bessel +x_0=1000 +y_0=-2000",
	"+proj=merc +lat_ts=20 +R=6371000",
	"+proj=lcc +lon_0=135 +lat_0=20 +lat_1=20 +lat_2=50 +ellps=WGS84",
	"+proj=lcc +lon_0=175 +lat_0=-41 +lat_1=-60 +lat_2=-30 +ellps=GRS80 +x_0=3000000 +y_0=7000000",
	"+proj=lcc +lon_0=-10 +lat_0=40 +lat_1=40 +lat_2=40 +ellps=WGS84",
	"+proj=lcc +lon_0=-10 +lat_0=-25 +lat_1=-40 +lat_2=-40 +ellps=WGS84",
	"+proj=lcc +lon_0=60 +lat_0=0 +lat_1=-10 +lat_2=35 +R=6371000",
	"+proj=stere +lon_0=-45 +lat_0=90 +lat_ts=70 +ellps=WGS84",
	"+proj=stere +lon_0=160 +lat_0=-90 +lat_ts=-71 +ellps=WGS84 +x_0=2000000 +y_0=2000000",
	"+proj=stere +lon_0=10 +lat_0=90 +lat_ts=90 +ellps=WGS84",
	"+proj=stere +lon_0=-120 +lat_0=-90 +lat_ts=-90 +R=6371000",
	"+proj=longlat +ellps=WGS84",
	"+proj=longlat +R=6371000",
	"+proj=sinu +R=6371000",
	"+proj=sinu +lon_0=150 +ellps=WGS84 +x_0=100 +y_0=200",
	"+proj=laea +lat_0=90 +ellps=WGS84",
	"+proj=laea +lat_0=-90 +lon_0=30 +R=6371000",
	"+proj=laea +lon_0=-160 +ellps=WGS84",
	"+proj=laea +lat_0=52 +lon_0=10 +ellps=GRS80 +x_0=4321000 +y_0=3210000",
	"+proj=moll +lon_0=180 +ellps=WGS84",
	"+proj=moll +R=6371000 +x_0=5 +y_0=7",
	"+proj=tmerc +lon_0=141 +k=0.9996 +x_0=500000 +ellps=WGS84",
	"+proj=tmerc +lon_0=177 +k=0.9996 +x_0=500000 +y_0=10000000 +ellps=WGS84",
	"+proj=tmerc +lon_0=139.5 +lat_0=36 +k=0.9999 +ellps=bessel",
	"+proj=tmerc +lon_0=-20 +lat_0=-10 +k=1 +R=6371000",
	"+proj=cea +lat_ts=30 +ellps=WGS84",
	"+proj=cea +lat_ts=30 +lon_0=100 +R=6371000 +x_0=100 +y_0=200",
)

func parsePROJ(definitions ...string) map[string]Projection {
	kinds := []string{"longlat", "merc", "lcc", "stere", "sinu", "laea", "moll", "tmerc", "cea"}
	ellipsoids := map[string]Ellipsoid{"WGS84": WGS84, "GRS80": grs80, "bessel": bessel, "": sphere}
	all := map[string]Projection{}
	for _, definition := range definitions {
		texts, numbers := map[string]string{}, map[string]float64{}
		for term := range strings.FieldsSeq(definition) {
			name, text, _ := strings.Cut(term[1:], "=")
			texts[name] = text
			numbers[name], _ = strconv.ParseFloat(text, 64)
		}
		p := Projection{
			Kind: Kind(slices.Index(kinds, texts["proj"])), Ellipsoid: ellipsoids[texts["ellps"]],
			Lon0: numbers["lon_0"], Lat0: numbers["lat_0"],
			Lat1: numbers["lat_1"] + numbers["lat_ts"], Lat2: numbers["lat_2"],
			Scale: numbers["k"], FalseEasting: numbers["x_0"], FalseNorthing: numbers["y_0"],
		}
		if p.Kind == PolarStereographic {
			p.Lat0 = 0
		}
		all[definition] = p
	}
	return all
}

func mustProjector(t testing.TB, p Projection) *Projector {
	t.Helper()
	projector, err := p.Projector()
	if err != nil {
		t.Fatal(err)
	}
	return projector
}

// samples returns latitude, longitude, x and y of points all over a projection's part of the Earth.
func samples(t *testing.T, p Projection) (points [][4]float64) {
	projector, r := mustProjector(t, p), rand.New(rand.NewPCG(2, 1))
	for range 500 {
		lat, lon := 176*r.Float64()-88, 360*r.Float64()-180
		if p.Kind == TransverseMercator {
			lon = globe.Wrap(p.Lon0 + lon/4)
		} else if projector.cone != 0 {
			lat = math.Copysign(1, projector.cone) * (89.99 - 130*r.Float64())
		}
		x, y := projector.Forward(lat, lon)
		points = append(points, [4]float64{lat, lon, x, y})
	}
	return points
}

func cfAttributes(p Projection) (name string, attrs map[string][]float64) {
	name, list := p.CF()
	attrs = map[string][]float64{}
	for _, a := range list {
		attrs[a.Name] = a.Values
	}
	return name, attrs
}

// PROJ must find our coordinates from its own definition, from our WKT and from
// our CF attributes, the last both as pyproj and as GDAL's netCDF driver read them.
func TestPROJAgreesToAMillimetre(t *testing.T) {
	type description struct {
		PROJ, WKT, Name string
		CF              map[string][]float64
		Points          [][4]float64
	}
	var all []description
	for text, p := range projections {
		name, attrs := cfAttributes(p)
		all = append(all, description{text, p.WKT(), name, attrs, samples(t, p)})
	}
	text, err := json.Marshal(all)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "projections.json")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Log(testenv.Python(t, "pyproj osgeo netCDF4", `
import json, sys
import netCDF4, numpy as np, pyproj
from osgeo import gdal, osr
gdal.UseExceptions()
def read_by_gdal(cf, geographic):
    path = sys.argv[1] + ".nc"
    with netCDF4.Dataset(path, "w") as nc:
        for axis, name, units in ("y", "latitude", "degrees_north"), ("x", "longitude", "degrees_east"):
            nc.createDimension(axis, 3)
            v = nc.createVariable(axis, "f8", axis)
            v[:] = 1, 2, 3
            v.standard_name, v.units = (name, units) if geographic else (f"projection_{axis}_coordinate", "m")
        nc.createVariable("crs", "i4").setncatts(cf)
        nc.createVariable("data", "f4", ("y", "x")).grid_mapping = "crs"
    return pyproj.CRS(gdal.Open(path).GetSpatialRef().ExportToWkt())
worst, wrong = 0, []
for d in json.load(open(sys.argv[1])):
    cf = {k: float(v[0]) if len(v) == 1 else [float(x) for x in v] for k, v in d["CF"].items()}
    cf["grid_mapping_name"] = d["Name"]
    if d["Name"] in ("mollweide", "sinusoidal"):  # GDAL knows neither by its attributes
        cf["crs_wkt"] = d["WKT"]
    lat, lon, x, y = np.array(d["Points"]).T
    own = pyproj.CRS(d["PROJ"])
    readers = {"PROJ": own, "WKT": pyproj.CRS(d["WKT"]),
               "WKT in GDAL": pyproj.CRS(osr.SpatialReference(d["WKT"]).ExportToWkt()),
               "CF": pyproj.CRS.from_cf(cf), "CF in GDAL": read_by_gdal(cf, own.is_geographic)}
    for reader, crs in readers.items():
        px, py = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(lon, lat)
        off = max(np.hypot(px - x, py - y).max(),
                  abs(crs.ellipsoid.semi_minor_metre - own.ellipsoid.semi_minor_metre))
        worst = max(worst, off)
        if not off < 1e-3:
            wrong.append((d["PROJ"], reader, off))
assert not wrong, wrong
print(f"worst difference {worst:.1e} m")
`, path))
}

// The worked examples of Snyder, Map Projections: A Working Manual, on Clarke's ellipsoid of 1866.
func TestWorkedExamples(t *testing.T) {
	clarke := Ellipsoid{6378206.4, 294.9786982}
	for _, c := range []struct {
		Projection
		lat, lon, x, y float64
	}{
		{Projection{Kind: Mercator, Ellipsoid: clarke, Lon0: -180}, 35, -75, 11688673.7, 4139145.7},
		{
			Projection{Kind: LambertConic, Ellipsoid: clarke, Lon0: -96, Lat0: 23, Lat1: 33, Lat2: 45}, 35, -75,
			1894410.9, 1564649.5,
		},
		{
			Projection{Kind: PolarStereographic, Ellipsoid: Ellipsoid{6378388, 297}, Lon0: -100, Lat1: -71}, -75,
			150, -1540033.6, -560526.4,
		},
	} {
		if x, y := mustProjector(t, c.Projection).Forward(c.lat, c.lon); !near(x, c.x, 0.15) || !near(y, c.y, 0.15) {
			t.Errorf("%v: got %.1f, %.1f, want %.1f, %.1f", c.Kind, x, y, c.x, c.y)
		}
	}
}

func TestInverseUndoesForward(t *testing.T) {
	for name, p := range projections {
		projector := mustProjector(t, p)
		for _, point := range samples(t, p) {
			lat, lon := projector.Inverse(point[2], point[3])
			if off := Distance(lat, lon, point[0], point[1]); !(off < 1e-3) || math.Abs(lon) > 180 {
				t.Fatalf("%s: %v comes back as %v, %v, %g m away", name, point, lat, lon, off)
			}
		}
	}
}

func TestPointsOffTheMap(t *testing.T) {
	mercator := mustProjector(t, Projection{Kind: Mercator, Ellipsoid: WGS84})
	lcc := mustProjector(t, Projection{Kind: LambertConic, Ellipsoid: WGS84, Lat0: 20, Lat1: 20, Lat2: 50})
	south := mustProjector(t, Projection{Kind: PolarStereographic, Ellipsoid: WGS84, Lat1: -71})
	eqc := mustProjector(t, Projection{Ellipsoid: WGS84})
	plain := func(k Kind) *Projector { return mustProjector(t, Projection{Kind: k, Ellipsoid: WGS84}) }
	pair := func(a, b float64) [2]float64 { return [2]float64{a, b} }
	for name, got := range map[string][2]float64{
		"a pole in Mercator":   pair(mercator.Forward(90, 0)),
		"the far pole":         pair(south.Forward(90, 0)),
		"outside the ellipse":  pair(plain(Mollweide).Inverse(1.7e7, 8e6)),
		"outside the sine":     pair(plain(Sinusoidal).Inverse(1.7e7, 8e6)),
		"outside the disc":     pair(plain(LambertAzimuthal).Inverse(1e7, 1e7)),
		"the antipode":         pair(plain(LambertAzimuthal).Forward(0, 180)),
		"far from the zone":    pair(plain(TransverseMercator).Forward(0, 89)),
		"above the cylinder":   pair(plain(CylindricalEqualArea).Inverse(0, 7e6)),
		"past a pole":          pair(lcc.Forward(91, 0)),
		"no longitude":         pair(eqc.Forward(0, nan)),
		"the cone's gap":       pair(lcc.Inverse(0, 3e7)),
		"above the north edge": pair(eqc.Inverse(0, 90.1)),
	} {
		if !math.IsNaN(got[0]) || !math.IsNaN(got[1]) {
			t.Errorf("%s: got %v, want NaNs", name, got)
		}
	}
	if lat, _ := south.Inverse(south.Forward(-90, 30)); lat != -90 {
		t.Errorf("the south pole comes back at latitude %v", lat)
	}
}

func TestValidateRefuses(t *testing.T) {
	for want, p := range map[string]Projection{
		"semi-major axis":             {Kind: Mercator},
		"inverse flattening":          {Ellipsoid: Ellipsoid{6378137, 0.003}},
		"central meridian NaN":        {Kind: Mercator, Ellipsoid: WGS84, Lon0: nan},
		"latitude 91":                 {Kind: Mercator, Ellipsoid: WGS84, Lat1: 91},
		"true scale cannot be a pole": {Kind: Mercator, Ellipsoid: WGS84, Lat1: 90},
		"use ps":                      {Kind: LambertConic, Ellipsoid: WGS84, Lat1: 60, Lat2: 90},
		"use mercator":                {Kind: LambertConic, Ellipsoid: WGS84, Lat1: -30, Lat2: 30},
		"the cone opens towards":      {Kind: LambertConic, Ellipsoid: WGS84, Lat0: -90, Lat1: 20, Lat2: 50},
		"picks the pole":              {Kind: PolarStereographic, Ellipsoid: WGS84},
		"no such kind":                {Kind: 99, Ellipsoid: WGS84},
	} {
		wantError(t, p.Validate(), want)
	}
	_, err := ParseKind("robinson")
	wantError(t, err, "eqc, mercator, lcc, ps")
}

func TestFromCF(t *testing.T) {
	for _, want := range projections {
		name, attrs := cfAttributes(want)
		if got, err := FromCF(name, func(a string) []float64 { return attrs[a] }); got != want || err != nil {
			t.Errorf("%+v comes back as %+v, %v", want, got, err)
		}
	}
	for attr, values := range map[string][]float64{
		"false_easting": {5e5, 1}, "scale_factor_at_projection_origin": {0.994}, "longitude_of_prime_meridian": {2.3},
		"standard_parallel": nil, "latitude_of_projection_origin": {90}, "semi_major_axis": {1, 2},
	} {
		name, attrs := cfAttributes(Projection{Kind: PolarStereographic, Ellipsoid: WGS84, Lat1: -71})
		attrs[attr] = values
		_, err := FromCF(name, func(a string) []float64 { return attrs[a] })
		wantError(t, err, attr)
	}
	_, err := FromCF("geostationary", nil)
	wantError(t, err, "not supported")
}

// EPSG's worked example of the polar stereographic projection with a scale factor (UPS North).
func TestScaleFactorStandsForAParallel(t *testing.T) {
	attrs := map[string][]float64{
		"latitude_of_projection_origin": {90}, "straight_vertical_longitude_from_pole": {0},
		"scale_factor_at_projection_origin": {0.994}, "false_easting": {2e6}, "false_northing": {2e6},
	}
	p, err := FromCF("polar_stereographic", func(a string) []float64 { return attrs[a] })
	if err != nil {
		t.Fatal(err)
	}
	if x, y := mustProjector(t, p).Forward(73, 44); !near(x, 3320416.75, 0.01) || !near(y, 632668.43, 0.01) {
		t.Errorf("got %.2f, %.2f", x, y)
	}
}
