// Package oce derives chlorophyll and water radiances from the radiances of the
// Ocean Color Experiment on the second Space Shuttle mission, by the method of
// Kim and Hart (NASA TM-83943).
//
// Band 8, at 787 nm, sees no light from the water. What the atmosphere and the
// surface add to another band is taken to be in the proportion to band 8 that
// it has in the memorandum's table 2, a scene of the Yellow Sea with the sun 56
// degrees from the zenith. The chlorophyll holds for open ocean only.
package oce

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// The bands that are used.
const (
	blue = iota
	blueGreen
	green
	infrared
)

var inputNames = []string{"radiance_486", "radiance_518", "radiance_553", "radiance_787"}

// proportions are table 2's atmospheric and Fresnel radiances, over its measured band 8.
var proportions = [infrared]float64{(2.88 + 0.08) / 0.37, (2.12 + 0.069) / 0.37, (1.52 + 0.057) / 0.37}

// Chlorophyll returns the concentration, in mg m^-3, for the water radiances at
// 486 and 553 nm, or NaN unless both are positive:
//
//	17.5 exp(-5.44 R), where R = (lw486 - lw553) / (lw486 + lw553)
func Chlorophyll(lw486, lw553 float64) float64 {
	if !(lw486 > 0 && lw553 > 0) {
		return math.NaN()
	}
	return 17.5 * math.Exp(-5.44*(lw486-lw553)/(lw486+lw553))
}

// Derive returns the Level-2 product of a segment of radiances: chlor_a, the
// water radiances Lw_486, Lw_518 and Lw_553, and flags. Over a clear shoal
// Lw_518 is the memorandum's index of depth: the brighter, the shallower.
//
// Values are computed as they are read, so the segment's file must stay open.
func Derive(segment *product.Swath) (*product.Swath, error) {
	if segment.Sensor != "OCE" || segment.Level != product.Level1B {
		return nil, fmt.Errorf("the OCE algorithm needs OCE radiances (Level 1B), not %s %s", segment.Sensor, segment.Level)
	}
	if err := segment.Check(); err != nil {
		return nil, err
	}
	bands, err := product.Select(segment.Fields, inputNames)
	if err != nil {
		return nil, err
	}
	r := retrieval{bands, segment.Flags}
	s := scene.Derived(segment, "derived by the OCE band ratio, with the atmosphere in proportion to band 8")
	s.Title, s.Suite = "Ocean Color Experiment Level-2 Data", "OC"
	s.Attrs = dataset.Attrs{
		dataset.TextAttr(
			"references", "NASA TM-83943, The Results of Initial Analysis of OSTA-1/Ocean Color Experiment (OCE) Imagery",
		),
		dataset.NumberAttr("atmosphere_proportions_486_518_553", slices.Clone(proportions[:])...),
	}
	s.Assume("The atmosphere has the colour that it has in table 2 of NASA TM-83943, at every angle of sun and view.")
	s.Fields = []*product.Field{
		r.field(
			product.Describe("chlor_a", "", ""),
			func(p pixel) float64 { return Chlorophyll(p.water[blue], p.water[green]) },
		),
		r.radiance(blue, "Lw_486", "Water radiance at 486 nm"),
		r.radiance(blueGreen, "Lw_518", "Water radiance at 518 nm, an index of depth over clear shoals"),
		r.radiance(green, "Lw_553", "Water radiance at 553 nm"),
	}
	words := compute(r, "l2_flags", func(p pixel) uint8 { return p.flags })
	s.Flags = &product.FlagField{Name: words.Name, Set: flags.NASA(flagNames), Stored: words}
	return s, nil
}

var flagNames = []string{"DROPOUT", "BADREC", "NAVWARN", "SATURATED", "NEGLW", "CHLFAIL"}

const (
	dropoutBit = 1 << iota
	badRecordBit
	navigationBit
	saturatedBit
	negativeBit
	failedBit
)

type retrieval struct {
	bands []*product.Field
	flags *product.FlagField
}

// pixel is the water radiances and flags at one place.
type pixel struct {
	water [infrared]float64
	flags uint8
}

func (r retrieval) radiance(band int, name, longName string) *product.Field {
	p := product.Parameter{Name: name, LongName: longName, Units: r.bands[band].Units}
	return r.field(p, func(p pixel) float64 { return p.water[band] })
}

func (r retrieval) field(p product.Parameter, value func(pixel) float64) *product.Field {
	return product.NewField(p, compute(r, p.Name, func(p pixel) float32 { return float32(value(p)) }))
}

func compute[T dataset.Number](r retrieval, name string, value func(pixel) T) *dataset.Variable {
	return dataset.Compute(name, r.bands[0].Stored.Dims, func(dst []T, slab dataset.Slab) error {
		return r.each(product.WindowOf(slab), func(i int, p pixel) { dst[i] = value(p) })
	})
}

// each retrieves the pixels of a window, in order.
func (r retrieval) each(w product.Window, use func(int, pixel)) error {
	n := w.Len()
	total, words := scratch.Get[float32](len(r.bands)*n), scratch.Get[uint32](n)
	defer total.Release()
	defer words.Release()
	var err error
	for band, f := range r.bands {
		err = errors.Join(err, f.Read(total.Values[band*n:], w))
	}
	if r.flags != nil {
		err = errors.Join(err, r.flags.Read(words.Values, w))
	}
	if err != nil {
		return err
	}
	masks := r.inherited()
	for i, word := range words.Values {
		var p pixel
		for bit, mask := range masks {
			if word&mask != 0 {
				p.flags |= 1 << bit
			}
		}
		for band, k := range proportions {
			p.water[band] = float64(total.Values[band*n+i]) - k*float64(total.Values[infrared*n+i])
		}
		p.applyFlags()
		use(i, p)
	}
	return nil
}

// inherited returns the input's bits for each of the first flags. Saturation counts only in the bands that are used.
func (r retrieval) inherited() (masks [4]uint32) {
	if r.flags == nil {
		return masks
	}
	for bit, names := range [...][]string{{"DROPOUT"}, {"BADREC"}, {"NAVWARN"}, {"SAT1", "SAT2", "SAT3", "SAT8"}} {
		for _, name := range names {
			mask, _ := r.flags.Set.Mask(name)
			masks[bit] |= mask
		}
	}
	return masks
}

// applyFlags flags missing and non-positive radiances, and removes those of a saturated pixel.
func (p *pixel) applyFlags() {
	for band, water := range p.water {
		switch {
		case math.IsNaN(water):
			p.flags |= dropoutBit
		case p.flags&saturatedBit != 0:
			p.water[band] = math.NaN()
		case water <= 0 && band == blueGreen:
			p.flags |= negativeBit
		case water <= 0:
			p.flags |= negativeBit | failedBit
		}
	}
}
