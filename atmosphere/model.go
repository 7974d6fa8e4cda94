package atmosphere

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Model is a path through the air, over a surface.
type Model struct {
	Layers    []Layer // the lowest first
	Lines     *Lines  // nil for the continuum alone
	Rules     Rules
	Continuum Continuum

	Zenith     float64 // the path's angle at the surface, in degrees, up to MaxZenith
	Surface    float64 // the surface's temperature
	Emissivity float64 // of the surface; 0 stands for 1

	// IntegrationStep is the spacing of the monochromatic calculation. If it is
	// 0, it is 0.6 of the half width of the narrowest lines.
	IntegrationStep float64
}

// MaxZenith is the greatest zenith angle. Beyond it, a layer has no single angle.
const MaxZenith = 85

// Validate reports what is wrong with the model.
func (m *Model) Validate() error {
	switch {
	case len(m.Layers) < 1 || len(m.Layers) > MaxLayers:
		return fmt.Errorf("there can be 1 to %d layers, not %d", MaxLayers, len(m.Layers))
	case !slices.Contains([]Rules{"", HITRANRules, ReportRules}, m.Rules):
		return fmt.Errorf("unknown rules %q: choose from hitran, report", m.Rules)
	case !slices.Contains([]Continuum{"", RobertsContinuum, ReportContinuum, NoContinuum}, m.Continuum):
		return fmt.Errorf("unknown continuum %q: choose from roberts, report, none", m.Continuum)
	case !(m.Zenith >= 0 && m.Zenith <= MaxZenith):
		return fmt.Errorf("the zenith angle must be 0 to %d degrees, not %g", MaxZenith, m.Zenith)
	case !(m.Surface >= coldest && m.Surface <= hottest):
		return fmt.Errorf("the surface must be %d to %d K, not %g", coldest, hottest, m.Surface)
	case !(m.Emissivity >= 0 && m.Emissivity <= 1):
		return fmt.Errorf("the emissivity must be 0 to 1, not %g", m.Emissivity)
	case m.IntegrationStep != 0 && !(m.IntegrationStep >= finestStep && m.IntegrationStep <= 10):
		return fmt.Errorf("the integration step must be %g to 10 cm-1, not %g", finestStep, m.IntegrationStep)
	}
	for i := range m.Layers {
		if err := m.Layers[i].validate(); err != nil {
			return fmt.Errorf("layer %d: %w", i+1, err)
		}
		if math.IsNaN(m.Layers[i].airMass(m.Zenith, &m.Layers[0])) {
			return errors.New("refraction turns the path back before it leaves the layers")
		}
	}
	return nil
}

// The range of a surface's temperature and of a brightness temperature.
const coldest, hottest = 100, 500

const finestStep = 1e-5

func (m *Model) continuum() Continuum {
	switch {
	case m.Continuum != "":
		return m.Continuum
	case m.Rules == ReportRules:
		return ReportContinuum
	}
	return RobertsContinuum
}

func (m *Model) emissivity() float64 {
	if m.Emissivity == 0 {
		return 1
	}
	return m.Emissivity
}

// step returns the integration step for a range of wavenumbers.
func (m *Model) step(w Wavenumbers) float64 {
	if m.IntegrationStep != 0 {
		return min(m.IntegrationStep, w.slit()/2)
	}
	step := min(w.slit()/50, 0.1)
	if m.Lines == nil {
		return step
	}
	const (
		narrowLine = 0.03 // a low half width at one atmosphere
		heaviest   = 50   // g/mol
		// Sampling a Lorentz line at 0.6 of its half width gets its area within 2 exp(-2 pi/0.6) = 6e-5.
		sampling = 0.6
	)
	for _, layer := range m.Layers {
		width := max(narrowLine*layer.Pressure/standardPressure, dopplerWidth(w.From, heaviest, layer.Temperature))
		step = min(step, sampling*width)
	}
	return max(step, finestStep)
}

// Omissions says what the model lacks for those wavenumbers: lines, gases, the
// continuum, or temperatures for which the partition sums were checked.
func (m *Model) Omissions(w Wavenumbers) []string {
	var notes []string
	var column PerGas
	unchecked := false
	for _, layer := range m.Layers {
		for g, amount := range layer.Amounts {
			column[g] += amount
		}
		unchecked = unchecked || layer.Temperature < 150 || layer.Temperature > 350
	}
	from, to := m.continuum().span()
	if to > 0 && column[H2O] > 0 && (w.From < from || w.To > to) {
		notes = append(notes, fmt.Sprintf(
			"the %s continuum holds from %g to %g cm-1, and is left out elsewhere in %v", m.continuum(), from, to, w))
	}
	if m.Layers[0].Air == 0 && column[H2O] > 0 {
		notes = append(notes, "the cell has no length, so its water does not broaden itself; option Length gives one")
	}
	if m.Lines == nil || m.Lines.Len() == 0 {
		return append(notes, "there is no line list, so no line of H2O, CO2, O3, N2O, CO or CH4 absorbs, and the air "+
			"is too clear; get a .par file from https://hitran.org (free account) and give it as option Lines")
	}
	if unchecked {
		notes = append(notes, "the partition sums are checked from 150 to 350 K only")
	}
	first, last := m.Lines.all[0].wavenumber, m.Lines.all[m.Lines.Len()-1].wavenumber
	if first > w.From || last < w.To {
		notes = append(notes, fmt.Sprintf("the line list runs from %.1f to %.1f cm-1, and does not cover %v", first, last, w))
	}
	near := m.Lines.between(w.From-m.Rules.cutoff(), w.To+m.Rules.cutoff())
	var absent []string
	for g := range gasCount {
		if column[g] > 0 && !slices.ContainsFunc(near, func(l line) bool { return l.gas == g }) {
			absent = append(absent, g.String())
		}
	}
	if absent != nil {
		notes = append(notes, fmt.Sprintf("the line list has no line of %s for %v", strings.Join(absent, ", "), w))
	}
	return notes
}
