package matchup

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/octsconv/octsconv/product"
)

// Pairs are measurements, and a product's values at the same places.
type Pairs struct {
	// Log says that they are compared by their logarithms.
	Log               bool
	Measured, Product []float64
	// NotPositive counts the pairs that were left out for having no logarithm.
	NotPositive int
}

// LogNormal reports whether a parameter is a pigment concentration, which varies
// by factors and so is compared by its logarithm.
func LogNormal(p product.Parameter) bool {
	name := strings.ToLower(p.Name)
	return strings.HasPrefix(name, "chl") || strings.Contains(name, "pigment")
}

// Add keeps a pair unless either half is missing, and reports whether it did.
func (p *Pairs) Add(measured, product float64) bool {
	switch {
	case math.IsNaN(measured) || math.IsNaN(product):
		return false
	case p.Log && (measured <= 0 || product <= 0):
		p.NotPositive++
		return false
	}
	p.Measured = append(p.Measured, measured)
	p.Product = append(p.Product, product)
	return true
}

// Stats describe the product, y, against the measurements, x. What the pairs do
// not determine is NaN.
type Stats struct {
	Count                   int
	Bias, RMSE              float64 // the mean and the root mean square of y - x
	MAE                     float64 // the mean of |y - x|
	MedianRatio             float64 // of y/x, where x is not 0
	MedianPercentDifference float64 // the median of 100 |y/x - 1|

	// LogBias, LogRMSE and LogMAE are those of log10 y - log10 x, if the pairs are Log.
	LogBias, LogRMSE, LogMAE float64

	// The rest are of log10 y and log10 x if the pairs are Log.
	Correlation  float64 // Pearson's r
	LeastSquares Line    // of y on x
	MajorAxis    Line    // reduced: the type-II regression, which allows for errors in both
}

// Line is y = Slope*x + Intercept.
type Line struct{ Slope, Intercept float64 }

// Stats works out the statistics.
func (p *Pairs) Stats() Stats {
	nan := math.NaN()
	s := Stats{
		Count:                   len(p.Measured),
		MedianRatio:             p.medianOfRatios(func(r float64) float64 { return r }),
		MedianPercentDifference: p.medianOfRatios(func(r float64) float64 { return 100 * math.Abs(r-1) }),
		LogMAE:                  nan,
		LogBias:                 nan,
		LogRMSE:                 nan,
		Correlation:             nan,
		LeastSquares:            Line{nan, nan},
		MajorAxis:               Line{nan, nan},
	}
	s.Bias, s.RMSE, s.MAE = differences(p.Measured, p.Product)
	x, y := p.scaled()
	if p.Log {
		s.LogBias, s.LogRMSE, s.LogMAE = differences(x, y)
	}
	if !varies(x) {
		return s
	}
	s.LeastSquares.Intercept, s.LeastSquares.Slope = stat.LinearRegression(x, y, nil, false)
	if varies(y) {
		s.Correlation = stat.Correlation(x, y, nil)
		slope := math.Copysign(stat.StdDev(y, nil)/stat.StdDev(x, nil), s.Correlation)
		s.MajorAxis = Line{slope, stat.Mean(y, nil) - slope*stat.Mean(x, nil)}
	}
	return s
}

// scaled returns the pairs as they are compared.
func (p *Pairs) scaled() (x, y []float64) {
	if !p.Log {
		return p.Measured, p.Product
	}
	for i := range p.Measured {
		x = append(x, math.Log10(p.Measured[i]))
		y = append(y, math.Log10(p.Product[i]))
	}
	return x, y
}

// medianOfRatios returns the median of f(y/x), where x is not 0.
func (p *Pairs) medianOfRatios(f func(ratio float64) float64) float64 {
	var ratios []float64
	for i, x := range p.Measured {
		if x != 0 {
			ratios = append(ratios, f(p.Product[i]/x))
		}
	}
	return median(ratios)
}

// differences returns the mean, the root mean square and the mean magnitude of y - x.
func differences(x, y []float64) (mean, rootMeanSquare, meanMagnitude float64) {
	var sum, squares, magnitudes float64
	for i := range x {
		d := y[i] - x[i]
		sum += d
		squares += float64(d * d) // the conversion forbids fusing, so that all processors agree
		magnitudes += math.Abs(d)
	}
	n := float64(len(x))
	return sum / n, math.Sqrt(squares / n), magnitudes / n
}

// varies is exact, where a variance of equal values may round to more than 0.
func varies(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v != values[0] })
}
