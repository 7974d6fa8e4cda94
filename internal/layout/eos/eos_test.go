package eos_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/eos"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

const (
	grids  = "testdata/grids.hdf.gz"
	swaths = "testdata/swaths.hdf.gz"
)

func open(t *testing.T, path string) *convert.File {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

// converted writes all of a file under a name whose extension picks the format.
func converted(t *testing.T, path, name string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), name)
	if err := convert.Write(t.Context(), out, convert.WriteOptions{Verify: true}, open(t, path).Products...); err != nil {
		t.Fatal(err)
	}
	return out
}

func partNamed[P product.Product](t *testing.T, f *convert.File, name string) (none P) {
	t.Helper()
	for _, part := range product.Whole(f.Products).Parts {
		if p, ok := part.Product.(P); ok && part.Name == name {
			return p
		}
	}
	t.Fatalf("there is no part %q; the warnings are %q", name, f.Warnings())
	return none
}

func valueAt(t *testing.T, f *product.Field, line, pixel int) float64 {
	t.Helper()
	var x [1]float32
	if err := f.Read(x[:], product.Window{Line: line, Pixel: pixel, Lines: 1, Pixels: 1}); err != nil {
		t.Fatal(err)
	}
	return float64(x[0])
}

func all(t *testing.T, v *dataset.Variable) []float64 {
	t.Helper()
	values, err := dataset.ReadAll[float64](v)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func wantWarning(t *testing.T, f *convert.File, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(f.Warnings(), "\n"), text) {
		t.Errorf("no warning has %q: %q", text, f.Warnings())
	}
}

// truth returns the latitude, longitude and value of some cells of each grid.
func truth(t *testing.T) (points map[string][][3]float64) {
	t.Helper()
	text, err := os.ReadFile("testdata/grids.json")
	if err == nil {
		err = json.Unmarshal(text, &points)
	}
	if err != nil || len(points) != 17 {
		t.Fatalf("%d grids, %v", len(points), err)
	}
	return points
}

func TestGridsLieWherePROJAndTheLibraryPutThem(t *testing.T) {
	for _, path := range []string{grids, converted(t, grids, "grids.nc")} {
		f := open(t, path)
		wantWarning(t, f, `the grid "oblique" gets no positions: its projection, "GCTP_SOM", is not supported`)
		for name, points := range truth(t) {
			m := partNamed[*product.Map](t, f, name)
			if m.Period.Kind != binning.Month || m.Sensor != "MODIS" || len(m.Fields) != 3 {
				t.Fatalf("%s: %+v of %q with %v", name, m.Period, m.Sensor, product.Names(m.Fields))
			}
			for _, p := range points {
				row, col := m.Grid.Cell(p[0], p[1])
				line, pixel := int(math.Round(row)), int(math.Round(col))
				if !(math.Hypot(row-float64(line), col-float64(pixel)) < 1e-4) {
					t.Fatalf("%s: %v is at row %g, column %g", name, p, row, col)
				}
				for i, field := range m.Fields {
					if got, want := valueAt(t, field, line, pixel), p[2]+float64(100*i); got != want {
						t.Errorf("%s: %s is %g at %v, not %g", name, field.Name, got, p[:2], want)
					}
				}
			}
		}
	}
}

func TestTheNetCDFsOwnCoordinatesPlaceEachGrid(t *testing.T) {
	f := open(t, converted(t, grids, "grids.nc"))
	root := product.Whole(f.Products).Source
	for name, points := range truth(t) {
		v := root.Variable(partNamed[*product.Map](t, f, name).Fields[0].Name)
		values, width := all(t, v), v.Dims[1].Len
		position := func(i int) (lat, lon float64) {
			return all(t, root.Variable(v.Dims[0].Name))[i/width], all(t, root.Variable(v.Dims[1].Name))[i%width]
		}
		if names := strings.Fields(v.Attrs.Text("coordinates")); len(names) == 3 {
			lat, lon := root.Variable(names[1]), root.Variable(names[2])
			position = func(i int) (float64, float64) {
				if v.Dims[0] != lat.Dims[0] {
					i = i%width*v.Dims[0].Len + i/width
				}
				return all(t, lat)[i], all(t, lon)[i]
			}
		}
		for _, p := range points {
			if lat, lon := position(slices.Index(values, p[2])); !(mapproj.Distance(lat, lon, p[0], p[1]) < 3) {
				t.Errorf("%s: %g is at %g, %g, not %v", name, p[2], lat, lon, p[:2])
			}
		}
	}
}

