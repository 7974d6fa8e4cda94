package composite_test

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

func bin(t *testing.T, o composite.Options, swaths ...*product.Swath) *product.Bins {
	t.Helper()
	b, counts, err := composite.Swaths(o, swaths...)
	if err != nil {
		t.Fatal(err)
	}
	if nobs := floats.Sum(values(b.NObs)); nobs != float64(counts.Binned) ||
		counts.Total() != int64(len(swaths)*lines*pixels) {
		t.Fatalf("%v observations of %d scenes, with the account %+v", nobs, len(swaths), counts)
	}
	return b
}

func TestSwathAgreesWithThePlainLoop(t *testing.T) {
	s := scene(1)
	b := bin(t, composite.Options{}, s)

	lat, lon := make([]float32, lines*pixels), make([]float32, lines*pixels)
	if err := s.Positions(lat, lon, s.Whole()); err != nil {
		t.Fatal(err)
	}
	chlorophyll, attenuation := values(s.Fields[0].Stored), values(s.Fields[1].Stored)
	ratios := map[uint32][]float64{}
	for i, word := range values(s.Flags.Stored) {
		if number, _ := b.Grid.Bin(float64(lat[i]), float64(lon[i])); int(word)&cloud == 0 {
			ratios[number] = append(ratios[number], chlorophyll[i]/attenuation[i])
		}
	}
	if b.Len() != len(ratios) || b.Fields[2].Name != "chlor_a_K_490" {
		t.Fatalf("%d bins of %v, want %d", b.Len(), product.Names(b.Fields), len(ratios))
	}
	means := values(b.Mean(b.Fields[2]))
	for i, number := range values(b.Number) {
		x := ratios[uint32(number)]
		if want := floats.Sum(x) / float64(len(x)); !(math.Abs(means[i]/want-1) < 1e-6) {
			t.Fatalf("bin %v has the mean %v, want %v", number, means[i], want)
		}
	}
	if b.Suite != "OC" || !b.Synthetic || !strings.Contains(b.Mask, "CLDICE1") || strings.Contains(b.Mask, "COASTZ1") {
		t.Errorf("described as %+v", b.Info)
	}
}

func TestOrderAndCoresChangeNoBit(t *testing.T) {
	list := scenes(9)
	want := bin(t, composite.Options{}, list...)
	slices.Reverse(list)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	sameBits(t, want, bin(t, composite.Options{}, list...))
}

func TestPeriodFromDaysEqualsPeriodFromSwaths(t *testing.T) {
	o := composite.Options{Sums: binning.Log}
	binner, days := must(composite.NewBinner(o)), map[binning.Period]*composite.Total{}
	for _, s := range scenes(12) {
		totals, _, err := binner.Bin(s)
		if err != nil {
			t.Fatal(err)
		}
		for _, part := range totals {
			if days[part.Period()] == nil {
				days[part.Period()] = new(composite.Total)
			}
			if err := days[part.Period()].Add(part); err != nil {
				t.Fatal(err)
			}
		}
	}
	var products []*product.Bins
	for _, day := range days {
		products = append(products, must(day.Product()))
	}
	sameBits(t, bin(t, o, scenes(12)...), must(composite.Bins(o, products...)))
}

func TestAddedTotalCanGoOnGrowing(t *testing.T) {
	part := new(composite.Total)
	bins := bin(t, composite.Options{}, scene(1))
	must(composite.AddProducts(t.Context(), []*composite.Total{part}, composite.Options{}, bins))
	var growing, snapshot composite.Total
	err := errors.Join(growing.Add(part), growing.Add(part), snapshot.Add(&growing), growing.Add(part))
	must(growing.Product())
	if n := part.Observations(); err != nil || snapshot.Observations() != 2*n || growing.Observations() != 3*n {
		t.Errorf("%d and %d observations from parts of %d: %v", snapshot.Observations(), growing.Observations(), n, err)
	}
}

func TestRegionIsAnExactPart(t *testing.T) {
	o := composite.Options{Region: func(lat, lon float64) bool { return lat > 1 && math.Abs(lon) > 179.5 }}
	global, regional := bin(t, composite.Options{}, scenes(3)...), bin(t, o, scenes(3)...)
	if regional.Len() != 24*12 {
		t.Errorf("%d bins fill 2 degrees by 1", regional.Len())
	}
	sameBits(t, regional, must(composite.Bins(o, global)))
}

