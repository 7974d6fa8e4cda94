package atmosphere

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Cell is a laboratory cell of gases in air.
type Cell struct {
	Amounts     PerGas
	Pressure    float64 // 0 for one atmosphere
	Temperature float64 // 0 for 296 K
	// Length, in cm, sets each gas's share of the cell. If it is 0 they are traces,
	// which do not broaden their own lines.
	Length float64
}

// Layer returns the cell as the one layer of a path.
func (c Cell) Layer() (Layer, error) {
	l := Layer{Amounts: c.Amounts, Pressure: c.Pressure, Temperature: c.Temperature}
	if l.Pressure == 0 {
		l.Pressure = standardPressure
	}
	if l.Temperature == 0 {
		l.Temperature = referenceTemperature
	}
	// p/kT is per m3 with p in Pa.
	l.Air = 100 * l.Pressure / (boltzmann * l.Temperature) * 1e-6 * c.Length
	if err := l.validate(); err != nil {
		return l, fmt.Errorf("the cell: %w", err)
	}
	return l, nil
}

func (l *Layer) validate() error {
	if !isAir(l.Pressure, l.Temperature) {
		return fmt.Errorf("%g hPa and %g K are not within 20 atmospheres and 100 to 500 K", l.Pressure, l.Temperature)
	}
	total := 0.0
	for _, amount := range l.Amounts {
		if !(amount >= 0) || math.IsInf(amount, 0) {
			return fmt.Errorf("%g is no amount of gas", amount)
		}
		total += amount
	}
	if !(l.Air >= 0 && l.Height >= 0) {
		return errors.New("its length or height is negative")
	}
	// A cell of pure gas may be stated a little too short, by rounding.
	if l.Air > 0 && total > 1.01*l.Air {
		return fmt.Errorf("it holds %.4g molecules/cm2 at that pressure and length, not %.4g", l.Air, total)
	}
	return nil
}

// ParseAmount reads GAS=AMOUNT. The amount is in molecules/cm2, or ends in
// atm-cm (at 0 C) or g/cm2, as in CO2=6.3atm-cm or H2O=0.1g/cm2.
func ParseAmount(text string) (Gas, float64, error) {
	const loschmidt = 2.6868e19 // molecules/cm3 at 0 C and one atmosphere
	name, amount, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(text, " ", "")), "=")
	g, err := ParseGas(name)
	if err != nil {
		return 0, 0, err
	}
	unit := 1.0
	for suffix, molecules := range map[string]float64{
		"atm-cm": loschmidt,
		"atmcm":  loschmidt,
		"g/cm2":  avogadro / molecules[g].masses[0],
	} {
		if number, ok := strings.CutSuffix(amount, suffix); ok {
			amount, unit = number, molecules
		}
	}
	x, err := strconv.ParseFloat(amount, 64)
	// No cell holds so few molecules: the unit was left off.
	if err != nil || !(x*unit >= 1e8) || math.IsInf(x*unit, 0) {
		return 0, 0, fmt.Errorf("%q is no amount: write molecules/cm2, as in CO2=2.6e21, or 6.3atm-cm or 0.1g/cm2", text)
	}
	return g, x * unit, nil
}
