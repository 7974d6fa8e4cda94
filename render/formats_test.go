package render

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// oddText is a long name with the characters that SVG and PDF give a meaning to.
const oddText = `</text><b a="1">&amp; (x) \) Tj − µ`

func japan(t testing.TB, value func(lat, lon float64) float64) *product.Map {
	bounds := &product.Bounds{South: 25, North: 50, West: 125, East: 160}
	return mapOf(t, resample.GridSpec{Bounds: bounds, Cols: 70, Rows: 50}, value)
}

func written(t *testing.T, f Figure, format Format) (path string) {
	t.Helper()
	var file bytes.Buffer
	if err := f.Write(t.Context(), &file, format); err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(t.TempDir(), "figure."+string(format))
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func decoded(t *testing.T, path string) image.Image {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func oddFigure(t *testing.T) Figure {
	m := japan(t, func(lat, _ float64) float64 { return math.Exp((lat - 40) / 4) })
	m.Fields[0].LongName = oddText + "\x00\uffff\U0001F30A"
	return NewFigure(m, Options{Width: 1100})
}

func TestTextStaysTextInSVG(t *testing.T) {
	data, err := os.ReadFile(written(t, oddFigure(t), SVG))
	if err != nil {
		t.Fatal(err)
	}
	elements, texts := map[string]int{}, ""
	for d := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
		case xml.CharData:
			texts += string(token)
		}
	}
	if elements["b"] != 0 || elements["image"] != 2 || elements["path"] < 3 || !strings.Contains(texts, oddText) {
		t.Errorf("got the elements %v and the text %q", elements, texts)
	}
}

// Poppler and librsvg must draw what the PNG shows.
func TestVectorFiguresLookLikeThePNG(t *testing.T) {
	f := oddFigure(t)
	want := decoded(t, written(t, f, PNG))
	pdf, svg := written(t, f, PDF), written(t, f, SVG)
	if text := testenv.Run(t, "pdftotext", pdf, "-"); !strings.Contains(text, oddText) ||
		!strings.Contains(text, "140°E") {
		t.Errorf("the PDF's text is %q", text)
	}
	testenv.Run(t, "pdftoppm", "-r", "150", "-png", "-singlefile", pdf, pdf)
	testenv.Run(t, "rsvg-convert", "--dpi-x", "150", "--dpi-y", "150", "-o", svg+".png", svg)
	for _, path := range []string{pdf, svg} {
		got, size := decoded(t, path+".png"), want.Bounds().Size()
		unlike := 0
		for i := range size.X * size.Y {
			a, b := colourAt(got, i%size.X, i/size.X), colourAt(want, i%size.X, i/size.X)
			if math.Abs(float64(a.G)-float64(b.G)) > 40 {
				unlike++
			}
		}
		if share := float64(unlike) / float64(size.X*size.Y); share > 0.03 {
			t.Errorf("%.1f%% of the pixels of %s differ", 100*share, filepath.Base(path))
		}
	}
}

func TestAnimationHasOneColourBar(t *testing.T) {
	var frames []Figure
	for day, value := range []float64{10, 20, 30} {
		m := japan(t, func(_, _ float64) float64 { return value })
		m.Fields[0].Parameter = product.Parameter{Name: "x"}
		m.Start = time.Date(1997, 4, 1+day, 0, 0, 0, 0, time.UTC)
		frames = append(frames, NewFigure(m, Options{Width: MinWidth}))
	}
	var file bytes.Buffer
	if err := Animate(t.Context(), &file, frames); err != nil {
		t.Fatal(err)
	}
	animation, err := gif.DecodeAll(&file)
	if err != nil || len(animation.Image) != 3 || animation.LoopCount != 0 {
		t.Fatalf("got %v", err)
	}
	page := pageOf(t, frames[0])
	at := page.earth.point(32, 152)
	dates := map[string]bool{}
	for i, frame := range animation.Image {
		got, want := colourAt(frame, int(at.x), int(at.y)), Viridis.colour(float64(i)/2)
		if math.Abs(float64(got.G)-float64(want.G)) > 2 {
			t.Errorf("frame %d is %v, want %v", i, got, want)
		}
		dates[string(frame.Pix[:page.panel.Min.Y*frame.Stride])] = true
	}
	if len(dates) != 3 {
		t.Errorf("the frames have %d different headings", len(dates))
	}
}