func TestGDALPlacesTheNetCDF(t *testing.T) {
	const script = `
import json, sys
from osgeo import gdal, osr
for name, points in json.loads(sys.argv[2]).items():
    d = gdal.Open(f'NETCDF:"{sys.argv[1]}":{name}')
    crs = d.GetSpatialRef()
    degrees = crs.CloneGeogCS()
    degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    for lat, lon, value in points:
        x, y, _ = osr.CoordinateTransformation(degrees, crs).TransformPoint(lon, lat)
        col, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(d.GetGeoTransform()), x, y)
        assert abs(col % 1 - 0.5) < 1e-3 and abs(row % 1 - 0.5) < 1e-3, (name, row, col)
        assert d.ReadAsArray()[int(row), int(col)] == value, (name, lat, lon)
`
	f, byVariable := open(t, grids), map[string][][3]float64{}
	for name, points := range truth(t) {
		if name != "utm" && name != "dateline" { // GDAL neither transposes an array nor wraps a longitude
			byVariable[partNamed[*product.Map](t, f, name).Fields[0].Name] = points
		}
	}
	text, _ := json.Marshal(byVariable)
	testenv.Python(t, "osgeo", script, converted(t, grids, "grids.nc"), string(text))
}

func TestRealMODISTileAgreesWithGDAL(t *testing.T) {
	const field = "1 km 16 days NDVI"
	path := testenv.Shared(t, "data/real/hdf-eos/MOD13A2.A2016145.h18v04.006.2016166145124.hdf")
	m := open(t, path).Products[0].(*product.Map)
	source := fmt.Sprintf("HDF4_EOS:EOS_GRID:%q:MODIS_Grid_16DAY_1km_VI:%s", path, field)
	output := fmt.Sprintf("NETCDF:%q:%s", converted(t, path, "tile.nc"), field)
	for _, name := range []string{source, output} {
		text := testenv.Run(t, "gdallocationinfo", "-valonly", "-wgs84", name, "10.7", "49.6")
		count, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
		row, col := m.Grid.Cell(49.6, 10.7)
		got := valueAt(t, m.Field(field), int(math.Round(row)), int(math.Round(col)))
		if count != 8068 || math.Abs(got-0.8068) > 1e-6 {
			t.Errorf("GDAL reads %q from %s, and we %g", text, name, got)
		}
	}
}

func TestSwathsFollowTheirDimensionMaps(t *testing.T) {
	start := time.Date(2016, 5, 24, 9, 0, 0, 0, time.UTC)
	for _, path := range []string{swaths, converted(t, swaths, "swaths.nc")} {
		f := open(t, path)
		wantWarning(t, f, `the fields of the swath "misfit" along ["Track" "Scan"] get no positions`)
		for name, want := range map[string]struct {
			field    string
			widening float64
			last     time.Duration // the time of the last line
		}{
			"mod05":   {"fine", 1, 3 * time.Second},
			"merged":  {"second", 0, 4 * time.Second},
			"coarser": {"coarse", 0, 5 * time.Minute},
			"indexed": {"uneven", 0, 5 * time.Minute},
		} {
			s := partNamed[*product.Swath](t, f, name)
			if got := s.Times[s.Lines-1]; !got.Equal(start.Add(want.last)) {
				t.Errorf("%s: the last line is at %v", name, got)
			}
			if got := valueAt(t, s.Field(want.field), 3, 2); got != 302 {
				t.Errorf("%s: %s is %g", name, want.field, got)
			}
			lat, lon := make([]float32, s.Whole().Len()), make([]float32, s.Whole().Len())
			if err := s.Positions(lat, lon, s.Whole()); err != nil {
				t.Fatal(err)
			}
			for i := range lat {
				line, pixel := float64(i/s.Pixels), float64(i%s.Pixels)
				offCentre := (pixel - 677) / 677
				trueLat := 30 + 0.01*(line+want.widening*(math.Mod(line, 10)-4.5)*offCentre*offCentre)
				if miss := mapproj.Distance(float64(lat[i]), float64(lon[i]), trueLat, 179.9+0.01*pixel); !(miss < 30) {
					t.Fatalf("%s: line %g, pixel %g is %g m off", name, line, pixel, miss)
				}
			}
		}
	}
}

func TestSwathFieldsNameTheirCoordinates(t *testing.T) {
	root := product.Whole(open(t, converted(t, swaths, "swaths.nc")).Products).Source
	for _, field := range []string{"fine", "coarse", "uneven"} {
		v := root.Variable(field)
		names := strings.Fields(v.Attrs.Text("coordinates"))
		if len(names) != 3 || root.Variable(names[0]).Dims[0] != v.Dims[0] {
			t.Fatalf("%s has the coordinates %q", field, names)
		}
		if lat := root.Variable(names[1]); !slices.Equal(lat.Dims, v.Dims) || math.Abs(all(t, lat)[0]-30) > 0.05 {
			t.Errorf("%s has %s along %v", field, lat.Name, lat.Dims)
		}
	}
}

