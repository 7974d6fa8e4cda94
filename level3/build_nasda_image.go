package level3

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/product"
)

// mapCounts leaves 0 for no data.
var mapCounts = nasda.Counts{First: 1, Last: math.MaxUint8}

// images is the fields of a map on their way to bytes.
type images struct {
	nasda.MapContents
	fields   []*product.Field
	spreads  []nasda.Spread
	scalings []product.Encoding
	palettes map[string][]color.RGBA // that still fit the bytes
}

func newImages(m *product.Map, kinds []nasda.MapContents, what string, warn func(string)) (*images, error) {
	contents, fields, err := nasda.MatchMap(kinds, what, m.Fields)
	if err != nil {
		return nil, fmt.Errorf("%w (choose with option Params)", err)
	}
	im := &images{MapContents: contents, fields: fields, spreads: make([]nasda.Spread, len(fields))}
	for i, f := range fields {
		im.spreads[i], err = nasda.Survey(f)
		if err != nil {
			return nil, err
		}
	}
	if im.keepScalings() {
		im.palettes = m.Palettes
		return im, nil
	}
	all := im.spreads[0]
	for _, s := range im.spreads[1:] {
		all = all.Join(s)
	}
	for i, s := range im.spreads {
		if im.sharesScaling() {
			s = all
		}
		im.scalings[i] = mapCounts.Usual(im.Usual, s)
	}
	if e := im.scalings[0]; e.Base != 0 && all.NotPositive > 0 {
		warn(
			fmt.Sprintf("%d cells of %s are not above 0, which its logarithmic bytes cannot hold; they are written as %.3g",
				all.NotPositive, fields[0].Name, e.Value(mapCounts.First)),
		)
	}
	return im, nil
}

// sharesScaling reports whether one slope serves all the images. Only the bands have one each.
func (im *images) sharesScaling() bool { return im.Suite != "VN" && im.Suite != "TI" }

// keepScalings reports whether the fields are bytes that the layout can describe.
func (im *images) keepScalings() bool {
	im.scalings = make([]product.Encoding, len(im.fields))
	for i, f := range im.fields {
		e, ok := mapCounts.Own(f, im.spreads[i], false)
		im.scalings[i] = e
		if first := im.scalings[0]; !ok || f.Stored.Type.Size() != 1 || e.Base != first.Base ||
			im.sharesScaling() && e != first {
			return false
		}
	}
	return true
}

func (im *images) describeScaling(b *nasda.Builder) {
	scalings := im.scalings
	if im.sharesScaling() {
		scalings = scalings[:1]
	}
	var slopes, intercepts []float64
	for _, e := range scalings {
		slopes = append(slopes, e.Slope)
		intercepts = append(intercepts, e.Intercept)
	}
	if base := scalings[0].Base; base != 0 {
		b.Text("Scaling", "logarithmic", "Scaling Equation", "Base**((Slope*l3m_data) + Intercept) = Parameter value")
		b.Real("Base", base)
	} else {
		b.Text("Scaling", "linear", "Scaling Equation", "(Slope*l3m_data) + Intercept = Parameter value")
	}
	b.Real("Slope", slopes...)
	b.Real("Intercept", intercepts...)
}

// describeExtremes adds the least and the greatest value that the bytes stand for.
func (im *images) describeExtremes(b *nasda.Builder) {
	lows := make([]float64, len(im.fields))
	highs := make([]float64, len(im.fields))
	for i, s := range im.spreads {
		if e := im.scalings[i]; s.Min <= s.Max {
			lows[i] = e.Value(mapCounts.Of(e, s.Min))
			highs[i] = e.Value(mapCounts.Of(e, s.Max))
		}
	}
	b.Real("Data Minimum", lows...)
	b.Real("Data Maximum", highs...)
}

// arrays returns each image, from that column on, and its palette.
func (im *images) arrays(prefix string, firstColumn int) []*dataset.Variable {
	var arrays []*dataset.Variable
	for i, f := range im.fields {
		name := im.Parameters[i].Name
		image := mapCounts.Image(prefix+name, f, im.scalings[i]).As(dataset.Uint8).Roll(firstColumn)
		arrays = append(arrays, image, paletteArray("palette_"+name, im.palettes[f.Name]))
	}
	return arrays
}

// paletteArray returns the colours, or else black for no data and a ramp from blue through green to yellow.
func paletteArray(name string, own []color.RGBA) *dataset.Variable {
	const n = math.MaxUint8 + 1
	colours := own
	if len(own) != n {
		colours = make([]color.RGBA, n)
		for i := 1; i < n; i++ {
			t := float64(i) / (n - 1)
			colours[i] = color.RGBA{R: uint8(20 + 235*t*t*t), G: uint8(20 + 215*t), B: uint8(90 + 300*t*(1-t) - 40*t)}
		}
	}
	var red, green, blue []uint8
	for _, c := range colours {
		red = append(red, c.R)
		green = append(green, c.G)
		blue = append(blue, c.B)
	}
	return dataset.New(
		name, []dataset.Dim{{Name: "rgb", Len: 3}, {Name: "scale", Len: n}}, slices.Concat(red, green, blue),
	)
}
