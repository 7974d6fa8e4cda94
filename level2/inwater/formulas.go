package inwater

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/base/fastmath"
	"github.com/octsconv/octsconv/product"
)

// Rrs holds remote-sensing reflectances, in sr^-1, in a sensor's bands nearest to
// 443, 490, 510, 555 and 670 nm. One that the sensor lacks is not looked at.
type Rrs [bands]float64

// Formula is the algorithm for one parameter, with one sensor's coefficients.
type Formula struct {
	product.Parameter
	// Algorithm names the method, and states its coefficients.
	Algorithm string

	bands []int
	value func(*Rrs) float64
	// surelyHolds, unless nil, is a quick test that most spectra with a value pass, and none without.
	surelyHolds func(*Rrs) bool
}

// Value returns the parameter in its units, or NaN if the algorithm does not hold for the spectrum.
func (f *Formula) Value(r *Rrs) float64 { return f.value(r) }

// Holds reports whether the spectrum has a value. It can be much faster than [Formula.Value].
func (f *Formula) Holds(r *Rrs) bool {
	return f.surelyHolds != nil && f.surelyHolds(r) || !math.IsNaN(f.value(r))
}

// Formulas returns the algorithms of a set for a sensor: OCTS, CZCS, SeaWiFS, MODIS,
// "VIIRS SNPP", "VIIRS NOAA-20" or "VIIRS NOAA-21". The first is that of chlor_a.
func Formulas(sensorName string, c Coefficients) ([]Formula, error) {
	i := slices.IndexFunc(sensors, func(s sensor) bool { return strings.EqualFold(s.name, sensorName) })
	if i < 0 {
		return nil, fmt.Errorf("there are algorithms for %s, not for %q", sensorNames(), sensorName)
	}
	return sensors[i].formulas(c)
}

func (s *sensor) formulas(c Coefficients) ([]Formula, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	if c == NASDA {
		return s.nasdaFormulas()
	}
	ocx, index := s.r2022, index2022
	if c == R2018 {
		ocx, index = s.r2018, index2018
	}
	if ocx == (quartic{}) {
		return nil, unsuitedf("%s has no coefficients of %s; use option Coefficients %s", s.name, c, R2022)
	}
	ratioBands := append(slices.Clip(s.blues), green)
	ratio := fmt.Sprintf("%s, coefficients %v", s.ocx, ocx)
	formulas := []Formula{
		{
			Parameter: product.Describe("chlor_a", "Chlorophyll a concentration, OCI algorithm", ""),
			Algorithm: fmt.Sprintf("OCI: 10^(%g + %g CI) up to %g mg m^-3, blended by %g into %s",
				index.c0, index.c1, index.low, index.high, ratio),
			bands:       append(slices.Clip(ratioBands), red),
			value:       func(r *Rrs) float64 { return s.blend(r, &index, &ocx) },
			surelyHolds: func(r *Rrs) bool { return !math.IsNaN(s.largestRatio(r) + r[red]) },
		},
		{
			Parameter: product.Describe("chl_ocx", "Chlorophyll a concentration, "+s.ocx+" algorithm", ""),
			Algorithm: ratio,
			bands:     ratioBands,
			value:     func(r *Rrs) float64 { return s.bandRatio(r, &ocx) },
		},
	}
	if s.kd2 != (quartic{}) {
		formulas = append(formulas, Formula{
			Parameter: product.Describe("Kd_490", "", ""),
			Algorithm: fmt.Sprintf("KD2, coefficients %v", s.kd2),
			bands:     s.kdBands[:],
			value:     s.attenuation,
		})
	}
	return append(formulas, Formula{
		Parameter: product.Describe("poc", "", ""),
		Algorithm: "203.2 (Rrs(443) / Rrs(555))^-1.034, with the green band shifted to 555 nm",
		bands:     []int{b443, green},
		value:     s.carbon,
	}), nil
}

// The results are kept within NASA's limits.
const (
	leastChlorophyll = 0.001 // mg m^-3
	mostChlorophyll  = 1000
	mostAttenuation  = 6.4 // m^-1
)

func pow10(x float64) float64 { return fastmath.Exp(x * math.Ln10) }

func log10(x float64) float64 { return fastmath.Log(x) * math.Log10E }

// of returns 10^(a0 + a1 x + a2 x^2 + a3 x^3 + a4 x^4), where x = log10(ratio).
func (a *quartic) of(ratio float64) float64 {
	x := log10(ratio)
	square := x * x
	return pow10(a[0] + a[1]*x + square*(a[2]+a[3]*x+a[4]*square))
}

