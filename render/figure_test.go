package render

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

func mapOf[T dataset.Number](t testing.TB, spec resample.GridSpec, value func(lat, lon float64) T) *product.Map {
	grid, _, err := spec.Fit(resample.Globe(180))
	if err != nil {
		t.Fatal(err)
	}
	values := make([]T, grid.Rows*grid.Cols)
	cells, err := grid.Locator()
	if err != nil {
		t.Fatal(err)
	}
	for i := range values {
		values[i] = value(cells.Centre(i/grid.Cols, i%grid.Cols))
	}
	stored := dataset.New("chlor_a", []dataset.Dim{{Name: "y", Len: grid.Rows}, {Name: "x", Len: grid.Cols}}, values)
	return &product.Map{
		Grid:   grid,
		Fields: []*product.Field{product.NewField(product.Describe("chlor_a", "", ""), stored)},
	}
}

// strip returns a map of one row with those values.
func strip[T dataset.Number](t testing.TB, values ...T) *product.Map {
	spec := resample.GridSpec{Bounds: &product.Bounds{North: 1, East: float64(len(values))}, Cols: len(values), Rows: 1}
	return mapOf(t, spec, func(_, lon float64) T { return values[int(lon+360)%360] })
}

func render(t *testing.T, m *product.Map, opts Options) (image.Image, string) {
	t.Helper()
	var file bytes.Buffer
	if err := NewFigure(m, opts).Write(t.Context(), &file, PNG); err != nil {
		t.Fatal(err)
	}
	text := file.String()
	img, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return img, text
}

