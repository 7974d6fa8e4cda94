package matchup

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/product"
)

func TestEachLimitRejects(t *testing.T) {
	_, limits := BaileyWerdell()
	value := func(valid int, mean, deviation float64) []extract.Value {
		return []extract.Value{{Valid: valid, FilteredMean: mean, FilteredStdDev: deviation}}
	}
	for _, c := range []struct {
		name  string
		match extract.Match
		want  Reason
	}{
		{"chlor_a", extract.Match{SensorZenith: 60, SolarZenith: 75, Values: value(13, 1, 0.15)}, ""},
		{"chlor_a", extract.Match{SensorZenith: math.NaN(), Values: value(25, 0, 0)}, ""},
		{"chlor_a", extract.Match{SensorZenith: 60.1, Values: value(25, 1, 0)}, SensorZenith},
		{"chlor_a", extract.Match{SolarZenith: 75.1, Values: value(25, 1, 0)}, SolarZenith},
		{"chlor_a", extract.Match{Values: value(12, 1, 0)}, TooFewValid},
		{"chlor_a", extract.Match{Unobservable: 1, Values: value(12, 1, 0)}, ""},
		{"chlor_a", extract.Match{Unobservable: 25, Values: value(0, 1, 0)}, TooFewValid},
		{"Rrs_443", extract.Match{Values: value(25, -1, 0.16)}, TooVariable},
		{"sst", extract.Match{Values: value(25, 0.1, 0.2)}, ""},
	} {
		p := product.Parameter{Name: c.name}
		if c.name == "sst" {
			p.Units = "degC"
		}
		if got := limits.Judge(c.match, 5, []product.Parameter{p}, []int{0}); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestTheProtocolsOwnBandsAreJudged(t *testing.T) {
	var parameters []product.Parameter
	for _, name := range []string{"aot_869", "chlor_a", "Rrs_412", "Rrs_555", "Rrs_667"} {
		parameters = append(parameters, product.Describe(name, "", ""))
	}
	if got := Judged(parameters); !slices.Equal(got, []int{2, 3, 0}) {
		t.Errorf("got %v", got)
	}
	if got := Judged(parameters[:2]); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("without reflectances: got %v", got)
	}
}

func TestOneSampleStandsForAProfile(t *testing.T) {
	noon := time.Date(1997, 4, 10, 12, 0, 0, 0, time.UTC)
	rows := []struct {
		lat, depth float64
		minutes    time.Duration
		unmeasured bool
		want       Reason
	}{
		{lat: 1, depth: 30, want: TooDeep}, // a cast on its way up, as the ship drifts
		{lat: 0.999, depth: 8, minutes: 5, want: BelowSurface},
		{lat: 2, depth: 10, minutes: 6}, // another ship
		{lat: 0.998, depth: 2, minutes: 10},
		{lat: 0.998, depth: 0, minutes: 12, unmeasured: true, want: BelowSurface},
		{lat: 1, depth: 5, minutes: 90}, // the next cast
		{lat: 3, depth: 1},              // a mooring
		{lat: 3, depth: 1, minutes: 10},
		{lat: 3, depth: math.NaN()},
	}
	got := SurfaceSamples(len(rows), func(i int) Sample {
		r := rows[i]
		return Sample{extract.Point{Lat: r.lat, Time: noon.Add(r.minutes * time.Minute)}, r.depth, !r.unmeasured}
	}, 10)
	for i, r := range rows {
		if got[i] != r.want {
			t.Errorf("%+v: got %q", r, got[i])
		}
	}
}
