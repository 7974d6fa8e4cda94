package resample

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

func TestACellTakesTheBinAtItsCentre(t *testing.T) {
	filled := func(bin uint32) bool { return bin%5 != 0 && (bin < 9000 || bin > 11000) }
	bins := numberedBins(180, filled)
	for name, spec := range regions {
		t.Run(name, func(t *testing.T) {
			eachCell(t, bins, fit(t, spec, bins), Options{}, func(lat, lon float64, value float32) {
				if bin, _ := bins.Grid.Bin(lat, lon); filled(bin) && value != float32(bin) || !filled(bin) && !isNaN(value) {
					t.Fatalf("%.3f, %.3f is in bin %d, and has %v", lat, lon, bin, value)
				}
			})
		})
	}
}

// The mean over a cell's area is what ever more samples within it tend to.
func TestAreaMeanOfBinsAgreesWithFineSampling(t *testing.T) {
	bins := numberedBins(180, func(bin uint32) bool { return bin%3 != 0 })
	values := make([]float32, bins.Len())
	for i := range values {
		values[i] = float32(2 * (i * i % 11))
	}
	bins.Fields[0].Sum = column("sum", values)
	for name, spec := range regions {
		t.Run(name, func(t *testing.T) { checkAreaMean(t, bins, spec, 0.1) })
	}
}

func checkAreaMean(t *testing.T, p product.Product, spec GridSpec, tolerance float64) {
	const cols, rows, samples = 7, 5, 120
	spec.Cols, spec.Rows = cols, rows
	coarse := fit(t, spec, p)
	spec.Cols, spec.Rows = cols*samples, rows*samples
	fine := fit(t, spec, p)
	locator := must(fine.Locator())
	var totals [rows * cols]total
	for i, value := range must(readWhole(must(Onto(p, fine, Options{})).Fields[0].Values())) {
		if row, col := i/fine.Cols, i%fine.Cols; !isNaN(value) {
			at := func(dy, dx float64) vector { return unit(locator.Position(float64(row)+dy, float64(col)+dx)) }
			area := at(0.4, 0).minus(at(-0.4, 0)).cross(at(0, 0.4).minus(at(0, -0.4))).length()
			cell := &totals[row/samples*cols+col/samples]
			cell.sum, cell.weight = cell.sum+area*float64(value), cell.weight+area
		}
	}
	for i, got := range must(readWhole(must(Onto(p, coarse, Options{Method: AreaMean})).Fields[0].Values())) {
		if want := totals[i].sum / totals[i].weight; totals[i].weight > 0 && !(math.Abs(float64(got)-want) < tolerance) {
			t.Errorf("cell %d has %v, and its samples %v", i, got, want)
		}
	}
}

func TestAreaMeanLeavesNoHolesOnAFineGrid(t *testing.T) {
	bins := numberedBins(60, everyBin)
	for name, spec := range regions {
		eachCell(t, bins, fit(t, spec, bins), Options{Method: AreaMean}, func(lat, lon float64, value float32) {
			if isNaN(value) {
				t.Fatalf("%s: a hole at %.3f, %.3f", name, lat, lon)
			}
		})
	}
}

func TestStatistics(t *testing.T) {
	// One scene saw 1, 2, 3 and 6: the mean is 3 and the sample variance 14/3.
	oneBin := func(sums binning.Sums, nobs, weight, sum, squares float32) *product.Bins {
		b := numberedBins(2, func(bin uint32) bool { return bin == 5 })
		b.Sums = sums
		b.NObs = column("nobs", []float32{nobs})
		b.NScenes = column("nscenes", []int16{1})
		b.Weights = column("weights", []float32{weight})
		b.Fields[0].Sum, b.Fields[0].SumSquared = column("sum", []float32{sum}), column("sum_squared", []float32{squares})
		return b
	}
	linear, logs := oneBin(binning.Linear, 4, 2, 6, 25), oneBin(binning.Log, 4, 2, 0.6, 0.25)
	const logVariance = 14.0 / 3 / 100
	for _, c := range []struct {
		bins *product.Bins
		stat Stat
		name string
		want float64
	}{
		{linear, Mean, "n", 3},
		{linear, Stdev, "n_stdev", math.Sqrt(14.0 / 3)},
		{linear, NObs, "nobs", 4},
		{linear, NScenes, "nscenes", 1},
		{logs, Mean, "n", math.Exp(0.3)},
		{logs, Stdev, "n_stdev", math.Sqrt((math.Exp(logVariance) - 1) * math.Exp(0.6+logVariance))},
		{oneBin(binning.Linear, 1, 1, 3, 9), Stdev, "n_stdev", math.NaN()},
		{oneBin(0, 4, 2, 6, 25), NObs, "nobs", 4},
	} {
		grid := fit(t, GridSpec{Bounds: box(-1, 44, 1, 46), Cols: 1, Rows: 1}, c.bins)
		m := must(Onto(c.bins, grid, Options{Stat: c.stat}))
		got := float64(must(readWhole(m.Fields[0].Values()))[0])
		if m.Fields[0].Name != c.name || math.Abs(got-c.want) > 1e-5 || math.IsNaN(got) != math.IsNaN(c.want) {
			t.Errorf("%v of %v sums: %s is %v, want %s = %v", c.stat, c.bins.Sums, m.Fields[0].Name, got, c.name, c.want)
		}
	}
	_, err := Onto(oneBin(0, 4, 2, 6, 25), fit(t, regions["globe"], linear), Options{})
	if !errors.Is(err, product.ErrUnknownSums) {
		t.Errorf("unknown sums: %v", err)
	}
}

func TestBinsOutOfOrderAreRefused(t *testing.T) {
	for _, numbers := range [][]uint32{{3, 2}, {2, 2}, {0, 1}, {1, 7}} {
		bins := numberedBins(2, func(bin uint32) bool { return bin <= 2 })
		grid := fit(t, regions["globe"], bins)
		bins.Number = column("bin_num", numbers)
		if _, err := readWhole(must(Onto(bins, grid, Options{})).Fields[0].Values()); err == nil ||
			!strings.Contains(err.Error(), "must ascend") {
			t.Errorf("bins %v: %v", numbers, err)
		}
	}
}

func BenchmarkDayOntoGlobe(b *testing.B) {
	bins := numberedBins(binning.DefaultRows, func(bin uint32) bool { return bin/50%4 == 0 })
	grid, _, _ := GridSpec{}.Fit(Globe(binning.DefaultRows))
	values := make([]float32, 1<<18)
	for b.Loop() {
		m := must(Onto(bins, grid, Options{}))
		for w := range m.Whole().Strips(len(values)) {
			if err := m.Fields[0].Read(values, w); err != nil {
				b.Fatal(err)
			}
		}
	}
}
