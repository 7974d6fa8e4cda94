package region

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// pass is a made-up stretch of an orbit. Its angles are in degrees.
type pass struct{ inclination, node, from, length, halfWidth float64 }

// at returns the place at a part of the pass's length, from 0 to 1, and of its half width, from -1 to 1.
func (p pass) at(along, across float64) (lat, lon float64) {
	const radians = math.Pi / 180
	sinU, cosU := math.Sincos((p.from + along*p.length) * radians)
	sinW, cosW := math.Sincos(across * p.halfWidth * radians)
	sinI, cosI := math.Sincos(p.inclination * radians)
	x, y, z := cosU*cosW, sinU*cosW*cosI-sinW*sinI, sinU*cosW*sinI+sinW*cosI
	return math.Asin(z) / radians, eastOf(-180, p.node+math.Atan2(y, x)/radians) - 180
}

func (p pass) swath(lines, pixels int, known func(line, pixel int) bool) *product.Swath {
	s := &product.Swath{Lines: lines, Pixels: pixels}
	s.Positions = func(lats, lons []float32, w product.Window) error {
		for i := range w.Len() {
			line, pixel := w.Line+i/w.Pixels, w.Pixel+i%w.Pixels
			lat, lon := p.at(float64(line)/float64(max(1, lines-1)), 2*float64(pixel)/float64(max(1, pixels-1))-1)
			if known != nil && !known(line, pixel) {
				lat, lon = math.NaN(), math.NaN()
			}
			lats[i], lons[i] = float32(lat), float32(lon)
		}
		return nil
	}
	return s
}

func wantGeoJSONRings(t *testing.T, r *Region) {
	t.Helper()
	for _, polygon := range r.Polygons() {
		ring, b := polygon[0], polygon.Bound()
		if !ring.Closed() || ring.Orientation() != orb.CCW || b.Left() < -180 || b.Right() > 180 {
			t.Errorf("a ring is open, clockwise or beyond the date line: %v", ring)
		}
	}
}

func TestFootprintOfAnyPass(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	for i := range 300 {
		p := pass{between(80, 100), between(-180, 180), between(0, 360), between(3, 170), between(2, 14)}
		if i%10 == 0 {
			p.length = between(300, 370) // a whole orbit, over both poles
		}
		if i%2 == 0 {
			p.halfWidth = -p.halfWidth // scanned the other way
		}
		footprint := must(Footprint(p.swath(4000, 1000, nil)))
		wantGeoJSONRings(t, footprint)
		for range 50 {
			along := between(0.01, 0.99)
			if lat, lon := p.at(along, between(-0.98, 0.98)); !footprint.Contains(lat, lon) {
				t.Fatalf("%+v lacks %v, %v", p, lat, lon)
			}
			if lat, lon := p.at(along, math.Copysign(between(1.02, 3), between(-1, 1))); footprint.Contains(lat, lon) {
				t.Fatalf("%+v has %v, %v", p, lat, lon)
			}
		}
	}
}

func sees(p product.Product, west, south, east, north float64) bool {
	return must(must(Box(product.Bounds{West: west, South: south, East: east, North: north})).Sees(p, 0))
}

func TestSelectionGoesByTheOutline(t *testing.T) {
	diagonal := pass{inclination: 45, node: 175, from: 0, length: 30, halfWidth: 1}.swath(300, 20, nil)
	polar := pass{inclination: 98, node: 0, from: 70, length: 40, halfWidth: 12}.swath(400, 200, nil)
	for name, c := range map[string]struct{ got, want bool }{
		"an empty corner of the bounding box": {sees(diagonal, 175, 15, 179, 20), false},
		"a speck inside":                      {sees(diagonal, 179.99, 4.99, -179.99, 5.01), true},
		"a strip that only crosses it":        {sees(diagonal, 100, 10, -100, 10.001), true},
		"a box around it":                     {sees(diagonal, 100, -50, 300, 50), true},
		"the other side of the globe":         {sees(diagonal, -170+180, 0, 30, 20), false},
		"the pole":                            {sees(polar, -180, 89.9, 180, 90), true},
		"the other pole":                      {sees(polar, -180, -90, 180, -80), false},
		"beyond the pole":                     {sees(polar, 80, 75, 100, 84), false},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v", name, c.got)
		}
	}
}

