package job_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/nasatest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// convertOne converts one input to netCDF, and returns the output and the warnings.
func convertOne(t *testing.T, in job.Inputs, opts job.ConvertOptions) (path, warnings string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "out.nc")
	run, err := job.Runner{}.Convert(t.Context(), in, job.Output{Path: path}, opts)
	if err != nil || run.Count(report.Written) != 1 {
		t.Fatalf("%v: %+v", err, run.Results)
	}
	return path, strings.Join(run.Results[0].Warnings, "\n")
}

func openAs[P product.Product](t *testing.T, path string) P {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f.Products[0].(P)
}

func parseMask(t *testing.T, text string) flags.Expr {
	t.Helper()
	mask, err := flags.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return mask
}

// sixPixels are clear, in glint, under cloud, under absorbing aerosol, in the dark, and of poor SST.
func sixPixels(suite, dayNight string) *dataset.Group {
	word := nasatest.Word
	s := nasatest.Scene{Lines: 1, Pixels: 6, Suite: suite, DayNight: dayNight}
	s.Flags = []int32{0, word("HIGLINT"), word("CLDICE"), word("ABSAER"), word("HISOLZEN"), 0}
	if suite == "OC" {
		nasatest.Add[float32](&s, "chlor_a", "mg m^-3", 1, 2, 3, 4, 5, 6)
		nasatest.Add[float32](&s, "par", "einstein m^-2 day^-1", 1, 2, 3, 4, 5, 6)
	}
	nasatest.Add[float32](&s, "sst", "degree_C", 1, 2, 3, 4, 5, 6)
	nasatest.Add[int8](&s, "qual_sst", "", 0, 1, 2, 0, 0, 3)
	return s.Dataset()
}

// asFirstReleased returns a conversion of ours with the attributes of masks that the first release wrote.
func asFirstReleased(t *testing.T, path string) string {
	root := openAs[*product.Swath](t, path).Source
	root.Attrs = root.Attrs.Without("time_of_day")
	for _, v := range root.Variables {
		v.Attrs = v.Attrs.Without("default_mask", "binning_mask_required", "day_night", "quality_levels")
	}
	root.Variable("l2_flags").Attrs.Set(dataset.NumberAttr[uint32]("binning_mask", 0x066BD733))
	return nasatest.Write(t, root)
}

func TestMasksHoldInEveryFormOfAScene(t *testing.T) {
	for _, c := range []struct {
		suite, dayNight string
		timeOfDay       product.TimeOfDay
		param, mask     string
		quality         *int
		want            string
	}{
		{"OC", "Day", "", "chlor_a", "default", nil, "[1 NaN NaN 4 NaN 6]"},
		{"OC", "Day", "", "chlor_a", "l2bin", nil, "[1 2 NaN NaN NaN 6]"},
		{"OC", "Day", "", "chlor_a", "default | par > 5", nil, "[1 NaN NaN 4 NaN NaN]"},
		{"OC", "Day", "", "par", "default", nil, "[1 NaN 3 4 5 6]"},
		{"OC", "Day", "", "sst", "default", nil, "[1 2 3 4 NaN NaN]"},
		{"OC", "Night", "", "sst", "default", nil, "[NaN NaN NaN NaN 5 NaN]"},
		{"SST", "Day", "", "sst", "default", new(0), "[1 NaN NaN 4 NaN NaN]"},
		{"SST", "Day", "", "sst", "none", new(1), "[1 2 NaN 4 5 NaN]"},
		{"SST", "Day", "", "sst", "LAND", nil, "[1 2 3 4 5 6]"},
		{"SST", "Night", "", "sst", "default", nil, "[NaN NaN NaN NaN 5 NaN]"},
		{"SST", "Mixed", "", "sst", "default", nil, "[1 2 3 4 NaN NaN]"},
		{"SST", "Mixed", product.Nighttime, "sst", "default", nil, "[NaN NaN NaN NaN 5 NaN]"},
	} {
		source := nasatest.Write(t, sixPixels(c.suite, c.dayNight))
		converted, _ := convertOne(t, job.Files(source), job.ConvertOptions{})
		needed := product.Present(product.Selectable(openAs[*product.Swath](t, source)), []string{c.param, "par"})
		narrowed, _ := convertOne(t, job.Files(source), job.ConvertOptions{Params: needed})
		for form, path := range map[string]string{
			"source": source, "converted": converted, "narrowed": narrowed, "first release": asFirstReleased(t, converted),
		} {
			in := job.Files(path)
			in.Where.TimeOfDay = c.timeOfDay
			opts := job.ConvertOptions{Params: []string{c.param}, Mask: parseMask(t, c.mask), Quality: c.quality}
			out, warnings := convertOne(t, in, opts)
			got := fmt.Sprint(nasatest.Values(t, openAs[*product.Swath](t, out).Field(c.param)))
			if got != c.want || (warnings != "") != (c.dayNight == "Mixed" && c.timeOfDay == "") {
				t.Errorf("%+v, %s: %s, with the warnings %q", c, form, got, warnings)
			}
		}
	}
}

