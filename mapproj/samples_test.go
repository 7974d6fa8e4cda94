package mapproj

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// sample is what the HDF4 library reads from a synthetic NASDA product, and its truth.
type sample struct {
	Name          string
	Lines, Pixels int
	Points        []struct {
		Line, Pixel  int
		Lat, Lon     float64
		SolarZenith  float64 `json:"solar_zenith"`
		SensorZenith float64 `json:"sensor_zenith"`
	}
	Ties           TiePoints
	Satellite, Sun [][3]float64 // for each scan
	Outline        Outline
}

const readSamples = `
import glob, json, sys
from pyhdf.SD import SD
samples = []
for truth in sorted(p for pattern in sys.argv[2:] for p in glob.glob(f"{sys.argv[1]}/{pattern}.truth.json")):
    sd = SD(truth.removesuffix(".truth.json"))
    a, get = sd.attributes(), lambda name: sd.select(name).get()
    s = json.load(open(truth)) | {"Name": truth.removeprefix(sys.argv[1])}
    if "Map Projection" in a:
        at = lambda name: {"Lat": a[name + " Latitude"], "Lon": a[name + " Longitude"]}
        edges = [edge for edge, n in enumerate(get("nm_mark")) for _ in range(n)]
        corners = "Upper Left", "Upper Right", "Lower Left", "Lower Right"
        s["Outline"] = {c.replace(" ", ""): at(c) for c in corners} | {
            "Projection": {"Kind": {"Me": 1, "LC": 2, "PS": 3}[a["Map Projection"][:2]],
                           "Lon0": a["Reference Longitude"], "Lat0": a["Reference Latitude"],
                           "Lat1": a["Reference Latitude"], "Lat2": a.get("Reference Latitude 2", 0)},
            "Cols": a["Number of Columns"], "Rows": a["Number of Lines"],
            "Spacing": a["Pixel Spacing"], "Centre": at("Scene Center"),
            "Ticks": [{"Edge": e, "Pixel": int(p) - 1, "IsLongitude": bool(k), "Value": float(v)}
                      for e, p, k, v in zip(edges, get("pxl"), get("lat_lon"), get("lat_lon_v"))]}
    else:
        lines = [scan * a["Lines per Scan"] + int(d) - 1
                 for scan in range(a["Number of Scan Lines"]) for d in get("det")]
        pixels = (get("pxl") - 1).tolist()
        first_band = lambda name: get(name).ravel()[:len(lines) * len(pixels)].tolist()
        s |= {"Ties": {"Lines": lines, "Pixels": pixels, "Lat": first_band("lat"), "Lon": first_band("lon")},
              "Satellite": (get("orb_vec") * 1000.).tolist(), "Sun": get("sun_ref").tolist()}
    samples.append(s)
json.dump(samples, sys.stdout)
`

func loadSamples(t *testing.T, patterns ...string) (all []sample) {
	out := testenv.Python(t, "pyhdf", readSamples, append([]string{testenv.Shared(t, "data/octs")}, patterns...)...)
	if err := json.Unmarshal([]byte(out), &all); err != nil || len(all) == 0 {
		t.Fatalf("read %d samples: %v", len(all), err)
	}
	return all
}

func TestSampleSwaths(t *testing.T) {
	for _, s := range loadSamples(t, "level1/*", "level2/*/*") {
		positions := interpolated(t, s.Ties, s.Lines, s.Pixels)
		var metres, sensor, sun float64
		for _, p := range s.Points {
			lat, lon := positions.at(p.Line, p.Pixel)
			scan := p.Line * len(s.Sun) / s.Lines
			toSatellite, _ := WGS84.LookAnglesTo(lat, lon, s.Satellite[scan])
			// The samples' Sun is a rough model, so only their own vector can match it.
			toSun, _ := LookAngles(lat, lon, s.Sun[scan])
			metres = max(metres, Distance(lat, lon, p.Lat, p.Lon))
			sensor, sun = max(sensor, math.Abs(toSatellite-p.SensorZenith)), max(sun, math.Abs(toSun-p.SolarZenith))
		}
		t.Logf("%s: %.0f m, sensor %.3f°, sun %.3f°", s.Name, metres, sensor, sun)
		if !(metres < 150 && sensor < 0.5 && sun < 0.01) {
			t.Errorf("%s is too far from the truth", s.Name)
		}
	}
}

func TestSampleMaps(t *testing.T) {
	for _, s := range loadSamples(t, "level3/map-*/*") {
		fit, err := FitGrid(s.Outline)
		if err != nil {
			t.Fatal(err)
		}
		worst := 0.0
		for _, p := range s.Points {
			row, col := fit.Grid.Cell(p.Lat, p.Lon)
			worst = max(worst, math.Hypot(row-float64(p.Line), col-float64(p.Pixel)))
		}
		t.Logf("%s: %.4f cell off, misfit %.4f", s.Name, worst, fit.Misfit)
		if !(worst < 0.01 && fit.Misfit < 0.01) ||
			fit.Assumed != "WGS 84, spacing of 1400 m, corners at cell centres, north-up" {
			t.Errorf("%s is fitted as %+v", s.Name, fit)
		}
	}
}
