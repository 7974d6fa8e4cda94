package inwater_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/opticstest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/product"
)

func ExampleFormulas() {
	formulas, _ := inwater.Formulas("SeaWiFS", inwater.R2022)
	for _, f := range formulas {
		fmt.Printf("%s %.3g %s\n", f.Name, f.Value(&inwater.Rrs{0.004, 0.004, 0.004, 0.004, 0.0003}), f.Units)
	}
	// Output:
	// chlor_a 2.13 mg m^-3
	// chl_ocx 2.13 mg m^-3
	// Kd_490 0.157 m^-1
	// poc 203 mg m^-3
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, name string) product.Product {
	t.Helper()
	f := must(convert.Open(t.Context(), testenv.Shared(t, "data/"+name)))
	t.Cleanup(func() { _ = f.Close() })
	return f.Products[0]
}

func values(s *product.Swath, name string) []float32 {
	return must(dataset.ReadAll[float32](s.Field(name).Values()))
}

func TestNASAsMODISScenesComeBack(t *testing.T) {
	// Kd_490 and poc are stored in steps, of which half is allowed for.
	tolerances := map[string]struct{ relative, step float64 }{
		"chlor_a": {0.003, 0}, "chl_ocx": {0.005, 0}, "Kd_490": {0.004, 0.0001}, "poc": {0.002, 0.1},
	}
	compared := 0
	for _, granule := range []string{"A2007143183000", "A2007145195500", "A2007146203500"} {
		scene := open(t, "real/nasa-netcdf/"+granule+".L2_LAC_OC.x.nc").(*product.Swath)
		derived := must(inwater.Derive(scene, inwater.Options{Coefficients: inwater.R2018})).(*product.Swath)
		blue, cyan, green := values(scene, "Rrs_443"), values(scene, "Rrs_488"), values(scene, "Rrs_547")
		for name, tolerance := range tolerances {
			got := values(derived, name)
			for i, want := range values(scene, name) {
				// In smaller reflectances their own storage step counts for too much.
				if !(min(blue[i], cyan[i], green[i]) > 0.001) || want != want {
					continue
				}
				compared++
				if !(math.Abs(float64(got[i]-want)) <= tolerance.step+tolerance.relative*float64(want)) {
					t.Fatalf("%s, pixel %d: %s is %g, and NASA has %g", granule, i, name, got[i], want)
				}
			}
		}
	}
	if compared < 4*45_000 {
		t.Errorf("only %d values were compared", compared)
	}
}

func TestNASAsSeaWiFSBinsComeBack(t *testing.T) {
	o := inwater.Options{Coefficients: inwater.R2018, Params: []string{"chl_ocx"}}
	b := must(inwater.Derive(open(t, "real/nasa-netcdf/S2008001.L3b_DAY_RRS.nc"), o)).(*product.Bins)
	got := must(dataset.ReadAll[float64](b.Mean(b.Fields[0])))
	if len(got) != 2 || math.Abs(got[0]/0.80065-1) > 3e-4 || math.Abs(got[1]/1.80177-1) > 3e-4 {
		t.Errorf("the bins have %g", got)
	}
	if !strings.Contains(strings.Join(b.Warnings, ""), "bin means") {
		t.Errorf("the warnings are %q", b.Warnings)
	}
}

// Ships' data catch gross errors in the coefficients of OCTS. The wanted medians come from a separate trial.
func TestOCTSAgainstShips(t *testing.T) {
	rows := opticstest.Read(t, "nomad-octs-bands.csv")
	for _, c := range []struct {
		set          inwater.Coefficients
		name, column string
		median       float64
	}{
		{inwater.R2022, "chl_ocx", "chl", 0.92},
		{inwater.R2018, "chl_ocx", "chl", 0.70},
		{inwater.R2022, "Kd_490", "kd_489", 0.98},
		{inwater.NASDA, "chlor_a", "chl", 0.63},
		{inwater.NASDA, "CZCS_pigment", "chl", 0.37},
		{inwater.NASDA, "K_490", "kd_489", 0.76},
	} {
		f := must(product.Select(must(inwater.Formulas("OCTS", c.set)), []string{c.name}))[0]
		var ratios []float64
		for _, row := range rows {
			r := inwater.Rrs{row.Number("Rrs_443"), row.Number("Rrs_489"), row.Number("Rrs_520"), row.Number("Rrs_565")}
			if c.set == inwater.NASDA {
				r[2] *= 182.37 / 185.50 // the ships measured at 520 nm, where the sun is weaker than in band 4
			}
			if ratio := f.Value(&r) / row.Number(c.column); ratio > 0 {
				ratios = append(ratios, ratio)
			}
		}
		slices.Sort(ratios)
		if got := ratios[len(ratios)/2]; math.Abs(got/c.median-1) > 0.02 {
			t.Errorf("%s of %s: the median is %.2f of the measurement, want %.2f", c.name, c.set, got, c.median)
		}
	}
}

