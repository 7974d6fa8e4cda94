package render

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
)

const ownPalette = "product"

// ramps holds evenly spaced colours of each palette. Viridis, plasma and inferno
// are by Nathaniel Smith, Stéfan van der Walt and Eric Firing, who waived their
// rights (CC0). In all four, lightness grows evenly.
var ramps = [...]struct {
	name  string
	stops []uint32
}{
	{"viridis", []uint32{
		0x440154, 0x481769, 0x472a7a, 0x433d84, 0x3d4e8a, 0x355e8d, 0x2e6d8e, 0x297b8e, 0x23898e,
		0x1f978b, 0x21a585, 0x2eb37c, 0x46c06f, 0x65cb5e, 0x89d548, 0xb0dd2f, 0xd8e219, 0xfde725,
	}},
	{"plasma", []uint32{
		0x0d0887, 0x2f0596, 0x4903a0, 0x6100a7, 0x7801a8, 0x8e0ca4, 0xa21d9a, 0xb42e8d, 0xc43e7f,
		0xd24f71, 0xde6164, 0xe97257, 0xf3854b, 0xf99a3e, 0xfdaf31, 0xfdc627, 0xf8df25, 0xf0f921,
	}},
	{"inferno", []uint32{
		0x000004, 0x0a0722, 0x1e0c45, 0x380962, 0x510e6c, 0x69166e, 0x801f6c, 0x982766, 0xb0315b,
		0xc63d4d, 0xd94d3d, 0xe9612b, 0xf47918, 0xfa9407, 0xfcb014, 0xf8cd37, 0xf2ea69, 0xfcffa4,
	}},
	{
		"grey",
		[]uint32{0x000000, 0x1b1b1b, 0x303030, 0x474747, 0x5e5e5e, 0x777777, 0x919191, 0xababab, 0xc6c6c6, 0xe2e2e2},
	},
}

// Palettes lists the names of the palettes. The last stands for the product's own.
func Palettes() []string {
	var names []string
	for _, r := range ramps {
		names = append(names, r.name)
	}
	return append(names, ownPalette)
}

func checkPalette(name string) error {
	if name != "" && !slices.Contains(Palettes(), name) {
		return fmt.Errorf("unknown palette %q: choose from %s", name, strings.Join(Palettes(), ", "))
	}
	return nil
}

// shades is how many colours a palette has: one of a byte's values is left for no data.
const shades = 255

// ramp returns the named palette's colour at a point from 0 to 1.
func ramp(name string, at float64) color.RGBA {
	stops := ramps[slices.Index(Palettes(), name)].stops
	at *= float64(len(stops) - 1)
	i := min(int(at), len(stops)-2)
	mix := func(shift int) uint8 {
		from, to := float64(stops[i]>>shift&0xff), float64(stops[i+1]>>shift&0xff)
		return uint8(math.Round(from + (at-float64(i))*(to-from)))
	}
	return color.RGBA{mix(16), mix(8), mix(0), 0xff}
}
