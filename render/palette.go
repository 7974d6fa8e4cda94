package render

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
)

// Palette names the colours of a colour bar.
type Palette string

// The palettes.
const (
	Viridis Palette = "viridis"
	Plasma  Palette = "plasma"
	Inferno Palette = "inferno"
	Grey    Palette = "grey"
	// Diverging runs from blue to red, and is palest at 0, or at 1 on a logarithmic scale.
	Diverging Palette = "diverging"
	// ProductPalette is the file's own.
	ProductPalette Palette = "product"
)

// ramps holds evenly spaced colours of each palette. Viridis, plasma and inferno
// are by Nathaniel Smith, Stéfan van der Walt and Eric Firing, who waived their
// rights (CC0). In them and in grey, lightness grows evenly. The diverging palette is
// Cynthia Brewer's RdYlBu (Apache licence), whose middle differs from the white of no data.
var ramps = [...]struct {
	name  Palette
	stops []uint32
}{
	{Viridis, []uint32{
		0x440154, 0x481769, 0x472a7a, 0x433d84, 0x3d4e8a, 0x355e8d, 0x2e6d8e, 0x297b8e, 0x23898e,
		0x1f978b, 0x21a585, 0x2eb37c, 0x46c06f, 0x65cb5e, 0x89d548, 0xb0dd2f, 0xd8e219, 0xfde725,
	}},
	{Plasma, []uint32{
		0x0d0887, 0x2f0596, 0x4903a0, 0x6100a7, 0x7801a8, 0x8e0ca4, 0xa21d9a, 0xb42e8d, 0xc43e7f,
		0xd24f71, 0xde6164, 0xe97257, 0xf3854b, 0xf99a3e, 0xfdaf31, 0xfdc627, 0xf8df25, 0xf0f921,
	}},
	{Inferno, []uint32{
		0x000004, 0x0a0722, 0x1e0c45, 0x380962, 0x510e6c, 0x69166e, 0x801f6c, 0x982766, 0xb0315b,
		0xc63d4d, 0xd94d3d, 0xe9612b, 0xf47918, 0xfa9407, 0xfcb014, 0xf8cd37, 0xf2ea69, 0xfcffa4,
	}},
	{Grey, []uint32{
		0x000000, 0x1b1b1b, 0x303030, 0x474747, 0x5e5e5e, 0x777777, 0x919191, 0xababab, 0xc6c6c6, 0xe2e2e2,
	}},
	{Diverging, []uint32{
		0x313695, 0x4575b4, 0x74add1, 0xabd9e9, 0xe0f3f8, 0xffffbf, 0xfee090, 0xfdae61, 0xf46d43, 0xd73027, 0xa50026,
	}},
}

// Palettes lists the palettes.
func Palettes() []Palette {
	var names []Palette
	for _, r := range ramps {
		names = append(names, r.name)
	}
	return append(names, ProductPalette)
}

func listed(palettes []Palette) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(palettes), "[]"), " ", ", ")
}

// overlayColours stand out against viridis and land. The first suits cloud.
var overlayColours = [...]color.RGBA{
	{0x8a, 0x8a, 0x94, 0xff}, {0xff, 0x4f, 0xd8, 0xff}, {0x8c, 0x51, 0x0a, 0xff}, {0x00, 0xe5, 0xff, 0xff},
	{0xe4, 0x1a, 0x1c, 0xff}, {0x00, 0x00, 0x00, 0xff}, {0xff, 0xb3, 0x8a, 0xff}, {0xb9, 0xa6, 0xff, 0xff},
}

// seriesColour returns the colour of a plot's curve. The first seven are Okabe and Ito's,
// which colour-blind readers tell apart.
func seriesColour(i int) color.RGBA {
	table := [...]uint32{
		0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x999999, 0x882255, 0x999933,
	}
	rgb := table[i%len(table)]
	return color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

// shades is how many colours a palette has: one of a byte's values is left for no data.
const shades = 255

// colour returns the palette's colour at a point from 0 to 1.
func (p Palette) colour(at float64) color.RGBA {
	stops := ramps[slices.Index(Palettes(), p)].stops
	at *= float64(len(stops) - 1)
	i := min(int(at), len(stops)-2)
	mix := func(shift int) uint8 {
		from, to := float64(stops[i]>>shift&0xff), float64(stops[i+1]>>shift&0xff)
		return uint8(math.Round(from + (at-float64(i))*(to-from)))
	}
	return color.RGBA{mix(16), mix(8), mix(0), 0xff}
}