func pageOf(t *testing.T, f Figure) *page {
	t.Helper()
	s, err := f.subject()
	if err != nil {
		t.Fatal(err)
	}
	p, err := s.newPage(DefaultWidth)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func colourAt(img image.Image, x, y int) color.RGBA {
	return color.RGBAModel.Convert(img.At(x, y)).(color.RGBA)
}

func count(img image.Image, colour color.RGBA) (n int) {
	for i := range img.Bounds().Dx() * img.Bounds().Dy() {
		if colourAt(img, i%img.Bounds().Dx(), i/img.Bounds().Dx()) == colour {
			n++
		}
	}
	return n
}

func TestBarePixelsFollowTheScale(t *testing.T) {
	m := strip(t, math.NaN(), -1, 0.01, math.Sqrt(0.01*20), 10, 20, 500)
	for name, c := range map[string]struct {
		opts Options
		want []uint8
	}{
		"chlorophyll": {Options{}, []uint8{0, 1, 1, 128, 232, 255, 255}},
		"linear":      {Options{Scale: "linear"}, []uint8{0, 1, 1, 6, 128, 255, 255}},
		"from zero":   {Options{Range: product.Range{Max: 510}}, []uint8{0, 1, 1, 1, 6, 11, 251}},
	} {
		c.opts.Bare = true
		img, _ := render(t, m, c.opts)
		if got := img.(*image.Paletted).Pix; !slices.Equal(got, c.want) || colourAt(img, 0, 0).A != 0 {
			t.Errorf("%s: got the shades %v, want %v", name, got, c.want)
		}
	}
}

func TestTheProductsPaletteGivesEachByteItsColour(t *testing.T) {
	counts, palette := make([]uint8, 256), make([]color.RGBA, 256)
	for i := range counts {
		counts[i], palette[i] = uint8(i), color.RGBA{uint8(i), uint8(7 * i), 3, 0xff}
	}
	m := strip(t, counts...)
	m.Fields[0].Encoding = product.Encoding{Slope: 0.015, Intercept: -2, Base: 10, HasFill: true}
	m.Palettes = map[string][]color.RGBA{"chlor_a": palette}
	img, _ := render(t, m, Options{Bare: true, Palette: "product"})
	for i := 1; i < 256; i++ {
		if got := colourAt(img, i, 0); got != palette[i] {
			t.Errorf("byte %d is drawn as %v", i, got)
		}
	}
}

func TestFiguresPutDataAndLandInTheirPlaces(t *testing.T) {
	type place struct{ lat, lon float64 }
	box := func(west, south, east, north float64) *product.Bounds {
		return &product.Bounds{South: south, North: north, West: west, East: east}
	}
	for name, c := range map[string]struct {
		spec            resample.GridSpec
		data, land, sea place
	}{
		"pacific": {resample.GridSpec{Lon0: new(180.0)}, place{-40, -140}, place{20, 15}, place{15, -165}},
		"mercator": {
			resample.GridSpec{Kind: mapproj.Mercator, Bounds: box(150, 40, -140, 72)}, place{47, -172},
			place{66, -152}, place{47, 165},
		},
		"lcc": {
			resample.GridSpec{Kind: mapproj.LambertConic, Bounds: box(110, -48, 160, -10)}, place{-42, 125},
			place{-23, 127}, place{-43, 157},
		},
		"ps": {
			resample.GridSpec{Kind: mapproj.PolarStereographic, Bounds: box(-180, -90, 180, -55)},
			place{-63, -135}, place{-77, 75}, place{-63, 15},
		},
	} {
		c.spec.Cols, c.spec.Rows = 120, 90
		m := mapOf(t, c.spec, func(lat, lon float64) float64 {
			if math.Hypot(lat-c.data.lat, lon-c.data.lon) < 5 {
				return 20
			}
			return math.NaN()
		})
		img, _ := render(t, m, Options{Width: 900})
		v := pageOf(t, NewFigure(m, Options{Width: 900})).earth
		for at, want := range map[place]color.RGBA{c.data: Viridis.colour(1), c.land: landColour, c.sea: white} {
			if p := v.point(at.lat, at.lon); colourAt(img, int(p.x), int(p.y)) != want {
				t.Errorf("%s: %v is %v, want %v", name, at, colourAt(img, int(p.x), int(p.y)), want)
			}
		}
	}
}

func TestSyntheticDataAreMarked(t *testing.T) {
	m := strip(t, 1.0, 2.0)
	for _, m.Synthetic = range []bool{false, true} {
		figure, _ := render(t, m, Options{Width: MinWidth})
		_, bare := render(t, m, Options{Bare: true})
		if marked := count(figure, warningInk) > 100; marked != m.Synthetic ||
			strings.Contains(bare, "SYNTHETIC") != m.Synthetic {
			t.Errorf("synthetic: %v, but marked: %v", m.Synthetic, marked)
		}
	}
}

func TestShrinkingLosesNoLoneCell(t *testing.T) {
	for lone := range 7 {
		values := slices.Repeat([]float64{math.NaN()}, 7)
		values[lone] = 5
		m := strip(t, values...)
		pixels, err := (&subject{rows: 1, cols: 7}).shrink(t.Context(), m.Fields[0], image.Pt(3, 2), false)
		if err != nil || len(pixels) != 6 || pixels[(2*lone+1)*3/14] != 5 || pixels[3+(2*lone+1)*3/14] != 5 {
			t.Errorf("cell %d gives %v, %v", lone, pixels, err)
		}
	}
}

func TestAwkwardValuesAndShapes(t *testing.T) {
	for _, values := range [][]float32{
		{0}, {float32(math.NaN())}, {float32(math.Inf(1)), -3e38, 3e38}, {1e-40, 2e-40}, {1, 1.0000001},
		make([]float32, 360),
	} {
		for _, scale := range []Scale{Linear, Log} {
			m := strip(t, values...)
			m.Fields[0].Parameter = product.Parameter{Name: "x\x00\xff" + strings.Repeat("long ", 999), Units: "^ / -"}
			render(t, m, Options{Scale: scale, Width: MinWidth})
		}
	}
}

func TestRefusals(t *testing.T) {
	m := strip(t, 1.0)
	for want, opts := range map[string]Options{
		"choose from viridis":   {Palette: "jet"},
		"no palette of its own": {Palette: "product"},
		"unknown scale":         {Scale: "sqrt"},
		"ascend":                {Range: product.Range{Min: 2, Max: 1}},
		"cannot start at 0":     {Scale: "log", Range: product.Range{Max: 1}},
		"pixels wide":           {Width: 10},
		"no width or title":     {Bare: true, Title: "x"},
	} {
		if err := NewFigure(m, opts).Write(t.Context(), io.Discard, PNG); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := NewFigure(m, Options{}).Write(ctx, io.Discard, PNG); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestTypeset(t *testing.T) {
	for units, want := range map[string]string{
		"mg m^-3": "mg m⁻³", "mg m-3": "mg m⁻³", "mW/cm^2/um/sr": "mW cm⁻² µm⁻¹ sr⁻¹",
		"degC": "°C", "kelvin": "K", "1": "", "1/m": "m⁻¹", "": "",
	} {
		if got := typeset(units); got != want {
			t.Errorf("%q is set as %q, want %q", units, got, want)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string][]tick{
		"0.01 0.02 0.05 0.1 0.2 0.5 1 2 5 10 20": logTicks(0.01, 20),
		"10⁻⁵ 0.0001 0.001 0.01 0.1":             logTicks(1e-5, 0.1),
		"−0.2 0.0 0.2 0.4 0.6 0.8":               linearTicks(-0.2, 0.9, 8),
		"275 280 285 290 295 300 305":            linearTicks(271.15, 305.15, 8),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWhen(t *testing.T) {
	at := time.Date(1997, 4, 30, 4, 8, 28, 0, time.UTC)
	for want, info := range map[string]product.Info{
		"30 April 1997, 04:08–04:20 UTC": {Start: at, End: at.Add(12 * time.Minute)},
		"30 April 1997":                  {Period: binning.PeriodOf(binning.Day, at, 0)},
		"27 April – 3 May 1997":          {Period: binning.PeriodOf(binning.Week, at, time.Sunday)},
		"23–30 April 1997":               {Period: binning.PeriodOf(binning.EightDay, at, 0)},
		"April 1997":                     {Period: binning.PeriodOf(binning.Month, at, 0)},
		"":                               {},
	} {
		if got := when(&info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