func TestNASAsLevel1HasNoMask(t *testing.T) {
	in := job.Files(testenv.Shared(t, "data/real/nasa-hdf4/tiny_OCTS"))
	out, _ := convertOne(t, in, job.ConvertOptions{Mask: flags.Default()})
	values := nasatest.Values(t, openAs[*product.Swath](t, out).Field("L_443"))
	if i := slices.IndexFunc(values, func(x float32) bool { return !(x > 0) }); i >= 0 {
		t.Errorf("pixel %d is %v", i, values[i])
	}
}

func TestAnEmptyConversionSaysWhy(t *testing.T) {
	scene := nasatest.Scene{Lines: 2, Pixels: 2, Flags: []int32{nasatest.Word("LAND")}}
	nasatest.Add[float32](&scene, "chlor_a", "", 1)
	nasatest.Add(&scene, "pic", "", float32(math.NaN()))
	in := job.Files(nasatest.Write(t, scene.Dataset()))
	for want, opts := range map[string]job.ConvertOptions{
		"left under the mask LAND":     {Mask: parseMask(t, "LAND")},
		"the input has no valid value": {Params: []string{"pic"}},
		"":                             {},
	} {
		if _, warnings := convertOne(t, in, opts); !strings.Contains(warnings, want) || want == "" && warnings != "" {
			t.Errorf("the warnings are %q, want %q", warnings, want)
		}
	}
}

