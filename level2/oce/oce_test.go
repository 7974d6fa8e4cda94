package oce_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/layout/ocetape"
	"github.com/octsconv/octsconv/level2/oce"
	"github.com/octsconv/octsconv/product"
)

// table2 returns one pixel with the measured radiances of the memorandum's table 2.
func table2() *product.Swath {
	s := &product.Swath{
		Info:   product.Info{Sensor: "OCE", Level: product.Level1B},
		Lines:  1,
		Pixels: 1,
		Times:  make([]time.Time, 1),
	}
	for name, x := range map[string]float32{
		"radiance_486": 3.92, "radiance_518": 2.75, "radiance_553": 2.00, "radiance_787": 0.37,
	} {
		values := dataset.New(name, []dataset.Dim{{Name: "line", Len: 1}, {Name: "pixel", Len: 1}}, []float32{x})
		s.Fields = append(s.Fields, product.NewField(product.Describe(name, "", ""), values))
	}
	return s
}

func ExampleDerive() {
	s, err := oce.Derive(table2())
	if err != nil {
		fmt.Println(err)
		return
	}
	value := make([]float32, 1)
	for _, f := range s.Fields {
		if err := f.Read(value, s.Whole()); err == nil {
			fmt.Printf("%s %.3f %s\n", f.Name, value[0], f.Units)
		}
	}
	// Output:
	// chlor_a 2.117 mg m^-3
	// Lw_486 0.960 mW cm^-2 um^-1 sr^-1
	// Lw_518 0.561 mW cm^-2 um^-1 sr^-1
	// Lw_553 0.423 mW cm^-2 um^-1 sr^-1
}

func ExampleChlorophyll() {
	fmt.Printf("%.3f\n", oce.Chlorophyll(0.96, 0.423))
	// Output: 2.117
}

func TestFromTape(t *testing.T) {
	data := tapetest.Orbit24.Data(2)
	data[1].Put16(3809+2*1, 800) // band 8 saturated
	data[1].Put16(2189+2*2, 800) // band 5, which is not used
	data[1].Put16(3809+2*3, 400) // thin cloud
	data[2].Put16(27, 270)
	image := tapetest.TAP(tapetest.OCEDocumentation(), data)
	segments, err := ocetape.Read(bytes.NewReader(image), int64(len(image)), "")
	if err != nil {
		t.Fatal(err)
	}
	s, err := oce.Derive(segments[0])
	if err != nil {
		t.Fatal(err)
	}
	// Rounding table 2 to whole counts moves its answer by 3%.
	if got := tapetest.Value(t, s.Field("chlor_a"), 0, 223); math.Abs(got-2.117) > 0.1 || s.Approximate == "" ||
		s.Level != product.Level2 {
		t.Errorf("got %g at level %s, with positions %q", got, s.Level, s.Approximate)
	}
	for at, want := range map[[2]int]string{
		{0, 223}: "", {0, 222}: "SATURATED", {0, 221}: "", {0, 220}: "NEGLW CHLFAIL", {1, 0}: "DROPOUT",
	} {
		got, x := tapetest.Flags(t, s, at[0], at[1]), tapetest.Value(t, s.Field("chlor_a"), at[0], at[1])
		if got != want || math.IsNaN(x) != (want != "") {
			t.Errorf("%v is %g and flagged %q, not %q", at, x, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	counts, empty := table2(), table2()
	counts.Level, empty.Fields = product.Level1A, nil
	for want, s := range map[string]*product.Swath{"not OCE L1A": counts, "radiance_486": empty} {
		if _, err := oce.Derive(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
