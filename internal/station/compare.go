package station

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/product"
)

// compare pairs the measurements, one for each point, with every row that has a
// value of the parameter: the median of its window, or its one pixel.
func (t *table) compare(
	c matchup.Comparison, measured []float64, scale matchup.Scale,
) (m *matchup.Matchup, warnings []string, err error) {
	isIt := func(p product.Parameter) bool { return strings.EqualFold(p.Name, c.Parameter) }
	parameter := slices.IndexFunc(t.parameters, isIt)
	if parameter < 0 {
		return nil, nil, &product.UnknownParameterError{Name: c.Parameter, Known: product.Names(t.parameters)}
	}
	p := t.parameters[parameter]
	if other := slices.IndexFunc(t.parameters[parameter+1:], isIt); other >= 0 {
		return nil, nil, fmt.Errorf(
			"cannot compare %s: some products have it in %q and some in %q, so give one kind at a time",
			p.Name, p.Units, t.parameters[parameter+1+other].Units,
		)
	}
	m = &matchup.Matchup{Column: c.Column, Parameter: p}
	m.Log = scale == matchup.Log || scale == "" && matchup.LogNormal(p)
	flagged := 0
	for _, r := range t.rows {
		if v, ok := r.value(parameter); ok && m.Add(measured[r.Point], v.Median) {
			m.Synthetic = m.Synthetic || r.synthetic
			if r.WindowFlags&r.FlagSet.Default != 0 && !t.masked {
				flagged++
			}
		}
	}
	if flagged > 0 {
		warnings = append(
			warnings,
			fmt.Sprintf(
				"%d of the %d pairs of %s take in pixels flagged as cloud, land or otherwise unfit: "+
					"leave them out with option Mask default",
				flagged, len(m.Measured), p.Name,
			),
		)
	}
	if m.NotPositive > 0 {
		warnings = append(
			warnings, fmt.Sprintf("pairs of %s left out because zero or less has no logarithm: %d", p.Name, m.NotPositive),
		)
	}
	if p.Units == "kelvin" && len(m.Measured) > 0 && slices.Max(m.Measured) < 100 {
		warnings = append(
			warnings,
			fmt.Sprintf(
				"%s is in kelvin and the column %q appears not to be: add 273.15 to degrees Celsius",
				p.Name, c.Column,
			),
		)
	}
	return m, warnings, nil
}
