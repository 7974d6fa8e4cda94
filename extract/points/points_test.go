package points

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/octsconv/octsconv/extract"
)

// The stations are made up.
const clean = "station,lat,lon,time,chl\nSão " +
	"Tomé,35.5,-70.25,1997-04-10T04:30:00Z,1.25\nB,-0.5,140.125,1997-04-21T15:00:00Z,0.5\n"

const seaBASS = "/begin_header\n/missing=-9999\n! a comment\n/delimiter=%s\n/fields=%s\n/end_header\n"

// withTimes returns the stations with other columns for their times.
func withTimes(header, first, second string) string {
	times := []string{"time", header, "1997-04-10T04:30:00Z", first, "1997-04-21T15:00:00Z", second}
	return strings.NewReplacer(times...).Replace(clean)
}

var variants = map[string]string{
	"clean":          clean,
	"mark and CRLF":  "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
	"Windows-1252":   strings.NewReplacer("ã", "\xe3", "é", "\xe9").Replace(clean),
	"tabs":           strings.ReplaceAll(clean, ",", "\t"),
	"padded":         strings.ReplaceAll(clean, ",", " , "),
	"empty column":   strings.ReplaceAll(clean, "\n", ",\n"),
	"decimal commas": "sep=;\n" + strings.NewReplacer(",", ";", ".", ",").Replace(clean),
	"titles": "\"Cruise 9: lat, lon, and more\nlat,lon in degrees,,\n,,,,\n# " + clean +
		"\n,,,,\n# end, of, a, very, long, list\nTotal,35,69.875x,,1.75\n",
	"fenced":       "```csv\n" + clean + "```\n",
	"joined files": strings.Replace(clean, "\nB,", "\nstation,lat,lon,time,chl\nB,", 1),
	"units":        strings.Replace(clean, "chl\n", "chl\n,degrees_north,degrees_east,UTC,mg/m3\n", 1),
	"quoted": "\"Station\",\"Latitude\",\"LONG\",\"Date\",\"CHL\"\n\"São Tomé\",\"35,5\",\"-70,25\",\"10 " +
		"Apr 1997 4:30 AM\",\"1,25\"\nB,\"-0,5\",\"140,125\",\"April 21st, 1997 3:00 pm\",\"0,5\"",
	"sexagesimal": "station,Lat (N),Lon (E),time,chl\nSão Tomé,35°30'00\"N,W 70 15,10/04/1997 " +
		"04:30,1.25\nB,-0:30,140º07.5′ e,21/04/1997 15:00,0.5",
	"0 to 360": "station,decimalLatitude,decimalLongitude,date,time,chl\nSão " +
		"Tomé,35.5,289.75,4/10/97,0430,1.25\nB,−0.5,140.125,4/21/97,15:00:00,5e-1",
	"split angles": "station,lat_deg,lat_min,NS,lon_deg,lon_min,EW,year,month,day,hour,minute,chl\nSão " +
		"Tomé,35,30,N,70,15,W,1997,4,10,4,30,1.25\nB,0,30,S,140,7.5,E,1997,4,21,15,0,0.5",
	"hemispheres": "station,lat,lat_dir,lon,lon_dir,Time (UTC+9),chl\nSão Tomé,35.5,N,70.25,W,1997年4月10日 " +
		"13:30,1.25\nB,0.5,S,140.125,E,1997-04-21T10:00-05:00,0.5",
	"angles apart": "station,latd,lond,latm,lonm,lats,lons,time,chl\nSão Tomé,35,-70,30,15,0,0,1997-04-10 " +
		"04:30,1.25\nB,-0,140,30,7,0,30,1997-04-21 15:00,0.5",
	"bare minutes": "station,Latitude,Minutes,Longitude,Minutes,date,hour,min,chl\nSão " +
		"Tomé,35,30,-70,15,1997-04-10,4,30,1.25\nB,-0,30,140,7.5,1997-04-21,15,0,0.5",
	"AM and PM": "station,lat,lon,date,time,am_pm,chl\nSão Tomé,35.5,-70.25,4/10/1997 " +
		"0:00,4:30,AM,1.25\nB,-0.5,140.125,4/21/1997 0:00,3:00,PM,0.5",
	"bare offset": "station,lat,lon,date,Time (+09:00),chl\nSão " +
		"Tomé,35.5,-70.25,1997-04-10T00:00:00Z,13:30,1.25\nB,-0.5,140.125,1997-04-22T00:00:00Z,00:00,0.5",
	"spaces": "# station  lat lon date time chl\n\"São Tomé\" 35.5 -70.25 19970410 04:30 1.25  \n  B\t-0.5 " +
		"140.125 1997-111 15h00 0.5",
	"merged cells": "station,date,time,Latitude,,Longitude,,chl\n,,,deg,min,deg,min,mg/m3\n" +
		"São Tomé,1997-04-10,4:30,35,30,-70,15,1.25\nB,1997-04-21,15:00,-0,30,140,7.5,0.5",
	"merged and repeated": "station,Date,,,Time,,Lat,Lat,Lat,Lon,Lon,Lon,\n" +
		",year,month,day,hh,mm,°,',N/S,°,',E/W,chl\n" +
		"São Tomé,1997,4,10,4,30,35,30,N,70,15,W,1.25\nB,1997,4,21,15,0,0,30,S,140,7.5,E,0.5",
	"merged down": "station,date,time,Position,,chl\n,,,lat,lon,\n" +
		"São Tomé,1997-04-10,4:30,35.5,-70.25,1.25\nB,1997-04-21,15:00,-0.5,140.125,0.5",
	"merged alone": "station,time,Lat,,Lon,,chl\n" +
		"São Tomé,1997-04-10 4:30,35,30,-70,15,1.25\nB,1997-04-21 15:00,-0,30,140,7.5,0.5",
	"day zero":      withTimes("date,time", "1997-04-10,1899-12-30 04:30:00", "1997-04-21,1/0/1900 3:00 PM"),
	"decimal hours": withTimes("date,gmt_time", "1997-04-10,4.5", "1997-04-21,15"),
	"hour alone":    withTimes("year,month,day,hour", "1997,4,10,4.5", "1997,4,21,15"),
	"day fraction":  withTimes("date,time", "1997-04-10,0.1875", "1997-04-21,0.625"),
	"hh.mm":         withTimes("date,Time (hh.mm)", "1997-04-10,4.3", "1997-04-21,15.00"),
	"lost zeros":    withTimes("date,time", "1997-04-10,430", "1997-04-21,1500"),
	"julian day":    withTimes("year,jd,time", "1997,100,04:30:00", "1997,111,15:00:00"),
	"decimal day":   withTimes("year,Julian day", "1997,100.1875", "1997,111.625"),
	"buoy":          withTimes("YYYY,MM,DD,hh,mm", "1997,04,10,04,30", "1997,04,21,15,00"),
	"SeaBASS": fmt.Sprintf(
		seaBASS, "comma", "station,date,time,lat,lon,chl,depth",
	) + "São Tomé,19970410,04:30:00,35.5,-70.25,1.25,-9999\nB,19970421,15:00:00,-0.5,140.125,0.5,3\n",
	"SeaBASS by day": fmt.Sprintf(
		seaBASS, "space", "station,year,sdy,hour,minute,second,lat,lon,chl",
	) + "\"São Tomé\" 1997 100 4 30 0 35.5 -70.25 1.25\n B  1997 111 15 0 0 -0.5 140.125 0.5\n",
	"GeoJSON": `{"type":"FeatureCollection","features":[
		{"type":"Feature","geometry":{"type":"Point","coordinates":[-70.25,35.5,0]},
			"properties":{"station":"São Tomé","time":"1997-04-10T04:30:00Z","chl":1.25,"lat":1}},
		{"type":"Feature","geometry":null,"properties":null},
		{"type":"Feature","geometry":{"type":"MultiPoint","coordinates":[[140.125,-0.5]]},
			"properties":{"chl":0.5,"station":"B","time":"19970421T150000Z"}}]}`,
}

