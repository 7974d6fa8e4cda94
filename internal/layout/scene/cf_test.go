package scene

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func row[T dataset.Number](values []T, attrs ...dataset.Attr) *dataset.Variable {
	v := dataset.New("v", []dataset.Dim{{Name: "y", Len: 1}, {Name: "x", Len: len(values)}}, values)
	v.Attrs = attrs
	return v
}

func TestCFValues(t *testing.T) {
	text := dataset.TextAttr
	double := dataset.NumberAttr[float64]
	float := dataset.NumberAttr[float32]
	short := dataset.NumberAttr[int16]
	for name, c := range map[string]struct {
		v    *dataset.Variable
		want string
	}{
		"packed": {
			row([]int16{1, -9, 4}, double("scale_factor", 0.5), double("add_offset", 10), short("_FillValue", -9)),
			"[10.5 NaN 12]",
		},
		"packing as text":   {row([]int16{2}, text("scale_factor", "0.25f"), text("add_offset", " 1 ")), "[1.5]"},
		"a constant by NCO": {row([]int16{0, 3}, double("scale_factor", 0), double("add_offset", 7)), "[7 7]"},
		"unsigned": {
			row([]int16{-2, -1, 0}, text("_Unsigned", "true"), short("_FillValue", -1), short("valid_range", 1, -2)),
			"[65534 NaN NaN]",
		},
		"signed":                  {row([]uint8{255}, text("_Unsigned", "false")), "[-1]"},
		"unsigned by valid range": {row([]int8{-56, -1}, short("valid_range", 0, 250)), "[200 NaN]"},
		"several missing values": {
			row([]int16{1, 2, 3, 4}, short("_FillValue", 1), short("missing_value", 2, 3)), "[NaN NaN NaN 4]",
		},
		"a wider missing value": {
			row([]float32{-999.9, 1}, float("_FillValue", float32(math.NaN())), double("missing_value", -999.9)),
			"[NaN 1]",
		},
		"limits in physical units": {
			row([]int16{10, 300}, double("scale_factor", 0.5), float("valid_max", 100)), "[5 NaN]",
		},
		"limits of counts that xarray decoded": {row([]float32{0.5}, short("valid_range", 1, 255)), "[0.5]"},
	} {
		values, err := ReadUnpacked(c.v)
		if got := fmt.Sprint(values); err != nil || got != c.want {
			t.Errorf("%s: unpacked to %s (%v), want %s", name, got, err, c.want)
		}
		f, err := CFField("v", c.v)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		pixels := make([]float32, c.v.Len())
		err = f.Read(pixels, product.WindowOf(c.v.Whole()))
		if got := fmt.Sprint(pixels); err != nil || got != c.want {
			t.Errorf("%s: the field has %s (%v), want %s", name, got, err, c.want)
		}
	}
	for _, a := range []dataset.Attr{
		double("scale_factor", 1, 2), double("add_offset", math.NaN()), text("missing_value", "see the guide"),
	} {
		_, err := CFField("v", row([]int16{1}, a))
		if !errors.Is(err, dataset.ErrUnsupported) || !strings.Contains(err.Error(), a.Name) {
			t.Errorf("%s was not refused by name: %v", a.Name, err)
		}
	}
}

func timeOf(units, calendar string, x float64) (time.Time, error) {
	c, err := NewClock(dataset.Attrs{dataset.TextAttr("units", units), dataset.TextAttr("calendar", calendar)})
	if err != nil {
		return time.Time{}, err
	}
	return c.Time(x)
}

func TestClock(t *testing.T) {
	for _, c := range []struct {
		units, calendar string
		x               float64
		want            string // or part of the error
	}{
		{"seconds since 1970-01-01T00:00:00Z", "", 860630400, "1997-04-10T00:00:00Z"},
		{"hours since 1997-04-10 09:00:00 +09:00", "", 1, "1997-04-10T01:00:00Z"},
		{"seconds since 1992-10-8 15:15:42.5 -6:00", "", 0, "1992-10-08T21:15:42.5Z"},
		{"days since 1997-04-10T00:00:00+0530", "", 1, "1997-04-10T18:30:00Z"},
		{"days since 1997-04-10 00:00:00 0:00", "", 1, "1997-04-11T00:00:00Z"},
		{"hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01T00:00:00Z"},
		{"nanoseconds since 1970-01-01", "", 860630400e9, "1997-04-10T00:00:00Z"},
		{"nanoseconds since 1970-01-01", "", math.MinInt64, "0001-01-01T00:00:00Z"},
		{"days since 1970-01-01", "", 9960.99999999999, "1997-04-10T00:00:00Z"},
		{"weeks since 1997-04-03", "", 1, "1997-04-10T00:00:00Z"},
		{"months since 1960-01-01", "360_day", 447.5, "1997-04-16T00:00:00Z"},
		{"months since 1997-1-31", "", 1, "1997-02-28T00:00:00Z"},
		{"years since 1990", "", 7, "1997-01-01T00:00:00Z"},
		{"day as %Y%m%d.%f", "", 19970410.5, "1997-04-10T12:00:00Z"},
		{"month as %Y%m.%f", "", 199704, "1997-04-01T00:00:00Z"},
		{"days since 1997-01-01", "360_day", 59, "1997-02-30"},
		{"days since 1997-01-01", "none", 0, `calendar "none"`},
		{"days since 1997-02-30", "", 0, "units"},
		{"days since 19970410", "", 0, "units"},
		{"fortnights since 1997-01-01", "", 0, "units"},
	} {
		got, err := timeOf(c.units, c.calendar, c.x)
		if err == nil && got.Format(time.RFC3339Nano) != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v %s (%s) is %v, %v; want %s", c.x, c.units, c.calendar, got, err, c.want)
		}
	}
}

func TestCalendarsAgreeWithCftime(t *testing.T) {
	const script = `
import cftime, random
random.seed(1)
for calendar in "standard proleptic_gregorian julian noleap all_leap 360_day".split():
    for epoch, first in ("0001-01-01", 600000), ("1582-10-04", 400), ("2000-02-28", -40000):
        for days in random.sample(range(first, first + 150000), 100):
            date = cftime.num2date(days + 0.25, "days since " + epoch, calendar)
            print(calendar, epoch, days + 0.25, date.isoformat())`
	for line := range strings.Lines(testenv.Python(t, "cftime", script)) {
		var calendar, epoch, want string
		var x float64
		if _, err := fmt.Sscan(line, &calendar, &epoch, &x, &want); err != nil {
			t.Fatal(err)
		}
		got, err := timeOf("days since "+epoch, calendar, x)
		_, unreal := time.Parse("2006-01-02T15:04:05", want)
		if (err != nil) != (unreal != nil) || err == nil && got.Format("2006-01-02T15:04:05") != want {
			t.Errorf("%s: got %v, %v", line, got, err)
		}
	}
}

func FuzzClock(f *testing.F) {
	f.Add("seconds since 1992-10-8 15:15:42.5 -6:00", "standard", 1e9)
	f.Add("months since 1960-01-31", "360_day", -447.5)
	f.Add("day as %Y%m%d.%f", "julian", 19970410.5)
	f.Fuzz(func(t *testing.T, units, calendar string, x float64) {
		first, err := timeOf(units, calendar, x)
		later, laterErr := timeOf(units, calendar, x+1)
		if err == nil && laterErr == nil && first.Year() > 1600 && !later.IsZero() && later.Before(first) {
			t.Errorf("%v gives %v, and one more the earlier %v", x, first, later)
		}
	})
}
