// Package matchup measures and draws how a product agrees with measurements made at sea.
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
	p.Measured, p.Product = append(p.Measured, measured), append(p.Product, product)
	return true
}

// Stats describe the product, y, against the measurements, x. What the pairs do
// not determine is NaN.
type Stats struct {
	Count       int
	Bias, RMSE  float64 // the mean and the root mean square of y - x
	MedianRatio float64 // of y/x, where x is not 0

	// LogBias and LogRMSE are those of log10 y - log10 x, if the pairs are Log.
	LogBias, LogRMSE float64

	// The rest are of log10 y and log10 x if the pairs are Log.
	Correlation  float64 // Pearson's r
	LeastSquares Line    // of y on x
	MajorAxis    Line    // reduced, which allows for errors in both
}

// Line is y = Slope*x + Intercept.
type Line struct{ Slope, Intercept float64 }

// Stats works out the statistics.
func (p *Pairs) Stats() Stats {
	nan := math.NaN()
	s := Stats{
		Count:        len(p.Measured),
		MedianRatio:  p.medianRatio(),
		LogBias:      nan,
		LogRMSE:      nan,
		Correlation:  nan,
		LeastSquares: Line{nan, nan},
		MajorAxis:    Line{nan, nan},
	}
	s.Bias, s.RMSE = differences(p.Measured, p.Product)
	x, y := p.scaled()
	if p.Log {
		s.LogBias, s.LogRMSE = differences(x, y)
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
		x, y = append(x, math.Log10(p.Measured[i])), append(y, math.Log10(p.Product[i]))
	}
	return x, y
}

func (p *Pairs) medianRatio() float64 {
	var ratios []float64
	for i, x := range p.Measured {
		if x != 0 {
			ratios = append(ratios, p.Product[i]/x)
		}
	}
	n := len(ratios)
	if n == 0 {
		return math.NaN()
	}
	slices.Sort(ratios)
	return (ratios[(n-1)/2] + ratios[n/2]) / 2
}

func differences(x, y []float64) (mean, rootMeanSquare float64) {
	var sum, squares float64
	for i := range x {
		d := y[i] - x[i]
		sum, squares = sum+d, squares+float64(d*d)
	}
	return sum / float64(len(x)), math.Sqrt(squares / float64(len(x)))
}

// varies is exact, where a variance of equal values may round to more than 0.
func varies(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v != values[0] })
}
