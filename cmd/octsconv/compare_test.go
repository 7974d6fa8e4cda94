package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

type agreementFigures struct {
	Parameter, With                    string
	Steps, Count                       int
	Bias, RMSD, Correlation, Intercept float64
	Slope                              float64
	LogBias                            float64 `json:"log10_bias"`
	LogRMSD                            float64 `json:"log10_rmsd"`
}

func compared(t *testing.T, args ...string) []agreementFigures {
	t.Helper()
	return jsonLines[agreementFigures](t, succeed(t, append([]string{"compare", "--json"}, args...)...).stdout)
}

func TestCompareAgreesWithCDOAndNumPy(t *testing.T) {
	testenv.Tool(t, "cdo")
	t.Chdir(t.TempDir())
	april := periodAt(binning.Month, 1997, 4, 1)
	worldMap{45, april, "OCTS", "chlor_a", "", patchy(1, 0.2)}.write(t, "first.nc")
	worldMap{180, april, "SeaWiFS", "chlor_a", "", patchy(2, 0.5)}.write(t, "fine.nc")
	// The second is CF from another program: finer, south first, and from 0 to 360.
	testenv.Run(t, "cdo", "-s", "invertlat", "-sellonlatbox,0,360,-90,90", "fine.nc", "second.nc")
	testenv.Run(t, "cdo", "-s", "remapcon,first.nc", "second.nc", "theirs.nc")
	for bounds, inside := range map[string]string{
		"-180,-90,180,90": "lat > -91",
		"152,40,-152,90":  "(lat >= 40) & (abs(lon) > 152)",
	} {
		got := compared(t, "first.nc", "--with", "second.nc", "--bounds="+bounds)[0]
		succeed(t, "compare", "first.nc", "--with", "second.nc", "-o", "out.nc")
		want := numbersIn(t, testenv.Python(t, "netCDF4", `
import netCDF4, numpy as np
read = lambda path, name: netCDF4.Dataset(path)[name][:].astype(float).filled(np.nan).squeeze()
y, x = read("first.nc", "chlor_a"), read("theirs.nc", "chlor_a")
np.testing.assert_allclose(read("out.nc", "chlor_a_ratio"), y / x, rtol=1e-3)
np.testing.assert_allclose(read("out.nc", "chlor_a_difference") + x, y, rtol=1e-3, atol=1e-2)
lon, lat = np.meshgrid(read("first.nc", "lon"), read("first.nc", "lat"))
both = np.isfinite(x + y) & (`+inside+`)
x, y, w = x[both], y[both], np.cos(np.radians(lat[both]))
for d in y - x, np.log10(y / x):
    print(np.average(d, weights=w), np.sqrt(np.average(d * d, weights=w)))
c = np.cov(np.log10(x), np.log10(y), aweights=w)
print(c[0, 1] / np.sqrt(c[0, 0] * c[1, 1]), *np.polyfit(np.log10(x), np.log10(y), 1, w=np.sqrt(w)), len(x))`))
		figures := []float64{
			got.Bias, got.RMSD, got.LogBias, got.LogRMSD, got.Correlation, got.Slope, got.Intercept, float64(got.Count),
		}
		for i := range want {
			if math.Abs(figures[i]-want[i]) > 1e-4 {
				t.Errorf("%s: got %v, want %v", bounds, figures, want)
				break
			}
		}
	}
}

func TestCompareEveryKindWithEveryKind(t *testing.T) {
	testenv.Slow(t)
	scene := testenv.Shared(t, "data/octs/level2/date-line/L2OC2G")
	t.Chdir(t.TempDir())
	const twice = "--calc=chl_twice=2*chlor_a"
	succeed(t, "bin", scene, twice, "--period", "all", "-o", "bins.nc")
	succeed(t, "map", scene, twice, "--resolution", "4km", "-o", "map.nc")
	succeed(t, "convert", scene, twice, "-o", "swath.nc")
	succeed(t, "convert", scene, twice, "--bounds=178,7,-179,9", "-o", "cut.nc")
	kinds := []string{"swath.nc", "bins.nc", "map.nc", "cut.nc"}
	for _, first := range kinds[:3] {
		for _, second := range kinds {
			got := compared(t, first, "--with", second, "--param=chlor_a=chl_twice", "-o=out.nc", "--overwrite")[0]
			tolerance := 0.01
			if first == second || first == "swath.nc" && second == "cut.nc" {
				tolerance = 1e-5
			}
			ratio := extractedRows(t, succeed(t, "series", "out.nc").stdout)[0].number("chlor_a_ratio_median")
			if got.Count < 300 || !closeTo(got.LogBias, -math.Log10(2), 3*tolerance) ||
				got.Correlation < 1-20*tolerance || !closeTo(ratio, 0.5, tolerance) {
				t.Errorf("%s with %s: got %+v and a ratio of %v", first, second, got, ratio)
			}
		}
	}
}

