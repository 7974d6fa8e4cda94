package points

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestDittoMarksRepeatTheCellAbove(t *testing.T) {
	for text, want := range map[string]string{
		"a,lat,lon\ncalm,1,2\n\",3,4\n\",5,6\ny,7,8":   "calm|1|2 calm|3|4 calm|5|6 y|7|8",
		"lat,lon,a\n1,2,calm\n3,4,\"\n5,6,\"":          "1|2|calm 3|4|calm 5|6|calm",
		"lat,lon,a\n1,2,x\n\",\",y\n〃,3,\"\"\"\"":      "1|2|x 1|2|y 1|3|y",
		"lat,lon,a\n1,2,\",\"\n3,4,\"\nnext line\"":    "1|2|, 3|4|next line",
		"a;lat;lon\ncalm;1;2\n \" ;3;4\n\"b; c\";5;\"": "calm|1|2 calm|3|4 b; c|5|4",
	} {
		table := parse(t, text, Options{})
		var got []string
		for i := range table.Len() {
			got = append(got, strings.Join(table.Cells(i), "|"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

// cast returns a SeaBASS file with those lines in its header, and those rows.
func cast(header, fields, rows string) string {
	lines := "/" + strings.ReplaceAll(header, " ", "\n/") + "\n/missing"
	return strings.Replace(fmt.Sprintf(seaBASS, "comma", fields), "/missing", lines, 1) + rows
}

func TestSeaBASSTimesCrossMidnight(t *testing.T) {
	for _, c := range []struct{ start, end, fields, rows, want string }{
		{"19970410T23:50:00", "19970411T00:10:00", "time", "00:10:00 23:49:00", "04-11T00:10 04-10T23:49"},
		{"19970410T23:50:00", "19970410T00:10:00", "time", "23:55:00 00:11:00", "04-10T23:55 04-11T00:11"},
		{"19970410T23:50:00", "19970411T00:00:00", "time", "23:55:00 00:00:00", "04-10T23:55 04-11T00:00"},
		{"19970410T22:00:00", "19970410T23:00:00", "time", "22:30:00 01:00:00", "04-10T22:30 04-10T01:00"},
		{"19970410T23:50:00", "19970411T00:10:00", "hour,minute", "23,55 0,5", "04-10T23:55 04-11T00:05"},
		{"19970410T12:00:00", "19970412T06:00:00", "time", "12:00 9:00 6:00", "04-10T12:00 04-11T09:00 04-12T06:00"},
		{"19961231T23:00:00", "19970101T01:00:00", "jd,time", "366,23:30 1,00:30", "12-31T23:30 01-01T00:30"},
		{"19970410T12:00:00", "19970415T06:00:00", "time", "12:00 6:00", ""},
	} {
		header := fmt.Sprintf("start_date=%s start_time=%s end_date=%s end_time=%s",
			c.start[:8], c.start[9:], c.end[:8], c.end[9:])
		rows := "1,2," + strings.ReplaceAll(c.rows, " ", "\n1,2,")
		table, err := Parse([]byte(cast(header, "lat,lon,"+c.fields, rows)), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, p := range table.Points() {
			if !p.Time.IsZero() {
				got = append(got, p.Time.Format("01-02T15:04"))
			}
		}
		if strings.Join(got, " ") != c.want || (table.TimeErr != nil) != (c.want == "") {
			t.Errorf("%+v: got %q, %v", c, got, table.TimeErr)
		}
	}
}

func TestSeaBASSStationThatDrifted(t *testing.T) {
	const bounds = "north_latitude=60.01 south_latitude=60 west_longitude=179.99 east_longitude=-179.97"
	table := parse(t, cast(bounds+" measurement_depth=3 units=degreesC", "wt", "11.5"), Options{})
	if p := table.Point(0); p.Lat != 60.005 || p.Lon != -179.99 || !strings.Contains(table.Warnings[0], "1.24 km") {
		t.Errorf("got %v, %q", p, table.Warnings)
	}
	depths, _ := table.Depths("")
	if m, _ := table.Measurements("Wt"); m.Units != "degreesC" || !slices.Equal(depths.Values, []float64{3}) {
		t.Errorf("got %+v at %+v", m, depths)
	}
	cruise := strings.Replace(bounds, "60.01", "61", 1)
	if _, err := Parse([]byte(cast(cruise, "wt", "11.5")), Options{}); err == nil {
		t.Error("a whole cruise was taken for one station")
	}
}

func TestDepthsAreThoseOfTheSample(t *testing.T) {
	for heading, want := range map[string][]float64{
		"Depth (m)": {10}, "sample_depth": {10}, "depth_ft": {3.048}, "bottom_depth": nil, "Secchi depth": nil,
	} {
		got, err := parse(t, "lat,lon,"+heading+"\n1,2,-10", Options{}).Depths("")
		if err != nil || !slices.Equal(got.Values, want) {
			t.Errorf("%s: got %v, %v", heading, got, err)
		}
	}
}

func TestRealCruiseInDecimalHours(t *testing.T) {
	table, err := Read(testenv.Shared(t, "data/real/stations/coastlooc.csv"), Options{})
	if err != nil || table.TimeErr != nil {
		t.Fatal(err, table)
	}
	want := time.Date(1997, 4, 2, 6, 19, 12, 0, time.UTC)
	if p := table.Point(0); !p.Time.Equal(want) || math.Abs(p.Lat-52.3667) > 1e-9 {
		t.Errorf("got %v", p)
	}
}

func TestLimitsAreCheckedWhileReading(t *testing.T) {
	wide := "lat,lon" + strings.Repeat(",a", 4094)
	for name, text := range map[string]string{
		"cells":   wide + strings.Repeat("\n1,2", 4097),
		"columns": "lat,lon\n1,2" + strings.Repeat(",", maxColumns),
		"bytes":   "lat,lon,a\n1,2," + strings.Repeat("x", maxRowBytes),
	} {
		if _, err := Parse([]byte(text), Options{}); !errors.Is(err, dataset.ErrLimit) {
			t.Errorf("too many %s: got %v", name, err)
		}
	}
}
