package octs

import (
	"context"
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/product"
)

// Correct removes the atmosphere from the visible bands of a Level-1B scene, in
// NASDA's layout or NASA's. The result has Rrs_412 to Rrs_667, aot_862, angstrom,
// the parameters of the in-water coefficients, and NASA's flags with their percentages.
//
// A pixel that is flagged LAND, CLDICE, HIGLINT, HILT, NAVFAIL or ATMFAIL has no values.
// The results take 20 bytes a pixel in the store. Their positions and angles are
// those of the scene, whose file must stay open for as long as they are used.
func Correct(
	ctx context.Context, level1 *product.Swath, o Options, coefficients inwater.Coefficients, store Store,
) (*product.Swath, error) {
	formulas, err := inwater.Formulas("OCTS", coefficients)
	if err != nil {
		return nil, err
	}
	c, err := newCorrection(level1, o)
	if err != nil {
		return nil, err
	}
	r, err := newResults(store, level1.Whole(), flags.NASA(flagNames), nasaPackings())
	if err != nil {
		return nil, err
	}
	if err := c.run(ctx, r, c.nasaPacker(r.packings, formulas[0])); err != nil {
		return nil, err
	}
	s := c.describe(r, coefficients)
	s.Suite = "OC"
	s.Fields = r.fields()
	s.Flags = r.flagField(dataset.Int32)
	water, err := inwater.Derive(s, inwater.Options{Coefficients: coefficients})
	if err != nil {
		return nil, err
	}
	s.Fields = append(s.Fields, water.(*product.Swath).Fields...)
	s.Attrs.Set(water.About().Attrs...)
	s.Assumptions = water.About().Assumptions
	s.UsePublishedMasks()
	return s, nil
}

// The places of the aerosol's parameters, after those of the reflectances.
const (
	thicknessAt = waterBands + iota
	angstromAt
)

// nasaPackings are those of NASA's own Level 2.
func nasaPackings() (packings []packing) {
	for _, nm := range tables.Wavelength[:waterBands] {
		packings = append(packings, newPacking(product.Describe(fmt.Sprint("Rrs_", nm), "", ""), 2e-6, 0.05))
	}
	return append(packings,
		newPacking(product.Describe("aot_862", "", ""), 1e-4, 0),
		newPacking(product.Describe("angstrom", "Aerosol Angstrom exponent, 443 to 862 nm", ""), 1e-4, 2.5))
}

func (c *correction) nasaPacker(packings []packing, chlorophyll inwater.Formula) packer {
	return func(counts []int16, p *pixel) (uint32, bool) {
		if p.flags&noValues != 0 {
			return p.flags, false
		}
		for b, rrs := range &p.rrs {
			counts[b] = packings[b].count(rrs)
		}
		counts[thicknessAt] = packings[thicknessAt].count(p.thickness)
		counts[angstromAt] = packings[angstromAt].count(c.angstrom(p))
		for _, count := range counts {
			if count == noCount {
				return p.flags | failedBit, false
			}
		}
		// The flag must agree with the chlorophyll that will be made of the stored reflectances.
		for i := range p.stored {
			p.stored[i] = float64(float32(packings[b443+i].value(counts[b443+i])))
		}
		return p.flags | flagIf(!chlorophyll.Holds(&p.stored), chlorophyllFailedBit), true
	}
}