func TestWhereTheBandRatioHolds(t *testing.T) {
	formulas := must(inwater.Formulas("OCTS", ""))
	oci, ocx := formulas[0], formulas[1]
	for r, want := range map[inwater.Rrs]bool{
		{0.004, 0.004, 0.004, 0.004}:      true,
		{-0.0005, 0.002, 0.004, 0.004}:    true,
		{-0.0005, -0.0002, 0.004, 0.004}:  true,
		{0.0005, -0.0002, 0.004, 0.004}:   false,
		{-0.002, 0.002, 0.004, 0.004}:     false,
		{0.004, 0.004, 0, 0.004}:          false,
		{0.004, 0.004, 0.004, -0.001}:     false,
		{0.004, 0.004, 0.004, 0.0001}:     false,
		{0.001, 0.001, 0.001, 0.005}:      false,
		{math.NaN(), 0.004, 0.004, 0.004}: false,
	} {
		if got := ocx.Value(&r); math.IsNaN(got) == want {
			t.Errorf("%v gives %g", r, got)
		}
		if got := oci.Value(&r); math.IsNaN(got) == oci.Holds(&r) {
			t.Errorf("%v gives %g by OCI, against what Holds says", r, got)
		}
	}
}

// line returns a synthetic swath of one line.
func line(sensor, units string, bands map[string][]float32) *product.Swath {
	s := &product.Swath{Info: product.Info{Sensor: sensor, Level: product.Level2}, Lines: 1, Times: make([]time.Time, 1)}
	for name, values := range bands {
		s.Pixels = len(values)
		dims := []dataset.Dim{{Name: "line", Len: 1}, {Name: "pixel", Len: s.Pixels}}
		s.Fields = append(s.Fields, product.NewField(product.Describe(name, "", units), dataset.New(name, dims, values)))
	}
	return s
}

func TestRadiancesGiveWhatReflectancesGive(t *testing.T) {
	reflectances := line("OCTS", "", map[string][]float32{
		"Rrs_443": {0.008}, "Rrs_490": {0.006}, "Rrs_516": {0.003}, "Rrs_565": {0.0015}, "Rrs_667": {0},
	})
	radiances := line("OCTS", "W m^-2 um^-1 sr^-1", map[string][]float32{
		"nLw_443": {15.144}, "nLw_490": {11.8308}, "nLw_520": {5.565}, "nLw_565": {2.6976},
	})
	for _, set := range []inwater.Coefficients{inwater.R2022, inwater.NASDA} {
		want := must(inwater.Derive(reflectances, inwater.Options{Coefficients: set})).(*product.Swath)
		got := must(inwater.Derive(radiances, inwater.Options{Coefficients: set})).(*product.Swath)
		for _, name := range product.Names(want.Fields) {
			if a, b := values(got, name)[0], values(want, name)[0]; !(math.Abs(float64(a/b-1)) < 1e-5) {
				t.Errorf("%s of %s is %g from nLw, and %g from Rrs", name, set, a, b)
			}
		}
		if warned := strings.Contains(strings.Join(got.Warnings, ""), "no red band"); warned != (set == inwater.R2022) {
			t.Errorf("%s warns %q", set, got.Warnings)
		}
	}
}

