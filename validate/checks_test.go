package validate

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

const stored = "Flag Percentages"

func scaled(by float64) edit {
	return numbers(stored, func(x []float64) {
		for i := range x {
			x[i] *= by
		}
	})
}

// zeroTies puts a tenth of a scene at latitude 0, longitude 0.
func zeroTies(root *dataset.Group) {
	for _, name := range []string{"lat", "lon"} {
		values(name, func(all []float64) { clear(all[:len(all)/10]) })(root)
	}
}

func shorten(name string) edit {
	return func(root *dataset.Group) {
		v := find(root, name)
		v.Dims = slices.Clone(v.Dims)
		v.Dims[0].Len--
	}
}

func damage(name string) edit {
	return func(root *dataset.Group) {
		find(root, name).Source = dataset.SourceFunc(
			func(dataset.Array, dataset.Slab) error { return errors.New("bad sector") },
		)
	}
}

func constant(name string, x float64) edit { return each(name, func(float64) float64 { return x }) }

var faults = []struct {
	check, sample string
	edit          edit
	says          string
}{
	{"attributes", oc2, drop("Orbit Number"), `"Orbit Number" is missing`},
	{"attributes", oc2, attr(dataset.NumberAttr("Start Day", 100.0)), "float64, not int16"},
	{"attributes", oc2, attr(dataset.NumberAttr[float32](stored, 1, 2)), "[2], not [16]"},
	{"attributes", oc2, attr(dataset.TextAttr("Data Sub-type", "Snow")), "names no Level-2 product"},
	{"attributes", binnedMap, drop("Data Minimum"), `"Data Minimum" is missing`},
	{"arrays", oc2, drop("K_490"), `"K_490" is missing`},
	{"arrays", oc2, drop("l2_flags"), `"l2_flags" is missing`},
	{"arrays", l1b, drop("l1b_b11_data"), `"l1b_b11_data" is missing`},
	{"arrays", mercator, drop("map_chlor_a"), `"map_*" is missing`},
	{"arrays", oc2, shorten("orb_vec"), "[59 3], not [60 3]"},
	{"arrays", oc2, shift("Pixels per Scan Line", 1), "[120 400], not [120 401]"},
	{
		"arrays",
		oc2,
		func(g *dataset.Group) { v := g.Find("msec"); *v = *v.Clone().As(dataset.Float64) },
		"float64, not int32",
	},
	{"valid-ranges", oc2, set("lat", 77, 90.5), "90.5 at element 77"},
	{"valid-ranges", oc2, set("lon", 3, math.NaN()), `"lon"`},
	{"valid-ranges", oc2, set("tilt", 3, 25), `"tilt" outside -20 to 20`},
	{"valid-ranges", l1a, set("l1a_data", 200_000, 1024), "1024 at element 200000"},
	{"valid-ranges", modis, set("latitude", 500, 91), `"latitude"`},
	{"time-order", oc2, values("msec", func(x []float64) { x[9], x[10] = x[10], x[9] }), "line 20"},
	{"time-order", oc2, set("msec", 10, 0), "not marked as missing: 2"},
	{"time-attributes", oc2, each("msec", func(x float64) float64 { return x + 1000 }), "the first line"},
	{"time-attributes", oc2, attr(dataset.TextAttr("End Time", "19970411 04:09:21.000")), `"End Time"`},
	{"time-attributes", bins, shift("End Day", -2), "before the start"},
	{"time-attributes", bins, shift("End Day", 3), "not within the period"},
	{"corners", oc2, shift("Lower Right Latitude", 0.3), "Lower Right"},
	{"corners", l1b, shift("Scene Center Longitude", 0.2), "Scene Center"},
	{"corners", modis, shift("Upper Left Latitude", math.NaN()), "Upper Left"},
	{"saturated-pixels", l1a, constant("l1a_data", 1023), "48000 are at full scale"},
	{"saturated-pixels", l1b, constant("l1b_b10_data", 0x1FFE), "l1b_b10_data"},
	{"saturated-pixels", l1b, shift("Non-Saturated Pixels", -1), "not the 133320 of the scene"},
	{"flag-percentages", oc2, shift(stored, 0.011), "AEROSOL1"},
	{"flag-percentages", oc2, shift(stored, math.Inf(1)), "AEROSOL1"},
	{"flag-percentages", oc1, shift(stored, 1), "AEROSOL1"},
	{"flag-percentages", oc2, numbers(stored, slices.Reverse), "reversed bit order"},
	{"flag-percentages", vi, numbers(stored, slices.Reverse), "reversed bit order"},
	{"flag-percentages", modis, numbers(stored, slices.Reverse), "reversed bit order"},
	{
		"flag-percentages",
		oc2,
		each("l2_flags", func(x float64) float64 { return float64(uint16(x)<<8 | uint16(x)>>8) }),
		"swapped",
	},
	{"flag-percentages", oc2, scaled(2), "another denominator: the stored percentages are of about 24000 pixels"},
	{"flag-percentages", oc2, scaled(0.01), "fractions of 1"},
	{"flag-percentages", oc2, scaled(0), "never filled in"},
	{"threshold-radiance", oc1, constant("nLw_565", 1040), "LOWLW1: pixels that lack it"},
	{"threshold-tau", oc1, constant("tau_865", 130), "HIGHTAU1: pixels that lack it"},
	{"threshold-tau", oc1, constant("tau_865", 125), "HIGHTAU1: pixels that have it"},
	{"threshold-eps", oc1, constant("eps_68", 130), "EPSILON1: pixels that lack it"},
	{
		"threshold-solar-zenith",
		oc2,
		set("l2_flags", 45*400+7, 0x1000),
		"SOLZEN1: pixels that have it though the solar zenith angle is not above 70: 1",
	},
	{"threshold-solar-zenith", polar, constant("l2_flags", 0), "SOLZEN1: pixels that lack it"},
	{"threshold-sensor-zenith", oc2, set("l2_flags", 119*400, 0), "line 119, pixel 0"},
	{"threshold-sensor-zenith", oc2, set("l2_flags", 70*400+200, 0x0020), "line 70, pixel 200"},
	{"threshold-solar-zenith", extract, constant("l2_flags", 1<<12), "HISOLZEN"},
	{"threshold-scan-angle", vi, toggle("VI", 0x2000), "SCANANG1"},
	{"bin-tables", bins, shorten("chlor_a/chlor_a_sum"), `table "chlor_a" has 3703 records`},
	{"bin-count", bins, shift("Data Bins", 1), `"Data Bins" is 3705`},
	{"bin-count", bins, shift("Percent Data Bins", 0.001), `"Percent Data Bins"`},
	{"bin-order", bins, values("BinList/bin_num", func(x []float64) { x[8] = x[7] }), "do not ascend: 1"},
	{"bin-order", bins, set("BinList/bin_num", 7, 5940423), "outside 1 to 5940422"},
	{"bin-index", bins, set("BinIndex/extent", 5, 1), `"extent" disagrees with BinList: 1 (first: 1 in row 5, not 0)`},
	{"bin-index", bins, values("BinList/bin_num", func(x []float64) { x[0]-- }), `"begin"`},
	{"bin-index", bins, set("BinIndex/start_num", 5, 1), `"start_num"`},
	{"bin-index", bins, set("BinIndex/max", 5, 1), `"max"`},
	{"bin-weights", bins, set("BinList/nobs", 7, 0), "record 7"},
	{"bin-weights", bins, set("BinList/weights", 7, 0.5), "record 7"},
	{"bin-weights", bins, set("BinList/weights", 7, 1e6), "record 7"},
	{"bin-sums", bins, set("K_490/K_490_sum", 7, math.NaN()), "K_490 in L3BOCD.x03"},
	{"bin-sums", bins, set("chlor_a/chlor_a_sum_sq", 7, 0), "record 7"},
	{"external-files", bins, func(g *dataset.Group) { g.FindTable("K_490").External.Size += 8 }, "records end at"},
	{"map-grid", mercator, shift("Upper Left Latitude", 0.1), "off the grid"},
	{"map-grid", binnedMap, shift("Latitude Step", 0.001), "off the grid"},
	{"map-grid", mercator, shift("Number of Lines", 1), `"Number of Lines" is 302`},
	{"map-extremes", binnedMap, shift("Data Maximum", 5), "stated maximum"},
	{"map-extremes", binnedMap, set("l3bm_chlor_a", 9, 2), "stated minimum"},
	{"tape-records", oc2, func(g *dataset.Group) {
		g.Variables = append(
			g.Variables, tape.Quality([]dataset.Dim{{Name: "record", Len: 2}}, []tape.Record{{Fault: tape.Short}, {}}),
		)
	}, "1 records"},
	{"readable", oc2, damage("t_gain"), `"t_gain": bad sector`},
	{"readable", oc2, damage("chlor_a"), `"chlor_a": bad sector`},
	{"positions", oc2, zeroTies, "lines"},
	{"zero-runs", oc2, each("K_490", func(float64) float64 { return 0 }), "K_490: runs of zero bytes"},
	{"readable", oc2, damage("l2_flags"), `"l2_flags": bad sector`},
	{"readable", l1b, damage("l1b_b12_data"), `"l1b_b12_data": bad sector`},
	{"readable", bins, damage("BinList/flags_set"), `"flags_set": bad sector`},
}

