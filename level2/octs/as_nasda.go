package octs

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs/internal/tables"
	"github.com/octsconv/octsconv/product"
)

// CorrectAsNASDA is like [Correct], and returns the two products of NASDA's Level 2,
// which level2.BuildNASDA takes. OC1 has nLw_412 to nLw_565, La_670, La_765, La_865,
// eps_68 and tau_865. OC2 has chlor_a and K_490 by the coefficients, and CZCS_pigment
// by NASDA's formula. They share NASDA's flags, with its thresholds on angles, nLw and
// tau. The results take 30 bytes a pixel in the store.
func CorrectAsNASDA(
	ctx context.Context, level1 *product.Swath, o Options, coefficients inwater.Coefficients, store Store,
) (oc1, oc2 *product.Swath, err error) {
	formulas, err := oc2Formulas(coefficients)
	if err != nil {
		return nil, nil, err
	}
	c, err := newCorrection(level1, o)
	if err != nil {
		return nil, nil, err
	}
	r, err := newResults(store, level1.Whole(), flags.NASDAOceanColour(), nasdaPackings())
	if err != nil {
		return nil, nil, err
	}
	if err := c.run(ctx, r, c.nasdaPacker(r.packings, formulas)); err != nil {
		return nil, nil, err
	}
	part := func(suite string, fields []*product.Field) *product.Swath {
		s := c.describe(r, coefficients)
		s.Suite = suite
		if s.Coverage == "" && !c.byNASDA {
			s.Coverage = "GAC"
			s.Assume("The scene is GAC, as all of NASA's OCTS scenes are.")
		}
		s.Fields = fields
		s.Flags = r.flagField(dataset.Uint16)
		return s
	}
	fields := r.fields()
	return part("OC1", fields[:oc2At:oc2At]), part("OC2", fields[oc2At:]), nil
}

// The places of the parameters after the radiances of the eight bands.
const (
	epsilonAt = bands + iota
	tauAt
	oc2At
)

// nasdaPackings reach 65 mg m^-3 of pigment, and 6.5 m^-1 of attenuation.
func nasdaPackings() (packings []packing) {
	add := func(name string, slope, intercept float64) {
		packings = append(packings, newPacking(product.Describe(name, "", ""), slope, intercept))
	}
	for b, nm := range nasdaWavelengths {
		if b <= b565 {
			add(fmt.Sprint("nLw_", nm), 4e-4, 10)
		} else {
			add(fmt.Sprint("La_", nm), 2e-4, 0)
		}
	}
	add("eps_68", 1e-3, 0)
	add("tau_865", 1e-4, 0)
	add("CZCS_pigment", 1e-3, 32.766)
	add("chlor_a", 1e-3, 32.766)
	add("K_490", 1e-4, 3.2766)
	return packings
}

// oc2Formulas returns those of pigment, chlorophyll and attenuation.
func oc2Formulas(coefficients inwater.Coefficients) ([]inwater.Formula, error) {
	chosen, err := inwater.Formulas("OCTS", coefficients)
	if err != nil {
		return nil, err
	}
	own, err := inwater.Formulas("OCTS", inwater.NASDA)
	if err != nil {
		return nil, err
	}
	attenuation := "Kd_490"
	if coefficients == inwater.NASDA {
		attenuation = "K_490"
	}
	return product.Select(slices.Concat(chosen, own), []string{"CZCS_pigment", "chlor_a", attenuation})
}

// NASDA's ocean-colour flags, from the most significant bit. Those without a name here are never set.
const (
	_ = 0x8000 >> iota // AEROSOL1
	lowLW1
	highTau1
	solZen1
	_ // TURBIDW1
	_ // COCCOLITH1
	cldIce1
	incpltSet1
	negLW1
	_ // COASTZ1
	satZen1
	bright1
	sunGlint1
	nearCloud1
	land1
	epsilon1
)

// NASDA's thresholds, where they are not NASA's.
const (
	nasdaViewZenith = 45
	nasdaLeastGreen = 0.21
	nasdaThickness  = 1
)

// nasdaFlags gives the flag of NASDA's that stands for some of NASA's.
var nasdaFlags = [...]struct{ nasa, nasda uint32 }{
	{landBit, land1},
	{cloudBit, cldIce1},
	{glintBit, sunGlint1},
	{saturatedBit, bright1},
	{strayLightBit, nearCloud1},
	{lowSunBit, solZen1},
	{negativeBit, negLW1},
	{oddAerosolBit, epsilon1},
	{failedBit | navigationDoubtBit | navigationFailedBit, incpltSet1},
}

func (c *correction) nasdaPacker(packings []packing, formulas []inwater.Formula) packer {
	return func(counts []int16, p *pixel) (uint32, bool) {
		word := flagIf(p.viewZenith > nasdaViewZenith, satZen1)
		for _, f := range &nasdaFlags {
			word |= flagIf(p.flags&f.nasa != 0, f.nasda)
		}
		if p.flags&(noValues|oddAerosolBit) != 0 { // EPSILON1 says that the correction failed
			return word, false
		}
		for b, flux := range &tables.SolarFlux {
			if b <= b565 {
				counts[b] = packings[b].count(p.rrs[b] * flux)
			} else {
				counts[b] = packings[b].count(p.aerosol[b] * flux * p.muSun / (math.Pi * c.distance * c.distance))
			}
		}
		counts[epsilonAt] = packings[epsilonAt].count(p.ratios[b667])
		counts[tauAt] = packings[tauAt].count(p.thickness)
		for i := range formulas {
			counts[oc2At+i] = packings[oc2At+i].count(formulas[i].Value((*inwater.Rrs)(p.rrs[b443:])))
		}
		if slices.Contains(counts, noCount) {
			return word | incpltSet1, false
		}
		word |= flagIf(packings[b565].value(counts[b565]) < nasdaLeastGreen, lowLW1)
		return word | flagIf(packings[tauAt].value(counts[tauAt]) > nasdaThickness, highTau1), true
	}
}
