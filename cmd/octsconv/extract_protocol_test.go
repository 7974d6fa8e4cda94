package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

// matchupScene writes a synthetic scene of 5 lines, seen at an hour of 10 April 1997. Pixel p lies at p/100 E,
// line 2 on the equator. Its blocks of 5 pixels are: even but for one spike, cloudy, patchy, and a coast.
func matchupScene(t *testing.T, path string, hour int) {
	t.Helper()
	const lines, pixels, land, cloud = 5, 20, 1, 2
	dims := []dataset.Dim{{Name: "line", Len: lines}, {Name: "pixel", Len: pixels}}
	chl := slices.Repeat([]float32{float32(hour)}, lines*pixels)
	words := make([]uint32, len(chl))
	var lat, lon []float32
	for i := range chl {
		line, pixel := i/pixels, i%pixels
		lat = append(lat, float32(line-2)/100)
		lon = append(lon, float32(pixel)/100)
		switch block := pixel / 5; {
		case i == 0:
			chl[i] = 100
		case block == 1 && line < 3:
			words[i] = cloud
		case block == 2:
			chl[i] *= float32(1 + i%2)
		case block == 3 && line < 3:
			words[i] = land
		}
	}
	field := func(name string, values []float32) *product.Field {
		return product.NewField(product.Describe(name, "", ""), dataset.New(name, dims, values))
	}
	at := time.Date(1997, 4, 10, hour, 0, 0, 0, time.UTC)
	s := &product.Swath{
		Info: product.Info{
			Platform: "ADEOS", Sensor: "OCTS", Level: product.Level2, Suite: "OC", Start: at, End: at, Synthetic: true,
		},
		Lines:     lines,
		Pixels:    pixels,
		Times:     slices.Repeat([]time.Time{at}, lines),
		Fields:    []*product.Field{field("chlor_a", chl)},
		Positions: product.StoredPositions(field("lat", lat), field("lon", lon)),
		Flags: &product.FlagField{
			Name:   "l2_flags",
			Set:    flags.NASA([]string{"LAND", "CLDICE"}),
			Stored: dataset.New("l2_flags", dims, words),
		},
	}
	if err := convert.Write(t.Context(), path, convert.WriteOptions{}, s); err != nil {
		t.Fatal(err)
	}
}

// The measurements are made up, and in other units than the product's.
const matchupCruise = `/begin_header
/cruise=made_up
/missing=-999
/delimiter=comma
/fields=station,date,time,lat,lon,depth,chl
/units=none,yyyymmdd,hh:mm:ss,degrees,degrees,m,mg/L
/end_header
even,19970410,11:30:00,0,0.02,30,0.5
even,19970410,11:30:00,0,0.02,5,0.1
even,19970410,11:30:00,0,0.02,1,0.010
cloudy,19970410,11:30:00,0,0.07,1,0.010
patchy,19970410,11:30:00,0,0.12,1,0.010
coast,19970410,10:30:00,0,0.17,1,0.008
`

type matchupFigures struct {
	Count    int
	Bias     float64
	MAE      float64
	Percent  float64 `json:"median_percent_difference"`
	Rejected map[string]int
}

func matchupArchive(t *testing.T) []string {
	t.Chdir(t.TempDir())
	matchupScene(t, "ten.nc", 10)
	matchupScene(t, "twelve.nc", 12)
	matchupScene(t, "twenty.nc", 20)
	putFile(t, "cruise.sb", []byte(matchupCruise))
	return []string{"extract", "ten.nc", "twelve.nc", "twenty.nc", "--points", "cruise.sb", "--compare", "chl=chlor_a"}
}

func TestProtocolRejectsWithReasons(t *testing.T) {
	args := append(matchupArchive(t), "--protocol", "bailey-werdell")
	got := expect(t, exitDone, "2 accepted; rejected: 2 coefficient of variation too high, ", args...)
	var verdicts []string
	for _, r := range extractedRows(t, got.stdout) {
		verdicts = append(verdicts, fmt.Sprintf("%s %s %s: %s", r["station"], r["depth"], r["source"], r["rejected"]))
	}
	want := []string{
		"even 30 ten.nc: too deep",
		"even 30 twelve.nc: too deep",
		"even 5 ten.nc: not the profile's shallowest sample",
		"even 5 twelve.nc: not the profile's shallowest sample",
		"even 1 ten.nc: not the closest overpass",
		"even 1 twelve.nc: ",
		"cloudy 1 ten.nc: too few valid pixels",
		"cloudy 1 twelve.nc: too few valid pixels",
		"patchy 1 ten.nc: coefficient of variation too high",
		"patchy 1 twelve.nc: coefficient of variation too high",
		"coast 1 ten.nc: ",
		"coast 1 twelve.nc: not the closest overpass",
	}
	if !slices.Equal(verdicts, want) {
		t.Errorf("got\n%s", strings.Join(verdicts, "\n"))
	}
	// 12 against 10, with the spike dropped, and 10 against 8.
	stats := jsonLines[matchupFigures](t, succeed(t, append(args, "--json")...).stdout)[0]
	if stats.Count != 2 || math.Abs(stats.Bias-2) > 1e-9 || math.Abs(stats.MAE-2) > 1e-9 ||
		math.Abs(stats.Percent-22.5) > 1e-9 || stats.Rejected["too deep"] != 2 {
		t.Errorf("got %+v", stats)
	}
	for flag, count := range map[string]int{
		"--min-valid=0.4": 3, "--max-cv=none": 3, "--closest=false": 4, "--max-depth=none": 4, "--outliers=none": 1,
	} {
		stats := jsonLines[matchupFigures](t, succeed(t, append(args, "--json", flag)...).stdout)[0]
		if stats.Count != count {
			t.Errorf("with %s: got %+v", flag, stats)
		}
	}
}

