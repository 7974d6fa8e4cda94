package binning_test

import (
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
)

func TestPeriodOf(t *testing.T) {
	for _, test := range []struct {
		kind, date string
		weekStart  time.Weekday
		want       string
	}{
		{"day", "1997-04-10 23:59:59", 0, "day 1997-04-10"},
		{"week", "1997-01-01", time.Monday, "week 1996-12-30 to 1997-01-05"},
		{"week", "1997-04-13", time.Monday, "week 1997-04-07 to 1997-04-13"},
		{"week", "1997-04-13", time.Sunday, "week 1997-04-13 to 1997-04-19"},
		{"8day", "1997-01-09", 0, "8day 1997-01-09 to 1997-01-16"},
		{"8day", "1997-12-31", 0, "8day 1997-12-27 to 1997-12-31"},
		{"8DAY", "1996-12-31", 0, "8day 1996-12-26 to 1996-12-31"},
		{"month", "1996-02-29", 0, "month 1996-02-01 to 1996-02-29"},
		{"year", "1996-12-31", 0, "year 1996-01-01 to 1996-12-31"},
		{"all", "1996-12-31", 0, "all"},
	} {
		p := binning.PeriodOf(must(binning.ParsePeriodKind(test.kind)), at(test.date), test.weekStart)
		if p.String() != test.want || !p.Contains(at(test.date)) {
			t.Errorf("the %s of %s is %v, want %s", test.kind, test.date, p, test.want)
		}
	}
}

func TestPeriodsTileTheCalendar(t *testing.T) {
	for kind := binning.Day; kind < binning.All; kind++ {
		previous := binning.PeriodOf(kind, at("1995-12-01"), time.Wednesday)
		for day := at("1995-12-01"); day.Year() < 2001; day = day.AddDate(0, 0, 1) {
			p := binning.PeriodOf(kind, day, time.Wednesday)
			if !p.Contains(day) || p != previous && (p.Start != day || previous.End != day) {
				t.Fatalf("%v follows %v on %v", p, previous, day)
			}
			previous = p
		}
	}
}

func TestDataDay(t *testing.T) {
	for _, test := range []struct {
		rule, time string
		lon        float64
		want       string
	}{
		{"local", "1997-04-10 23:30:00", 179.9, "1997-04-11"},
		{"local", "1997-04-10 23:30:00", -179.9, "1997-04-10"},
		{"local", "1997-04-10 23:30:00", 180.1, "1997-04-10"},
		{"local", "1997-04-11 00:30:00", -170, "1997-04-10"},
		{"local", "1997-04-10 23:00:00", 15, "1997-04-11"},
		{"local", "1997-04-10 23:00:00", 14.99, "1997-04-10"},
		{"utc", "1997-04-10 23:30:00", 179.9, "1997-04-10"},
		{"utc", "1997-04-11 00:30:00", -170, "1997-04-11"},
	} {
		if got := must(binning.ParseDayRule(test.rule)).Date(at(test.time), test.lon); !got.Equal(at(test.want)) {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestSeasonsAndTimesOfYear(t *testing.T) {
	for date, want := range map[string]string{
		"1997-01-31": "season 1996-12-01 to 1997-02-28",
		"1997-05-31": "season 1997-03-01 to 1997-05-31",
		"1997-12-01": "season 1997-12-01 to 1998-02-28",
	} {
		if got := binning.PeriodOf(binning.Season, at(date), 0).String(); got != want {
			t.Errorf("%s is in the %s, want the %s", date, got, want)
		}
	}
	for _, kind := range []binning.PeriodKind{binning.EightDay, binning.Month, binning.Season} {
		for day := at("1999-11-01"); day.Before(at("2001-03-01")); day = day.AddDate(0, 0, 1) {
			p := binning.PeriodOf(kind, day, 0)
			p.Climatology = true
			if !p.Covers(day) || !p.Covers(day.AddDate(4, 0, 0)) || p.Covers(p.End) {
				t.Fatalf("the %v does not cover just the time of year of %v", p, day)
			}
		}
	}
}
