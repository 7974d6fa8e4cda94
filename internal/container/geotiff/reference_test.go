package geotiff

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/mapproj"
)

// around returns a grid of 601 by 523 cells with a position in its middle.
func around(t *testing.T, p mapproj.Projection, lat, lon, step float64) mapproj.Grid {
	t.Helper()
	if p.Ellipsoid == (mapproj.Ellipsoid{}) {
		p.Ellipsoid = mapproj.WGS84
	}
	projector, err := p.Projector()
	if err != nil {
		t.Fatal(err)
	}
	x, y := projector.Forward(lat, lon)
	return mapproj.Grid{
		Projection: p,
		Cols:       601,
		Rows:       523,
		X0:         x - 300*step,
		Y0:         y + 261*0.8*step,
		DX:         step,
		DY:         0.8 * step,
	}
}

func grids(t *testing.T) map[string]mapproj.Grid {
	type p = mapproj.Projection
	const mercator, lcc, ps = mapproj.Mercator, mapproj.LambertConic, mapproj.PolarStereographic
	sphere := mapproj.Ellipsoid{SemiMajor: 6371000}
	bessel := mapproj.Ellipsoid{SemiMajor: 6377397.155, InverseFlattening: 299.1528128}
	rotated := around(t, p{Kind: mercator, Lon0: 140}, 35, 143, 1400)
	rotated.Rotation = 12
	tangent := p{Kind: lcc, Lon0: 135, Lat0: 25, Lat1: 40, Lat2: 40, Ellipsoid: bessel}
	europe := p{Kind: mapproj.LambertAzimuthal, Lon0: 10, Lat0: 52, FalseEasting: 4321e3, FalseNorthing: 3210e3}
	return map[string]mapproj.Grid{
		"global":               globalGrid(720, 360),
		"eqc over date line":   around(t, p{Lon0: 180}, -20, 179, 0.05),
		"eqc on a sphere":      around(t, p{Ellipsoid: sphere}, 40, -30, 0.05),
		"mercator":             around(t, p{Kind: mercator, Lon0: 140}, 35, 143, 1400),
		"mercator, date line":  around(t, p{Kind: mercator, Lon0: 175, Lat1: -30}, -35, -179, 4000),
		"mercator on a sphere": around(t, p{Kind: mercator, Lon0: -60, Lat1: 20, Ellipsoid: sphere}, 30, -65, 4000),
		"rotated":              rotated,
		"lcc":                  around(t, p{Kind: lcc, Lon0: 135, Lat0: 30, Lat1: 20, Lat2: 50}, 38, 146, 1400),
		"lcc south, date line": around(t, p{Kind: lcc, Lon0: -170, Lat0: -45, Lat1: -30, Lat2: -60}, -42, 179, 4000),
		"lcc tangent, Bessel":  around(t, tangent, 38, 146, 1400),
		"ps north":             around(t, p{Kind: ps, Lon0: -45, Lat1: 70}, 88, 10, 9000),
		"ps north, true at 90": around(t, p{Kind: ps, Lon0: 100, Lat1: 90}, 80, 10, 9000),
		"ps south":             around(t, p{Kind: ps, Lon0: 160, Lat1: -71}, -66, 179, 1400),
		"ps south, true at 90": around(t, p{Kind: ps, Lat1: -90, Ellipsoid: sphere}, -89, 30, 9000),
		"sinusoidal":           around(t, p{Kind: mapproj.Sinusoidal, Lon0: 20, Ellipsoid: sphere}, 40, 60, 1000),
		"laea":                 around(t, europe, 58, 20, 1000),
		"mollweide":            around(t, p{Kind: mapproj.Mollweide, Lon0: 150}, -30, 100, 4000),
		"utm":                  around(t, mapproj.UTM(mapproj.WGS84, 56, true), -34, 152, 500),
		"utm, Bessel":          around(t, mapproj.UTM(bessel, 54, false), 35, 140, 500),
		"cea":                  around(t, p{Kind: mapproj.CylindricalEqualArea, Lat1: 30}, 40, -30, 4000),
	}
}

func TestGDALFindsValuesByPosition(t *testing.T) {
	var paths []string
	for name, g := range grids(t) {
		path := saved(t, encoded(t, syntheticMap(g, numbered), Options{}))
		paths = append(paths, path)
		l, err := g.Locator()
		if err != nil {
			t.Fatal(err)
		}
		// Near the outer corners of the map, an error of a fiftieth of a cell is another cell or none.
		for _, c := range []struct {
			row, col int
			nudge    float64
		}{{0, 0, -0.48}, {g.Rows - 1, g.Cols - 1, 0.48}, {300, 17, 0.48}} {
			row, col := float64(c.row)+c.nudge, float64(c.col)+c.nudge
			lat, lon := l.Position(row, col)
			if g.Kind == mapproj.Equirectangular {
				lon, _ = g.XY(row, col)
			}
			got := testenv.Run(t, "gdallocationinfo", "-valonly", "-wgs84", path, fmt.Sprint(lon), fmt.Sprint(lat))
			if want := strconv.Itoa(int(numbered(c.row, c.col))); strings.TrimSpace(got) != want {
				t.Errorf("%s: at %g, %g GDAL finds %q, want %s", name, lat, lon, got, want)
			}
		}
	}
	checkCOG(t, paths...)
}

