package main

import (
	"bytes"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// stationMap writes a synthetic map of one parameter, seen at noon on a day of April
// 1997. Its cells are centred at 1 N and 0 N, and at 10 E and 11 E.
func stationMap(t *testing.T, path, name, units string, day int, values ...float32) {
	t.Helper()
	noon := time.Date(1997, 4, day, 12, 0, 0, 0, time.UTC)
	stored := dataset.New(name, []dataset.Dim{{Name: "lat", Len: 2}, {Name: "lon", Len: 2}}, values)
	m := &product.Map{
		Info: product.Info{
			Platform:  "ADEOS",
			Sensor:    "OCTS",
			Level:     product.Level3Mapped,
			Start:     noon,
			End:       noon,
			Synthetic: true,
		},
		Grid: mapproj.Grid{
			Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84},
			Cols:       2,
			Rows:       2,
			X0:         10,
			Y0:         1,
			DX:         1,
			DY:         1,
		},
		Fields: []*product.Field{product.NewField(product.Describe(name, "", units), stored)},
	}
	if err := convert.Write(t.Context(), path, convert.WriteOptions{}, m); err != nil {
		t.Fatal(err)
	}
}

// stationArchive moves to a new folder with two days of chlorophyll, and a file of points.
func stationArchive(t *testing.T, points string) {
	t.Chdir(t.TempDir())
	stationMap(t, "a.nc", "chlor_a", "", 11, 10, 20, 40, 80)
	stationMap(t, "b.nc", "chlor_a", "", 10, 1, 2, 4, float32(math.NaN()))
	putFile(t, "points.csv", []byte(points))
}

func TestExtractWritesATimeSeries(t *testing.T) {
	stationArchive(t, "name,lat,lon,Source,chlor_a,point_Source\n"+
		"=1+1,1,10,@ship,-0.5,x\nfar,50,10,,,\n-2+3,-0.1,11,b,,\n")
	got := expect(
		t, exitDone, "1 of 3 points are outside every product: row 3 (50, 10)",
		"extract", ".", "--points", "points.csv",
	)
	want := "name,lat,lon,point_point_Source,point_chlor_a,point_Source," +
		"source,product_time,distance_km,chlor_a,product_flags,product_line,product_pixel,product_bin" + `
'=1+1,1,10,'@ship,-0.5,x,b.nc,1997-04-10T12:00:00.000Z,0.000,1,,0,0,
'=1+1,1,10,'@ship,-0.5,x,a.nc,1997-04-11T12:00:00.000Z,0.000,10,,0,0,
'-2+3,-0.1,11,b,,,b.nc,1997-04-10T12:00:00.000Z,11.120,,,1,1,
'-2+3,-0.1,11,b,,,a.nc,1997-04-11T12:00:00.000Z,11.120,80,,1,1,
`
	if got.stdout != want || !strings.Contains(got.stderr, `"chlor_a" is written as "point_chlor_a"`) {
		t.Errorf("got\n%s%s\nwant\n%s", got.stdout, got.stderr, want)
	}
	got = succeed(t, "extract", ".", "--points", "points.csv", "--keep-unmatched")
	if !strings.Contains(got.stdout, "\nfar,50,10,,,,,,,,,,,\n") {
		t.Errorf("with --keep-unmatched, got\n%s", got.stdout)
	}
}