func TestFootprintWithPositionsMissing(t *testing.T) {
	p := pass{inclination: 98, node: 178, from: 0, length: 20, halfWidth: 8}
	disc := func(line, pixel int) bool { return math.Hypot(float64(line-100), float64(pixel-100)) < 80 }
	footprint := must(Footprint(p.swath(201, 201, disc)))
	if !footprint.Contains(p.at(0.5, 0.75)) || !footprint.Contains(p.at(0.12, 0)) ||
		footprint.Contains(p.at(0.2, 0.7)) {
		t.Errorf("the footprint of a disc is %v", footprint.Polygons())
	}
	_, err := Footprint(p.swath(9, 9, func(int, int) bool { return false }))
	if !errors.Is(err, product.ErrNoPositions) {
		t.Errorf("without any position: %v", err)
	}
	for _, thin := range []*product.Swath{p.swath(1, 101, nil), p.swath(101, 1, nil), p.swath(1, 1, nil)} {
		if sees(thin, 0, -60, 10, 60) || !sees(thin, 160, -5, -160, 5) {
			t.Errorf("%d by %d pixels cover %v", thin.Lines, thin.Pixels, must(Footprint(thin)).Polygons())
		}
	}
}

func TestFootprintOfAPolarMap(t *testing.T) {
	projection := mapproj.Projection{Kind: mapproj.PolarStereographic, Ellipsoid: mapproj.WGS84, Lat1: -70}
	grid := mapproj.Grid{Projection: projection, Cols: 40, Rows: 40, X0: -2e6, Y0: 2e6, DX: 1e5, DY: 1e5}
	m := &product.Map{Grid: grid}
	footprint := must(Footprint(m))
	wantGeoJSONRings(t, footprint)
	for row := -3; row < 43; row++ {
		for col := -3; col < 43; col++ {
			want := min(row, col) >= 0 && max(row, col) < 40
			if footprint.Contains(m.Grid.Centre(row, col)) != want {
				t.Fatalf("cell %d, %d: want %v", row, col, want)
			}
		}
	}
}

func TestPartsBoundsAndSpans(t *testing.T) {
	r := must(Parse([]byte(`{"type":"FeatureCollection","features":[
		{"properties":{"NAME":"west"},"geometry":{"type":"Polygon",
			"coordinates":[[[170,0],[185,0],[185,9],[170,9],[170,0]],[[172,2],[174,2],[174,6],[172,6],[172,2]]]}},
		{"geometry":{"type":"Point","coordinates":[0,0]}},
		{"id":7,"geometry":{"type":"Polygon","coordinates":[[[-160,-5],[-150,-5],[-150,5],[-160,5],[-160,-5]]]}},
		{"properties":{"name":"west"},"geometry":{"type":"Polygon","coordinates":[[[171,0],[172,0],[172,1],[171,0]]]}},
		{"properties":null,"geometry":{"type":"Polygon","coordinates":[[[171,0],[172,0],[172,1],[171,0]]]}}]}`)))
	var labels []string
	for _, part := range r.Parts() {
		labels = append(labels, part.Label)
	}
	if want := []string{"west", "7", "west (4)", "5"}; !slices.Equal(labels, want) {
		t.Errorf("the labels are %q, want %q", labels, want)
	}
	if got, want := r.Bounds(), (product.Bounds{South: -5, North: 9, West: 170, East: -150}); got != want {
		t.Errorf("the bounds are %v, want %v", got, want)
	}
	want := [][2]float64{{-180, -175}, {-160, -150}, {170, 172}, {174, 180}}
	if got := r.Spans(4); !slices.Equal(got, want) {
		t.Errorf("the spans are %v, want %v", got, want)
	}
	inHole := must(Box(product.Bounds{West: 172.5, East: 173.5, South: 3, North: 5}))
	if r.Meets(inHole, 0.4) || inHole.Meets(r, 0.4) || !r.Meets(inHole, 0.6) {
		t.Error("a box half a degree inside a hole is misjudged")
	}
}
