package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func TestAClimatologyOfBinsIsTheirComposite(t *testing.T) {
	scenes := map[time.Month][]string{}
	days := t.TempDir()
	for year := 1997; year <= 1999; year++ {
		for _, month := range []time.Month{time.January, time.April, time.December} {
			path, _ := seaPatch{time.Date(year, month, 10, 12, 0, 0, 0, time.UTC), 10, 0, 1, 20, 30}.put(t, t.TempDir())
			scenes[month] = append(scenes[month], path)
			succeed(t, "bin", path, "-o", days)
		}
	}
	out := t.TempDir()
	succeed(t, "climatology", days, "-o", out)
	const april = "ADEOS_OCTS.19970401_19990430.L3b.MC.SST.nc"
	wantFiles(t, out, "ADEOS_OCTS.19970101_19990131.L3b.MC.SST.nc", april, "ADEOS_OCTS.19971201_19991231.L3b.MC.SST.nc")
	wantBins(t, binColumnsIn(t, filepath.Join(out, april)), binnedBy(t, scenes[time.April]...), 0)
	period := productIn[*product.Bins](t, filepath.Join(out, april)).Period
	if period.String() != "month climatology 1997-04-01 to 1999-04-30" {
		t.Errorf("it reads back as %v", period)
	}
	if again := succeed(t, "climatology", days, "-o", out); strings.Contains(again.stdout, "wrote") {
		t.Errorf("the second run said:\n%s", again.stdout)
	}
	succeed(t, "map", out, "--resolution", "1deg", "-o", filepath.Join(t.TempDir(), "series.nc"))

	seasons := t.TempDir()
	succeed(t, "climatology", days, "--period", "season", "-o", seasons)
	winter := binColumnsIn(t, filepath.Join(seasons, "ADEOS_OCTS.19961201_20000229.L3b.SC.SST.nc"))
	wantBins(t, winter, binnedBy(t, append(scenes[time.January], scenes[time.December]...)...), 0)

	one := filepath.Join(t.TempDir(), "one.nc")
	expect(t, exitUsage, "several times of year", "climatology", days, "-o", one)
	expect(t, exitUsage, "not by week", "climatology", days, "--period", "week", "-o", one)
	expect(t, exitFailed, "a climatology already", "climatology", out, "-o", t.TempDir())
	expect(t, exitFailed, "this is L2", "climatology", scenes[time.April][0], "-o", one)
	succeed(t, "climatology", days, "--period", "all", "-o", one)
	wantBins(t, binColumnsIn(t, one), binnedBy(t, days), 0)
}

func TestAClimatologyOfMapsAgreesWithCDO(t *testing.T) {
	inCaseFolder(t, `
import calendar
os.mkdir("maps")
rng = np.random.default_rng(1)
for year in 2001, 2002, 2003:
    for month in range(1, 13):
        values = np.ma.masked_array(rng.uniform(0.1, 3, (18, 36)), rng.random((18, 36)) < 0.4)
        start, last = f"{year}-{month:02}-01", calendar.monthrange(year, month)[1]
        level3_map(f"maps/{start}.nc", values, start=start, end=f"{year}-{month:02}-{last}")`)
	succeed(t, "map", "maps", "-o", "series.nc")
	for period, operator := range map[string]string{"month": "ymonmean", "season": "yseasmean", "all": "timmean"} {
		testenv.Run(t, "cdo", "-s", operator, "series.nc", period+"-cdo.nc")
		succeed(t, "climatology", "maps", "--period", period, "-o", period+".nc")
	}
	succeed(t, "climatology", "series.nc", "-o", "of-series.nc")
	succeed(t, "climatology", "maps", "--bounds", "160,60,-160,90", "--from", "2002-01-01", "-o", "polar.nc")
	testenv.Python(t, "netCDF4", `
import netCDF4, numpy as np
def read(path, name="chlor_a"):
    return netCDF4.Dataset(path)[name][:].filled(np.nan).squeeze()
for ours, theirs in ("month", "month"), ("season", "season"), ("all", "all"), ("of-series", "month"):
    np.testing.assert_allclose(read(ours + ".nc"), read(theirs + "-cdo.nc"), rtol=1e-6)
years = read("series.nc").reshape(3, 12, 18, 36)
assert (read("month.nc", "chlor_a_count") == np.isfinite(years).sum(0)).all()
assert (read("polar.nc", "chlor_a_count") == np.isfinite(years[1:, :, :3][..., [34, 35, 0, 1]]).sum(0)).all()
d = netCDF4.Dataset("month.nc")
april = netCDF4.num2date(d[d["time"].climatology][3], d["time"].units)
assert [str(t)[:10] for t in april] == ["2001-04-01", "2003-05-01"], april
assert "over years" in d["chlor_a"].cell_methods`)

	// A damaged map and a copy are named, and change nothing.
	succeed(t, "climatology", "maps", "--to", "2002-12-31", "-o", "want")
	putFile(t, "maps/copy.nc", contentsOf(t, "maps/2001-04-01.nc"))
	if err := os.Truncate("maps/2003-04-01.nc", 2000); err != nil {
		t.Fatal(err)
	}
	expect(t, exitFailed, "it covers the same time as", "climatology", "maps", "-o", "got")
	const name = "AQUA_MODIS.20010401_20020430.L3m.MC.CHL.chlor_a.nc"
	got, want := filledValues(t, "got/"+name, "chlor_a"), filledValues(t, "want/"+name, "chlor_a")
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("April has %d values that differ from the %d without those files", len(got), len(want))
	}
}