func plain(t testing.TB, path string) *dataset.Group {
	t.Helper()
	data, err := os.ReadFile(path)
	if r, gzipErr := gzip.NewReader(bytes.NewReader(data)); err == nil && gzipErr == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		t.Fatal(err)
	}
	f, err := hdfmap.NewReader(bytes.NewReader(data), int64(len(data)), "")
	if err != nil {
		t.Fatal(err)
	}
	return f.Root
}

func TestTheWayBackIsExact(t *testing.T) {
	for _, path := range []string{grids, swaths} {
		rebuilt := converted(t, converted(t, path, "there.nc"), "back.hdf")
		if err := dataset.Compare(plain(t, path), plain(t, rebuilt)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// withMetadata returns a file as it is read with another StructMetadata.
func withMetadata(root *dataset.Group, text string) *product.Container {
	edited := *root
	edited.Attrs = append(root.Attrs.Without("StructMetadata.0"), dataset.TextAttr("StructMetadata.0", text))
	c := &product.Container{Info: product.Info{Format: product.FormatHDF4, Source: &edited}}
	eos.AddParts(c)
	return c
}

func TestDoubtfulGridsGetNoPositions(t *testing.T) {
	root := plain(t, grids)
	text := scene.MetadataText(root.Attrs, "StructMetadata")
	sound := len(withMetadata(root, text).Parts)
	for _, c := range []struct{ old, new, reason string }{
		{"XDim=6", "XDim=7", "has 4 of 6"},
		{"UpperLeftPointMtrs=(1111950.500000,5559752.600000)", "UpperLeftPointMtrs=DEFAULT", "does not state its corners"},
		{"-45000000", "-45", "not packed"},
		{"ZoneCode=-56", "ZoneCode=61", "zone is 61"},
		{"SphereCode=12", "SphereCode=99", "SphereCode, 99,"},
		{"6371007.181000", "6371", "does not have its axes"},
		{"(174000000.000000,4000000.000000)", "(174099000.000000,4000000.000000)", "not longitudes and latitudes"},
		{"HDFE_GD_LR", "HDFE_GD_MM", "GridOrigin"},
		{"END_GROUP=GridStructure", "", "cannot be read"},
	} {
		got := withMetadata(root, strings.Replace(text, c.old, c.new, 1))
		if len(got.Parts) >= sound || !strings.Contains(strings.Join(got.Warnings, "\n"), c.reason) {
			t.Errorf("%s: %d parts, and the warnings %q", c.new, len(got.Parts), got.Warnings)
		}
	}
}

// FuzzStructMetadata overwrites and cuts the metadata of sound files, which are too long to be mutated as a whole.
func FuzzStructMetadata(f *testing.F) {
	roots := []*dataset.Group{plain(f, grids), plain(f, swaths)}
	var texts []string
	for i, root := range roots {
		texts = append(texts, scene.MetadataText(root.Attrs, "StructMetadata"))
		for _, mark := range []string{"XDim=", "Params=(", "Increment=", "Offset=", `List=("`, "Mtrs=("} {
			f.Add(uint8(i), uint16(max(0, strings.Index(texts[i], mark))+len(mark)), "-9", uint8(1))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint16, patch string, cut uint8) {
		text := texts[which%2]
		from := int(at) % len(text)
		c := withMetadata(roots[which%2], text[:from]+patch+text[min(len(text), from+int(cut)):])
		described, err := cf.Describe([]product.Product{c}, cf.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range described.Variables {
			_, _ = dataset.ReadAll[float32](v) // positions may prove unusable only now
		}
		for _, part := range c.Parts {
			if m, ok := part.Product.(*product.Map); ok {
				all(t, m.Fields[0].Values())
			} else {
				all(t, part.Product.(*product.Swath).Fields[0].Values())
			}
		}
	})
}

func TestARearrangedNetCDFIsReadByItsOwnCoordinates(t *testing.T) {
	path := converted(t, testenv.Shared(t, "data/real/hdf-eos/grid_1_2d.hdf"), "grid.nc")
	northWest := func(path string) float64 {
		return valueAt(t, open(t, path).Products[0].(*product.Map).Fields[0], 0, 0)
	}
	reversed := filepath.Join(t.TempDir(), "reversed.nc")
	testenv.Run(t, "ncpdq", "-a", "-lat", path, reversed)
	if got, want := northWest(reversed), northWest(path); got != want {
		t.Errorf("the north-western cell has %g, not %g", got, want)
	}
	var warnings []string
	opts := convert.WriteOptions{Warn: func(text string) { warnings = append(warnings, text) }}
	err := convert.Write(t.Context(), filepath.Join(t.TempDir(), "back.hdf"), opts, open(t, reversed).Products...)
	if err != nil || !strings.Contains(strings.Join(warnings, ""), "misplaced") {
		t.Errorf("the way back gives %v and the warnings %q", err, warnings)
	}
}
