package binning_test

import (
	"maps"
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
)

// campaign bins n synthetic scenes from a span of 50 days around New Year.
func campaign(t *testing.T, rows, n int) (days []binning.SceneDay, counts binning.Counts) {
	r, c := seeded(rows), config(rows, binning.Linear, "a", "b")
	for range n {
		d, k := binScene(t, c, scatter(r, at("1996-12-10").Add(time.Duration(r.IntN(50*24*60))*time.Minute)))
		days = append(days, d...)
		counts.Add(k)
	}
	return days, counts
}

func TestAddAgreesWithThePlainLoop(t *testing.T) {
	for _, rows := range []int{2, 90, 2160, binning.MaxRows} {
		days, _ := campaign(t, rows, 30)
		type entry struct {
			nobs, nscenes, flags uint32
			floats               [6]float64
		}
		entries := func(tables ...*binning.Table) map[uint32]entry {
			m := map[uint32]entry{}
			for _, t := range tables {
				for i, bin := range t.Bins {
					e := m[bin]
					e.nobs += t.NObs[i]
					e.nscenes += t.NScenes[i]
					e.flags |= t.FlagsSet[i]
					a, b := t.Params[0], t.Params[1]
					for k, column := range [][]float64{t.Weights, t.TimeRec, a.Sum, a.SumSquared, b.Sum, b.SumSquared} {
						e.floats[k] += column[i]
					}
					m[bin] = e
				}
			}
			return m
		}
		total := sum(t, tablesOf(days)...)
		if err := total.Check(); err != nil {
			t.Fatal(err)
		}
		if !maps.Equal(entries(total), entries(tablesOf(days)...)) {
			t.Errorf("%d rows: the sum differs from the plain loop's", rows)
		}
	}
}

func TestCallsAndRangesChangeNoBit(t *testing.T) {
	days, _ := campaign(t, 360, 60)
	tables := tablesOf(days)
	want := sum(t, tables...)

	var reused binning.Table // grows in the first round, and has room in the others
	for _, batch := range []int{1, 7, len(tables)} {
		reused.Reset()
		for some := range slices.Chunk(tables, batch) {
			if err := reused.Add(some...); err != nil {
				t.Fatal(err)
			}
		}
		same(t, "added in batches", want, &reused, 0)
	}

	for _, cores := range []int{1, 2, 37} {
		pieces, step := make([]*binning.Table, cores), want.Grid.Bins()/cores+1
		var wg sync.WaitGroup
		for i := range pieces {
			pieces[i] = new(binning.Table)
			wg.Go(func() {
				for _, table := range tables {
					if err := pieces[i].Add(table.Range(uint32(1+i*step), uint32(1+(i+1)*step))); err != nil {
						t.Error(err)
					}
				}
			})
		}
		wg.Wait()
		same(t, "added in ranges", want, sum(t, pieces...), 0)
	}
}

func TestOrderChangesOnlyRounding(t *testing.T) {
	days, _ := campaign(t, 90, 60)
	tables := tablesOf(days)
	want := sum(t, tables...)
	for seed := range 5 {
		seeded(seed).Shuffle(len(tables), func(i, j int) { tables[i], tables[j] = tables[j], tables[i] })
		same(t, "shuffled", want, sum(t, tables...), 1e-14)
	}
}

func TestPeriodsConserveObservations(t *testing.T) {
	scenes, counts := campaign(t, 90, 150)
	byDate := map[time.Time][]*binning.Table{}
	for _, s := range scenes {
		byDate[s.Date] = append(byDate[s.Date], s.Table)
	}
	for kind := binning.Day; kind <= binning.All; kind++ {
		fromScenes, fromDays := map[binning.Period][]*binning.Table{}, map[binning.Period][]*binning.Table{}
		for _, date := range slices.SortedFunc(maps.Keys(byDate), time.Time.Compare) {
			p := binning.PeriodOf(kind, date, time.Monday)
			fromScenes[p] = append(fromScenes[p], byDate[date]...)
			fromDays[p] = append(fromDays[p], sum(t, byDate[date]...))
		}
		var observations int64
		for p, days := range fromDays {
			total := sum(t, days...)
			same(t, p.String(), sum(t, fromScenes[p]...), total, 1e-14)
			observations += total.Observations()
		}
		if observations != counts.Binned {
			t.Errorf("%v: %d observations, want %d", kind, observations, counts.Binned)
		}
	}
}

func TestDeviationOfSSTSurvivesCompositing(t *testing.T) {
	// Scenes of one size weigh the same, so the plain statistics are the truth.
	const scenes, pixels = 100, 700
	r, c := seeded(1), config(2160, binning.Linear, "SST")
	var tables []*binning.Table
	var anomalies, squares float64
	for range scenes {
		values := make([]float32, pixels)
		for i := range values {
			values[i] = float32(300 + 0.02*r.NormFloat64())
			anomaly := float64(values[i]) - 300
			anomalies, squares = anomalies+anomaly, squares+anomaly*anomaly
		}
		days, _ := binScene(t, c, spot("1997-04-10", values...))
		tables = append(tables, days[0].Table)
	}
	total, mean := sum(t, tables...), anomalies/(scenes*pixels)
	sst := total.Params[0]
	same(t, "nobs", []uint32{70_000}, total.NObs, 0)
	same(t, "mean", []float64{300 + mean}, []float64{total.Sums.Mean(sst.Sum[0], total.Weights[0])}, 1e-14)
	same(t, "deviation", []float64{math.Sqrt(squares/(scenes*pixels) - mean*mean)},
		[]float64{binning.Deviation(sst.Sum[0], sst.SumSquared[0], total.Weights[0], total.NScenes[0])}, 1e-4)
}

