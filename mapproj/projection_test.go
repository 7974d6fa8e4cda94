package mapproj

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

var sphere = Ellipsoid{SemiMajor: 6371000}

// projections are keyed by PROJ's spelling of them.
var projections = map[string]Projection{
	"+proj=merc +lon_0=140 +ellps=WGS84":                                 {Mercator, WGS84, 140, 0, 0, 0},
	"+proj=merc +lon_0=-170 +lat_ts=-35 +ellps=bessel":                   {Mercator, bessel, -170, 0, -35, 0},
	"+proj=merc +lat_ts=20 +R=6371000":                                   {Mercator, sphere, 0, 0, 20, 0},
	"+proj=lcc +lon_0=135 +lat_0=20 +lat_1=20 +lat_2=50 +ellps=WGS84":    {LambertConic, WGS84, 135, 20, 20, 50},
	"+proj=lcc +lon_0=175 +lat_0=-41 +lat_1=-60 +lat_2=-30 +ellps=GRS80": {LambertConic, grs80, 175, -41, -60, -30},
	"+proj=lcc +lon_0=-10 +lat_0=40 +lat_1=40 +lat_2=40 +ellps=WGS84":    {LambertConic, WGS84, -10, 40, 40, 40},
	"+proj=lcc +lon_0=-10 +lat_0=-25 +lat_1=-40 +lat_2=-40 +ellps=WGS84": {LambertConic, WGS84, -10, -25, -40, -40},
	"+proj=lcc +lon_0=60 +lat_0=0 +lat_1=-10 +lat_2=35 +R=6371000":       {LambertConic, sphere, 60, 0, -10, 35},
	"+proj=stere +lon_0=-45 +lat_0=90 +lat_ts=70 +ellps=WGS84":           {PolarStereographic, WGS84, -45, 0, 70, 0},
	"+proj=stere +lon_0=160 +lat_0=-90 +lat_ts=-71 +ellps=WGS84":         {PolarStereographic, WGS84, 160, 0, -71, 0},
	"+proj=stere +lon_0=10 +lat_0=90 +lat_ts=90 +ellps=WGS84":            {PolarStereographic, WGS84, 10, 0, 90, 0},
	"+proj=stere +lon_0=-120 +lat_0=-90 +lat_ts=-90 +R=6371000":          {PolarStereographic, sphere, -120, 0, -90, 0},
	"+proj=longlat +ellps=WGS84":                                         {Ellipsoid: WGS84},
	"+proj=longlat +R=6371000":                                           {Ellipsoid: sphere},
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
		if !projector.cylindrical() {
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
    cf = {k: float(v[0]) if len(v) == 1 else [float(x) for x in v] for k, v in d["CF"].items()} | {"grid_mapping_name": d["Name"]}
    lat, lon, x, y = np.array(d["Points"]).T
    own = pyproj.CRS(d["PROJ"])
    for reader, crs in {"PROJ": own, "WKT": pyproj.CRS(d["WKT"]), "WKT in GDAL": pyproj.CRS(osr.SpatialReference(d["WKT"]).ExportToWkt()),
                        "CF": pyproj.CRS.from_cf(cf), "CF in GDAL": read_by_gdal(cf, own.is_geographic)}.items():
        px, py = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(lon, lat)
        off = max(np.hypot(px - x, py - y).max(), abs(crs.ellipsoid.semi_minor_metre - own.ellipsoid.semi_minor_metre))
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
		{Projection{Mercator, clarke, -180, 0, 0, 0}, 35, -75, 11688673.7, 4139145.7},
		{Projection{LambertConic, clarke, -96, 23, 33, 45}, 35, -75, 1894410.9, 1564649.5},
		{Projection{PolarStereographic, Ellipsoid{6378388, 297}, -100, 0, -71, 0}, -75, 150, -1540033.6, -560526.4},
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
			if off := Distance(lat, lon, point[0], point[1]); !(off < 1e-4) || math.Abs(lon) > 180 {
				t.Fatalf("%s: %v comes back as %v, %v, %g m away", name, point, lat, lon, off)
			}
		}
	}
}

func TestPointsOffTheMap(t *testing.T) {
	mercator, lcc := mustProjector(t, Projection{Mercator, WGS84, 0, 0, 0, 0}), mustProjector(
		t, Projection{LambertConic, WGS84, 0, 20, 20, 50},
	)
	south, eqc := mustProjector(t, Projection{PolarStereographic, WGS84, 0, 0, -71, 0}), mustProjector(
		t, Projection{Ellipsoid: WGS84},
	)
	pair := func(a, b float64) [2]float64 { return [2]float64{a, b} }
	for name, got := range map[string][2]float64{
		"a pole in Mercator":   pair(mercator.Forward(90, 0)),
		"the far pole":         pair(south.Forward(90, 0)),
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
		"central meridian NaN":        {Mercator, WGS84, nan, 0, 0, 0},
		"latitude 91":                 {Mercator, WGS84, 0, 0, 91, 0},
		"true scale cannot be a pole": {Mercator, WGS84, 0, 0, 90, 0},
		"use ps":                      {LambertConic, WGS84, 0, 0, 60, 90},
		"use mercator":                {LambertConic, WGS84, 0, 0, -30, 30},
		"the cone opens towards":      {LambertConic, WGS84, 0, -90, 20, 50},
		"picks the pole":              {PolarStereographic, WGS84, 0, 0, 0, 0},
		"no such kind":                {9, WGS84, 0, 0, 0, 0},
	} {
		wantError(t, p.Validate(), want)
	}
	_, err := ParseKind("utm")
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
		"false_easting": {5e5}, "scale_factor_at_projection_origin": {0.994}, "longitude_of_prime_meridian": {2.3},
		"standard_parallel": nil, "latitude_of_projection_origin": {90}, "semi_major_axis": {1, 2},
	} {
		name, attrs := cfAttributes(Projection{PolarStereographic, WGS84, 0, 0, -71, 0})
		attrs[attr] = values
		_, err := FromCF(name, func(a string) []float64 { return attrs[a] })
		wantError(t, err, attr)
	}
	_, err := FromCF("transverse_mercator", nil)
	wantError(t, err, "not supported")
}
