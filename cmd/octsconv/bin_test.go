package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

func TestBinMakesAProductOfEachFamily(t *testing.T) {
	in, out := copySamples(t, t.TempDir(), "L2OC1G", "L2OC2G", "L2STG", "L1BTIL", "make.py"), t.TempDir()
	records := jsonLines[report.Binned](t, succeed(t, "bin", in, "-o", out, "--period", "month", "--json").stdout)
	const month = "ADEOS_OCTS.19970401_19970430.L3b.MO."
	wantFiles(t, out, month+"OC.nc", month+"SST.nc")
	names := product.Names(productIn[*product.Bins](t, filepath.Join(out, month+"OC.nc")).Fields)
	if len(names) != 14 || names[0] != "nLw_412" || names[13] != "chlor_a_K_490" {
		t.Errorf("the parameters are %q, want those of L2OC1 and L2OC2 and the ratio", names)
	}

	if len(records) != 5 {
		t.Fatalf("the account is %+v, want a record of each file", records)
	}
	level1, oc1, oc2, sst, script := records[0], records[1], records[2], records[3], records[4]
	if level1.Status != report.Skipped || !strings.Contains(level1.Reason, "L1B") || script.Status != report.Skipped ||
		oc1.JoinedWith != oc2.Input {
		t.Errorf("the account is %+v", records)
	}
	for _, r := range []report.Binned{oc2, sst} {
		if p := r.Pixels; p.Masked == 0 || p.Binned+p.Masked+p.OutOfRange != 16*100 ||
			int(p.Binned) != binColumnsIn(t, r.Outputs[0]).observations() {
			t.Errorf("%s: the pixels are %+v", r.Input, p)
		}
	}
	got := succeed(t, "bin", in, "-o", t.TempDir())
	for _, want := range []string{
		"L1BTIL: not used: only Level-2", "L2OC1G: joined with",
		fmt.Sprintf("L2STG: %d pixels binned, %d masked, 0 out of range", sst.Pixels.Binned, sst.Pixels.Masked),
		fmt.Sprintf("in all: %d pixels binned", sst.Pixels.Binned+oc2.Pixels.Binned),
	} {
		if !strings.Contains(got.stdout, want) {
			t.Errorf("the account lacks %q:\n%s", want, got.stdout)
		}
	}
}

func TestBinsOfASceneAreWhatItsPixelsGive(t *testing.T) {
	path := testenv.Sample("L2OC2G")
	s := productIn[*product.Swath](t, path)
	lat, lon := make([]float32, s.Whole().Len()), make([]float32, s.Whole().Len())
	if err := s.Positions(lat, lon, s.Whole()); err != nil {
		t.Fatal(err)
	}
	chlorophyll, k490 := allOf[float32](t, s.Field("chlor_a").Values()), allOf[float32](t, s.Field("K_490").Values())
	const rows, aerosolTurbidCoast = 360, 0x8840
	grid, _ := binning.NewGrid(rows)
	terms := map[string]func(float64) float64{"linear": func(x float64) float64 { return x }, "log": math.Log}
	for sums, term := range terms {
		got := binnedBy(t, path, "--rows", fmt.Sprint(rows), "--sums", sums, "--day", "utc")
		want := binColumns{}
		for _, name := range []string{"nobs", "flags_set", "time_rec", "chlor_a_K_490_sum"} {
			want[name] = make([]float64, len(got["bin_num"]))
		}
		for pixel, word := range allOf[uint16](t, s.Flags.Stored) {
			if word&^aerosolTurbidCoast != 0 {
				continue
			}
			bin, _ := grid.Bin(float64(lat[pixel]), float64(lon[pixel]))
			i, found := slices.BinarySearch(got["bin_num"], float64(bin))
			if !found {
				t.Fatalf("bin %d is missing", bin)
			}
			want["nobs"][i]++
			want["flags_set"][i] = float64(uint16(want["flags_set"][i]) | word)
			want["time_rec"][i] += s.Times[pixel/s.Pixels].Sub(time.Date(1993, 1, 1, 0, 0, 0, 0, time.UTC)).Seconds()
			want["chlor_a_K_490_sum"][i] += term(float64(chlorophyll[pixel]/k490[pixel])) / math.Sqrt(got["nobs"][i])
		}
		wantBins(t, got, want, 1e-7)
	}
}