func TestWhatCannotBeDerivedIsSaid(t *testing.T) {
	one := []float32{0.004}
	noaa20 := line("VIIRS", "", map[string][]float32{"Rrs_445": one, "Rrs_489": one, "Rrs_556": one})
	s := must(inwater.Derive(noaa20, inwater.Options{})).(*product.Swath)
	const want = "left out: chlor_a needs Rrs_667; Kd_490 has no coefficients for VIIRS NOAA-20"
	if !slices.Equal(product.Names(s.Fields), []string{"chl_ocx", "poc"}) || !slices.Contains(s.Warnings, want) {
		t.Errorf("got %q, with the warnings %q", product.Names(s.Fields), s.Warnings)
	}
	for complaint, err := range map[string]error{
		"no coefficients of r2018": inwater.Check(noaa20, inwater.Options{Coefficients: inwater.R2018}),
		"are for OCTS":             inwater.Check(noaa20, inwater.Options{Coefficients: inwater.NASDA}),
		"chlor_a needs Rrs_667":    inwater.Check(noaa20, inwater.Options{Params: []string{"chlor_a", "poc"}}),
		`not for "MERIS"`:          inwater.Check(line("MERIS", "", nil), inwater.Options{}),
		"no Rrs or nLw at 547 nm":  inwater.Check(line("MODIS", "", map[string][]float32{"Rrs_555": one}), inwater.Options{}),
	} {
		if !errors.Is(err, inwater.ErrUnsuited) || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want %q", err, complaint)
		}
	}
}

func TestAFailedPixelIsFlagged(t *testing.T) {
	nan := float32(math.NaN())
	s := line("CZCS", "", map[string][]float32{
		"Rrs_443": {0.004, -0.003, nan}, "Rrs_520": {0.004, 0.004, nan},
		"Rrs_550": {0.004, 0.004, nan}, "Rrs_670": {0, 0, nan},
	})
	words := dataset.New("l2_flags", s.Fields[0].Stored.Dims, []int32{0, 0, 1})
	s.Flags = &product.FlagField{Name: words.Name, Set: flags.NASA([]string{"LAND", "CHLFAIL"}), Stored: words}
	derived := must(inwater.Derive(s, inwater.Options{})).(*product.Swath)
	if got := must(dataset.ReadAll[int32](derived.Flags.Stored)); !slices.Equal(got, []int32{0, 2, 1}) {
		t.Errorf("the flags are %v", got)
	}
}

func TestNASDAsMaskedPixelsGetNoValue(t *testing.T) {
	oc1 := open(t, "octs/level2/plain/L2OC1G").(*product.Swath)
	chlorophyll := values(must(inwater.Derive(oc1, inwater.Options{})).(*product.Swath), "chlor_a")
	derived := 0
	for i, word := range must(dataset.ReadAll[uint32](oc1.Flags.Stored)) {
		if math.IsNaN(float64(chlorophyll[i])) {
			continue
		}
		derived++
		if word&oc1.Flags.Set.Default != 0 {
			t.Fatalf("pixel %d has the flags %#x and the value %g", i, word, chlorophyll[i])
		}
	}
	if derived < 1000 {
		t.Errorf("only %d pixels have a value", derived)
	}
}

func TestABinThatFailsIsLeftOut(t *testing.T) {
	list := func(values ...float32) *dataset.Variable {
		return dataset.New("list", []dataset.Dim{{Name: "bin", Len: 3}}, values)
	}
	field := func(name string, sums *dataset.Variable) *product.BinField {
		return &product.BinField{Parameter: product.Describe(name, "", ""), Sum: sums, SumSquared: sums}
	}
	from := &product.Bins{
		Info: product.Info{Sensor: "SeaWiFS", Level: product.Level3Binned},
		Grid: must(binning.NewGrid(180)), Sums: binning.Linear,
		Number: list(7, 8, 9), NObs: list(4, 1, 9), NScenes: list(1, 1, 1), Weights: list(2, 1, 3),
		Fields: []*product.BinField{field("Rrs_443", list(0.008, -0.001, 0.024)), field("Rrs_555", list(0.008, 1, 0.012))},
	}
	b := must(inwater.Derive(from, inwater.Options{})).(*product.Bins)
	numbers, carbon := must(dataset.ReadAll[int32](b.Number)), must(dataset.ReadAll[float64](b.Mean(b.Fields[0])))
	if !slices.Equal(numbers, []int32{7, 9}) || math.Abs(carbon[0]-203.2)+math.Abs(carbon[1]-99.234) > 0.01 {
		t.Errorf("the bins %v have the carbon %g", numbers, carbon)
	}
	if !strings.Contains(strings.Join(b.Warnings, ""), "1 of the 3 bins") {
		t.Errorf("the warnings are %q", b.Warnings)
	}
}
