package calc_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/nasatest"
	"github.com/octsconv/octsconv/product"
)

func options(t testing.TB, formulas []string, conversions ...string) calc.Options {
	t.Helper()
	var o calc.Options
	for _, text := range formulas {
		f, err := calc.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		o.Formulas = append(o.Formulas, f)
	}
	for _, text := range conversions {
		c, err := calc.ParseConversion(text)
		if err != nil {
			t.Fatal(err)
		}
		o.Units = append(o.Units, c)
	}
	return o
}

func apply[P product.Product](t testing.TB, p P, o calc.Options) P {
	t.Helper()
	result, err := o.Apply(p)
	if err != nil {
		t.Fatal(err)
	}
	return result.(P)
}

// fourPixels are clear, under cloud, on land, and of poor SST.
func fourPixels(t *testing.T) *product.Swath {
	s := nasatest.Scene{Lines: 1, Pixels: 4, Flags: []int32{0, nasatest.Word("CLDICE"), nasatest.Word("LAND"), 0}}
	nasatest.Add[float32](&s, "chlor_a", "mg m^-3", 1, 2, 3, 4)
	nasatest.Add[float32](&s, "par", "einstein m^-2 day^-1", 10, 20, 30, 40)
	nasatest.Add[int16](&s, "sst", "degree_C", 20, 40, 60, 80).Attrs.Set(dataset.NumberAttr("scale_factor", 0.5))
	nasatest.Add[float32](&s, "bias_sst", "degree_C", 1)
	nasatest.Add[int8](&s, "qual_sst", "", 0, 0, 0, 3)
	return s.Swath(t)
}

func TestFormulasOnASwath(t *testing.T) {
	whole := fourPixels(t)
	s := apply(t, whole, options(t, []string{
		"light=PAR*2", "both = light/chlor_a", "warm=sst-273.15", "copy=sst", "cloud=cldice", "east=round((lon+30)*100)",
		"chlor_a=chlor_a*10",
	}, "sst=K", "copy=degF", "bias_sst=degF", "warm=degC"))
	for _, c := range []struct{ name, units, masked string }{
		{"light", "", "[20 40 NaN 80]"},
		{"both", "", "[20 NaN NaN 20]"},
		{"sst", "K", "[283 293 NaN NaN]"},
		{"warm", "degC", "[10 20 NaN NaN]"},
		{"copy", "degF", "[50 68 NaN NaN]"},
		{"bias_sst", "degF", "[1.8 1.8 NaN NaN]"},
		{"east", "", "[0 NaN NaN 3]"},
		{"chlor_a", "", "[10 NaN NaN 40]"},
	} {
		f, err := s.Masked(s.Field(c.name), flags.Default())
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%.3g", nasatest.Values(t, f)); got != c.masked || f.Units != c.units {
			t.Errorf("%s is %s %q, want %s %q", c.name, got, f.Units, c.masked, c.units)
		}
	}
	if got := nasatest.Values(t, s.Field("cloud")); !slices.Equal(got, []float32{0, 1, 0, 0}) {
		t.Errorf("cloud is %v", got)
	}
	if s.Source.Find("chlor_a") != nil || s.Incomplete == "" || !slices.Contains(s.History, "calculated light=PAR*2") {
		t.Errorf("the result passes for its source: %q, %q", s.Incomplete, s.History)
	}
	if len(whole.Fields) != 5 || whole.Field("sst").Units != "degree_C" || whole.Incomplete != "" {
		t.Error("the source was changed")
	}
}

func TestRefusals(t *testing.T) {
	s := fourPixels(t)
	_, err := options(t, []string{"r = chlor_a / kd"}).Apply(s)
	fault, ok := errors.AsType[*calc.Error](err)
	if !ok || fault.Text[fault.Offset:] != "kd" || !strings.Contains(err.Error(), "has chlor_a, par") {
		t.Errorf("an unknown name: %v", err)
	}
	_, err = options(t, nil, "chlor_a=degC").Apply(s)
	if err == nil || !strings.Contains(err.Error(), "mg m^-3") {
		t.Errorf("unlike units: %v", err)
	}
	for _, text := range []string{"a/b", "a==b", "2x=a", "lat=a", "=a", "x="} {
		if _, err := calc.Parse(text); err == nil {
			t.Errorf("%s is a formula", text)
		}
	}
	_, err = calc.Parse("x =  a +* b")
	if err == nil || !strings.Contains(err.Error(), "position 9") {
		t.Errorf("a fault of syntax: %v", err)
	}
}