// checkCOG demands that GDAL opens the files without a warning, and validates them in full.
func checkCOG(t *testing.T, paths ...string) {
	t.Helper()
	testenv.Python(t, "osgeo osgeo_utils", `
import sys
from osgeo import gdal
from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate
complaints = []
gdal.PushErrorHandler(lambda level, number, text: complaints.append(text))
for path in sys.argv[1:]:
    assert "LAYOUT=COG" in gdal.Info(path, computeChecksum=True), path
    warnings, errors, _ = validate(path, full_check=True)
    assert not warnings + errors + complaints, (path, warnings, errors, complaints)
`, paths...)
}

func TestGDALReadsEveryValueAndOverview(t *testing.T) {
	var paths []string
	for _, size := range [][2]int{{1, 1}, {256, 256}, {257, 3}, {2, 700}, {1024, 512}, {1027, 773}} {
		m := syntheticMap(globalGrid(size[0], size[1]), numbered, cloudy, func(int, int) float32 { return noData })
		tiles := &spool{room: spoolMemory}
		l, err := prepare(t.Context(), m, Options{}, tiles)
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range []variant{classic, bigTIFF} {
			var file bytes.Buffer
			if err := l.write(t.Context(), &file, v, tiles); err != nil {
				t.Fatal(err)
			}
			paths = append(paths, saved(t, file.Bytes()))
		}
	}
	checkCOG(t, paths...)
	testenv.Python(t, "osgeo numpy", `
import sys
import numpy as np
from osgeo import gdal
gdal.UseExceptions()
def holder(fine, coarse):  # the coarse cell that holds the centre of each fine one
    return (2 * np.arange(fine) + 1) * coarse // (2 * fine)
for path in sys.argv[1:]:
    ds = gdal.Open(path)
    row, col = np.indices((ds.RasterYSize, ds.RasterXSize))
    holes = ((row * 7 + col * 13) % 5 == 0) | ((row // 9 + col // 14) % 3 == 0) | (row < 256) & (col < 256)
    cloudy = np.where(holes, np.nan, np.exp(np.sin(row / 31) + np.cos(col * row / 9000)))
    fields = row * 4096. + col, cloudy, row * np.nan
    assert ds.RasterCount == len(fields)
    for number, want in enumerate(fields, 1):
        band = ds.GetRasterBand(number)
        assert band.DataType == gdal.GDT_Float32 and np.isnan(band.GetNoDataValue())
        np.testing.assert_allclose(band.ReadAsArray(), want, rtol=1e-7, err_msg=path)
        seen, r, c, shape = ~np.isnan(want), row, col, want.shape
        for i in range(band.GetOverviewCount()):
            got = band.GetOverview(i).ReadAsArray()
            r, c, shape = holder(shape[0], got.shape[0])[r], holder(shape[1], got.shape[1])[c], got.shape
            cell = (r * shape[1] + c)[seen]
            with np.errstate(invalid="ignore"):
                mean = np.bincount(cell, want[seen], got.size) / np.bincount(cell, None, got.size)
            np.testing.assert_allclose(got.ravel(), mean, rtol=2e-7, err_msg=f"{path} overview {i}")
        assert max(shape) <= 256
`, paths...)
}

func TestGDALReadsMetadata(t *testing.T) {
	const awkward = `</Item><Item name="x">a &amp; b < "c" = 'd' µ`
	m := syntheticMap(globalGrid(8, 4), numbered, cloudy)
	m.Title, m.Platform, m.Sensor, m.Mask = awkward, "ADEOS", "OCTS", "CLDICE1 | (LAND1 & !COASTZ1)"
	m.Start = time.Date(1997, 4, 10, 4, 8, 28, 5e8, time.UTC)
	m.Period = binning.PeriodOf(binning.Month, m.Start, time.Monday)
	m.History, m.Assumptions = []string{"binned", "mapped"}, []string{"nul\x00 and \xff"}
	m.Attrs.Set(dataset.NumberAttr(`a="b": c`, float32(0.1), -2), dataset.TextAttr("source", "replaced"))
	m.Fields[1].Attrs.Set(dataset.NumberAttr("count", int64(1)<<60+1), dataset.NumberAttr("scale_factor", 2.0))
	path := saved(t, encoded(t, m, Options{Attrs: dataset.Attrs{dataset.TextAttr("source", "a test")}}))

	type items = map[string]map[string]string
	type band struct {
		Description, Unit string
		Metadata          items
	}
	type info struct {
		Metadata items
		Bands    []band
	}
	var got info
	if err := json.Unmarshal([]byte(testenv.Run(t, "gdalinfo", "-json", path)), &got); err != nil {
		t.Fatal(err)
	}
	want := info{items{
		"IMAGE_STRUCTURE": {"COMPRESSION": "DEFLATE", "INTERLEAVE": "BAND", "LAYOUT": "COG"},
		"": {
			"AREA_OR_POINT": "Area", "title": awkward, "platform": "ADEOS", "instrument": "OCTS", "mask": m.Mask,
			"time_coverage_start": "1997-04-10T04:08:28.500Z", "period": "month 1997-04-01 to 1997-04-30",
			"synthetic": "true: these are synthetic data, not observations", "history": "binned\nmapped",
			"assumptions": "nul\uFFFD and \uFFFD", "a__b___c": "0.1, -2", "source": "a test",
		},
	}, []band{
		{"chlor_a", "mg m^-3", items{"": {
			"long_name":     "Chlorophyll a concentration",
			"standard_name": "mass_concentration_of_chlorophyll_a_in_sea_water",
			"units":         "mg m^-3",
		}}},
		{"SST", "kelvin", items{"": {
			"long_name":     "Sea surface temperature",
			"standard_name": "sea_surface_temperature",
			"units":         "kelvin",
			"count":         "1152921504606846977",
		}}},
	}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