func TestExtractWindowWithinATime(t *testing.T) {
	stationArchive(t, "lat;lon;Date\n0,0;11;10/04/1997 14:30\n")
	args := []string{"extract", ".", "--points", "points.csv", "--window", "3"}
	expect(t, exitDone, `the times are not used: row 2: the date in "10/04/1997 14:30" is ambiguous`, args...)
	args = append(args, "--within", "3h")
	expect(t, exitFailed, "points.csv: row 2: the date in", args...)
	expect(t, exitDone, "but none within 3h0m0s of its time", append(args, "--date-order", "mdy")...)
	rows := extractedRows(t, succeed(t, append(args, "--date-order", "dmy")...).stdout)
	if len(rows) != 1 {
		t.Fatalf("got %v", rows)
	}
	for name, want := range map[string]string{
		"source": "b.nc", "time_difference_h": "-2.500",
		"chlor_a": "", "chlor_a_median": "2", "chlor_a_stdev": "1.5275252", "chlor_a_valid": "3",
	} {
		if got, ok := rows[0][name]; !ok || got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestExtractKeepsUnitsApart(t *testing.T) {
	stationArchive(t, "lat,lon,t\n1,10,17\n")
	stationMap(t, "c.nc", "SST", "kelvin", 12, 290, 0, 0, 0)
	stationMap(t, "d.nc", "sst", "degC", 13, 17, 0, 0, 0)
	got := expect(t, exitDone, "sst_2 holds sst in degC", "extract", ".", "--point", "1,10", "--param", "sst")
	rows := extractedRows(t, got.stdout)
	if len(rows) != 2 || rows[0]["SST"] != "290" || rows[1]["SST"] != "" || rows[1]["sst_2"] != "17" {
		t.Errorf("got %v", rows)
	}
	expect(t, exitFailed, "one kind at a time", "extract", ".", "--points", "points.csv", "--compare", "t=sst")
	expect(t, exitDone, "273.15", "extract", "c.nc", "--points", "points.csv", "--compare", "t=sst")
}

func TestExtractCompares(t *testing.T) {
	stationArchive(t, "lat,lon,chl\n1,10,1\n1,11,2\n0,10,4\n0,11,0\n")
	args := []string{"extract", "a.nc", "--points", "points.csv", "--compare", "chl=chlor_a"}
	type figures struct {
		Count       int
		Bias, Slope float64
		Ratio       float64 `json:"median_ratio"`
		Intercept   float64
	}
	got := jsonLines[figures](t, expect(t, exitDone, "no logarithm: 1", append(args, "--json")...).stdout)[0]
	if got.Count != 3 || got.Bias != 21 || got.Ratio != 10 || math.Abs(got.Slope-1) > 1e-12 ||
		math.Abs(got.Intercept-1) > 1e-12 {
		t.Errorf("ten times the measurements: got %+v", got)
	}
	got = jsonLines[figures](t, succeed(t, append(args, "--json", "--scale", "linear")...).stdout)[0]
	if got.Count != 4 || got.Bias != 35.75 {
		t.Errorf("on a linear scale: got %+v", got)
	}
	if got := expect(t, exitDone, "median ratio", args...); len(extractedRows(t, got.stdout)) != 4 {
		t.Errorf("the table is not alone on standard output:\n%s", got.stdout)
	}
	printed := succeed(t, append(args, "-o", "out.csv", "--plot", "out.png")...).stdout
	if !strings.Contains(printed, "4 matched rows -> out.csv\nchlor_a against chl\n") {
		t.Errorf("got %s", printed)
	}
	if _, err := png.Decode(bytes.NewReader(contentsOf(t, "out.png"))); err != nil ||
		len(extractedRows(t, string(contentsOf(t, "out.csv")))) != 4 {
		t.Errorf("the plot or the table is not whole: %v", err)
	}
}

func TestExtractRefusals(t *testing.T) {
	stationArchive(t, "lat,lon,chl\n10,1,1\n")
	putFile(t, "old.csv", []byte("mine"))
	putFile(t, "cut.nc", contentsOf(t, "a.nc")[:300])
	before := filesUnder(t, ".")
	for _, c := range []struct {
		code            int
		complaint, args string
	}{
		{exitUsage, "points point", ""},
		{exitUsage, "LAT,LON", "--point 140,35"},
		{exitUsage, "one place", "--point 1,10 --point 0,10"},
		{exitUsage, "odd", "--point 1,10 --window 4"},
		{exitUsage, "such as 3h", "--point 1,10 --within 3"},
		{exitUsage, "need --compare", "--point 1,10 --plot x.png"},
		{exitUsage, ".csv", "--point 1,10 -o x.nc"},
		{exitUsage, "--compare", "--point 1,10 --json"},
		{exitFailed, "they have chlor_a", "--point 1,10 --param chlor -o x.csv"},
		{exitFailed, "no flags", "--point 1,10 --mask LAND1"},
		{exitFailed, "--overwrite", "--point 1,10 -o old.csv"},
		{exitFailed, "is an input", "--points points.csv -o points.csv --overwrite"},
		{exitFailed, `name one of "lat", "lon", "chl"`, "--points points.csv --compare tchl=chlor_a"},
		{exitFailed, "the product has chlor_a", "--points points.csv --compare chl"},
		{exitFailed, "no point has both", "--points points.csv --compare chl=chlor_a --plot x.png"},
		{exitUsage, "from 0 to 1", "--point 1,10 --min-valid 50"},
		{exitUsage, "need --window", "--point 1,10 --max-cv 0.1"},
		{exitFailed, "--overwrite", "--point 1,10 -o old.csv --dry-run"},
		{exitFailed, "they have chlor_a", "--point 1,10 --param chlor --dry-run"},
		{exitDone, "would look for 1 point in 1 file", "--points points.csv --compare chl=chlor_a -o x.sb --dry-run"},
		{exitDone, "empty of values: no point lies in any product", "--point 50,100"},
		{exitDone, "no row has a value of chlor_a", "--point 1,10 --mask chlor_a>5"},
		{exitDone, "give --swap-lat-lon", "--points points.csv"},
	} {
		expect(t, c.code, c.complaint, append([]string{"extract", "a.nc"}, strings.Fields(c.args)...)...)
	}
	if after := filesUnder(t, "."); !slices.Equal(before, after) || string(contentsOf(t, "old.csv")) != "mine" {
		t.Errorf("the folder went from %q to %q", before, after)
	}
	got := expect(t, exitFailed, "cut.nc", "extract", "cut.nc", "a.nc", "--points", "points.csv", "--swap-lat-lon")
	rows := extractedRows(t, got.stdout)
	if len(rows) != 1 || rows[0]["lat"] != "1" || rows[0]["chlor_a"] != "10" {
		t.Errorf("swapped back, and beside a broken input: got %v", rows)
	}
}