func TestColoursSuitTheQuantity(t *testing.T) {
	chlorophyll, sst := product.Describe("chlor_a", "", ""), product.Describe("SST", "", "")
	named := func(name string) product.Parameter { return product.Parameter{Name: name} }
	for name, c := range map[string]struct {
		parameter product.Parameter
		values    []float32
		want      product.Display
		palette   Palette
	}{
		"chlorophyll":  {chlorophyll, []float32{0.1, 3}, chlorophyll.Display, Viridis},
		"its anomaly":  {chlorophyll, []float32{-0.3, 0.1}, product.Display{Min: -0.3, Max: 0.3}, Diverging},
		"anomaly in K": {sst, []float32{-1, 2}, product.Display{Min: -2, Max: 2}, Diverging},
		"polar sea in °C": {
			product.Describe("sst", "", "degC"), []float32{-1.8, 2}, product.Display{Min: -2, Max: 32}, Plasma,
		},
		"a difference": {named("sst_difference"), []float32{1, 4}, product.Display{Min: -4, Max: 4}, Diverging},
		"a ratio": {
			named("chlor_a_ratio"), []float32{0.6, 1.2}, product.Display{Min: 0.5, Max: 2, Log: true}, Diverging,
		},
		"a mixing ratio":     {named("mixing_ratio"), []float32{10, 30}, product.Display{Min: 10, Max: 30}, Viridis},
		"a concentration":    {named("concentration"), []float32{1, 3}, product.Display{Min: 1, Max: 3}, Viridis},
		"far from the usual": {sst, []float32{10, 30}, product.Display{Min: 10, Max: 30}, Plasma},
	} {
		values := new(sample)
		values.add(c.values)
		got, err := chooseColours(&product.Field{Parameter: c.parameter}, nil, values, Options{})
		if err != nil {
			t.Fatal(err)
		}
		near := func(a, b float64) bool { return math.Abs(a-b) < 0.11*(c.want.Max-c.want.Min) }
		if !near(got.Min, c.want.Min) || !near(got.Max, c.want.Max) || got.Log != c.want.Log ||
			got.table[shades/2] != c.palette.colour(0.5) {
			t.Errorf("%s: got %+v, with %v in the middle", name, got.Display, got.table[shades/2])
		}
	}
}

func TestLandHidesSpillButNotLakes(t *testing.T) {
	// Values cover the sea and Honshu, and apart from them a patch of Manchuria.
	m := japan(t, func(lat, lon float64) float64 {
		if lat < 40 && lon > 132 || math.Hypot(lat-46, lon-128) < 1 {
			return 20
		}
		return math.NaN()
	})
	full := Viridis.colour(1)
	for land, honshu := range map[Land]color.RGBA{"": landColour, LandUnder: full} {
		f := NewFigure(m, Options{Width: 900, Land: land})
		img, earth := decoded(t, written(t, f, PNG)), pageOf(t, f).earth
		for at, want := range map[point]color.RGBA{earth.point(36.3, 138.3): honshu, earth.point(46, 128): full} {
			if got := colourAt(img, int(at.x), int(at.y)); got != want {
				t.Errorf("land %q: %v is %v, want %v", land, at, got, want)
			}
		}
	}
}

