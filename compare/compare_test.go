package compare

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

func TestPartners(t *testing.T) {
	date := func(year, month, day int) time.Time {
		return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	}
	period := func(kind binning.PeriodKind, year, month, day int) *product.Info {
		return &product.Info{Period: binning.PeriodOf(kind, date(year, month, day), 0)}
	}
	climatology := func(kind binning.PeriodKind, month int) *product.Info {
		first, last := period(kind, 2001, month, 1), period(kind, 2009, month, 1)
		return &product.Info{Period: binning.ClimatologyOf(kind, first.Period, last.Period)}
	}
	scene := func(hour time.Duration) *product.Info {
		start := date(1997, 4, 10).Add(hour * time.Hour)
		return &product.Info{Start: start, End: start.Add(5 * time.Minute)}
	}
	april, may := period(binning.Month, 1997, 4, 1), period(binning.Month, 1997, 5, 1)
	ninth, tenth := period(binning.Day, 1997, 4, 9), period(binning.Day, 1997, 4, 10)
	night := period(binning.Day, 1997, 4, 10)
	night.TimeOfDay = product.Nighttime
	aprils, mays := climatology(binning.Month, 4), climatology(binning.Month, 5)
	springs := climatology(binning.Season, 4)
	type infos = []*product.Info
	const none = -1
	for name, c := range map[string]struct {
		first   *product.Info
		seconds infos
		within  time.Duration
		want    int
	}{
		"the same day":         {tenth, infos{april, ninth, tenth, aprils}, 0, 2},
		"not the day before":   {tenth, infos{ninth, may}, 0, none},
		"the month of a day":   {tenth, infos{may, april}, 0, 1},
		"the day of a scene":   {scene(0), infos{ninth, tenth}, 0, 1},
		"a near scene":         {scene(3), infos{scene(1), scene(4), scene(9)}, 3 * time.Hour, 1},
		"no near scene":        {scene(3), infos{scene(1), scene(4)}, 0, none},
		"not one day of many":  {april, infos{ninth, tenth}, 0, none},
		"not one of equals":    {april, infos{april, april}, 0, none},
		"night with night":     {night, infos{tenth, night}, 0, 1},
		"the finest":           {tenth, infos{mays, springs, aprils}, 0, 2},
		"no shorter":           {period(binning.Year, 1997, 1, 1), infos{climatology(binning.Month, 7)}, 0, none},
		"two climatologies":    {mays, infos{aprils, mays, may}, 0, 1},
		"a map without a time": {april, infos{may, {}}, 0, 1},
	} {
		got, err := Partner(c.first, c.seconds, c.within)
		if errors.Is(err, ErrUnpaired) {
			got = none
		}
		if got != c.want {
			t.Errorf("%s: got %d, %v", name, got, err)
		}
	}
}

func TestStepsPoolAsOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var all []weighted
	var pooled, whole Agreement
	for step := range 6 {
		var pairs []weighted
		for range 500 {
			x := math.Pow(-3, float64(step)) + rng.NormFloat64()
			pairs = append(pairs, weighted{x, 1.1*x + rng.NormFloat64(), rng.Float64()})
		}
		all = append(all, pairs...)
		var one Agreement
		one.add(pairs)
		if err := pooled.Merge(&one); err != nil {
			t.Fatal(err)
		}
	}
	whole.add(slices.Clone(all))
	diff := cmp.Diff(whole.Stats(), pooled.Stats(), cmpopts.EquateApprox(1e-10, 0), cmpopts.EquateNaNs())
	if diff != "" {
		t.Error(diff)
	}
	d := pooled.Density()
	want := make([]float64, d.Side*d.Side)
	cell := func(x float64) int { return int((x - d.Min) / (d.Max - d.Min) * float64(d.Side)) }
	for _, p := range all {
		want[cell(p.y)*d.Side+cell(p.x)]++
	}
	if !slices.Equal(d.Counts, want) || d.Side < 30 {
		t.Errorf("the histogram of side %d does not count the pairs", d.Side)
	}
}
