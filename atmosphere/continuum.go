package atmosphere

import "math"

// Continuum chooses the formula for water vapour's absorption between its lines.
type Continuum string

// The continua. In both formulas, U is the amount of water, and e its pressure
// and P the air's, in atmospheres. The zero Continuum is the report's under
// [ReportRules], and otherwise Roberts's.
const (
	// RobertsContinuum is that of Roberts, Selby and Biberman 1976 (Appl. Opt. 15,
	// 2085), measured at 8 to 12 um and applied from 670 to 1350 cm-1:
	//
	//	U (1.25e-22 + 1.67e-19 exp(-7.87e-3 v)) exp(1800 (1/T - 1/296)) (e + 0.002 (P - e))
	RobertsContinuum Continuum = "roberts"
	// ReportContinuum is the report's cubic C(v), from 800 to 1250 cm-1:
	//
	//	U C(v) (e + 0.005 (P - e))
	ReportContinuum Continuum = "report"
	// NoContinuum leaves it out.
	NoContinuum Continuum = "none"
)

// span returns the wavenumbers between which the continuum is applied.
func (c Continuum) span() (from, to float64) {
	switch c {
	case RobertsContinuum:
		return 670, 1350
	case ReportContinuum:
		return 800, 1250
	}
	return 0, 0
}

// spectral returns the factor of the optical depth that depends on the wavenumber.
func (c Continuum) spectral(v float64) float64 {
	from, to := c.span()
	switch {
	case v < from || v > to:
		return 0
	case c == RobertsContinuum:
		return 1.25e-22 + 1.67e-19*math.Exp(-7.87e-3*v)
	}
	return ((-0.0665335e-29*v+0.3721108e-26)*v-0.5971389e-23)*v + 0.3113485e-20
}

// ofLayer returns the factor of the optical depth that depends on the layer.
func (c Continuum) ofLayer(l *Layer) float64 {
	pressure := l.Pressure / standardPressure
	vapour := pressure * l.fraction(H2O)
	if c == RobertsContinuum {
		return l.Amounts[H2O] * math.Exp(1800*(1/l.Temperature-1/referenceTemperature)) *
			(vapour + 0.002*(pressure-vapour))
	}
	return l.Amounts[H2O] * (vapour + 0.005*(pressure-vapour))
}