func TestComparePairsByTimeAndTimeOfYear(t *testing.T) {
	t.Chdir(t.TempDir())
	rising := func(base float64) func(lat, _ float64) float64 {
		return func(lat, _ float64) float64 { return base + lat/10 }
	}
	for month := 3; month <= 5; month++ {
		period := periodAt(binning.Month, 1997, month, 1)
		octs := worldMap{6, period, "OCTS", "SST", "kelvin", rising(273.15 + float64(month))}
		octs.write(t, fmt.Sprintf("octs/%d.nc", month))
		for _, year := range []int{1997, 1998} {
			period := periodAt(binning.Month, year, month+1, 1)
			other := worldMap{6, period, "AVHRR", "sst", "degC", rising(float64(year - 1997))}
			other.write(t, fmt.Sprintf("other/%d-%d.nc", year, month+1))
		}
	}
	got := expect(t, exitDone, "octs/3.nc: warning: unpaired", "compare", "-q", "octs", "--with", "other", "--json")
	stats := jsonLines[agreementFigures](t, got.stdout)[0]
	if stats.Steps != 2 || stats.With != "sst" || !closeTo(stats.Bias, 4.5, 1e-5) ||
		!strings.Contains(got.stderr, "unpaired in --with, as no input is of their time: other/1997-6.nc") {
		t.Errorf("got %+v\n%s", stats, got.stderr)
	}
	succeed(t, "climatology", "other", "--period", "month", "-o", "normal.nc")
	succeed(t, "compare", "octs", "--with", "normal.nc", "-o", "anomalies.nc", "--plot", "density.png")
	rows := extractedRows(t, succeed(t, "series", "anomalies.nc").stdout)
	if len(rows) != 2 || !closeTo(rows[0].number("SST_difference_mean"), 3.5, 1e-5) ||
		!closeTo(rows[1].number("SST_difference_mean"), 4.5, 1e-5) {
		t.Errorf("the anomalies are %v", rows)
	}

	args := []string{"compare", "octs/4.nc", "--with", "other", "-o", "each/"}
	succeed(t, args...)
	again := succeed(t, args...)
	if !strings.Contains(again.stdout, "up to date") || !strings.Contains(again.stdout, "bias") {
		t.Errorf("a second run printed %s", again.stdout)
	}
	putFile(t, "other/1997-4.nc", append(contentsOf(t, "other/1997-4.nc"), 0))
	if again := succeed(t, args...); strings.Contains(again.stdout, "up to date") {
		t.Error("an output is up to date although its second product changed")
	}
}

func TestCompareRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	april, may := periodAt(binning.Month, 1997, 4, 1), periodAt(binning.Month, 1998, 5, 1)
	worldMap{4, april, "OCTS", "K_490", "", patchy(1, 0)}.write(t, "k.nc")
	worldMap{4, may, "SeaWiFS", "Kd_490", "", patchy(2, 0)}.write(t, "kd.nc")
	worldMap{4, april, "SeaWiFS", "Kd_490", "", patchy(2, 1)}.write(t, "cloud.nc")
	worldMap{4, april, "SeaWiFS", "chlor_a", "", patchy(2, 0)}.write(t, "chl.nc")
	for _, c := range []struct {
		code            int
		complaint, args string
	}{
		{exitDone, "not of the same time", "--with kd.nc"},
		{exitDone, "", "--with kd.nc -o dry.nc --plot dry.png --dry-run"},
		{exitUsage, "with", ""},
		{exitFailed, "every input is unpaired", "cloud.nc --with kd.nc"},
		{exitFailed, "no parameter in common", "--with chl.nc"},
		{exitFailed, "the units do not convert", "--with chl.nc --param K_490=chlor_a"},
		{exitFailed, `nothing in --with has the parameter "K_490"`, "--with chl.nc --param K_490"},
		{exitFailed, "no cell has a value in both", "--with cloud.nc"},
		{exitFailed, "is an input", "--with kd.nc -o kd.nc --overwrite"},
		{exitFailed, "gone.nc", "--with gone.nc"},
	} {
		expect(t, c.code, c.complaint, append([]string{"compare", "k.nc"}, strings.Fields(c.args)...)...)
	}
	if files := filesUnder(t, "."); len(files) != 4 {
		t.Errorf("there are the files %q", files)
	}
}
