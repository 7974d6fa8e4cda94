package render

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/product"
)

// MatchupPlot returns the plot of a product against measurements, with the regression and the statistics.
func MatchupPlot(m *matchup.Matchup) Plot {
	stats := m.Stats()
	axis := func(name string) Axis {
		return Axis{Label: AxisLabel(product.Parameter{Name: name, Units: m.Parameter.Units}), Log: m.Log}
	}
	line := stats.LeastSquares
	p := Plot{
		Title:     m.Parameter.LongName,
		X:         axis("Measured " + m.Column),
		Y:         axis("Satellite " + m.Parameter.Name),
		Series:    []Series{{X: m.Measured, Y: m.Product, Style: Dots}},
		OneToOne:  true,
		Fits:      []Fit{{"least squares, slope " + Rounded(line.Slope), line.Slope, line.Intercept}},
		Notes:     []string{fmt.Sprintf("N = %d", stats.Count)},
		Synthetic: m.Synthetic,
	}
	note := func(name string, x float64) {
		if !math.IsNaN(x) {
			p.Notes = append(p.Notes, name+" "+Rounded(x))
		}
	}
	note("median ratio", stats.MedianRatio)
	if m.Log {
		note("bias (log10)", stats.LogBias)
		note("RMSE (log10)", stats.LogRMSE)
		note("r (log10)", stats.Correlation)
	} else {
		note("bias", stats.Bias)
		note("RMSE", stats.RMSE)
		note("r", stats.Correlation)
	}
	return p
}