func TestStatistics(t *testing.T) {
	nan := math.NaN()
	for _, test := range []struct {
		sums            binning.Sums
		values          []float32
		mean, deviation float64
	}{
		{binning.Linear, []float32{1, 2, 6}, 3, math.Sqrt(7)},
		{binning.Linear, []float32{5}, 5, nan},
		{binning.Linear, []float32{7, 7, 7, 7}, 7, 0},
		{binning.Log, []float32{1, 10, 100}, 10, math.Ln10},
		{binning.Linear, slices.Repeat([]float32{2}, 1<<18), 2, 0}, // past 16 bits in one scene
	} {
		days, _ := binScene(t, config(2160, test.sums, "x"), spot("1997-04-10", test.values...))
		table := days[0].Table
		x, w := table.Params[0], table.Weights[0]
		same(
			t,
			"nobs, mean and deviation",
			[]float64{float64(len(test.values)), test.mean, test.deviation},
			[]float64{
				float64(table.NObs[0]),
				test.sums.Mean(x.Sum[0], w),
				binning.Deviation(x.Sum[0], x.SumSquared[0], w, 1),
			},
			1e-14,
		)
	}
	if mean := binning.Sums(0).Mean(1, 1); !math.IsNaN(mean) {
		t.Errorf("unknown sums have the mean %v", mean)
	}
	if d := binning.Deviation(600, 179999.99, 2, 1); d != 0 {
		t.Errorf("squares that were rounded down give the deviation %v", d)
	}
}

// filled returns a table with 1 in every column of those bins.
func filled(bins ...uint32) *binning.Table {
	ones := func() []float64 { return slices.Repeat([]float64{1}, len(bins)) }
	counts := func() []uint32 { return slices.Repeat([]uint32{1}, len(bins)) }
	return &binning.Table{
		Grid:     must(binning.NewGrid(18)),
		Sums:     binning.Linear,
		Bins:     bins,
		NObs:     counts(),
		NScenes:  counts(),
		FlagsSet: counts(),
		Weights:  ones(),
		TimeRec:  ones(),
		Params:   []binning.Param{{Name: "x", Sum: ones(), SumSquared: ones()}},
	}
}

func TestAbsentColumns(t *testing.T) {
	for _, bareFirst := range []bool{true, false} {
		bare, whole := filled(1, 2), filled(2, 3)
		bare.TimeRec, bare.FlagsSet = nil, nil
		total, other := whole, bare.Range(1, 9)
		if bareFirst {
			total, other = bare, whole
		}
		if err := total.Add(other); err != nil {
			t.Fatal(err)
		}
		same(t, "time_rec", []float64{math.NaN(), math.NaN(), 1}, total.TimeRec, 0)
		same(t, "flags_set", []uint32{0, 1, 1}, total.FlagsSet, 0)
	}
}

func TestRange(t *testing.T) {
	table := filled(2, 4, 6)
	same(t, "4 to 6", filled(4), table.Range(4, 6), 0)
	same(t, "backwards", filled(), table.Range(6, 2), 0)
	if err := table.Range(1, 3).Add(filled(3)); err != nil {
		t.Fatal(err)
	}
	same(t, "a table whose range has grown", filled(2, 4, 6), table, 0)
}

func TestAddRefusesAndChangesNothing(t *testing.T) {
	for want, damage := range map[string]func(*binning.Table){
		"no grid":                          func(t *binning.Table) { t.Grid = nil },
		"20-row grid to those of a 18-row": func(t *binning.Table) { t.Grid = must(binning.NewGrid(20)) },
		"log sums to linear sums":          func(t *binning.Table) { t.Sums = binning.Log },
		"without knowing":                  func(t *binning.Table) { t.Sums = 0 },
		`["y"] to bins of ["x"]`:           func(t *binning.Table) { t.Params[0].Name = "y" },
		"bin 0 is not on the grid":         func(t *binning.Table) { t.Bins[0] = 0 },
		"bin 413 is not on the grid":       func(t *binning.Table) { t.Bins[1] = 413 },
		"bin 2 follows bin 2":              func(t *binning.Table) { t.Bins[1] = 2 },
		`"nobs" has 0 values`:              func(t *binning.Table) { t.NObs = nil },
		`"time_rec" has 1 values`:          func(t *binning.Table) { t.TimeRec = t.TimeRec[1:] },
		`"x_sum_squared" has 0`:            func(t *binning.Table) { t.Params[0].SumSquared = nil },
		"4294967295 observations":          func(t *binning.Table) { t.NObs[0] = math.MaxUint32 },
		"4294967295 scenes":                func(t *binning.Table) { t.NScenes[0] = math.MaxUint32 },
	} {
		total, bad := filled(1, 2), filled(2, 3)
		damage(bad)
		wantError(t, total.Add(filled(5), bad), want)
		same(t, want, filled(1, 2), total, 0)
	}
	total, full := filled(1, 2), filled(2, 3)
	wantError(t, total.Add(total), "itself")
	wantError(t, new(binning.Table).Add(new(binning.Table)), "no grid")

	full.NObs = []uint32{math.MaxUint32 - 1, math.MaxUint32}
	same(t, "counts that just fit", []uint32{1, math.MaxUint32, math.MaxUint32}, sum(t, total, full).NObs, 0)
}
