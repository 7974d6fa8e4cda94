package region

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/planar"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/octsconv/octsconv/product"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestRegionAgreesWithOrb(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	star := func(low, high float64) (ring orb.Ring) {
		for i := range 40 {
			radius, angle := low+(high-low)*r.Float64(), float64(i)*math.Pi/20
			ring = append(ring, orb.Point{radius * math.Cos(angle), radius * math.Sin(angle)})
		}
		return append(ring, ring[0])
	}
	polygon := orb.Polygon{star(30, 60), star(5, 25)}
	region := must(Parse(must(geojson.NewFeatureCollection().Append(geojson.NewFeature(polygon)).MarshalJSON())))
	for range 10000 {
		p := orb.Point{140*r.Float64() - 70, float64(r.IntN(140)-70) + 0.5}
		if got := region.contains(p.Lat(), p.Lon()); got != planar.PolygonContains(polygon, p) {
			t.Fatalf("contains(%v) = %v", p, got)
		}
	}
}

var acrossTheDateLine = []string{
	`{"type":"MultiPolygon","coordinates":[[[[170,0],[180,0],[180,9],[170,9],[170,0]]],
		[[[-180,0],[-170,0],[-170,9],[-180,9],[-180,0]]]]}`,
	`{"type":"Polygon","coordinates":[[[170,0],[190,0],[190,9],[170,9],[170,0]]]}`,
	`{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[-170,0],[-170,9],[170,9],[170,0],[-170,0]]]}}`,
	`{"type":"GeometryCollection","geometries":[null,
		{"type":"Polygon","coordinates":[[[170,0],[-170,0],[-170,9],[170,9],[170,0]]]}]}`,
}

func TestRegionsAcrossTheDateLine(t *testing.T) {
	regions := []*Region{
		must(Box(product.Bounds{West: 170, East: -170, North: 9})),
		must(Box(product.Bounds{West: 170, East: 190, North: 9})),
	}
	for _, text := range acrossTheDateLine {
		regions = append(regions, must(Parse([]byte(text))))
	}
	for i, region := range regions {
		for lon := -179.5; lon < 180; lon++ {
			if region.contains(5, lon) != (math.Abs(lon) > 170) || region.contains(10, lon) {
				t.Fatalf("region %d is wrong at longitude %v", i, lon)
			}
		}
		if warned := len(region.Warnings) > 0; warned != (i >= 4) {
			t.Errorf("region %d has the warnings %q", i, region.Warnings)
		}
	}
}

func TestPolarCap(t *testing.T) {
	const text = `{"type":"Polygon","coordinates":[[[-180,60],[180,60],[180,90],[-180,90],[-180,60]]]}`
	region := must(Parse([]byte(text)))
	for lon := -179.5; lon < 180; lon++ {
		if !region.contains(61, lon) || region.contains(59, lon) {
			t.Fatalf("wrong at longitude %v", lon)
		}
	}
}

func TestRegionAsWindowsSavesIt(t *testing.T) {
	const text = `{"name":"Café","type":"Polygon","coordinates":[[[5,5],[7,5],[7,7],[5,5]]]}` + "\r\n"
	wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for _, saved := range []encoding.Encoding{unicode.UTF8BOM, wide, charmap.Windows1252} {
		region, err := Parse(must(saved.NewEncoder().Bytes([]byte(text))))
		if err != nil || !region.contains(5.5, 6.5) || region.contains(6.5, 5.5) {
			t.Errorf("%v: another region, or %v", saved, err)
		}
	}
}

func TestRegionRefusals(t *testing.T) {
	for text, want := range map[string]string{
		`{"type":"Polygon","coordinates":[[[5,5],[6,null],[6,6],[5,5]]]}`:       "position 2 of a ring lacks",
		`{"type":"Polygon","coordinates":[[[5,5],[6,5],[6],[5,5]]]}`:            "position 3 of a ring lacks",
		`{"type":"Polygon","coordinates":[[5,5],[6,5],[6,6],[5,5]]}`:            "not rings",
		`{"type":"Polygon","coordinates":[]}`:                                   "no Polygon",
		"{\r\n\"type\": \"Polygon\",\r\n}":                                      "line 3",
		`170,0,190,9`:                                                           "not GeoJSON",
		`{"type":"Point","coordinates":[1,2]}`:                                  "no Polygon",
		`{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,1]]]}`:          "the last the same",
		`{"type":"Polygon","coordinates":[[[0,0],[5e5,0],[0,4e6],[0,0]]]}`:      "in degrees",
		`{"type":"Polygon","coordinates":[[[0,70],[120,70],[-120,70],[0,70]]]}`: "round a pole",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range acrossTheDateLine {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if region, err := Parse(text); err == nil && (region.contains(90.5, 0) || region.contains(-90.5, 0)) {
			t.Error("the region reaches past a pole")
		}
	})
}