func TestTheDayRule(t *testing.T) {
	const day = "ADEOS_OCTS.199704%02d.L3b.DAY.SST.nc"
	beforeMidnight := aprilAt(11, 0).Add(-10 * time.Second)
	for _, c := range []struct {
		name, rule string
		patch      seaPatch
		days       []int
	}{
		{"the date line", "local", seaPatch{aprilAt(10, 22), 0, 180, 1, 20, 30}, []int{10, 11}},
		{"the date line", "utc", seaPatch{aprilAt(10, 22), 0, 180, 1, 20, 30}, []int{10}},
		{"midnight", "local", seaPatch{beforeMidnight, 0, 160, 1, 20, 30}, []int{11}},
		{"midnight", "utc", seaPatch{beforeMidnight, 0, 160, 1, 20, 30}, []int{10, 11}},
	} {
		t.Run(c.name+" "+c.rule, func(t *testing.T) {
			in, _ := c.patch.put(t, t.TempDir())
			out := t.TempDir()
			succeed(t, "bin", in, "-o", out, "--day", c.rule)
			var names []string
			for _, d := range c.days {
				names = append(names, fmt.Sprintf(day, d))
			}
			wantFiles(t, out, names...)
			if c.rule == "local" {
				later := productIn[*product.Bins](t, filepath.Join(out, fmt.Sprintf(day, 11)))
				lon := allOf[float64](t, later.Source.Variable("lon"))
				if slices.Min(lon) < 0 {
					t.Errorf("the later day has a bin at %v, east of the date line", slices.Min(lon))
				}
			}
		})
	}
}

func TestEveryKindOfPeriodConservesObservations(t *testing.T) {
	in, _ := patchArchive(t)
	out := t.TempDir()
	succeed(t, "bin", in, "-o", out, "--period", "day,week,8day,month,year,all", "--week-start", "sun")
	periods, observations := map[string][]string{}, map[string]int{}
	for _, name := range filesUnder(t, out) {
		parts := strings.Split(name, ".")
		periods[parts[3]] = append(periods[parts[3]], parts[1])
		observations[parts[3]] += binColumnsIn(t, filepath.Join(out, name)).observations()
	}
	for code, want := range map[string]string{
		"DAY": "19970425 19970426 19970427 19970428 19970429 19970430 19970501 19970502 19970503 19970504 19970505",
		"WK":  "19970420_19970426 19970427_19970503 19970504_19970510",
		"8D":  "19970423_19970430 19970501_19970508",
		"MO":  "19970401_19970430 19970501_19970531",
		"YR":  "19970101_19971231",
		"CU":  "19970425_19970505",
	} {
		if got := strings.Join(periods[code], " "); got != want || observations[code] != archiveScenes*archivePixels {
			t.Errorf("%s: %d observations in %s, want %d in %s",
				code, observations[code], got, archiveScenes*archivePixels, want)
		}
	}
	week := binColumnsIn(t, filepath.Join(out, "ADEOS_OCTS.19970427_19970503.L3b.WK.SST.nc"))
	wantBins(t, binnedBy(t, in, "--from", "1997-04-27", "--to", "1997123"), week, 0)
}

func TestAMonthFromDaysEqualsAMonthFromSwaths(t *testing.T) {
	in, _ := patchArchive(t)
	want := t.TempDir()
	succeed(t, "bin", in, "-o", want, "--period", "month")
	days, got := t.TempDir(), t.TempDir()
	succeed(t, "bin", in, "-o", days)
	succeed(t, "bin", days, "-o", got, "--period", "month")
	wantSameBins(t, got, want, 0)

	const april = "ADEOS_OCTS.19970401_19970430.L3b.MO.SST.nc"
	for _, format := range []string{"nasa", "hdf4"} { // which hold float32
		days := t.TempDir()
		succeed(t, "bin", in, "-o", days, "--format", format)
		month := binColumnsIn(t, filepath.Join(want, april)).without("time_rec")
		wantBins(t, binnedBy(t, days, "--to", "1997-04-30"), month, 1e-6)
	}
}

func TestOrderAndJobsChangeNoByteOfBins(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	_, paths := patchArchive(t)
	got, want := t.TempDir(), t.TempDir()
	succeed(t, append([]string{"bin", "-o", want, "--period", "day,month", "--jobs", "1"}, paths...)...)
	slices.Reverse(paths)
	succeed(t, append([]string{"bin", "-o", got, "--period", "month,day", "--jobs", "5"}, paths...)...)
	wantSameBytes(t, got, want)
}

func TestACrowdedBinKeepsItsCountAndDeviation(t *testing.T) {
	in, days := t.TempDir(), t.TempDir()
	var all []float32
	for day := 1; day <= 3; day++ {
		_, sst := seaPatch{aprilAt(day, 12), 0.04, 0.04, 0.01, 200, 200}.put(t, in)
		all = append(all, sst...)
	}
	var squares float64
	for _, x := range all {
		squares += math.Pow(float64(x)-patchMean, 2)
	}
	want := math.Sqrt(squares / float64(len(all)))

	succeed(t, "bin", in, "-o", days)
	got := binnedBy(t, days)
	if !slices.Equal(got["nobs"], []float64{3 * 40000}) {
		t.Fatalf("nobs is %v, want one bin of 120000", got["nobs"])
	}
	scenes := uint32(got["nscenes"][0])
	deviation := binning.Deviation(got["SST_sum"][0], got["SST_sum_squared"][0], got["weights"][0], scenes)
	if !(math.Abs(deviation/want-1) < 0.01) {
		t.Errorf("the standard deviation is %v K, want %v", deviation, want)
	}
}

