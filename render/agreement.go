package render

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/product"
)

// AgreementPlot returns the density scatter plot of one product against another, with
// the regression and the statistics.
func AgreementPlot(a *compare.Agreement) Plot {
	stats := a.Stats()
	axis := func(name string) Axis {
		return Axis{Label: AxisLabel(product.Parameter{Name: name, Units: a.Parameter.Units}), Log: a.Log}
	}
	first, second := a.Labels()
	if first == second {
		first += ", first"
		second += ", second"
	}
	line := stats.LeastSquares
	p := Plot{
		Title:     a.Parameter.LongName,
		X:         axis(second),
		Y:         axis(first),
		OneToOne:  true,
		Fits:      []Fit{{"least squares, slope " + Rounded(line.Slope), line.Slope, line.Intercept}},
		Notes:     []string{fmt.Sprintf("N = %d", stats.Count)},
		Synthetic: a.Synthetic,
	}
	if d := a.Density(); d.Side > 0 {
		p.Density = &Density{Min: d.Min, Max: d.Max, Side: d.Side, Counts: d.Counts, Label: "cells"}
	}
	bias, rmsd, scale := stats.Bias, stats.RMSD, ""
	if a.Log {
		bias, rmsd, scale = stats.LogBias, stats.LogRMSD, " (log10)"
	}
	for i, x := range []float64{bias, rmsd, stats.Correlation} {
		if !math.IsNaN(x) {
			p.Notes = append(p.Notes, []string{"bias", "RMSD", "r"}[i]+scale+" "+Rounded(x))
		}
	}
	return p
}