func TestSixteenBitCountsAddUp(t *testing.T) {
	b := bin(t, composite.Options{Rows: 2}, scene(1))
	b.NObs = dataset.New("nobs", b.Number.Dims, slices.Repeat([]int16{-25536}, b.Len())) // 40,000, wrapped
	if got := values(must(composite.Bins(composite.Options{}, b, b)).NObs); got[0] != 80000 {
		t.Errorf("nobs is %v", got)
	}
}

func TestPartsThatDiffer(t *testing.T) {
	a, b := bin(t, composite.Options{}, scene(1)), bin(t, composite.Options{Mask: must(flags.Parse("none"))}, scene(9))
	b.FlagSet, b.TimeIsSum = flags.NASA([]string{"LAND"}), false
	sum := must(composite.Bins(composite.Options{}, a, b))
	if sum.FlagsSet != nil || sum.TimeRec != nil || sum.Mask != "" ||
		!slices.Contains(sum.Assumptions, composite.MixedMasks) {
		t.Errorf("the sum claims too much: %+v", sum)
	}
}

func TestBinsRefusals(t *testing.T) {
	constant := func(b *product.Bins, x float64) *dataset.Variable {
		return dataset.New("x", b.Number.Dims, slices.Repeat([]float64{x}, b.Len()))
	}
	for want, damage := range map[string]func(*product.Bins){
		"4320-row grid":     func(b *product.Bins) { b.Grid = must(binning.NewGrid(4320)) },
		"log sums":          func(b *product.Bins) { b.Sums = binning.Log },
		"their logarithms":  func(b *product.Bins) { b.Sums = 0 },
		`bins of ["K_490"]`: func(b *product.Bins) { b.Fields = b.Fields[1:2] },
		`in "g m^-3"`:       func(b *product.Bins) { b.Fields[0].Units = "g m^-3" },
		"must ascend":       func(b *product.Bins) { b.Number = constant(b, 7) },
		"the weight 0":      func(b *product.Bins) { b.Weights = constant(b, 0) },
		"more than 42949":   func(b *product.Bins) { b.NObs = constant(b, math.MaxUint32) },
	} {
		a, b := bin(t, composite.Options{}, scene(1)), bin(t, composite.Options{}, scene(9))
		damage(b)
		if _, err := composite.Bins(composite.Options{}, a, b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOC1NeedsItsOC2(t *testing.T) {
	oc1, oc2 := scene(1), scene(1)
	oc1.Suite, oc1.Flags, oc1.Fields = "OC1", nil, []*product.Field{field("nLw_443", func() float32 { return 1 })}
	if _, _, err := composite.Swaths(composite.Options{}, oc1); !errors.Is(err, composite.ErrNeedsFlags) {
		t.Errorf("without flags: %v", err)
	}
	bin(t, composite.Options{Mask: must(flags.Parse("none"))}, oc1)
	if _, err := composite.Join(oc1, scene(2)); err == nil {
		t.Error("joined with another scene")
	}
	joined := bin(t, composite.Options{}, must(composite.Join(oc1, oc2)))
	names := product.Names(joined.Fields)
	if !slices.Equal(names, []string{"nLw_443", "chlor_a", "K_490", "chlor_a_K_490"}) {
		t.Errorf("the joined scene gives %v", names)
	}
	joined.Fields = joined.Fields[1:]
	sameBits(t, bin(t, composite.Options{}, oc2), joined)
}

func TestNothingToBin(t *testing.T) {
	_, counts, err := composite.Swaths(composite.Options{Mask: must(flags.Parse("!none"))}, scene(1))
	if !errors.Is(err, composite.ErrEmpty) || counts.Masked != lines*pixels {
		t.Errorf("got %+v, %v", counts, err)
	}
}

func TestUnknownUnitsDoNotJoinUnlikeOnes(t *testing.T) {
	swaths := scenes(3)
	var parts []*product.Bins
	for i, unit := range []string{"", "kelvin", "degC"} {
		swaths[i].Fields[0].Units = unit
		parts = append(parts, bin(t, composite.Options{Params: []string{"chlor_a"}}, swaths[i]))
	}
	if _, err := composite.Bins(composite.Options{}, parts...); err == nil || !strings.Contains(err.Error(), "degC") {
		t.Errorf("from bins: %v", err)
	}
	_, _, err := composite.Swaths(composite.Options{Params: []string{"chlor_a"}}, swaths...)
	if err == nil || !strings.Contains(err.Error(), "degC") {
		t.Errorf("from swaths: %v", err)
	}
}
