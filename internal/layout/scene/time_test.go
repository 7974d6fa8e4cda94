package scene

import (
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
)

func TestParseTime(t *testing.T) {
	want := time.Date(1997, 4, 10, 4, 8, 28, 718e6, time.UTC)
	for _, text := range []string{
		"19970410 04:08:28.718", "1997100040828718", "1997-04-10T04:08:28.718Z", "1997-04-10T13:08:28.718+09:00",
	} {
		if got := ParseTime(text); !got.Equal(want) {
			t.Errorf("%q is %v", text, got)
		}
	}
	if got := ParseTime("1997400040828718"); !got.IsZero() || !Date(1997, 366, 0).IsZero() {
		t.Errorf("a day past the year's end is %v", got)
	}
}

func TestTimesOfDayCrossMidnightEitherWay(t *testing.T) {
	start := time.Date(1996, 12, 31, 23, 59, 59, 0, time.UTC)
	got := TimesOfDay([]float64{86399000, 0, 1000, 86402000, -1, 43200000}, start, start.Add(3*time.Second))
	for i, seconds := range []int{0, 1, 2, 3} {
		if want := start.Add(time.Duration(seconds) * time.Second); !got[i].Equal(want) {
			t.Errorf("line %d is at %v, want %v", i, got[i], want)
		}
	}
	early := start.Add(time.Hour)
	if blank := TimesOfDay([]float64{0}, early, early.Add(time.Minute)); !got[4].IsZero() || !got[5].IsZero() ||
		!blank[0].IsZero() {
		t.Errorf("times that cannot be right are %v and %v", got[4:], blank)
	}
}

func TestPeriod(t *testing.T) {
	for _, c := range []struct {
		first, last int
		stated      binning.PeriodKind
		want        string
	}{
		{2, 8, binning.EightDay, "8day 1997-01-01 to 1997-01-08"},
		{2, 8, 0, "week 1997-01-02 to 1997-01-08"},
		{32, 59, 0, "month 1997-02-01 to 1997-02-28"},
		{5, 5, 0, "day 1997-01-05"},
		{30, 33, binning.Month, "all 1997-01-30 to 1997-02-02"},
		{9, 3, binning.Day, "unknown"},
	} {
		if got := Period(Date(1997, c.first, 0), Date(1997, c.last, 0), c.stated).String(); got != c.want {
			t.Errorf("days %d to %d are %s, want %s", c.first, c.last, got, c.want)
		}
	}
}