func TestOverlaysAndWarnings(t *testing.T) {
	m := japan(t, func(_, _ float64) float64 { return 1 })
	north := japan(t, func(lat, _ float64) float64 { return math.Floor(lat / 42) }).Fields[0]
	north.Name = "overlay_1"
	m.Fields = append(m.Fields, north)
	f := NewFigure(m, Options{Width: 900, Range: product.Range{Min: 5, Max: 9}})
	var warnings []string
	f.Warn = func(text string) { warnings = append(warnings, text) }
	img, earth := decoded(t, written(t, f, PNG)), pageOf(t, f).earth
	for lat, want := range map[float64]color.RGBA{43: overlayColours[0], 33: Viridis.colour(0)} {
		if at := earth.point(lat, 157); colourAt(img, int(at.x), int(at.y)) != want {
			t.Errorf("latitude %v is %v, want %v", lat, colourAt(img, int(at.x), int(at.y)), want)
		}
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "within option Range 5,9: they run from 1 to 1") {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestArrowsPointTheirWay(t *testing.T) {
	f := NewFigure(japan(t, func(_, _ float64) float64 { return math.NaN() }), Options{})
	f.Arrows.Vectors = []Arrow{{Lat: 32.5, Lon: 152.5, East: -1, North: 1}}
	img, at := decoded(t, written(t, f, PNG)), pageOf(t, f).earth.point(32.5, 152.5)
	near := image.Rect(-60, -60, 60, 60).Add(image.Pt(int(at.x), int(at.y)))
	var box image.Rectangle
	for i := range near.Dx() * near.Dy() {
		if p := near.Min.Add(image.Pt(i%near.Dx(), i/near.Dx())); colourAt(img, p.X, p.Y) == ink {
			box = box.Union(image.Rectangle{p, p.Add(image.Pt(1, 1))})
		}
	}
	if pointOf(box.Max).distance(at) > 4 || box.Dx() < 15 || box.Dy() < 15 {
		t.Errorf("an arrow to the north-west from %v spans %v", at, box)
	}
}

func TestTrueColourTakesOutSunAndHaze(t *testing.T) {
	// Pixels of black sea and of grey cloud, seen from above with the sun at 0 and at 60 degrees, and one of night.
	sun := []float32{0, 0, 60, 60, 95}
	s := &product.Swath{Lines: 1, Pixels: len(sun), Times: make([]time.Time, 1)}
	s.Level = product.Level1B
	field := func(p product.Parameter, values []float32) *product.Field {
		return product.ComputeField(s, p, func(dst []float32, _ product.Window) error { copy(dst, values); return nil })
	}
	s.Angles.SolarZenith = field(product.Parameter{Name: "solar_zenith_angle"}, sun)
	// Each band has its wavelength, F0 and Rayleigh optical thickness.
	for _, band := range [][3]float64{{412, 173.6, 0.319}, {443, 189.3, 0.235}, {565, 179.8, 0.087}, {670, 151.2, 0.044}} {
		radiances := make([]float32, len(sun))
		for i, zenith := range sun {
			mu := math.Cos(float64(zenith) * math.Pi / 180)
			haze := band[2] * 0.75 * (1 + mu*mu) / (4 * mu)
			surface := 0.6 * float64(i%2) * math.Exp(-band[2]/2*(1+1/mu))
			radiances[i] = float32((haze + surface) * band[1] * mu / math.Pi)
		}
		s.Fields = append(s.Fields, field(product.Describe("L_"+number(band[0]), "", ""), radiances))
	}
	// PACE gives the uncertainty of each band, which is no band.
	s.Fields = append(s.Fields, field(product.Parameter{Name: "L_unc_460", Units: radianceUnits, Wavelength: 460}, sun))
	p, err := TrueColour(s)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, f := range p.(*product.Swath).Fields[:3] {
		names = append(names, f.LongName)
		got := make([]float32, len(sun))
		if err := f.Read(got, s.Whole()); err != nil {
			t.Fatal(err)
		}
		// Left in, the haze would give the sea a blue of 110.
		if got[0] > 45 || got[2] > 45 || got[1] < 220 || got[1] > 232 || math.Abs(float64(got[3]-got[1])) > 4 ||
			ieee.IsFinite(got[4]) {
			t.Errorf("%s is %v", f.Name, got)
		}
	}
	if !slices.Equal(names, []string{"Red: 670 nm", "Green: 565 nm", "Blue: 443 nm"}) {
		t.Errorf("the bands are %q", names)
	}
	if _, err := TrueColour(s, "670", "L_565", "490"); !errors.Is(err, ErrNoBands) {
		t.Errorf("with a band that is missing: %v", err)
	}
}

func BenchmarkGlobalFigure(b *testing.B) {
	m := mapOf(b, resample.GridSpec{Cols: 4320, Rows: 2160}, func(lat, lon float64) float32 {
		return float32(math.Exp(2*math.Sin(lat/3)*math.Cos(lon/2) + math.Sin(lat*lon)/4 - 1))
	})
	for _, format := range []Format{PNG, SVG, PDF} {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				if err := NewFigure(m, Options{}).Write(b.Context(), io.Discard, format); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