func TestFaultsAreFound(t *testing.T) {
	for _, c := range faults {
		t.Run(c.check, func(t *testing.T) {
			report := must(Product(t.Context(), altered(t, c.sample, c.edit), usual))
			wantFailure(t, report, c.check, c.says)
			if _, err := json.Marshal(report); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestEveryCheckHasAFault(t *testing.T) {
	untested := Names()[1:] // "opens" fails in the tests of files
	for _, c := range faults {
		untested = slices.DeleteFunc(untested, func(name string) bool { return name == c.check })
	}
	if len(untested) > 0 {
		t.Errorf("no test makes %q fail", untested)
	}
}

// underMasks replaces a parameter as real products do.
func underMasks(t *testing.T, name string, count float64) edit {
	words := altered(t, oc2).(*product.Swath).Flags
	all := must(dataset.ReadAll[uint32](words.Stored))
	return values(name, func(x []float64) {
		for i, word := range all {
			if word&words.Set.Default != 0 {
				x[i] = count
			}
		}
	})
}

func TestWhatRealProductsDoIsNoFault(t *testing.T) {
	extra := func(g *dataset.Group) {
		g.Variables = append(g.Variables, dataset.New("bb_temp", []dataset.Dim{{Name: "n", Len: 2}}, []float32{1, 2}))
	}
	for name, p := range map[string]product.Product{
		"masked pixels": altered(t, oc1, underMasks(t, "nLw_565", 9),
			underMasks(t, "tau_865", 0), underMasks(t, "eps_68", 0)),
		"more arrays":      altered(t, oc2, extra),
		"a missing frame":  altered(t, oc2, set("miss_qual", 10, 1), set("msec", 10, 0), set("tilt_flag", 10, 0)),
		"within tolerance": altered(t, oc2, shift(stored, 0.009)),
		"no stored value":  altered(t, oc2, shift(stored, math.NaN())),
		"msec past midnight": altered(t, "octs/level2/midnight/L2OC2G",
			each("msec", func(x float64) float64 { return x + 86400e3*math.Floor(1.5-x/86400e3) })),
		"unknown positions": altered(t, modis, set("latitude", 0, -999)),
		"an overflowed count": altered(t, sstBins, set("BinList/nobs", 0, 7), set("BinList/nscenes", 0, 365),
			set("BinList/weights", 0, 4891), set("SST/SST_sum", 0, 4891*290), set("SST/SST_sum_sq", 0, 4891*290*290)),
	} {
		for _, r := range must(Product(t.Context(), p, usual)) {
			if r.Status == Failed {
				t.Errorf("%s: %+v", name, r)
			}
		}
	}
}

func TestThresholdsAllowForQuantisation(t *testing.T) {
	// These counts are the two nearest to a tau of 1, and suit either state of the flag.
	for _, count := range []float64{127, 128} {
		report := must(Product(t.Context(), altered(t, oc1, constant("tau_865", count)), usual))
		if r := report.named("threshold-tau"); r.Status != Passed {
			t.Errorf("count %g: %+v", count, r)
		}
	}
}

func TestTolerance(t *testing.T) {
	for _, c := range []struct {
		off, tolerance float64
		want           Status
	}{{0, 0, Passed}, {0.001, 0, Failed}, {2, 2, Passed}, {2, 1.99, Failed}} {
		report := must(Product(t.Context(), altered(t, oc2, shift(stored, c.off)), Options{Tolerance: c.tolerance}))
		r := report.named("flag-percentages")
		if r.Status != c.want || strings.Contains(r.Cause, "denominator") {
			t.Errorf("%g off with a tolerance of %g: %+v", c.off, c.tolerance, r)
		}
	}
}

func TestCountEqual(t *testing.T) {
	words := []uint16{0x1FFF, 0xFFFF, 0x1FFE, 0, 0x9FFF, 0x1FFF, 0x1FFF, 0x1FFF, 0x8000, 0x3FFF}
	for n := range len(words) + 1 {
		for _, bits := range []uint16{0x1FFF, 0xFFFF} {
			want := len(slices.DeleteFunc(slices.Clone(words[:n]), func(w uint16) bool { return w&bits != 0x1FFF }))
			if got := countEqual(words[:n], bits, 0x1FFF); got != int64(want) {
				t.Errorf("%d words under %#x: got %d, want %d", n, bits, got, want)
			}
		}
	}
}