func TestARegionIsAnExactPartOfTheGlobe(t *testing.T) {
	in, _ := patchArchive(t)
	globe, want := binnedBy(t, in), binColumns{}
	grid, _ := binning.NewGrid(binning.DefaultRows)
	for i, bin := range globe["bin_num"] {
		if lat, lon := grid.Centre(uint32(bin)); lat > 9.8 && lat < 10.3 && (lon > 179.8 || lon < -179.7) {
			for name, values := range globe {
				want[name] = append(want[name], values[i])
			}
		}
	}
	const box = `{"type": "Polygon",
		"coordinates": [[[179.8, 9.8], [-179.7, 9.8], [-179.7, 10.3], [179.8, 10.3], [179.8, 9.8]]]}`
	outline := putFile(t, filepath.Join(t.TempDir(), "box.json"), []byte(box))
	days := t.TempDir()
	succeed(t, "bin", in, "-o", days)
	for _, input := range []string{in, days} {
		wantBins(t, binnedBy(t, input, "--bounds", "179.8,9.8,-179.7,10.3"), want, 0)
		wantBins(t, binnedBy(t, input, "--region", outline), want, 0)
	}
}

func TestASceneGivenTwiceCountsOnce(t *testing.T) {
	in := copySamples(t, t.TempDir(), "L2OC2G", "L2OC2G=copy")
	succeed(t, "convert", filepath.Join(in, "L2OC2G"), "-o", filepath.Join(in, "twin.nc"))
	want, out := binnedBy(t, testenv.Sample("L2OC2G")), filepath.Join(t.TempDir(), "bins.nc")
	if got := succeed(t, "bin", in, "-o", out); strings.Count(got.stderr, "counted once") != 2 {
		t.Errorf("want a warning for the copy and for the twin:\n%s", got.stderr)
	}
	wantBins(t, binColumnsIn(t, out), want, 0)
	wantBins(t, binnedBy(t, filepath.Join(in, "twin.nc")), want, 1e-6)
	wantBins(t, binnedBy(t, out, putFile(t, filepath.Join(t.TempDir(), "copy"), contentsOf(t, out))), want, 0)
}

func TestBinRefusals(t *testing.T) {
	_, scenes := patchArchive(t)
	made := func(args ...string) string {
		out := filepath.Join(t.TempDir(), "bins.nc")
		succeed(t, append([]string{"bin", "-o", out}, args...)...)
		return out
	}
	first, coarse, logs := made(scenes[0]), made(scenes[4], "--rows", "180"), made(scenes[4], "--sums", "log")
	week, oneFile := made(scenes[5], "--period", "week"), filepath.Join(t.TempDir(), "one.nc")
	oc2, lonely := testenv.Sample("L2OC2G"), copySamples(t, t.TempDir(), "L2OC1G")
	for _, c := range []struct {
		code      int
		complaint string
		args      []string
	}{
		{exitFailed, coarse + ": its grid of 180 rows cannot be added to the 2160 rows of " + first, []string{first, coarse}},
		{exitFailed, logs + ": its log sums cannot be added to the linear sums of " + first, []string{first, logs}},
		{exitFailed, week + ": it stands for the week 1997-04-28 to 1997-05-04, " +
			"which straddles the end of the month", []string{week, "--period", "month"}},
		{exitFailed, "cannot be cut at --from or --to", []string{week, "--from", "1997-05-01"}},
		{exitFailed, "cannot be moved to the 4320", []string{first, "--rows", "4320"}},
		{exitFailed, "binned already", []string{first, "--mask", "LAND1"}},
		{exitFailed, "has its flags in the L2OC2", []string{lonely}},
		{exitFailed, `no input has the parameter "chl": they have`, []string{oc2, "--param", "chl"}},
		{exitFailed, "nothing was written", []string{oc2, "--bounds", "0,0,1,1"}},
		{exitUsage, "even number", []string{oc2, "--rows", "2161"}},
		{exitUsage, "--from is later", []string{oc2, "--from", "1997-05-01", "--to", "1997-04-01"}},
		{exitUsage, "cannot hold the 2 products", []string{oc2, scenes[0], "-o", oneFile}},
		{exitUsage, "several kinds of period", []string{oc2, "--period", "day,week", "-o", oneFile}},
		{exitUsage, "more than one day", []string{scenes[0], "--period", "day", "-o", oneFile}},
	} {
		out := t.TempDir()
		if !slices.Contains(c.args, "--period") {
			c.args = append(c.args, "--period", "all")
		}
		expect(t, c.code, c.complaint, append([]string{"bin", "-o", out}, c.args...)...)
		wantFiles(t, out)
		wantFiles(t, filepath.Dir(oneFile))
	}

	out := filepath.Join(t.TempDir(), "bins.nc")
	expect(t, exitFailed, week+": it covers the same time as "+scenes[5], "bin", scenes[5], week, "-o", out)
	if got := binColumnsIn(t, out).observations(); got != archivePixels {
		t.Errorf("a scene and its bins give %d observations, want %d", got, archivePixels)
	}
}
