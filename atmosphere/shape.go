package atmosphere

import "math"

// Rules choose the equations for the strength, width and shape of a line.
type Rules string

// The rules. The zero Rules are HITRAN's.
const (
	// HITRANRules are Voigt lines, shifted by pressure and cut at 25 cm-1, with
	// partition sums, stimulated emission, and each line's own widths.
	HITRANRules Rules = "hitran"
	// ReportRules are equations 17 to 21 of the report: Lorentz lines cut at 12 cm-1,
	// with a Voigt core at low pressure, and one pair of exponents for each gas.
	ReportRules Rules = "report"
)

// cutoff returns how far from its wavenumber a line absorbs.
func (r Rules) cutoff() float64 {
	if r == ReportRules {
		return 12
	}
	return 25
}

// shape is one line in one layer. Its optical depth at a wavenumber v from first to last is
//
//	peak * K((v - centre)/doppler, lorentz/doppler).
type shape struct {
	centre      float64
	first, last float64
	lorentz     float64 // half width at half maximum
	doppler     float64 // half width at 1/e
	peak        float64
	// voigtWithin is the distance from the centre, in Doppler widths, beyond which the shape is Lorentz's.
	voigtWithin float64
}

// add adds the line's optical depth at each wavenumber origin + step*offsets[i] to depths[i].
func (s *shape) add(depths, offsets *[cellNodes]float64, origin, step float64) {
	perWidth := 1 / s.doppler
	y := s.lorentz * perWidth
	start := (origin - s.centre) * perWidth
	step *= perWidth
	area := s.peak * y / math.SqrtPi
	for i, offset := range offsets {
		x := start + step*offset
		// So far out, the two shapes differ by 3/(2 x^2), under 2e-5.
		const farWing = 300
		if rr := x*x + y*y; rr > farWing*farWing || math.Abs(x) >= s.voigtWithin {
			depths[i] += area / rr
		} else {
			depths[i] += s.peak * voigt(x, y)
		}
	}
}

// broadener gives lines their shapes in one layer.
type broadener struct {
	rules Rules
	layer *Layer
	// strength is the factor on a line's strength that is common to an isotopologue, times its amount.
	strength [gasCount][mostIsotopologues]float64
	// doppler is the Doppler width of an isotopologue at 1 cm-1.
	doppler [gasCount][mostIsotopologues]float64
	// logCooling is ln(296/T).
	logCooling float64
}

func newBroadener(rules Rules, layer *Layer) *broadener {
	b := &broadener{rules: rules, layer: layer, logCooling: math.Log(referenceTemperature / layer.Temperature)}
	for g := range gasCount {
		for i, mass := range molecules[g].masses {
			factor := partitionRatio(g, i+1, layer.Temperature)
			if rules == ReportRules {
				factor = math.Exp(molecules[g].reportStrength * b.logCooling)
			}
			b.strength[g][i] = factor * layer.Amounts[g]
			b.doppler[g][i] = dopplerWidth(1, mass, layer.Temperature)
		}
	}
	return b
}

// dopplerWidth returns the half width at 1/e, (v/c) sqrt(2kT/m), for a mass in g/mol.
func dopplerWidth(wavenumber, mass, temperature float64) float64 {
	return wavenumber / light * math.Sqrt(2*boltzmann*temperature*avogadro*1000/mass)
}

// shapeOf applies the rules. With P in atmospheres and x the gas's own fraction, HITRAN's are
//
//	S = S0 Q(296)/Q(T) exp(-c2 E (1/T - 1/296)) (1 - exp(-c2 v0/T)) / (1 - exp(-c2 v0/296))
//	a = P (296/T)^n ((1 - x) air + x self),  centre = v0 + shift P (1 - x)
//
// and the report's are
//
//	S = S0 (296/T)^w exp(-c2 E (1/T - 1/296)),  a = air P (296/T)^r.
func (b *broadener) shapeOf(l *line) shape {
	temperature := b.layer.Temperature
	pressure := b.layer.Pressure / standardPressure
	s := shape{
		centre:      l.wavenumber,
		first:       l.wavenumber - b.rules.cutoff(),
		last:        l.wavenumber + b.rules.cutoff(),
		doppler:     l.wavenumber * b.doppler[l.gas][l.isotopologue-1],
		voigtWithin: math.MaxFloat64,
	}
	strength := l.strength * b.strength[l.gas][l.isotopologue-1] *
		math.Exp(-c2*l.lowerEnergy*(1/temperature-1/referenceTemperature))
	if b.rules == ReportRules {
		s.lorentz = l.airWidth * pressure * math.Exp(molecules[l.gas].reportWidth*b.logCooling)
		s.voigtWithin = 0
		if pressure < 0.25 && s.lorentz < 5*s.doppler || s.lorentz == 0 {
			s.voigtWithin = 25
		}
	} else {
		own := b.layer.fraction(l.gas)
		strength *= stimulatedRatio(l.wavenumber, temperature)
		s.lorentz = pressure * math.Exp(l.widthExponent*b.logCooling) * ((1-own)*l.airWidth + own*l.selfWidth)
		s.centre += l.shift * pressure * (1 - own)
	}
	s.peak = strength / (s.doppler * math.SqrtPi)
	return s
}