// binOf returns one bin that has those temperatures, from one scene.
func binOf(t *testing.T, sums binning.Sums, units string, values ...float64) *product.Bins {
	grid, err := binning.NewGrid(180)
	if err != nil {
		t.Fatal(err)
	}
	weight := math.Sqrt(float64(len(values)))
	var sum, squares float64
	for _, x := range values {
		if sums == binning.Log {
			x = math.Log(x)
		}
		sum += x / weight
		squares += x * x / weight
	}
	one := func(x float64) *dataset.Variable {
		return dataset.New("x", []dataset.Dim{{Name: "bin", Len: 1}}, []float64{x})
	}
	field := &product.BinField{Parameter: product.Parameter{Name: "x", Units: units}}
	field.Sum, field.SumSquared = one(sum), one(squares)
	b := &product.Bins{Grid: grid, Sums: sums, Fields: []*product.BinField{field}}
	b.Number, b.NScenes = one(1), one(1)
	b.NObs, b.Weights = one(float64(len(values))), one(weight)
	return b
}

func first(t *testing.T, v *dataset.Variable) float64 {
	values, err := dataset.ReadAll[float64](v)
	if err != nil {
		t.Fatal(err)
	}
	return values[0]
}

func TestConvertedBinsAreThoseOfConvertedPixels(t *testing.T) {
	for _, c := range [][2]*product.Bins{
		{binOf(t, binning.Linear, "degC", 10, 20, 35), binOf(t, binning.Linear, "degF", 50, 68, 95)},
		{binOf(t, binning.Log, "g m^-3", 1, 2, 7), binOf(t, binning.Log, "ug/L", 1000, 2000, 7000)},
	} {
		want := c[1].Fields[0]
		got := apply(t, c[0], options(t, nil, "x="+want.Units)).Fields[0]
		if !(math.Abs(first(t, got.Sum)-first(t, want.Sum)) < 1e-9 &&
			math.Abs(first(t, got.SumSquared)-first(t, want.SumSquared)) < 1e-9) {
			t.Errorf("in %s the sums are %v and %v", want.Units, first(t, got.Sum), first(t, got.SumSquared))
		}
	}
	if _, err := options(t, nil, "x=degC").Apply(binOf(t, binning.Log, "K", 280)); err == nil {
		t.Error("sums of logarithms were given another zero")
	}
}

func TestAFormulaOnBinsUsesTheMeansAndSaysSo(t *testing.T) {
	for sums, want := range map[binning.Sums]float64{binning.Linear: 25 + 2, binning.Log: 16 + 2} {
		b := apply(t, binOf(t, sums, "m", 2, 8), options(t, []string{"y=x^2+nobs"}))
		y := b.Fields[1]
		if got := first(t, b.Mean(y)); !(math.Abs(got-want) < 1e-5) || !math.IsNaN(first(t, y.SumSquared)) {
			t.Errorf("%v sums: the mean is %v, want %v and no spread", sums, got, want)
		}
		if len(b.Assumptions) != 1 || !strings.Contains(b.Assumptions[0], "from the means") {
			t.Errorf("it says %q", b.Assumptions)
		}
	}
}

func BenchmarkRatio(b *testing.B) {
	scene := nasatest.Scene{Lines: 2030, Pixels: 1354}
	nasatest.Add[float32](&scene, "a", "", 1, 2, 3)
	nasatest.Add[float32](&scene, "b", "", 4, 5, 6, 7, float32(math.NaN()))
	s := apply(b, scene.Swath(b), options(b, []string{"r=a/b"}))
	values := make([]float32, 1<<16)
	for b.Loop() {
		for strip := range s.Whole().Strips(len(values)) {
			if err := s.Field("r").Read(values, strip); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(float64(b.N*s.Whole().Len())/1e6/b.Elapsed().Seconds(), "Mpixel/s")
}
