package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

// resavedSeries makes series.nc, of 10 and 12 April, and polar.nc in the working folder.
func resavedSeries(t *testing.T) {
	t.Helper()
	scene := testenv.Shared(t, "data/octs/level2/plain/L2OC2G")
	later := testenv.Shared(t, "data/octs/level2/midnight/L2OC2G")
	t.Chdir(t.TempDir())
	succeed(t, "bin", scene, later, "--param", "chlor_a", "-o", "days/")
	succeed(t, "map", "days", "--resolution", "1deg", "-o", "series.nc")
	succeed(t, "map", "days", "--proj", "ps", "--resolution", "100km", "-o", "polar.nc")
}

func periodsIn(t *testing.T, path string) string {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	defer f.Close()
	var periods []string
	for _, p := range f.Products {
		periods = append(periods, p.About().Period.String())
	}
	return strings.Join(periods, ", ")
}

func valuesAtStation(t *testing.T, path string) (values []string) {
	t.Helper()
	table := succeed(t, "extract", path, "--point", "37.4,99.3", "--param", "chlor_a").stdout
	rows := strings.Split(strings.TrimSpace(table), "\n")
	column := slices.Index(strings.Split(rows[0], ","), "chlor_a")
	for _, row := range rows[1:] {
		values = append(values, strings.Split(row, ",")[column])
	}
	return values
}

func TestMapsKeepTheirMeaningWhenOtherProgramsSaveThem(t *testing.T) {
	resavedSeries(t)
	testenv.Python(t, "xarray h5netcdf", `
import warnings, xarray as xr
warnings.simplefilter("ignore")
d = xr.open_dataset(open("series.nc", "rb"), engine="h5netcdf").load()
d.isel(time=1).to_netcdf("second.nc")
d[["chlor_a"]].mean("time", keep_attrs=True).to_netcdf("mean.nc")
d.transpose("lon", "lat", ...).sortby("lat").to_netcdf("transposed.nc")
(d.chlor_a - 0 * d.chlor_a.mean("time")).to_netcdf("anomaly.nc")
p = xr.open_dataset("polar.nc")
(p.chlor_a - 0 * p.chlor_a.mean("time")).to_netcdf("polar-anomaly.nc")
p[["chlor_a"]].to_netcdf("polar-alone.nc")
for v in d.variables.values():
    v.encoding = {}
d.to_netcdf("plain.nc")`)
	for name, args := range map[string]string{
		"noleap": "cdo -s setcalendar,365_day", "360": "cdo -s setcalendar,360_day",
		"hours":    "cdo -s setreftime,1997-01-01,06:00:00,hours",
		"inverted": "cdo -s invertlon", "monmean": "cdo -s monmean", "ncra": "ncra", "lon-first": "ncpdq -a time,lon,lat",
	} {
		words := append(strings.Fields(args), "series.nc", name+".nc")
		testenv.Run(t, words[0], words[1:]...)
	}
	const days, both = "day 1997-04-10, day 1997-04-12", "all 1997-04-10 to 1997-04-12"
	for name, want := range map[string]string{
		"series": days, "transposed": days, "anomaly": days, "plain": days, "noleap": days, "360": days,
		"hours": days, "inverted": days, "lon-first": days, "polar-anomaly": days, "polar-alone": days,
		"second": "day 1997-04-12", "mean": both, "monmean": both, "ncra": both,
	} {
		if got := periodsIn(t, name+".nc"); got != want {
			t.Errorf("%s stands for %s, want %s", name, got, want)
		}
		original := "series.nc"
		if strings.HasPrefix(name, "polar") {
			original = "polar.nc"
		}
		got, expected := valuesAtStation(t, name+".nc"), valuesAtStation(t, original)
		if name != "second" && (got[0] != expected[0] || got[0] == "") {
			t.Errorf("%s has %q, want %q", name, got, expected)
		}
	}
}

func TestASeriesRecordsTheSensorOfEachStep(t *testing.T) {
	resavedSeries(t)
	f, err := convert.Open(t.Context(), "series.nc")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	first := f.Products[0].About()
	first.Platform, first.Sensor, first.TimeOfDay = "Nimbus-7", "CZCS", product.Nighttime
	if err := convert.Write(t.Context(), "mixed.nc", convert.WriteOptions{Verify: true}, f.Products...); err != nil {
		t.Fatal(err)
	}
	got := testenv.Python(t, "xarray", `
import xarray as xr
d = xr.open_dataset("mixed.nc")
print(d.attrs["instrument"], "|", *d.chlor_a.instrument.values, *d.time_of_day.values, end="")`)
	if got != "CZCS, OCTS | CZCS OCTS night " {
		t.Errorf("xarray finds %q", got)
	}
	testenv.Run(t, "cdo", "-s", "timmean", "mixed.nc", "mean.nc")
	succeed(t, "convert", "mixed.nc", "-o", "steps/")
	names := strings.Join(filesUnder(t, "steps"), " ")
	if !strings.Contains(names, "ADEOS_OCTS.19970412.L3m.DAY.OC.c") || !strings.Contains(names, "NIMBUS7_CZCS.19970410") {
		t.Errorf("the steps are named %s", names)
	}

	first.Period.End = first.Period.End.AddDate(0, 0, 5)
	err = convert.Write(t.Context(), "overlap.nc", convert.WriteOptions{}, f.Products...)
	if _, statErr := os.Stat(filepath.Join(".", "overlap.nc")); statErr == nil ||
		!strings.Contains(err.Error(), "1997-04-10 to 1997-04-15 and OCTS OC day 1997-04-12") {
		t.Errorf("steps that overlap gave %v", err)
	}
}