func TestEachInputOfAMixGivesWhatItHas(t *testing.T) {
	in := job.Files(nasatest.Write(t, sixPixels("SST", "Day")), nasatest.Write(t, sixPixels("OC", "Day")))
	outcome := func(formula string, params ...string) (got []string) {
		f, err := calc.Parse(formula)
		if err != nil {
			t.Fatal(err)
		}
		in.Calc.Formulas = []calc.Formula{f}
		run, _ := job.Runner{}.Convert(t.Context(), in, job.Output{Path: t.TempDir()}, job.ConvertOptions{Params: params})
		for _, r := range run.Results {
			if _, unknown := errors.AsType[*product.UnknownParameterError](r.Err); unknown {
				got = append(got, "unknown")
				continue
			}
			names := product.Names(openAs[*product.Swath](t, r.Outputs[0]).Fields)
			got = append(got, fmt.Sprint(names, len(r.Warnings)))
		}
		return got
	}
	for want, got := range map[string][]string{
		"[[sst qual_sst] 1 [r sst qual_sst] 0]": outcome("r=par/chlor_a", "r", "SST"),
		"[unknown unknown]":                     outcome("r=par/chlor", "sst"),
		"[unknown unknown] ":                    outcome("r=1", "sst", "chlor"),
	} {
		if fmt.Sprint(got) != strings.TrimSpace(want) {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func spectralScene() *dataset.Group {
	scene := nasatest.Scene{Lines: 1, Pixels: 2}
	bands := []dataset.Dim{{Name: "wavelength_3d", Len: 3}}
	cube := dataset.New("Rrs", append(scene.Dims(), bands...), []int16{1, 2, 3, 4, 5, 99})
	cube.Attrs.Set(dataset.NumberAttr("scale_factor", 0.5), dataset.NumberAttr[int16]("valid_max", 50))
	views := dataset.New("by_view", append(scene.Dims(), dataset.Dim{Name: "views", Len: 2}), make([]float32, 4))
	scene.Arrays = []*dataset.Variable{cube, views}
	root := scene.Dataset()
	wavelengths := dataset.New("wavelength_3d", bands, []float32{442.3, 490, 555.1})
	root.Groups = append(root.Groups, &dataset.Group{Name: "bands", Variables: []*dataset.Variable{wavelengths}})
	return root
}

func TestSpectralArraysGiveAParameterForEachBand(t *testing.T) {
	source := nasatest.Write(t, spectralScene())
	whole, warnings := convertOne(t, job.Files(source), job.ConvertOptions{})
	if !strings.Contains(warnings, "not offered") || !strings.HasSuffix(warnings, "by_view") {
		t.Errorf("the warnings are %q", warnings)
	}
	again, _ := convertOne(t, job.Files(whole), job.ConvertOptions{})
	split, _ := convertOne(t, job.Files(whole), job.ConvertOptions{Params: []string{"Rrs"}})
	for _, path := range []string{source, whole, again, split} {
		s := openAs[*product.Swath](t, path)
		var got []string
		for _, f := range s.Fields {
			got = append(got, fmt.Sprint(f.Name, " ", f.Wavelength, nasatest.Values(t, f)))
		}
		if want := "Rrs_442 442.3 [0.5 2], Rrs_490 490 [1 2.5], Rrs_555 555.1 [1.5 NaN]"; strings.Join(got, ", ") != want {
			t.Errorf("%s has %q", path, got)
		}
		if hasCube := s.Source.Find("Rrs") != nil; hasCube == (path == split) {
			t.Errorf("%s: that it has the array whole is %v", path, hasCube)
		}
	}
}

func TestTheRealSpectrumOfPACE(t *testing.T) {
	s := openAs[*product.Swath](t, testenv.Shared(t, "data/real/pace/pace_l2_sample.nc"))
	bands, err := product.Select(s.Fields, []string{"Rrs"})
	got := nasatest.Values(t, s.Field("Rrs_442"))[9] // at 32.58162 N, 66.88782 W
	if err != nil || len(bands) != 172 || !(math.Abs(float64(got)-0.006008) < 1e-8) || s.Suite != "OC_AOP" {
		t.Errorf("%d bands of the suite %s, and Rrs_442 is %v: %v", len(bands), s.Suite, got, err)
	}
}

func positionsOf(t *testing.T, s *product.Swath) (lat, lon []float32) {
	t.Helper()
	lat, lon = make([]float32, s.Whole().Len()), make([]float32, s.Whole().Len())
	if err := s.Positions(lat, lon, s.Whole()); err != nil {
		t.Fatal(err)
	}
	return lat, lon
}

func TestASceneThatNCOCutKeepsItsPlace(t *testing.T) {
	source := testenv.Shared(t, "data/real/nasa-netcdf/A2007146203500.L2_LAC_OC.x.nc")
	edit := func(program string, args ...string) *product.Swath {
		path := filepath.Join(t.TempDir(), "cut.nc")
		testenv.Run(t, program, append(args, "-d", "number_of_lines,100,139,2", source, path)...)
		return openAs[*product.Swath](t, path)
	}
	const pixels = "-dpixels_per_line,20,50,3"
	_, want := positionsOf(t, edit("ncks", pixels, "-dpixel_control_points,20,50,3"))
	if _, got := positionsOf(t, edit("ncks", pixels)); !slices.Equal(got, want) {
		t.Errorf("the longitudes begin %v, want %v", got[:3], want[:3])
	}
	// As many control points as pixels, but other ones: only the first pixel is among them.
	_, got := positionsOf(t, edit("ncks", pixels, "-dpixel_control_points,10,20"))
	if !(math.Abs(float64(got[0]-want[0])) < 1e-4) || !math.IsNaN(float64(got[5])) {
		t.Errorf("the longitudes begin %v, want %v and then none", got[:6], want[0])
	}
	for _, s := range []*product.Swath{edit("ncks", "-h", pixels), edit("ncpdq", "-a", "-pixels_per_line")} {
		if _, _, err := s.Bounds(); err == nil || !strings.Contains(err.Error(), "without its control points") {
			t.Errorf("an edit that cannot be followed: %v", err)
		}
	}
}

func TestPackedFlagsAreRefused(t *testing.T) {
	root := sixPixels("OC", "Day")
	root.Find("l2_flags").Attrs.Set(dataset.NumberAttr("scale_factor", -0.03))
	_, err := convert.Open(t.Context(), nasatest.Write(t, root))
	if err == nil || !strings.Contains(err.Error(), `"l2_flags" have a scale_factor`) {
		t.Error(err)
	}
}

func within(t *testing.T, path string, box product.Bounds) job.Inputs {
	t.Helper()
	in := job.Files(path)
	var err error
	in.Where.Region, err = region.Box(box)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestACutSwathHasItsSourcesPixels(t *testing.T) {
	source := testenv.Shared(t, "data/octs/level2/date-line/L2OC2G")
	in := within(t, source, product.Bounds{South: 8, North: 9, West: 179, East: -179})
	out, _ := convertOne(t, in, job.ConvertOptions{})
	whole, cut := openAs[*product.Swath](t, source), openAs[*product.Swath](t, out)
	window := cut.Attrs.Floats("source_window")
	if len(window) != 4 || int(window[2]) != cut.Lines || cut.Whole().Len() > whole.Whole().Len()/4 {
		t.Fatalf("the window is %v, of %d lines", window, cut.Lines)
	}
	lat, lon := positionsOf(t, whole)
	cutLat, cutLon := positionsOf(t, cut)
	values, cutValues := nasatest.Values(t, whole.Field("chlor_a")), nasatest.Values(t, cut.Field("chlor_a"))
	for i := range lat {
		line, pixel := i/whole.Pixels-int(window[0]), i%whole.Pixels-int(window[1])
		if line < 0 || line >= cut.Lines || pixel < 0 || pixel >= cut.Pixels {
			if in.Where.Region.Contains(float64(lat[i]), float64(lon[i])) {
				t.Fatalf("the pixel at %v, %v is not in the cut", lat[i], lon[i])
			}
			continue
		}
		j := line*cut.Pixels + pixel
		if cutLat[j] != lat[i] || cutLon[j] != lon[i] || cutValues[j] != values[i] ||
			!cut.Times[line].Equal(whole.Times[i/whole.Pixels]) {
			t.Fatalf("line %d, pixel %d of the cut is not its source's", line, pixel)
		}
	}
}

func TestACutIsNotPassedOffAsItsSource(t *testing.T) {
	source := testenv.Shared(t, "data/octs/level2/plain/L2OC2G")
	converted, _ := convertOne(t, job.Files(source), job.ConvertOptions{})
	box := product.Bounds{South: 36, North: 38, West: 98, East: 101}
	cut, _ := convertOne(t, within(t, source, box), job.ConvertOptions{})
	for _, in := range []job.Inputs{within(t, source, box), within(t, converted, box), job.Files(cut)} {
		out := filepath.Join(t.TempDir(), "cut.hdf")
		run, _ := job.Runner{}.Convert(t.Context(), in, job.Output{Path: out}, job.ConvertOptions{})
		if record := run.Results[0]; record.Status == report.Failed {
			if !strings.Contains(record.Error, "only lines") || in.Where.Region != nil {
				t.Errorf("%v: %s", in.Paths, record.Error)
			}
			continue
		}
		s := openAs[*product.Swath](t, out)
		if s.Pixels >= 400 || !strings.Contains(strings.Join(s.Warnings, ""), "only lines") {
			t.Errorf("%v: %d pixels, with the warnings %q", in.Paths, s.Pixels, s.Warnings)
		}
	}
}

func TestACutMapEqualsCDOs(t *testing.T) {
	source := testenv.Shared(t, "data/octs/level3/binned-map/L3BMOCCD")
	whole, _ := convertOne(t, job.Files(source), job.ConvertOptions{})
	for _, box := range []product.Bounds{
		{South: 35, North: 40, West: 95, East: 105}, {South: 5, North: 12, West: 175, East: -175},
	} {
		out, _ := convertOne(t, within(t, source, box), job.ConvertOptions{})
		east := box.West + math.Mod(box.East-box.West+360, 360)
		selection := fmt.Sprintf("-sellonlatbox,%g,%g,%g,%g", box.West, east, box.South, box.North)
		const table = "outputtab,lat,lon,value"
		got := testenv.Run(t, "cdo", "-s", "-w", table, out)
		if want := testenv.Run(t, "cdo", "-s", "-w", table, selection, whole); got != want {
			t.Errorf("%+v:\n%.200s\nwant\n%.200s", box, got, want)
		}
	}
}

func TestAPolygonCutsAndBlanks(t *testing.T) {
	scene := nasatest.Scene{Lines: 5, Pixels: 5}
	nasatest.Add[float32](&scene, "chlor_a", "", 1, 2, 3, 4, 5)
	in := job.Files(nasatest.Write(t, scene.Dataset()))
	var err error
	in.Where.Region, err = region.Parse([]byte(`{"type": "Polygon", "coordinates":
		[[[-29.995, 10.005], [-29.97, 10.005], [-29.97, 10.006],
		[-29.991, 10.027], [-29.995, 10.027], [-29.995, 10.005]]]}`))
	if err != nil {
		t.Fatal(err)
	}
	out, _ := convertOne(t, in, job.ConvertOptions{})
	if got := fmt.Sprint(nasatest.Values(t, openAs[*product.Swath](t, out).Field("chlor_a"))); got != "[2 3 2 NaN]" {
		t.Errorf("the cut holds %s", got)
	}
}

func TestCutBinsAreThoseInTheBox(t *testing.T) {
	source := testenv.Shared(t, "data/octs/level3/binned-linear/L3BSTD")
	means := func(b *product.Bins, keep func(lat, lon float64) bool) (kept []string) {
		lat, lon := make([]float64, b.Len()), make([]float64, b.Len())
		values, err := dataset.ReadAll[float32](b.Mean(b.Fields[0]))
		if err := errors.Join(err, b.Centres(lat, lon, 0)); err != nil {
			t.Fatal(err)
		}
		for i, x := range values {
			if keep(lat[i], lon[i]) {
				kept = append(kept, fmt.Sprint(lat[i], lon[i], x))
			}
		}
		return kept
	}
	whole := openAs[*product.Bins](t, source)
	box, _, err := whole.Bounds()
	if err != nil {
		t.Fatal(err)
	}
	box = product.Bounds{South: (box.South + box.North) / 2, North: 90, West: -180, East: 180}
	box.South += 0.01 // off the centre of a row
	out, _ := convertOne(t, within(t, source, box), job.ConvertOptions{})
	got := means(openAs[*product.Bins](t, out), func(_, _ float64) bool { return true })
	want := means(whole, func(lat, _ float64) bool { return lat > box.South })
	if !slices.Equal(got, want) || len(got) == whole.Len() {
		t.Errorf("the cut has %d of %d bins, want %d", len(got), whole.Len(), len(want))
	}
}

func TestFlagsCountsWhatWouldBeBinned(t *testing.T) {
	for _, c := range []struct {
		suite, dayNight string
		binned          int64
	}{{"OC", "Day", 3}, {"SST", "Day", 4}, {"SST", "Night", 1}} {
		in := job.Files(nasatest.Write(t, sixPixels(c.suite, c.dayNight)))
		run, err := job.Runner{}.Flags(t.Context(), in, job.FlagsOptions{Where: parseMask(t, "CLDICE | sst > 4")})
		if err != nil {
			t.Fatal(err)
		}
		if total := run.Totals[0]; total.Binned.Count != c.binned || total.Where.Count != 3 {
			t.Errorf("%+v: %d binned, %d match", c, total.Binned.Count, total.Where.Count)
		}
	}
}
