package main

import (
	"encoding/csv"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// cataloguedRows runs catalog, and returns the cells of each row by their column's name.
func cataloguedRows(t *testing.T, args ...string) []map[string]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(succeed(t, append([]string{"catalog"}, args...)...).stdout)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestSelection(t *testing.T) {
	t.Chdir(testenv.Shared(t, "data/octs/level2"))
	for selection, want := range map[string]string{
		"--bounds 179,0,-179,20":                                  "date-line",
		"--bounds 0,87.5,360,90":                                  "polar",
		"--bounds 93.7,35.1,95,36":                                "", // a corner of the bounding box of plain
		"--bounds 100,37,101,41":                                  "lac-tilted plain wrong-percentages",
		"--from 1997-04-11 --to 1997-04-11":                       "midnight",
		"--from 1997-04-12":                                       "date-line midnight",
		"--to 1997100 --sensor czcs,adeos":                        "lac-tilted plain polar wrong-percentages",
		"--sensor MODIS":                                          "",
		"--bounds 90,30,170,45 --min-usable 0.52 --param chlor_a": "",
		"--min-usable 0.52 --param chlor_a":                       "date-line midnight",
	} {
		var got []string
		for _, row := range cataloguedRows(t, append([]string{"."}, strings.Fields(selection)...)...) {
			got = append(got, filepath.Dir(row["file"]))
		}
		if got := strings.Join(slices.Compact(got), " "); got != want {
			t.Errorf("%s takes %q, want %q", selection, got, want)
		}
	}
	out := t.TempDir()
	for _, args := range [][]string{
		{"info"}, {"flags"}, {"validate"}, {"convert", "-o", out}, {"bin", "-o", out}, {"map", "-o", out},
		{"extract", "--point", "38,102"},
	} {
		got := command(t, append(args, "plain", "--sensor", "CZCS")...)
		if got.code != exitFailed || !strings.Contains(got.stderr, "not of the sensor asked for") {
			t.Errorf("%s exits %d, saying\n%s", args[0], got.code, got.stderr)
		}
	}
	expect(t, exitUsage, "--from is later than --to", "info", ".", "--from", "1997-05-01", "--to", "1997-04-01")
}

func TestCatalogueIsAList(t *testing.T) {
	t.Chdir(copySamples(t, t.TempDir(), "L2STG=a/-odd, name", "L2OC2G=a/L2OC2G", "L3MOCCR=a/L3MOCCR"))
	putFile(t, "a/L2STG", []byte("not HDF"))
	t.Chdir("a")
	expect(t, exitFailed, "L2STG", "catalog", ".", "-o", "all.csv")
	expect(t, exitFailed, "L2STG", "catalog", ".", "-o", "all.csv") // which replaces its own output
	expect(t, exitFailed, "--overwrite", "catalog", ".", "-o", "all.csv", "--usable")
	t.Chdir("..")
	var got []string
	for _, row := range cataloguedRows(t, "@a/all.csv") {
		got = append(got, filepath.ToSlash(row["file"])+" "+row["level"])
	}
	if diff := cmp.Diff([]string{"a/-odd, name L2", "a/L2OC2G L2", "a/L3MOCCR L3m"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestUsableShareAgreesWithNumPy(t *testing.T) {
	const script = `
import sys, netCDF4
d = netCDF4.Dataset(sys.argv[1])
lat, lon = (d["navigation_data"][name][:] for name in ("latitude", "longitude"))
flags = d["geophysical_data"]["l2_flags"]
bits = dict(zip(flags.flag_meanings.split(), flags.flag_masks))
inside = (lat >= 28) & (lat <= 31) & (lon >= -90) & (lon <= -84)
clear = (flags[:] & (bits["LAND"] | bits["STRAYLIGHT"]) == 0) & ~d["geophysical_data"]["chlor_a"][:].mask
print(inside.sum(), repr(float((inside & clear).sum() / inside.sum())))`
	path := testenv.Shared(t, "data/real/nasa-netcdf/A2007143183000.L2_LAC_OC.x.nc")
	row := cataloguedRows(t, path, "--bounds=-90,28,-84,31", "--usable", "--mask", "LAND | STRAYLIGHT")[0]
	want := strings.TrimSpace(testenv.Python(t, "netCDF4", script, path))
	if got := row["inside"] + " " + row["usable"]; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFootprintsAreValidForGDAL(t *testing.T) {
	const script = `
import json, sys
from osgeo import ogr
source = ogr.Open(sys.argv[1])
for feature in source.GetLayer():
    shape = feature.GetGeometryRef()
    west, east, _, _ = shape.GetEnvelope()
    assert shape.IsValid() and -180 <= west < east <= 180, feature["file"]
    if "date-line" in feature["file"]:
        assert shape.GetGeometryCount() == 2 and shape.Area() < 70, feature["file"]
print(source.GetLayer().GetFeatureCount())`
	out := filepath.Join(t.TempDir(), "footprints.geojson")
	succeed(t, "catalog", testenv.Shared(t, "data/octs"), testenv.Shared(t, "data/real/nasa-netcdf"), "-o", out)
	if got := strings.TrimSpace(testenv.Python(t, "osgeo", script, out)); got != "35" {
		t.Errorf("GDAL reads %s features", got)
	}
}

func TestCatalogueOpensInPySTACAndArrow(t *testing.T) {
	const script = `
import os, pystac, pyarrow.parquet
for collection in pystac.Catalog.from_file("stac/catalog.json").get_collections():
    items = list(collection.get_items())
    first, last = collection.extent.temporal.intervals[0]
    for item in items:
        assert item.geometry and first <= item.datetime <= last and item.get_collection() is collection
        assert all(os.path.isfile(asset.get_absolute_href()) for asset in item.assets.values())
    print(collection.id, len({item.id for item in items}), len(items[0].assets))
table = pyarrow.parquet.read_table("all.parquet")
print(table.num_rows, table.schema.field("start").type, table.schema.field("bytes").type)`
	t.Chdir(copySamples(t, t.TempDir(), "L2STG=a b/L2STG", "L2STG=a b/again"))
	putFile(t, "a b/order.tar", tarred(t, orderFiles(t)))
	for _, out := range []string{"stac", "stac", "all.parquet"} {
		succeed(t, "catalog", "a b", "-o", out)
	}
	want := "octs-l2-oc1 1 2\nocts-l2-oc2 1 1\nocts-l2-sst 3 1\nocts-l3b-oc 1 3\n6 timestamp[ms, tz=UTC] int64\n"
	if diff := cmp.Diff(want, testenv.CondaPython(t, "pystac pyarrow", script)); diff != "" {
		t.Error(diff)
	}
}