func TestPlainMatchupsWarnAndCountACopyOnce(t *testing.T) {
	args := append(matchupArchive(t), "--window", "5", "--mask", "default", "--within", "3h")
	putFile(t, "copy.nc", contentsOf(t, "ten.nc"))
	got := succeed(t, append(args, "copy.nc")...)
	for _, warning := range []string{
		"1 of the matched samples are from deeper than 10 m", "in 3 of 18 rows under half", "6 rows of chlor_a repeat",
		"converted from mg/L",
	} {
		if !strings.Contains(got.stderr, warning) {
			t.Errorf("no %q in\n%s", warning, got.stderr)
		}
	}
	if _, has := extractedRows(t, got.stdout)[0]["rejected"]; has {
		t.Error("the table has a column that was not asked for")
	}
	stats := jsonLines[matchupFigures](t, succeed(t, append(args, "copy.nc", "--json")...).stdout)[0]
	if stats.Count != 12 {
		t.Errorf("got %+v", stats)
	}
}

func TestExtractWritesSeaBASS(t *testing.T) {
	succeed(t, append(matchupArchive(t), "--protocol", "bailey-werdell", "-o", "out.sb")...)
	table, err := points.Read("out.sb", points.Options{})
	if err != nil || table.TimeErr != nil {
		t.Fatal(err, table)
	}
	means, err := table.Measurements("chlor_a_mean")
	if err != nil || table.Len() != 12 || means.Units != "mg/m^3" || means.Values[1] != 12 ||
		table.Header["cruise"] != "made_up" || table.Point(11).Time.Hour() != 10 {
		t.Errorf("%v: got\n%s", err, contentsOf(t, "out.sb"))
	}
}

func TestExtractWritesParquet(t *testing.T) {
	args := append(matchupArchive(t), "--protocol", "bailey-werdell")
	succeed(t, append(args, "-o", "out.csv")...)
	succeed(t, append(args, "-o", "out.parquet")...)
	testenv.CondaPython(t, "pyarrow pandas", `
import json, pandas, pyarrow.parquet as pq
t = pq.read_table("out.parquet")
units = json.loads(t.schema.metadata[b"units"])
assert units["chlor_a_mean"] == "mg m^-3" and units["chl"] == "mg/L", units
types = [str(t.schema.field(n).type) for n in ("station", "depth", "chlor_a", "chlor_a_valid", "product_time")]
assert types == ["string", "double", "float", "int64", "timestamp[ms, tz=UTC]"], types
text, typed = pandas.read_csv("out.csv", parse_dates=["product_time"]), t.to_pandas()
empty = [n for n in text if text[n].isna().all()]
assert list(text) == list(typed) and typed[empty].isna().all().all()
pandas.testing.assert_frame_equal(text.drop(columns=empty), typed.drop(columns=empty), check_dtype=False, atol=0.006)
`)
}

func TestProtocolOnARealSceneAgreesWithNumPy(t *testing.T) {
	scene := testenv.Shared(t, "data/real/nasa-netcdf/A2007143183000.L2_LAC_OC.x.nc")
	t.Chdir(t.TempDir())
	want := testenv.Python(t, "netCDF4", `
import sys, netCDF4, numpy as np
d = netCDF4.Dataset(sys.argv[1])
lat, lon = d["navigation_data/latitude"][:], d["navigation_data/longitude"][:]
words, chl = d["geophysical_data/l2_flags"], d["geophysical_data/chlor_a"][:].astype(float).filled(np.nan)
bit = dict(zip(words.flag_meanings.split(), words.flag_masks))
land = words[:] & bit["LAND"] != 0
chl[land | (words[:] & (bit["CLDICE"] | bit["STRAYLIGHT"]) != 0)] = np.nan
with open("points.csv", "w") as f:
    f.write("lat,lon\n")
    for i in range(3, lat.shape[0] - 3, 10):
        for j in range(3, lat.shape[1] - 3, 7):
            f.write(f"{lat[i, j]:.7f},{lon[i, j]:.7f}\n")
            box = np.s_[i - 2 : i + 3, j - 2 : j + 3]
            x = chl[box][np.isfinite(chl[box])]
            if len(x) < 2 or len(x) < (25 - land[box].sum()) / 2:
                print("few" if len(x) != 1 else "any", 0)
                continue
            x = x[abs(x - x.mean()) <= 1.5 * x.std(ddof=1)]
            print("coefficient" if x.std(ddof=1) / x.mean() > 0.15 else "kept", x.mean())
`, scene)
	got := succeed(t, "extract", scene, "--points", "points.csv", "--param", "chlor_a", "--keep-unmatched",
		"--protocol", "bailey-werdell", "--mask", "LAND | CLDICE | STRAYLIGHT", "--max-sensor-zenith", "none")
	rows := extractedRows(t, got.stdout)
	seen := map[string]int{}
	for i, line := range strings.Split(strings.TrimSpace(want), "\n") {
		var verdict string
		var mean float64
		if _, err := fmt.Sscan(line, &verdict, &mean); err != nil {
			t.Fatal(err)
		}
		seen[verdict]++
		r := rows[i]
		agrees := verdict == "any" || verdict == "kept" && r["rejected"] == "" ||
			strings.Contains(r["rejected"], verdict)
		if !agrees || mean != 0 && math.Abs(r.number("chlor_a_mean")/mean-1) > 1e-6 {
			t.Errorf("NumPy has %q, and we %v", line, r)
		}
	}
	if seen["kept"] < 10 || seen["few"] < 10 || seen["coefficient"] < 1 {
		t.Errorf("too few of some kind: %v", seen)
	}
}