func parse(t *testing.T, text string, o Options) *Table {
	t.Helper()
	table, err := Parse([]byte(text), o)
	if err != nil || table.TimeErr != nil {
		t.Fatalf("%q: %v, %+v", text, err, table)
	}
	return table
}

func TestVariantsReadAlike(t *testing.T) {
	want := []extract.Point{
		{Lat: 35.5, Lon: -70.25, Time: time.Date(1997, 4, 10, 4, 30, 0, 0, time.UTC)},
		{Lat: -0.5, Lon: 140.125, Time: time.Date(1997, 4, 21, 15, 0, 0, 0, time.UTC)},
	}
	for name, text := range variants {
		t.Run(name, func(t *testing.T) {
			table := parse(t, text, Options{})
			got := table.Points()
			got[0].Lon = math.Remainder(got[0].Lon, 360)
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
			if chl, err := table.Measurements("chl"); !slices.Equal(chl.Values, []float64{1.25, 0.5}) ||
				table.Cells(0)[0] != "São Tomé" {
				t.Errorf("got %v, %v from %q", chl, err, table.Cells(0))
			}
		})
	}
}

func TestCellsAreKept(t *testing.T) {
	for text, want := range map[string]string{
		"id;lat;lon;depth;note\n007;35,5;70°15'W;1.200,5;1,5 m": "id|lat|lon|depth|note " +
			"007|35.5|-70.25|1200.5|1,5 m",
		"lat,lon,bottles\n1.50,200,\"1,2\"": "lat|lon|bottles 1.50|200|1,2",
		",a,lat,lon,a,a_2,\n0,x,1,2,y,z,":   "column_1|a|lat|lon|a_3|a_2 0|x|1|2|y|z",
		"name,lat,lon,note\n#1,1,2,\"open\nB,3,4,\"two\n\"\"l\"\"\"": "name|lat|lon|note " +
			"#1|1|2|\"open B|3|4|two\n\"l\"",
		`{"type":"Feature","id":7,"properties":{"b":[1, 2],"a":null},
			"geometry":{"type":"Point","coordinates":[2.50,1]}}`: "id|b|a|lat|lon 7|[1,2]||1|2.50",
	} {
		table := parse(t, text, Options{})
		got := strings.Join(table.Columns, "|")
		for _, r := range table.rows {
			got += " " + strings.Join(r.cells, "|")
		}
		if got != want {
			t.Errorf("%q:\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestOnePoint(t *testing.T) {
	day := time.Date(1997, 2, 1, 0, 0, 0, 0, time.UTC)
	station := "/begin_header\n/north_latitude=1[DEG]\n/south_latitude=1[DEG]\n" +
		"/east_longitude=2[DEG]\n/west_longitude=2[DEG]\n" +
		"/start_date=19970201\n/end_date=19970201\n/start_time=01:00:00[GMT]\n/end_time=01:30:00[GMT]\n" +
		"/delimiter=tab\n/fields=depth,chl\n/end_header\n0\t1\n"
	for _, c := range []struct {
		text string
		Options
		time time.Time
		span time.Duration
	}{
		{text: "lon,lat\n1,2", Options: Options{Swap: true}},
		{text: "x,y\n2,1", Options: Options{LatColumn: "Y", LonColumn: "x"}},
		{text: "Latitude (S),Longitude (E),long name\n1N,2,a"},
		{text: "start_lat,start_lon,filtration time\n1,2,30"},
		{text: "lat,lon,lat_min,lat_max,date\n1,2,1,3,"},
		{text: "lats,lons\n1,2"},
		{"lat,lon,date\n1,2,01/02/1997", Options{DateOrder: "dmy"}, day, 24 * time.Hour},
		{"lat,lon,Date (mm/dd/yy)\n1,2,02/01/97", Options{}, day, 24 * time.Hour},
		{"lat,lon,date,time\n1,2,1-Feb-97,NA", Options{}, day, 24 * time.Hour},
		{"lat,lon,date,time\n1,2,1997-02-01 00:00:00,12:10 am", Options{}, day.Add(10 * time.Minute), 0},
		{"lat,lon,date,local time\n1,2,1997-02-01,09:00", Options{Zone: time.FixedZone("", 9*3600)}, day, 0},
		{"lat,lon,date,time_local,time_utc\n1,2,1997-02-01,10:00,00:00", Options{TimeColumn: "time_utc"}, day, 0},
		{"lat,lon,date,time\n1,2,1997-02-01,10:00", Options{TimeColumn: "date"}, day, 24 * time.Hour},
		{"lat,lon,a,b,date\n1,2,1997-02-01,1:00,1999-01-01", Options{TimeColumn: "a,b"}, day.Add(time.Hour), 0},
		{"lat,lon,date,time\n1,2,1997-02-01,0.30", Options{Clock: HoursMinutes}, day.Add(30 * time.Minute), 0},
		{"lat,lon,date,time\n1,2,1997-02-01,0.5", Options{Clock: DecimalHours}, day.Add(30 * time.Minute), 0},
		{text: "lat,lon,date\n1,2,1899-12-30"},
		{"lat,lon,when\n1,2,199702010100", Options{TimeColumn: "when"}, day.Add(time.Hour), 0},
		{station, Options{}, day.Add(time.Hour), 30 * time.Minute},
	} {
		want := extract.Point{Lat: 1, Lon: 2, Time: c.time, Span: c.span}
		if got := parse(t, c.text, c.Options).Point(0); got != want {
			t.Errorf("%q: got %v, want %v", c.text, got, want)
		}
	}
	if got := parse(t, "lat;lon\n40,125;2", Options{Decimal: ','}).Cells(0)[0]; got != "40.125" {
		t.Errorf("with a decimal comma given: got %q", got)
	}
	if got := parse(t, "Lat S,Lon (°W)\n1,2", Options{}).Point(0); got != (extract.Point{Lat: -1, Lon: -2}) {
		t.Errorf("under headings that count south and west: got %v", got)
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"lat,,lon\n1,30,2":                       "without a name was taken for part of the latitudes",
		"lat,lon,date,time\n1,2,1997-04-10,6.32": "taken for 06:19; for 6:32, give option Clock hh.mm",
		"id,lat,lon\n\"a,1,2\nb\",3,4":           "one row of rows 2 to 3",
		"lat,lon,side\n1,2,W":                    `the column "side" was taken for the hemispheres`,
		"lat,lon,hemisphere\n1,2,SW":             `"hemisphere" looks like hemispheres`,
		"lat,min,lon\n1,30,2":                    `"min" was taken for part of the latitudes`,
		"id,lat,lon\n#1,1,2\n#2,135,200":         "position: row 3",
		"lat,lon\n1,2\n-999,NA\n3,":              "position: row 3, row 4",
		"lat;lon;depth\n1,5;2;1.200":             `row 2: "1.200" in the column "depth" could be 1.200 or 1200`,
		"lat,lon,name\n1,2,\xcc\xe8\xf0":         "option Encoding",
	} {
		if got := parse(t, text, Options{}).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

var refusals = [][2]string{
	{"", "empty"},
	{"PK\x03\x04\x00\x00\x01", "save a workbook as CSV"},
	{"35.5,140\n", "option LatColumn"},
	{"lat,lon\n", "no row below"},
	{"lat,lon\n,3\n", "no row has a position"},
	{"lat,lon\n\n140.5,35\n", `row 3: the latitude "140.5" is beyond 90 degrees, so latitude and longitude ` +
		"appear to be swapped: mend the row, or give option Swap"},
	{"lat,lon\n40E,35N\n", "swapped"},
	{"lat,lon\n3530.5,14000\n", `row 2: the latitude "3530.5" is beyond 90`},
	{"lat,lon\n1,361\n", "beyond 360"},
	{"lat,lon\n35,5,140,2\n", "row 2 has 4 cells"},
	{"lat,lon\nabout 3,4\n5,inf", `row 3: the longitude "inf" is not an angle`},
	{"lat,lon\n35 61 N,4\n", "60 or more"},
	{"lat,lon\n35.5 30,4\n", "not an angle"},
	{"lat,lon\n1,-70W\n", "both a minus sign and a hemisphere"},
	{"lat,lon W\n1,-70\n", "negative in a column that counts W"},
	{"name lat lon\nSt 4 1 2", "row 2 has 4 cells"},
	{"lat_start,lat_end,lon\n1,2,3", `"lat_start" or "lat_end": name one with option LatColumn`},
	{"lat,lon,date\n1,2,01/02/1997", `row 2: the date in "01/02/1997" is ambiguous: give option DateOrder dmy ` +
		"for 1 February 1997, or option DateOrder mdy for 2 January 1997"},
	{"lat,lon,date\n1,2,21/04/05", "option DateOrder ymd for 5 April 2021"},
	{"lat,lon,date\n1,2,13/1/97\n1,2,1/13/97", `row 3: the date in "1/13/97" does not fit the dates above`},
	{"lat,lon,date\n1,2,1997-02-30", `row 2: "1997-02-30" is not a date`},
	{"lat,lon,date\n1,2,35530", "spreadsheet"},
	{"lat,lon,time\n1,2,04:30", "not a date"},
	{"lat,lon,time\n1,2,1899-12-30 04:30", "day zero"},
	{"lat,lon,date,time\n1,2,1997-04-10,2024-06-01 04:30", "is not on the date"},
	{"lat,lon,date,time\n1,2,19970410,34.5", "not a date"},
	{"lat,lon,time\n1,2,1997-04-10 25:00", "does not exist"},
	{"lat,lon,time\n1,2,1997-04-10 04:00 CST", "time zone"},
	{"lat,lon,time_JST\n1,2,1997-04-10 04:00", "option Zone"},
	{"lat,lon,time,zone\n1,2,1997-04-10 04:00,JST", "option Zone"},
	{"lat,lon,Time (AKST)\n1,2,1997-04-10 04:00", "option Zone"},
	{"lat,lon,time,utc_offset\n1,2,1997-04-10 04:00,+9", "option Zone"},
	{"lat,lon,time,time_zone\n1,2,1997-04-10 04:00,9", "option Zone"},
	{"lat,lon,date,Time (JST),\n,,,hh,mm\n1,2,1997-04-10,4,30", "option Zone"},
	{"{\n\"type\":}", "line 2"},
	{`{"type":"LineString"}`, `feature 1: its type is "LineString"`},
	{`{"type":"FeatureCollection","features":[null]}`, `feature 1: its type is ""`},
	{`{"type":"Point","coordinates":[35,140]}`, `feature 1: the latitude "140"`},
	{`{"type":"Point","coordinates":[35]}`, "not [longitude, latitude]"},
	{`{"crs":{"properties":{"name":"EPSG:3857"}}}`, "WGS 84"},
	{"/begin_header\n/fields=lat,lon\n", "/end_header"},
	{fmt.Sprintf(seaBASS, "comma", "lat,lon,chl") + "1,2", "row 7 has 2 values"},
	{fmt.Sprintf(seaBASS, "comma", "chl") + "1", "do not name one place"},
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, refusal := range refusals {
		text, want := refusal[0], refusal[1]
		table, err := Parse([]byte(text), Options{})
		if err == nil {
			err = table.TimeErr
			if table.HasTimes() {
				t.Errorf("%q has times", text)
			}
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		lat, cells string
		mark       Mark
		want       []float64 // nil if they are ambiguous
		warned     bool
	}{
		{"1.5", "1.234 NA", 0, []float64{1.234, nan}, false},
		{"1,5", "1,234 -", 0, []float64{1.234, nan}, false},
		{"1", "1,234 0,5", 0, []float64{1.234, 0.5}, false},
		{"1,5", "1.234 2,5", 0, []float64{1234, 2.5}, false},
		{"1.5", "1,234 2.5", 0, []float64{1234, 2.5}, false},
		{"1", "1,234 2", ',', []float64{1.234, 2}, false},
		{"1", "1,234 2", '.', []float64{1234, 2}, false},
		{"1", "<0.01 -999 3", 0, []float64{nan, nan, 3}, true},
		{lat: "1", cells: "1,234 2"},
		{lat: "1.5", cells: "1,234"},
		{lat: "1,5", cells: "1.234"},
		{lat: "1,5", cells: "0.5 0,5 1,234"},
	} {
		text := "lat;lon;x"
		for cell := range strings.FieldsSeq(c.cells) {
			text += "\n" + c.lat + ";2;" + cell
		}
		table := parse(t, text, Options{Decimal: c.mark})
		m, err := table.Measurements("X")
		got, warnings := m.Values, slices.Concat(table.Warnings, m.Warnings)
		if !cmp.Equal(got, c.want, cmpopts.EquateNaNs()) || (len(warnings) > 0) != (c.warned || c.want == nil) ||
			c.want == nil && !strings.Contains(err.Error(), "option Decimal") {
			t.Errorf("%q: got %v, %v, %q", text, got, err, warnings)
		}
	}
}

func TestParsePoint(t *testing.T) {
	for _, text := range []string{"-35.5,70.25", " 35 30 S, 70d15m00sE", "-35,5;70,25", "(35.5),70°15'0''"} {
		if table, err := ParsePoint(text); err != nil || table.Point(0) != (extract.Point{Lat: -35.5, Lon: 70.25}) {
			t.Errorf("%q: got %+v, %v", text, table, err)
		}
	}
	for _, text := range []string{"", "1", "1,", "35,5,70,25", "140,35"} {
		if _, err := ParsePoint(text); err == nil {
			t.Errorf("%q is no error", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range variants {
		f.Add([]byte(text))
	}
	for _, refusal := range refusals {
		f.Add([]byte(refusal[0]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Parse(data, Options{})
		if err != nil {
			return
		}
		if len(slices.Compact(slices.Sorted(slices.Values(table.Columns)))) != len(table.Columns) {
			t.Errorf("columns repeat: %q", table.Columns)
		}
		for _, r := range table.rows {
			if !(math.Abs(r.lat) <= 90 && math.Abs(r.lon) <= 360) || len(r.cells) != len(table.Columns) {
				t.Errorf("%+v under %q", r, table.Columns)
			}
		}
	})
}