// bandRatio is OCx.
func (s *sensor) bandRatio(r *Rrs, a *quartic) float64 {
	return min(max(a.of(s.largestRatio(r)), leastChlorophyll), mostChlorophyll)
}

// largestRatio returns that of a blue band to the green, or NaN if NASA's conditions
// for OCx fail. Strong absorption may leave the shorter blues slightly negative.
func (s *sensor) largestRatio(r *Rrs) float64 {
	largest := r[s.blues[len(s.blues)-1]]
	if !(largest > 0 && r[green] > 0) {
		return math.NaN()
	}
	for _, blue := range s.blues {
		if !(r[blue] > -0.001) {
			return math.NaN()
		}
		if r[blue] > largest {
			largest = r[blue]
		}
	}
	if len(s.blues) == 3 && r[b490] <= 0 && r[b443]*r[b490] <= 0 {
		return math.NaN()
	}
	ratio := largest / r[green]
	if !(ratio > 0.21 && ratio < 30) {
		return math.NaN()
	}
	return ratio
}

// blend is OCI: the colour index in clear water, and the band ratio elsewhere.
func (s *sensor) blend(r *Rrs, c *colourIndex, ocx *quartic) float64 {
	if math.IsNaN(r[b443] + r[green] + r[red]) {
		return math.NaN()
	}
	var index float64
	if r[b443] > 0 && r[green] > 0 {
		const weight = (555.0 - 443) / (670 - 443) // whatever the bands' own wavelengths
		index = min(0, s.shift.to555(r[green])-(r[b443]+weight*(r[red]-r[b443])))
	}
	byIndex := max(pow10(c.c0+c.c1*index), leastChlorophyll)
	if byIndex <= c.low {
		return byIndex
	}
	byRatio := s.bandRatio(r, ocx)
	if byIndex >= c.high {
		return byRatio
	}
	return (byIndex*(c.high-byIndex) + byRatio*(byIndex-c.low)) / (c.high - c.low)
}

// to555 takes a positive reflectance.
func (g *greenShift) to555(rrs float64) float64 {
	switch {
	case g.switchAt == 0:
		return rrs
	case rrs < g.switchAt:
		return pow10(g.a1*log10(rrs) - g.b1)
	}
	return g.a2*rrs - g.b2
}

func (s *sensor) attenuation(r *Rrs) float64 {
	const pureWater = 0.0166
	shorter, longer := r[s.kdBands[0]], r[s.kdBands[1]]
	if !(shorter > 0 && longer > 0) {
		return math.NaN()
	}
	return min(pureWater+s.kd2.of(shorter/longer), mostAttenuation)
}

func (s *sensor) carbon(r *Rrs) float64 {
	if !(r[b443] > 0 && r[green] > 0) {
		return math.NaN()
	}
	return 203.2 * fastmath.Pow(r[b443]/s.shift.to555(r[green]), -1.034)
}

// nasdaFormulas are in normalised water-leaving radiances, which must all be positive.
func (s *sensor) nasdaFormulas() ([]Formula, error) {
	if s.name != "OCTS" {
		return nil, unsuitedf("NASDA's algorithms are for OCTS, not %s; use option Coefficients %s", s.name, R2022)
	}
	formula := func(name, algorithm string, used []int, value func(nLw [bands]float64) float64) Formula {
		f := Formula{Parameter: product.Describe(name, "", ""), Algorithm: algorithm, bands: used}
		f.value = func(r *Rrs) float64 {
			var nLw [bands]float64
			for _, b := range used {
				if !(r[b] > 0) {
					return math.NaN()
				}
				nLw[b] = r[b] * s.bands[b].flux
			}
			return value(nLw)
		}
		return f
	}
	return []Formula{
		formula("chlor_a", "OCTS-C: 0.2818 ((nLw(520) + nLw(565)) / nLw(490))^3.497", []int{b490, b510, green},
			func(l [bands]float64) float64 { return 0.2818 * fastmath.Pow((l[b510]+l[green])/l[b490], 3.497) }),
		formula("CZCS_pigment", "1.568 (nLw(443) / nLw(520))^-2.079 (nLw(490) / nLw(520))^-3.498", []int{b443, b490, b510},
			func(l [bands]float64) float64 {
				return 1.568 * fastmath.Pow(l[b443]/l[b510], -2.079) * fastmath.Pow(l[b490]/l[b510], -3.498)
			}),
		formula("K_490", "0.0391 ((nLw(520) + nLw(565)) / nLw(443))^1.691", []int{b443, b510, green},
			func(l [bands]float64) float64 { return 0.0391 * fastmath.Pow((l[b510]+l[green])/l[b443], 1.691) }),
	}, nil
}
